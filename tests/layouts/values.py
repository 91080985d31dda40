"""Numbers and gaps in odd spellings."""

from layouts.kit import (
    BY_DAY,
    BY_MONTH,
    BY_WORKDAY,
    COUNTS,
    DAYS,
    MONTHS,
    WORKDAYS,
    X,
    commas,
    layout,
    lines,
    marked,
    rows,
)


@layout("Sales", BY_DAY, gaps=[0, 1])
def empty_values_in_the_first_rows_without_their_commas():
    body = rows("{t:%F},{x}", DAYS)
    return lines("Date,Sales", "2024-01-01", "2024-01-02", body[2:])


@layout("Sales", BY_DAY, values=[0.5] * 25 + X[25:])
def nearly_all_below_the_limit():
    return lines("Day,Sales", rows("{t:%F},{x}", DAYS, ["<1"] * 25 + X[25:]))


@layout("Sales", BY_DAY)
def every_value_flagged():
    return lines(
        "Day,Sales", rows("{t:%F},{x}", DAYS, [f"{x} {'ep'[i > 20]}" for i, x in enumerate(X)])
    )


@layout("Sales", BY_DAY, values=[-x for x in X])
def a_dash_and_a_space_for_minus():
    return lines("Tag;Sales", rows("{t:%d.%m.%Y};– {x}", DAYS, commas(X)))


@layout("Sales", BY_WORKDAY)
def dates_and_numbers_kept_as_text():
    return lines("Date,Sales", rows('="{t:%F}",="{x}"', WORKDAYS))


@layout("Total", BY_MONTH, gaps=[3, 4, 5])
def suppressed_values():
    values = marked(X, at_3="[x]", at_4="(D)", at_5="[low]", at_6="r {}", at_7="{} 1/", at_8="[{}]")
    return lines("Month,Total", rows("{p},{x}", MONTHS, values))


@layout("Total", BY_MONTH, 2, gaps=range(14))
def a_series_that_starts_late():
    return lines("Month,Total,Other", rows("{p},{x},{y}", MONTHS, ["***"] * 14 + X[14:]))


@layout("Cap", BY_MONTH, values=[9.5e8, 1.2e9, 2e12] * 8)
def dollars_in_millions_and_billions():
    return lines("Month,Cap", rows("{p},{x}", MONTHS, ["$950M", "$1.2B", "$2T"] * 8))


@layout("Temp", BY_DAY, values=[-9.9, -3.5, 2.0] * 10, gaps=[4, 7, 8])
def two_markers_beside_frost():
    return lines(
        "Date,Temp",
        rows(
            "{t:%F},{x}",
            DAYS,
            marked([-9.9, -3.5, 2.0] * 10, at_4="-999.9", at_7="9999.9", at_8="9999.9"),
        ),
    )


@layout("Sales", BY_MONTH, values=[*X[:3], 0, *X[4:]])
def a_dash_beside_the_currency_is_zero():
    return lines("Month, Sales ", rows("{t:%b-%y}, ${x} ", MONTHS, marked(X, at_3="-   ")))


@layout("Besuche", BY_DAY, values=[963, *COUNTS[1:]], decimal=",")
def points_that_group_thousands_between_commas():
    counts = [f"{count:,}".replace(",", ".") for count in [963, *COUNTS[1:]]]
    return lines("Datum,Besuche", rows("{t:%d.%m.%Y},{x}", DAYS, counts))
