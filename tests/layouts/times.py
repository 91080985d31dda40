"""Times in odd spellings, and in parts."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_HOUR,
    BY_MONTH,
    BY_QUARTER,
    BY_WEEK,
    BY_YEAR,
    COUNTS,
    DAYS,
    HOURS,
    MONTHS,
    QUARTERS,
    WEEKS,
    YEARS,
    Span,
    X,
    Y,
    commas,
    layout,
    lines,
    marked,
    rows,
)


@layout("Sales", BY_QUARTER)
def quarters_of_fiscal_years():
    return lines("Quarter,Sales", rows("Q{t.quarter} FY{t:%y},{x}", QUARTERS))


@layout("Sales", BY_YEAR)
def fiscal_years_with_flags():
    labels = marked(
        [f"{year}-{year - 1999}" for year in YEARS], at_10="{} (RE)", at_11="{} (Provisional)"
    )
    return lines("Year,Sales", rows("{t},{x}", labels))


@layout("Sales", BY_MONTH)
def fiscal_years_beside_months():
    labels = [f"{m.year - (m.month < 4)}-{(m.year + (m.month >= 4)) % 100}" for m in MONTHS]
    return lines(
        "Year,Month,Sales", [f"{labels[i]},{m.strftime('%B')},{X[i]}" for i, m in enumerate(MONTHS)]
    )


@layout("Sales", BY_WEEK._replace(first="2024-W01"))
def weeks_in_words():
    return lines("Week,Sales", [f'"Week {n + 1}, 2024",{X[n]}' for n in range(20)])


@layout("Sales", BY_WEEK._replace(first="2024-01-13"))
def weeks_as_ranges_with_one_year():
    labels = [f'"{week:%b} {week.day} - {week + pd.Timedelta(days=6):%b %d, %Y}"' for week in WEEKS]
    return lines("Week,Sales", rows("{t},{x}", labels))


def weeks_over_new_year(first, last, until):
    """The first day has its year only where that is not the year of the last."""
    labels = []
    for start in pd.date_range("2022-11-07", periods=20, freq="7D"):
        end = start + pd.Timedelta(days=6)
        labels.append(f'"{start:{first if start.year == end.year else last}}{until}{end:{last}}"')
    return lines("Week,Sales", rows("{t},{x}", labels))


@layout("Sales", BY_WEEK._replace(first="2022-11-13"))
def ranges_with_both_years_only_over_new_year():
    return weeks_over_new_year("%b %d", "%b %d, %Y", " - ")


@layout("Sales", BY_WEEK._replace(first="2022-11-13"))
def ranges_with_the_day_first():
    return weeks_over_new_year("%d %b", "%d %b %Y", " to ")


@layout("Sales", BY_WEEK._replace(first="2022-11-13"))
def ranges_of_dotted_days():
    return weeks_over_new_year("%d.%m.", "%d.%m.%Y", "–")


@layout("Total", BY_QUARTER)
def flags_of_every_kind_beside_quarters():
    marks = {"at_8": "{} [r]", "at_9": "{} (revised)", "at_10": "{}¹", "at_11": "{} P"}
    return lines(
        "Quarter,Total", rows("{t},{x}", marked(QUARTERS.strftime("%Y Q%q"), **marks))[::-1]
    )


@layout("Total", BY_MONTH)
def notes_in_brackets_beside_months():
    marks = {"at_0": "{} [note 12]", "at_22": "{}(r)", "at_23": "{} 2/"}
    return lines("Time period,Total", rows("{t},{x}", marked(MONTHS.strftime("%B %Y"), **marks)))


@layout("Total", BY_YEAR)
def footnote_digits_beside_years():
    return lines(
        "Year,Total",
        rows("{t},{x}", marked(YEARS, at_0="{} 1", at_5="{}a", at_11="{}e")),
        "1 Revised,",
    )


@layout("Index", BY_HOUR)
def stamps_to_the_minute_as_one_number():
    return lines(
        "TIMESTAMP_START,TIMESTAMP_END,Index", rows("{t:%Y%m%d%H%M},{t:%Y%m%d%H}59,{x}", HOURS)
    )


@layout("Index", BY_HOUR)
def hours_with_two_digits_beside_compact_dates():
    return lines("Date,Hour,Index", rows("{t:%Y%m%d},{t:%H},{x}", HOURS)[::-1])


@layout("Index", BY_HOUR)
def hours_in_words():
    return lines("When,Index", rows('"{t:%A, %B %d, %Y at %I %p}",{x}', HOURS))


@layout("Index", BY_HOUR)
def the_name_of_a_zone():
    return lines("When,Index", rows("{t:%F %T} America/Los_Angeles,{x}", HOURS))


@layout("Index", BY_HOUR._replace(first="2024-01-13T00:00:00+00:00"))
def the_stamps_of_a_c_program():
    return lines("When,Index", rows("{t:%a %b %d %T} UTC {t.year},{x}", HOURS))


@layout("Index", BY_DAY)
def days_of_a_statistics_package():
    return lines("date,Index", rows("{t:%d%b%Y},{x}", DAYS)).lower().replace("index", "Index")


@layout("Index", BY_MONTH)
def the_month_before_the_year():
    return lines("Month,Year,Index", rows("{t:%B},{t.year},{x}", MONTHS))


@layout("Index", Span("2024-W01", "week", 20))
def weeks_in_a_column_of_their_own():
    return lines("REGION,YEAR,WEEK,Index", [f"X,2024,{i + 1},{X[i]}" for i in range(20)])


@layout("Index", BY_QUARTER)
def the_year_on_a_row_of_its_own_in_its_column():
    body = rows(",{t.quarter}. Quartal,{x}", QUARTERS)
    return lines(",,Index", *([f"{2019 + n},,", *body[4 * n : 4 * n + 4]] for n in range(3)))


@layout("Index", BY_MONTH)
def a_year_and_a_colon_before_each_january():
    labels = [f"{m.year}: Jan" if m.month == 1 else m.strftime("%b") for m in MONTHS]
    return lines("Period,Index", rows("{t},{x}", labels))


@layout("Use", Span("Mon 1 Jan", None, 30))
def weekdays_and_no_year():
    return lines("Day,Use", rows("{t:%a} {t.day} {t:%b},{x}", DAYS))


@layout("Use", Span("01/01", None, 40))
def numbered_days_and_no_year():
    return lines("Day,Use", rows("{t:%m/%d},{x}", pd.date_range("2024", periods=40)))


@layout("Use", Span("2023-12-20", "day", 30), given={"year": 2023})
def a_year_that_the_user_gives():
    return lines("Day,Use", rows("{t:%B %d},{x}", pd.date_range("2023-12-20", periods=30))[::-1])


@layout("Use", Span("2010-09", "year", 12))
def septembers_of_short_years():
    return lines("Year ended,Use", [f"Sep-{year % 100},{X[i]}" for i, year in enumerate(YEARS)])


@layout("Deaths", BY_MONTH, gaps=[1], na="Suppressed")
def months_in_words_and_codes_after_a_column_of_notes():
    return lines(
        '"Notes"\t"Month"\t"Month Code"\tDeaths\tPopulation',
        rows(
            '\t"{t:%b}., {t:%Y}"\t"{t:%Y/%m}"\t{x}\tNot Applicable',
            MONTHS,
            marked(X, at_1="Suppressed"),
        ),
        '"Total"\t\t\t2400\tNot Applicable',
        '"---"',
        '"Dataset: Causes, 1999-2020"',
    )


@layout("ILI", Span("2014-09-28", "week", 30), 2)
def weeks_of_a_year_that_has_53_from_sunday():
    weeks = [(2014, week) for week in range(40, 54)] + [(2015, week) for week in range(1, 17)]
    return lines(
        "SHARE OF VISITS",
        "REGION TYPE,REGION,YEAR,WEEK,ILI,PATIENTS",
        [
            f"National,X,{year},{week},{x},{n}"
            for (year, week), x, n in zip(weeks, X, COUNTS, strict=False)
        ],
    )


@layout("A.S1", Span("2019-03", "quarter", 12), 2, id="Series_reference")
def quarters_as_decimals_of_their_last_months():
    ends = QUARTERS.asfreq("M")
    return lines(
        "Series_reference,Period,Data_value,Suppressed,STATUS,UNITS,Magnitude",
        rows("A.S1,{t:%Y.%m},{x},,F,Dollars,6", ends),
        rows("A.S2,{t:%Y.%m},{y},,F,Dollars,6", ends),
    )


@layout("Index", BY_MONTH, 2)
def hungarian_months_beside_a_year_with_a_point():
    names = [
        "január",
        "február",
        "március",
        "április",
        "május",
        "június",
        "július",
        "augusztus",
        "szeptember",
        "október",
        "november",
        "december",
    ]
    body = [
        f"{f'{t.year}.' if t.month == 1 else ''};{names[t.month - 1]};{x};{y}"
        for t, x, y in zip(MONTHS, commas(X), commas(Y), strict=False)
    ]
    return lines("1.2.1. Árak;;;", "Év;Időszak;Index;Élelmiszer", body)


@layout("PN001MM", BY_MONTH, 2)
def a_point_between_spanish_months_and_years():
    names = ["Ene", "Feb", "Mar", "Abr", "May", "Jun", "Jul", "Ago", "Set", "Oct", "Nov", "Dic"]
    return lines(
        ",PN001MM,PN002MM",
        ",Total,Regiones",
        [f"{names[t.month - 1]}.{t.year},{x},{y}" for t, x, y in zip(MONTHS, X, Y, strict=False)],
    )


@layout("value", BY_MONTH)
def codes_of_ten_digits_beside_months():
    return lines(
        '"tab_code","表章項目","area_code","地域","time_code","時間軸（年・月）","unit","value"',
        rows(
            '"1","指数","00000","全国","{t:%Y}00{t:%m%m}","{t.year}年{t.month}月","","{x}"', MONTHS
        )[::-1],
    )


@layout("Value", BY_MONTH)
def months_and_marketing_years_in_a_column_of_periods():
    body = [
        f'"SURVEY","{t.year}","{t.start_time:%b}","","IOWA","19","00000000","{x}",""'.upper()
        for t, x in zip(MONTHS, X, strict=False)
    ]
    yearly = [
        f'"SURVEY","{year}","MARKETING YEAR","","IOWA","19","00000000","99.5",""'
        for year in (2019, 2020)
    ]
    return lines(
        '"Program","Year","Period","Week Ending","State","State ANSI",'
        '"watershed_code","Value","CV (%)"',
        sorted(body + yearly),
    )


@layout("value", BY_MONTH)
def months_with_ordinal_points_beside_flagged_years():
    flags = {2019: "(d)", 2020: "(p)"}
    return lines(
        "year,month,indicator,value",
        [
            f"{t.year} {flags[t.year]},{t.month}.,Imports,{x}"
            for t, x in zip(MONTHS, X, strict=False)
        ],
    )


@layout("Sales", BY_QUARTER, 2)
def ordinal_quarters_in_words():
    names = ["1st", "2nd", "3rd", "4th"]
    return lines(
        "Quarter,Sales,Online",
        [
            f"{names[q.quarter - 1]} quarter {q.year},{x},{y}"
            for q, x, y in zip(QUARTERS, X, Y, strict=False)
        ],
    )


@layout("GDP", BY_QUARTER, 2)
def japanese_quarters_as_ranges_of_months():
    names = ["{}/ 1- 3.", "4- 6.", "7- 9.", "10-12."]
    return lines(
        "実質,,",
        ",GDP,Consumption",
        [
            f"{names[q.quarter - 1].format(q.year)},{x},{y}"
            for q, x, y in zip(QUARTERS, X, Y, strict=False)
        ],
    )


@layout("Retail", Span("2019-03", "quarter", 12), 2)
def quarters_named_by_their_last_months():
    return lines(
        "Period,Retail,Food", rows("{t:%b} Qtr {t:%Y},{x},{y}", QUARTERS.asfreq("M"))[::-1]
    )


@layout("Wartość", BY_MONTH)
def months_in_roman_numerals():
    names = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
    return lines(
        "Rok;Miesiąc;Wartość",
        [f"{t.year};{names[t.month - 1]};{x}" for t, x in zip(MONTHS, commas(X), strict=False)],
    )


@layout("Valeur", BY_MONTH)
def months_in_capitals_without_accents():
    names = [
        "JANVIER",
        "FEVRIER",
        "MARS",
        "AVRIL",
        "MAI",
        "JUIN",
        "JUILLET",
        "AOUT",
        "SEPTEMBRE",
        "OCTOBRE",
        "NOVEMBRE",
        "DECEMBRE",
    ]
    return lines(
        "ANNEE;MOIS;Valeur",
        [f"{t.year};{names[t.month - 1]};{x}" for t, x in zip(MONTHS, commas(X), strict=False)],
    )


@layout("VALUE", BY_MONTH)
def a_code_of_each_month_beside_its_name():
    return lines(
        '"STATISTIC","Label","TLIST(M1)","Month","C01","UNIT","VALUE"',
        rows('"CPM01","Index","{t:%Y%m}","{t:%Y %B}","-","Base 2016=100","{x}"', MONTHS),
    )


@layout("Werte", BY_MONTH)
def months_behind_the_code_of_their_dimension():
    return lines("C-ZR-0;C-GUT-0;Werte", rows("ZR-{t:%Y%m};GUT-0;{x}", MONTHS, commas(X)))


@layout("Valor", Span(2010, "year", 12))
def thousands_with_points_in_the_years():
    return lines(
        "Año;Valor",
        [f"{year // 1000}.{year % 1000:03};{x}" for year, x in zip(YEARS, commas(X), strict=False)],
    )


@layout("Cases", Span("2024-W01", "week", 20))
def weeks_with_the_letter_of_semaine():
    return lines(
        "Semaine;Cases", [f"2024-S{week + 1:02};{x}" for week, x in enumerate(commas(X[:20]))]
    )


@layout("Sales", BY_MONTH)
def months_and_years_of_two_digits():
    return lines("Month,Sales", rows("{t:%m/%y},{x}", MONTHS))


def _half_converted(early, late):
    body = [f"{t:{early if t.day <= 12 else late}},{X[i]}" for i, t in enumerate(DAYS)]
    return lines("Date,Sales", body)


@layout("Sales", BY_DAY)
def years_of_two_digits_among_those_of_four():
    return _half_converted("%m-%d-%y", "%m/%d/%Y")


@layout("Sales", BY_DAY, day_first=True)
def some_dates_converted_by_a_spreadsheet():
    return _half_converted("%F", "%d/%m/%Y")


@layout("Sales", BY_DAY, day_first=True)
def some_dates_converted_in_the_wrong_order():
    return _half_converted("%Y-%d-%m", "%d/%m/%Y")
