"""Values and labels that pass for times, or for gaps."""

import numpy as np

from layouts.kit import (
    BY_DAY,
    BY_MONTH,
    BY_WEEK,
    BY_WORKDAY,
    BY_YEAR,
    COUNTS,
    DAYS,
    MONTHS,
    WEEKS,
    WORKDAYS,
    YEARS,
    Span,
    X,
    Y,
    across,
    layout,
    lines,
    rows,
)


@layout("2019 Rate", BY_WEEK, 2)
def names_that_start_with_a_year():
    return lines("Week,2019 Rate,2020 Rate", rows("{t:%F},{x},{y}", WEEKS))


@layout("Total", BY_YEAR, 3)
def an_age_group_in_each_column():
    return lines("Year,Total,0-14,65+", rows("{t},{x},{y},{y}", YEARS))


@layout("0-14", BY_YEAR, 3)
def an_age_group_in_each_row():
    return lines(
        across(",", "Age", YEARS),
        across(",", "0-14", X[:12]),
        across(",", "15-64", Y[:12]),
        across(",", "65+", Y[12:24]),
    )


@layout("0", BY_YEAR, 20)
def single_ages_down_years_across():
    return lines(
        across(",", "Age", YEARS),
        across(",", "0", X[:12]),
        [across(",", str(age), Y[age:][:12]) for age in range(1, 20)],
    )


@layout("10001", BY_MONTH, 3)
def postcodes_down_months_across():
    return lines(
        across(",", "RegionID", MONTHS),
        across(",", "10001", X[:24]),
        across(",", "60614", Y[:24]),
        across(",", "94110", Y[1:25]),
    )


@layout("Sales", BY_DAY)
def days_counted_before_their_dates():
    return lines("Day,Date,Weekday,Sales", rows("{i},{t:%F},{t:%A},{x}", DAYS))


@layout("Sales", BY_YEAR)
def footnotes_that_are_numbered_like_rows():
    return lines(
        "Year,Sales",
        rows("{t},{x}", YEARS),
        "",
        "Notes,",
        "1,Figures are rounded.",
        "2,From 2015 on a new basis.",
        "2019 figures are provisional,",
    )


@layout("NA", BY_YEAR, 2, id="iso2")
def an_id_that_looks_like_a_gap():
    return lines("iso2,year,value", rows("NA,{t},{x}", YEARS), rows("NO,{t},{y}", YEARS))


@layout(
    "Stock",
    Span(1, "step of 1", 8),
    2,
    values=[1850, 1852, 1855, 1861, 1865, 1872, 1880, 0],
    gaps=[7],
)
def a_stock_that_rises_like_years():
    return lines(
        "n,Stock,Flow",
        rows("{t},{x},{y}", range(1, 9), [1850, 1852, 1855, 1861, 1865, 1872, 1880, ""]),
    )


@layout("Aland", BY_YEAR, 2, values=range(1990, 2002))
def values_that_look_like_years_under_years():
    return lines(
        across(",", "Country", YEARS),
        across(",", "Aland", [*range(1990, 2002)]),
        across(",", "Borland", COUNTS[:12]),
    )


@layout(
    "Aland",
    BY_YEAR,
    3,
    values=[1850, 1852, 1855, 1856, 1860, 1861, 1865, 1870, 1872, 1875, 1880, 1881],
)
def rising_values_of_four_digits_under_years():
    rising = np.array([1850, 1852, 1855, 1856, 1860, 1861, 1865, 1870, 1872, 1875, 1880, 1881])
    return lines(
        across(",", "Country", YEARS),
        across(",", "Aland", rising),
        across(",", "Borland", rising + 100),
        "",
        across(",", "World", rising + 200),
    )


@layout("Price", BY_DAY, values=[99.99, 89.5, 109.0] * 10)
def prices_of_all_nines_are_no_gaps():
    return lines("Date,Price", rows("{t:%F},{x}", DAYS, [99.99, 89.5, 109.0] * 10))


@layout("Flow", BY_WORKDAY, 2)
def a_second_date_that_is_no_second_table():
    return lines(
        "Date,Flow,Checked on,Level", rows("{t:%F},{x},{t.year}-03-0{t.month},{y}", WORKDAYS)
    )


@layout("2025", BY_WORKDAY, 5)
def columns_named_by_the_years_of_bonds():
    return lines("Date,2025,2026,2027,2028,2029", rows("{t:%F},{x},{y},{y},{y},{y}", WORKDAYS))


@layout("2019", Span(1, "step of 1", 40), 2)
def two_years_side_by_side_by_the_day_of_a_season():
    return lines("t,2019,2020", rows("{t},{x},{y}", range(1, 41)))


@layout("Level", BY_YEAR, 2, values=[*range(1850, 1862)])
def values_that_look_like_years_beside_years():
    return lines("Year,Level,Other", rows("{t},{x},{y}", YEARS, [*range(1850, 1862)], COUNTS))


@layout("mm", BY_YEAR, values=[3, 1, 4, 2] * 3)
def small_numbers_beside_years_that_never_repeat():
    return lines("Year,mm", rows("{t},{x}", YEARS, [3, 1, 4, 2] * 3))


@layout("Total number", BY_YEAR, 2, values=[20 * count for count in COUNTS])
def a_number_of_five_digits_that_is_no_code():
    body = rows("{t},{x},{y}", YEARS, [20 * count for count in COUNTS])
    return lines("Year,Total number,Rate", body)
