"""Headers in odd places, and rows that pass for them."""

from layouts.kit import BY_DAY, BY_MONTH, BY_YEAR, DAYS, MONTHS, YEARS, layout, lines, rows


@layout("Sales", BY_DAY, 2)
def a_header_with_a_line_break():
    return lines('"Date\n(local)",Sales,"Costs\n2023 prices"', rows("{t:%F},{x},{y}", DAYS))


@layout("Sales", BY_MONTH)
def the_header_far_above_its_rows():
    return lines("Month,Sales", "", "", "Not seasonally adjusted", "", rows("{p},{x}", MONTHS))


@layout("Sales", BY_MONTH, 2)
def columns_numbered_under_the_header():
    return lines("Month,Sales,Costs", "1,2,3", rows("{p},{x},{y}", MONTHS))


@layout("Sales", BY_YEAR, 2)
def columns_numbered_in_brackets_under_the_header():
    return lines("Year,Sales,Costs", "(1),(2),(3)", rows("{t},{x},{y}", YEARS))


@layout("All items", BY_MONTH, 2)
def weights_under_the_header():
    return lines("Month,All items,Food", "Weights,1000,114", rows("{p},{x},{y}", MONTHS))


@layout("Index", BY_DAY)
def facts_with_many_fields_and_numbers():
    return lines(
        "Station,1234,52.1,4.3,12,2001,2024,a,b,c",
        "Sensor,7",
        "Range,0,200",
        "Calibrated,2023-11-02,2024-02-02",
        "Date,Index",
        rows("{t:%F},{x}", DAYS),
    )


@layout("column 2", BY_DAY)
def facts_and_no_header():
    return lines(
        "Daily readings", "Exported on 2024-02-01", "", rows("{t:%F},{x}", DAYS), "End of file"
    )
