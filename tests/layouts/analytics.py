"""Web analytics, advertising and shops."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_MONTH,
    BY_WEEK,
    COUNTS,
    DAYS,
    MONTHS,
    WEEKS,
    Span,
    X,
    Y,
    across,
    chunks,
    commas,
    layout,
    lines,
    marked,
    rows,
)


@layout("tea: (Worldwide)", BY_WEEK, 2, values=[0.5, *COUNTS[1:]])
def trends_by_week():
    return lines(
        "Category: All categories",
        "",
        "Week,tea: (Worldwide),mate: (Worldwide)",
        rows("{t:%F},{x},<1", WEEKS, marked(COUNTS, at_0="<1")),
    )


@layout("tea", BY_WEEK, values=COUNTS)
def trends_with_ranges_and_regions():
    ranges = [f"{week:%F} - {week + pd.Timedelta(days=6):%F}" for week in WEEKS]
    return lines(
        "Web Search interest: tea",
        "Worldwide; 2024",
        "",
        "Interest over time",
        "Week,tea",
        rows("{t},{x}", ranges, COUNTS),
        "",
        "Top regions for tea",
        "Region,tea",
        [f"Land {chr(65 + n % 26)}{chr(97 + n // 26)},{100 - n}" for n in range(50)],
    )


@layout("Users", BY_DAY, values=COUNTS)
def analytics_with_pages_first_and_a_total():
    return lines(
        "# ----------------------------------------",
        "# All Web Site Data",
        "# 20240101-20240130",
        "# ----------------------------------------",
        "",
        "Page,Pageviews,Bounce Rate",
        [f'/page-{n},"{COUNTS[n]:,}",{Y[n]}%' for n in range(50)],
        ',"90,000",40.1%',
        "",
        "Day Index,Users",
        rows('{t.month}/{t.day}/24,"{x:,}"', DAYS, COUNTS),
        f',"{sum(COUNTS[:30]):,}"',
    )


@layout("Sessions", BY_DAY, 2, values=COUNTS)
def ga4_exploration_with_a_grand_total():
    body = rows("{t:%Y%m%d},{x},{y}", DAYS, COUNTS)
    return lines(
        "# ----------------------------------------",
        "# Free form 1",
        "# 20240101-20240130",
        "",
        "Date,Sessions,Engagement",
        f",{sum(COUNTS[:30])},40.2,Grand total",
        sorted(body, key=lambda line: line.split(",")[1]),
    )


@layout("Users", Span("2024-W01", "week", 20), values=COUNTS)
def ga4_year_and_week():
    return lines(
        "ISO week of ISO year,Users", [f"2024{week + 1:02},{COUNTS[week]}" for week in range(20)]
    )


@layout("Clicks", BY_DAY, 3, values=COUNTS)
def search_console():
    return lines("Date,Clicks,CTR,Position", rows("{t:%F},{x},{y}%,{y}", DAYS, COUNTS)[::-1])


@layout("Visits", BY_DAY, 2, values=COUNTS)
def matomo_in_utf16():
    return lines(
        "Date,Visits,Bounce Rate,Avg. Visit Duration (in seconds)",
        rows("{t:%F},{x},{y}%,00:03:{i:02}", DAYS, COUNTS),
    ).encode("utf-16")


@layout("Visits", BY_WEEK, values=COUNTS)
def matomo_weeks():
    ranges = [f'"{week:%F},{week + pd.Timedelta(days=6):%F}"' for week in WEEKS]
    return lines("Date,Visits", rows("{t},{x}", ranges, COUNTS))


@layout("Clicks", BY_DAY, 2, values=COUNTS)
def ads_with_totals_below():
    return lines(
        "Campaign report",
        '"January 1, 2024 - January 30, 2024"',
        "Day,Currency code,Clicks,Cost",
        rows('"{t:%a, %b %d, %Y}",USD,"{x:,}",{y}', DAYS, COUNTS),
        'Total: Account,USD,"52,000",1200.5',
        'Total: Search,USD,"1,500",40.5',
    )


@layout("Views", BY_DAY, 2, values=COUNTS)
def video_with_its_total_first():
    return lines(
        "Date,Views,Watch time (hours),Average view duration",
        "Total,52000,1200.5,0:03:10",
        rows("{t:%F},{x},{y},0:03:{i:02}", DAYS, COUNTS),
    )


@layout("Primary", BY_DAY, values=COUNTS)
def social_with_a_declared_delimiter():
    return lines(
        "sep=,", '"Reach"', '"Date","Primary"', rows('"{t:%FT%T}","{x}"', DAYS, COUNTS)
    ).encode("utf-16")


@layout("Sign up", BY_DAY, 2, values=COUNTS)
def events_with_dates_across():
    return lines(
        '"Event totals"',
        "",
        across(",", '"\tEvent"', DAYS.strftime('"\t%Y-%m-%d"')),
        across(",", '"\tSign up"', COUNTS[:30]),
        across(",", '"\tLog in"', COUNTS[30:60]),
    )


@layout("Followers", BY_MONTH, values=[950, 1200, 15000, 1100000] * 6)
def followers_in_small_letters():
    return lines(
        "Month,Followers", rows("{t:%B %Y},{x}", MONTHS, ["950", "1.2k", "15k", "1.1m"] * 6)
    )


@layout("North, Sales", BY_MONTH, 4)
def two_header_rows_with_merged_cells():
    return lines(
        "Month,North,,South,", ",Sales,Costs,Sales,Costs", rows("{p},{x},{y},{y},{y}", MONTHS)
    )


@layout("Sales", BY_MONTH)
def subtotals_among_the_rows():
    months = rows("{t:%b-%y},{x}", MONTHS)
    return lines(
        "Month,Sales",
        months[:12],
        "Total 2019,1200.5",
        months[12:],
        "Total 2020,1210.5",
        "Grand Total,2411",
    )


@layout("Sales", BY_MONTH)
def a_section_for_each_region():
    return lines(
        "North",
        "Month,Sales",
        rows("{p},{x}", MONTHS),
        "",
        "South",
        "Month,Sales",
        rows("{p},{y}", MONTHS),
    )


@layout("1, 7", BY_DAY, 4, id="store,item")
def numeric_ids():
    return lines(
        "date,store,item,sales",
        rows("{t:%F},1,7,{x}", DAYS),
        *(rows(f"{{t:%F}},{pair},{{y}}", DAYS) for pair in ("1,8", "2,7", "2,8")),
    )


@layout("Visitors", Span("2024-01-08", "day", 28), values=COUNTS)
def weeks_down_weekdays_across():
    mondays = pd.date_range("2024-01-08", periods=4, freq="7D")
    grid = chunks(COUNTS, 7, 4)
    return lines(
        "Visitors",
        "Week commencing,Mon,Tue,Wed,Thu,Fri,Sat,Sun,Total",
        [
            across(",", f"{day:%d/%m/%Y}", row, str(sum(row)))
            for day, row in zip(mondays, grid, strict=True)
        ],
    )


@layout("Orders", BY_DAY, values=COUNTS, undated="skip")
def a_first_row_called_today():
    return lines("Date,Orders", "Today,1500", rows("{t:%F},{x}", DAYS, COUNTS)[::-1])


@layout("Week 0", BY_WEEK, 3, values=COUNTS)
def cohorts_are_no_grid():
    return lines("Cohort,Week 0,Week 1,Week 2", rows("{t:%F},{x},{y},{y}", WEEKS, COUNTS))


@layout("Daily Device Installs", BY_DAY, 2, values=COUNTS)
def installs_in_utf16():
    return lines(
        "Date,Package Name,Daily Device Installs,Total User Installs",
        rows("{t:%F},com.example.app,{x},0", DAYS, COUNTS),
    ).encode("utf-16")


@layout("Amount spent (USD)", BY_DAY, 2)
def an_unlabelled_total_above_the_days():
    return lines(
        "Reporting starts,Reporting ends,Ad name,Amount spent (USD),Impressions",
        f"2024-01-01,2024-01-30,,{sum(X[:30]):.1f},{sum(COUNTS[:30])}",
        rows("{t:%F},{t:%F},Spring,{x},{y}", DAYS, X, COUNTS)[::-1],
    )


@layout("Sessions", Span("2024-01-01T00:00:00+01:00", "day", 30), values=COUNTS)
def dates_as_javascript_prints_them():
    return lines(
        "Date,Sessions",
        rows(
            "{t:%a %b %d %Y} 00:00:00 GMT+0100 (Central European Standard Time),{x}", DAYS, COUNTS
        ),
    )


@layout("Clics", BY_DAY, 2, values=COUNTS)
def spanish_weekdays_before_dates_in_words():
    names = ["lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"]
    return lines(
        "Día;Clics;Coste",
        [
            f"{names[t.weekday()]}, {t.day} de enero de 2024;{n};{x} €"
            for t, n, x in zip(DAYS, COUNTS, commas(X), strict=False)
        ][::-1],
    )


@layout("Visits", BY_DAY, 2, values=COUNTS)
def a_panel_between_rules_of_hashes():
    return lines(
        "#=================================",
        "# Panel",
        '"# Date: Jan 1, 2024 - Jan 30, 2024"',
        "#=================================",
        "",
        "##########",
        "# Table",
        "##########",
        ",Visits,Views",
        f"Day,{sum(COUNTS[:30])},1200",
        rows("{t:%F},{x},{y}", DAYS, COUNTS),
    )


@layout("Users", BY_DAY, values=COUNTS)
def an_unnamed_total_under_short_years():
    return lines(
        "# ----------",
        "# Audience",
        "# 20240101-20240130",
        "# ----------",
        "",
        "Day Index,Users",
        rows('{t.month}/{t.day}/24,"{x:,}"', DAYS, COUNTS),
        f',"{sum(COUNTS[:30]):,}"',
    )


@layout("Units", BY_DAY, 2, values=COUNTS)
def an_app_store_with_its_filters_above():
    return lines(
        "Name,An App",
        "Start Date,1/1/24",
        "End Date,1/30/24",
        "",
        "Date,Units,Proceeds",
        rows("{t.month}/{t.day}/24,{x}.0,{y}", DAYS, COUNTS),
    )


@layout("Impressions", BY_DAY, 2, values=COUNTS)
def ads_with_a_line_of_copyright():
    return lines(
        '"Report Name: Daily"',
        '"Report Time: 1/1/2024,1/30/2024"',
        '"Rows: 30"',
        "",
        '"TimePeriod","AccountNumber","Impressions","Ctr"',
        rows('"{t:%F}","X0001234","{x}","{y}%"', DAYS, COUNTS),
        "",
        '"©2024 A Company. All rights reserved. "',
    )
