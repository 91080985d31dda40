"""Times across the page."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_MONTH,
    BY_MONTH_END,
    BY_MONTH_START,
    BY_QUARTER,
    BY_WEEK,
    BY_YEAR,
    DAYS,
    MONTH_NAMES,
    MONTHS,
    QUARTERS,
    WEEKS,
    YEARS,
    Span,
    X,
    Y,
    across,
    chunks,
    commas,
    layout,
    lines,
    marked,
)


@layout("Aland", BY_YEAR, 2)
def labels_to_the_right_of_the_years():
    return lines(
        across(",", YEARS, "Country"), across(",", X[:12], "Aland"), across(",", Y[:12], "Borland")
    )


@layout("Exports", BY_YEAR, 2)
def a_row_of_units_under_the_years():
    return lines(
        across(",", "", YEARS),
        across(",", "", ["$m"] * 12),
        across(",", "Exports", X[:12]),
        across(",", "Imports", Y[:12]),
    )


@layout("Exports", BY_YEAR, 2)
def outturn_and_forecast_over_the_years():
    return lines(
        across(",", "", "Outturn", [""] * 8, "Forecast", "", ""),
        across(",", "", YEARS),
        across(",", "Exports", X[:12]),
        across(",", "Imports", Y[:12]),
    )


@layout("Exports", BY_YEAR, 2)
def actuals_and_estimates_by_their_letters():
    labels = [f"{year}{'A' if year < 2019 else 'E'}" for year in YEARS]
    return lines(
        across(",", "", labels), across(",", "Exports", X[:12]), across(",", "Imports", Y[:12])
    )


@layout("Exports", BY_YEAR, 2)
def years_as_decimals_across():
    return lines(
        across(",", "Item", [f"{year}.0" for year in YEARS]),
        across(",", "Exports", X[:12]),
        across(",", "Imports", Y[:12]),
    )


@layout("Exports", BY_MONTH_START, 2)
def day_numbers_across():
    numbers = [(month.start_time - pd.Timestamp("1899-12-30")).days for month in MONTHS]
    return lines(
        across(",", "Date", numbers), across(",", "Exports", X[:24]), across(",", "Imports", Y[:24])
    )


@layout("Exports", Span("Jan", None, 12), 2)
def months_across_and_no_year():
    return lines(
        across(",", "Item", MONTH_NAMES, "Total"),
        across(",", "Exports", X[:12], "1200"),
        across(",", "Imports", Y[:12], "480"),
    )


@layout("Exports", Span("1-Jan", None, 30), 2)
def days_across_and_no_year():
    return lines(
        across(",", "Item", [f"{day.day}-Jan" for day in DAYS]),
        across(",", "Exports", X[:30]),
        across(",", "Imports", Y[:30]),
    )


@layout("Exports", Span("Week 1", None, 20), 2)
def weeks_across_and_no_year():
    return lines(
        across(",", "Item", [f"Week {n}" for n in range(1, 21)]),
        across(",", "Exports", X[:20]),
        across(",", "Imports", Y[:20]),
    )


@layout("Exports", BY_QUARTER, 2)
def quarters_with_short_years_across():
    return lines(
        across(",", "", QUARTERS.strftime("%qQ%y")),
        across(",", "Exports", X[:12]),
        across(",", "Imports", Y[:12]),
    )


@layout("Aland", BY_YEAR, 2, gaps=range(9))
def years_across_mostly_empty():
    return lines(
        across(",", "Country,Code", YEARS),
        across(",", "Aland,ALA", [""] * 9, X[9:12]),
        across(",", "Nowhere,NOW", [""] * 12),
        across(",", "Borland,BOR", [""] * 10, Y[:2]),
    )


@layout("Sales", BY_YEAR)
def one_row_under_its_years():
    return lines(across(";", "Jahr", YEARS), across(";", "Sales", commas(X[:12])))


@layout("column 2", BY_DAY)
def one_bare_row_under_its_dates():
    return lines(across(",", DAYS.strftime("%Y-%m-%d")), across(",", X[:30]))


@layout("Aland", Span(2019, "year", 3), 3)
def three_years_across():
    return lines(
        "Country,2019,2020,2021,Change",
        across(",", "Aland", X[:3], "1.5%"),
        across(",", "Borland", Y[:3], "2%"),
        across(",", "Corland", Y[3:6], "3%"),
    )


@layout("Aland", Span(1990, "5 years", 6), 2)
def every_fifth_year_across():
    return lines(
        across(",", "Index,Region,Notes,Country code", range(1990, 2020, 5)),
        across(",", "1,Aland,a,248", X[:6]),
        across(",", "2,Borland,,250", Y[:6]),
    )


@layout("Aland", Span(2010, "year", 12), 2)
def school_years_across():
    labels = [f"{year}/{year - 1999}" for year in YEARS]
    return lines(
        across(",", "", labels), across(",", "Aland", X[:12]), across(",", "Borland", Y[:12])
    )


@layout("Value, Aland", BY_YEAR, 4, id="column 2")
def two_measures_under_each_year():
    def row(name, values):
        return across(",", name, [f"{value},{Y[i]}" for i, value in enumerate(values)])

    return lines(
        across(",", "", [f"{year}," for year in YEARS]),
        across(",", "", ["Value,Share"] * 12),
        row("Aland", X[:12]),
        row("Borland", Y[:12]),
    )


@layout("Births, Aland", BY_YEAR, 4, id="measure")
def two_measures_in_the_headings():
    headings = [f"{measure}{year}" for measure in ("Births", "Deaths") for year in YEARS]
    return lines(
        across(",", "Name", headings),
        across(",", "Aland", X[:12], Y[:12]),
        across(",", "Borland", Y[:24]),
    )


@layout("Aland", BY_QUARTER, 2)
def quarters_then_the_year_across():
    def row(name, values):
        return across(",", name, *([*four, 400.5] for four in chunks(values, 4, 3)))

    return lines(
        across(",", "", *([year, "", "", "", ""] for year in (2019, 2020, 2021))),
        across(",", "", ["Q1,Q2,Q3,Q4,Year"] * 3),
        row("Aland", X),
        row("Borland", Y),
    )


@layout("Aland", BY_MONTH, 2)
def numbered_months_under_years():
    years = [month.year if month.month == 1 else "" for month in MONTHS]
    return lines(
        across(",", "", years),
        across(",", "", MONTHS.month),
        across(",", "Aland", X[:24]),
        across(",", "Borland", Y[:24]),
    )


@layout("Aland", BY_MONTH, 2)
def numbered_months_under_repeated_years():
    return lines(
        across(",", "Year", MONTHS.year),
        across(",", "Month", MONTHS.month),
        across(",", "Aland", X[:24]),
        across(",", "Borland", Y[:24]),
    )


@layout("Aland", BY_MONTH, 2)
def months_over_years():
    return lines(
        across(",", "", MONTH_NAMES * 2),
        across(",", "", MONTHS.year),
        across(",", "Aland", X[:24]),
        across(",", "Borland", Y[:24]),
    )


@layout("Aland", BY_WEEK, 2)
def weeks_ending_across():
    return lines(
        across(",", "Week number", range(1, 21)),
        across(",", "Week ended", WEEKS.strftime("%d-%b-%y")),
        across(",", "Aland", X[:20]),
        across(",", "Borland", Y[:20]),
    )


@layout("Norte", BY_QUARTER, 2)
def quarters_in_portuguese_under_a_spanning_heading():
    return lines(
        '"Tabela 1 - Taxa"',
        '"Variável - Taxa (%)"',
        '"Região";"Trimestre"',
        across(";", '"Região"', [f'"{q.quarter}º trimestre {q.year}"' for q in QUARTERS]),
        across(";", "Norte", commas(X[:12])),
        across(";", "Sul", commas(Y[:12])),
        '"Fonte: Instituto"',
    )


@layout("Exports", BY_MONTH, 2)
def the_year_before_each_month_newest_first():
    months = [f"{t.start_time:%Y %b} " for t in MONTHS[::-1]]
    return lines(
        "Theme: Trade",
        "Table Title: Goods, Monthly",
        "",
        across(",", "Data Series", months),
        across(",", "Exports", X[:24][::-1]),
        across(",", "  Oil", Y[:24][::-1]),
        "",
        "Footnotes:",
    )


@layout("생산지수", BY_MONTH, 2)
def months_as_decimals_with_provisional_marks():
    months = marked([f"{t.start_time:%Y.%m}" for t in MONTHS], at_22="{} p)", at_23="{} p)")
    return lines(
        across(",", "항목", months),
        across(",", "생산지수", X[:24]),
        across(",", "출하지수", Y[:24]),
    ).encode("cp949")


@layout("Northtown, NY", BY_MONTH_END, 3, gaps=[0])
def ranks_and_codes_before_month_ends_across():
    ends = [f"{t.end_time:%F}" for t in MONTHS]
    return lines(
        across(",", "RegionID,SizeRank,RegionName,RegionType,StateName", ends),
        across(",", "102001,0,Country,country,", Y[:24]),
        across(",", '394913,1,"Northtown, NY",msa,NY', marked(X[:24], at_0="")),
        across(",", '753899,2,"Westport, CA",msa,CA', Y[24:48]),
    )


@layout("Brasil", Span("2019-01", "month", 24))
def moving_quarters_named_by_three_months():
    names = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]
    times = [
        f"{names[t.month - 3]}-{names[t.month - 2]}-{names[t.month - 1]} {t.year}" for t in MONTHS
    ]
    return lines(
        "Tabela 2 - Taxa",
        across(";", "", times),
        across(";", "Brasil", commas(X[:24])),
        "Fonte: Instituto",
    )


@layout("90001", BY_MONTH, 3)
def months_with_underscores_across():
    return lines(
        across(",", "Zip", [f"{t.start_time:%b_%Y}" for t in MONTHS]),
        across(",", "90001", X[:24]),
        across(",", "90002", Y[:24]),
        across(",", "90003", Y[24:48]),
    )


@layout("ВВП", BY_QUARTER, 2)
def russian_quarters_under_years_with_footnotes():
    return lines(
        "Таблица",
        ";2019;;;;2020;;;;20212);;;",
        across(";", "", ["I квартал", "II квартал", "III квартал", "IV квартал"] * 3),
        across(";", "ВВП", commas(X[:12])),
        across(";", "Налоги", commas(Y[:12])),
        "2) Оценка",
    )


@layout("GDP", BY_QUARTER, 2)
def chinese_quarters_newest_first():
    return lines(
        "数据库：季度数据",
        across(
            ",", "指标", [f"{q.year}年第{'一二三四'[q.quarter - 1]}季度" for q in QUARTERS[::-1]]
        ),
        across(",", "GDP", X[:12][::-1]),
        across(",", "工业", Y[:12][::-1]),
    )


@layout("생산", BY_QUARTER, 2)
def quarters_as_fractions_of_four():
    return lines(
        across(",", "항목", [f"{q.year}.{q.quarter}/4" for q in QUARTERS]),
        across(",", "생산", X[:12]),
        across(",", "출하", Y[:12]),
    )


@layout("Total", BY_MONTH, 2)
def months_across_two_digit_years_in_french():
    names = [
        "janv.",
        "févr.",
        "mars",
        "avr.",
        "mai",
        "juin",
        "juil.",
        "août",
        "sept.",
        "oct.",
        "nov.",
        "déc.",
    ]
    return lines(
        across(";", "Secteur", [f"{names[t.month - 1]}-{t.year % 100}" for t in MONTHS]),
        across(";", "Total", commas(X[:24])),
        across(";", "Bois", commas(Y[:24])),
    )


@layout("Aland", BY_YEAR, 2)
def a_column_of_years_after_the_values():
    return lines(
        across("\t", "Country", YEARS, "Estimates Start After"),
        across("\t", "Aland", X[:12], "2020"),
        across("\t", "Borland", Y[:12], "2019"),
    )
