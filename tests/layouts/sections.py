"""Several tables, grains or ids in one file, with their totals and remarks."""

from layouts.kit import (
    BY_DAY,
    BY_HOUR,
    BY_MONTH,
    BY_QUARTER,
    BY_YEAR,
    COUNTS,
    DAYS,
    HOURS,
    MONTHS,
    QUARTERS,
    YEARS,
    Span,
    X,
    Y,
    across,
    layout,
    lines,
    rows,
)


@layout("Exports", BY_YEAR, 2)
def averages_of_decades_before_the_years():
    return lines(
        across(",", "", "1990-1999", "2000-2009", YEARS),
        across(",", "Exports", "90.1,95.2", X[:12]),
        across(",", "Imports", "30.1,35.2", Y[:12]),
    )


@layout("Exports", BY_QUARTER, 2)
def years_and_then_quarters_under_them():
    quarters = [q.year if q.quarter == 1 else "" for q in QUARTERS]
    return lines(
        across(",", "", "2018,2019,2020", quarters),
        across(",", "", ",,", ["I,II,III,IV"] * 3),
        across(",", "Exports", Y[:3], X[:12]),
        across(",", "Imports", Y[:15]),
    )


@layout("Sales", BY_YEAR)
def growth_rates_under_the_years():
    return lines(
        "Year,Sales",
        rows("{t},{x}", YEARS),
        "",
        "Average annual growth,",
        "2010-2015,1.2",
        "2015-2021,0.8",
    )


@layout("Sales", BY_MONTH)
def the_year_to_date_under_the_months():
    return lines(
        "Month,Sales", rows("{t:%b %Y},{x}", MONTHS), "Jan-Dec 2019,1200.1", "Jan-Dec 2020,1190.5"
    )


@layout("Oslo, Rain", BY_DAY, 4, id="site,variable")
def ids_after_the_value():
    return lines(
        "date,value,site,variable",
        *(
            rows(f"{{t:%F}},{{{'x' if n == 0 else 'y'}}},{pair}", DAYS)
            for n, pair in enumerate(["Oslo,Rain", "Oslo,Wind", "Bergen,Rain", "Bergen,Wind"])
        ),
    )


@layout("A", BY_YEAR, 2, id="Country")
def ids_written_only_at_their_first_rows():
    first = rows(",{t},{x}", YEARS)
    second = rows(",{t},{y}", YEARS)
    return lines("Country,Year,Value", "A" + first[0], first[1:], "B" + second[0], second[1:])


@layout("Users", BY_DAY, values=COUNTS)
def durations_beside_a_total_without_a_label():
    body = rows("{t:%F},00:03:{i:02},00:01:{i:02},00:02:10,00:04:{i:02},{x}", DAYS, COUNTS)
    return lines(
        "Day,Session,Page,Load,Visit,Users", body, ",00:03:15,00:01:15,00:02:10,00:04:15,52000"
    )


@layout("Index", BY_MONTH)
def tables_of_three_grains_each_with_a_header():
    return lines(
        "Annual",
        "Year,Index",
        rows("{t},{y}", range(1990, 2021)),
        "",
        "Quarterly",
        "Quarter,Index",
        rows("{p},{y}", QUARTERS),
        "",
        "Monthly",
        "Month,Index",
        rows("{p},{x}", MONTHS),
    )


@layout("Index", BY_MONTH, grain="month")
def more_years_than_months():
    return lines("Period,Index", rows("{t},{y}", range(1980, 2021)), rows("{t:%Y %b},{x}", MONTHS))


@layout("Index", BY_MONTH)
def levels_then_changes_under_one_header():
    return lines(
        "Month,Index",
        ",Levels",
        rows("{p},{x}", MONTHS),
        ",Change on a year earlier",
        rows("{p},{y}", MONTHS),
    )


@layout("Index", BY_MONTH)
def the_header_again_on_each_page():
    body = rows("{p},{x}", MONTHS)
    return lines(
        *(
            ["Monthly report,", f"Page {n + 1} of 3,", "Month,Index", *body[8 * n : 8 * n + 8], ""]
            for n in range(3)
        )
    )


@layout("Index", BY_YEAR)
def years_in_two_columns_of_a_page():
    return lines(
        "Year,Index,Year,Index", [f"{2010 + i},{X[i]},{2016 + i},{X[6 + i]}" for i in range(6)]
    )


@layout("Index", BY_DAY, gaps=[9])
def a_remark_among_the_rows():
    body = rows("{t:%F},{x}", DAYS)
    return lines("Date,Index", body[:9], "Holiday,closed", body[10:])


@layout("Index", BY_DAY, 2)
def a_column_added_halfway():
    return lines(
        "Date,Index",
        rows("{t:%F},{x}", DAYS)[:20],
        "Date,Index,Other",
        rows("{t:%F},{x},{y}", DAYS)[20:],
    )


@layout("Sales", BY_DAY)
def a_footer_with_the_time_of_printing():
    return lines("Date,Sales", rows("{t:%F},{x}", DAYS), "", "31/01/2024 10:15,Page 1 of 1")


@layout("Sales", BY_MONTH)
def footnotes_under_their_years():
    body = rows("{t:%Y},{t:%m},{x}", MONTHS)
    return lines("Year,Month,Sales", body, "", "Notes", "2019,New method", "2020,Shops were shut")


@layout("Sessions", BY_HOUR)
def a_count_of_records_below_compact_hours():
    body = rows("Direct,{t:%Y%m%d%H},{x}", HOURS)
    return lines("Channel,Date + hour,Sessions", body, "", "Records:,72")


@layout("Users", Span(0, "step of 1", 30))
def two_years_among_the_facts_above_numbered_days():
    return lines("Period,2023,2024", "", "Nth day,Users", rows("{i:04},{x}", DAYS))
