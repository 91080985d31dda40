"""Workbooks."""

import datetime
import io

import pandas as pd

from layouts.kit import (
    BY_HOUR,
    BY_MONTH_START,
    BY_YEAR,
    DAYS,
    HOURS,
    MONTHS,
    WORKDAYS,
    YEARS,
    Span,
    X,
    Y,
    chunks,
    layout,
    workbook,
)

STARTS = [month.start_time.to_pydatetime() for month in MONTHS]


@layout("Austria", BY_YEAR, 2, gaps=[1])
def eurostat_workbook_with_flag_columns():
    def row(name, values):
        return [
            name,
            *(cell for i, value in enumerate(values) for cell in (value, "p" if i > 9 else None)),
        ]

    return workbook(
        {
            "Summary": [["Unemployment"], *([None, f"Sheet {n}", "Annual"] for n in range(40))],
            "Sheet 1": [
                ["Data extracted on 14/03/2024 10:00:00 from [ESTAT]"],
                ["Last updated:", "13/03/2024 23:00"],
                [],
                ["TIME", *(cell for year in YEARS for cell in (str(year), None))],
                ["GEO (Labels)"],
                row("Austria", [X[0], ":", *X[2:12]]),
                row("Belgium", Y[:12]),
                [],
                ["Special value"],
                [":", "not available"],
            ],
        }
    )


@layout("Index ; Sydney ;", BY_MONTH_START, 2)
def abs_workbook_with_an_index_sheet():
    index = [["Description", "Series ID", "Series Start", "Series End", "No. Obs."]]
    index += [[f"Item {n}", f"A{n}C", STARTS[n % 3], STARTS[-1], 24 - n % 3] for n in range(60)]
    data = [
        [None, "Index ; Sydney ;", "Index ; Perth ;"],
        ["Unit", "Index Numbers", "Index Numbers"],
        ["Series Start", STARTS[0], STARTS[0]],
        ["Series End", STARTS[-1], STARTS[-1]],
        ["No. Obs", 24, 24],
        ["Series ID", "A2325846C", "A2325826V"],
        *zip(STARTS, X, Y, strict=False),
    ]
    return workbook({"Index": index, "Data1": data})


@layout("Sales", BY_MONTH_START)
def a_longer_hidden_sheet():
    def hide(book):
        book["Old"].sheet_state = "hidden"
        book.active = 1

    old = [
        ["Date", "Old"],
        *zip(pd.date_range("2000", periods=99).to_pydatetime(), Y, strict=False),
    ]
    return workbook({"Old": old, "New": [["Date", "Sales"], *zip(STARTS, X, strict=False)]}, hide)


@layout("Revenue", BY_MONTH_START, 2)
def a_budget_with_dates_across_and_yearly_totals():
    def row(name, values):
        return [None, name, *values[:12], 1200.0, *values[12:24], 1210.0]

    heading = [None, None, *STARTS[:12], "FY 2019", *STARTS[12:], "FY 2020"]
    return workbook(
        {"Budget": [[], [None, "Budget"], [], heading, row("Revenue", X), row("Costs", Y)]}
    )


@layout("North", BY_MONTH_START, 2, id="region")
def ids_merged_down_their_rows():
    index = pd.MultiIndex.from_product([["North", "South"], STARTS], names=["region", "month"])
    file = io.BytesIO()
    pd.DataFrame({"sales": X[:24] + Y[:24]}, index).to_excel(file)
    return file.getvalue()


@layout("value", BY_HOUR)
def times_of_day_as_typed_headings():
    heading = ["Date", *(hour.time() for hour in HOURS[:24])]
    body = [[day.date(), *row] for day, row in zip(HOURS[::24], chunks(X, 24, 3), strict=True)]
    return workbook({"Meter": [heading, *body]})


@layout("Sales", BY_MONTH_START)
def notes_to_the_right_of_the_table():
    body = [[day, value] for day, value in zip(STARTS, X, strict=False)]
    body[1] += [None, "Average", 100.2]
    body[2] += [None, "Largest", 110.3]
    return workbook({"Sheet": [["Date", "Sales"], *body]})


@layout("Output", BY_YEAR)
def a_daily_calendar_on_another_sheet():
    calendar = [["Date", "Weekday"], *([day.date(), day.day_name()] for day in DAYS)]
    return workbook(
        {"Calendar": calendar, "Data": [["Year", "Output"], *zip(YEARS, X, strict=False)]}
    )


@layout("Output", BY_YEAR)
def a_longer_sheet_of_revisions():
    log = [
        ["Date", "Version", "Note"],
        *([day.date(), 1 + i, "Revised"] for i, day in enumerate(DAYS)),
    ]
    return workbook(
        {"Data": [["Year", "Output"], *zip(YEARS, X, strict=False)], "Revision notes": log}
    )


@layout("Sales", BY_MONTH_START, 2)
def a_sheet_of_notes_with_numbers():
    notes = [["Note", "Text"], *([n, f"About item {n}."] for n in range(1, 60))]
    data = [
        ["Month", "Sales", "Costs"],
        *zip(MONTHS.to_timestamp().to_pydatetime(), X, Y, strict=False),
    ]
    return workbook({"Cover": [["Published", "2021-01-05"]], "Notes": notes, "Table 1": data})


@layout("Aland", BY_YEAR, 2)
def a_long_sheet_of_countries_and_census_years():
    facts = [["Code", "Region", "Latest census", "Area"]]
    facts += [[f"C{n}", "North", 2001 + n * 7 % 19, Y[n]] for n in range(80)]
    data = [["Country", *YEARS], ["Aland", *X[:12]], ["Borland", *Y[:12]]]
    return workbook({"Data": data, "Metadata - Countries": facts})


@layout("Spot price", Span("2024-01-01", "business day", 30), 2)
def a_sheet_of_contents_and_keys_above_the_names():
    return workbook(
        {
            "Contents": [
                ["Workbook"],
                ["Name", "Series", "Latest"],
                ["Data 1", 2, datetime.date(2024, 2, 9)],
            ],
            "Data 1": [
                ["Back to Contents", "Data 1: Oil"],
                ["Sourcekey", "RAAA", "RBBB"],
                ["Date", "Spot price", "Future"],
                *zip(WORKDAYS.date, X, Y, strict=False),
            ],
        }
    )
