"""Text that is laid out with spaces, bars or quotes."""

import pandas as pd

from layouts.kit import (
    BY_DAY,
    BY_HOUR,
    BY_MONTH,
    BY_YEAR,
    COUNTS,
    DAYS,
    HOURS,
    MONTH_NAMES,
    MONTHS,
    YEARS,
    Span,
    X,
    Y,
    chunks,
    commas,
    layout,
    lines,
    marked,
    rows,
)


@layout("value", Span("2019-01", "month", 24), values=COUNTS)
def a_printed_monthly_series():
    return lines(
        "    " + "".join(f"{name:>5}" for name in MONTH_NAMES),
        [
            f"{2019 + i}" + "".join(f"{x:>5}" for x in row)
            for i, row in enumerate(chunks(COUNTS, 12, 2))
        ],
    )


@layout("value", Span("2019Q2", "quarter", 11))
def a_printed_quarterly_series_that_starts_late():
    grid = chunks(["", *X[:11]], 4, 3)
    return lines(
        "    " + "".join(f"{f'Qtr{n}':>7}" for n in range(1, 5)),
        [f"{2019 + i}" + "".join(f"{x:>7}" for x in row) for i, row in enumerate(grid)],
    )


@layout("Sales", BY_DAY)
def each_line_in_quotes():
    return lines('"Date,Sales"', rows('"{t:%F},{x}"', DAYS))


@layout("Aland", BY_YEAR, 2)
def years_across_in_aligned_text():
    def row(name, values):
        return f"{name:<22}" + "".join(f"{value:>8}" for value in values)

    return lines(
        "Table 4. Output by area",
        "-" * 118,
        row("Area", YEARS),
        "-" * 118,
        row("Aland", X[:12]),
        row("North and South Bor", Y[:12]),
        "-" * 118,
    )


@layout("Gross sales", BY_MONTH, 2, gaps=[3])
def aligned_with_a_blank_cell_and_long_names():
    return lines(
        "Month       Gross sales    Net sales",
        "--------    -----------    ---------",
        rows("{t:%b %Y}    {x:>11}    {y:9}", MONTHS, marked(X, at_3="")),
    )


@layout("Rate", BY_MONTH, 2)
def aligned_with_flags_after_some_values():
    values = marked(X, at_22="{} r", at_23="{} p")
    padded = [value if value[-1] in "rp" else f"{value}  " for value in values]
    return lines("Month        Rate     Level", rows("{p}   {x:>9}   {y:5}", MONTHS, padded))


@layout("Rate", BY_DAY, 2)
def a_table_of_bars():
    return lines(
        "| Date       |  Rate | Level |",
        "|------------|------:|------:|",
        rows("| {t:%F} | {x:5} | {y:5} |", DAYS),
        "(30 rows)",
    )


@layout("temp", BY_HOUR, 2)
def single_spaces_with_a_time_of_day():
    return lines("date time temp wind", rows("{t:%F %H:%M} {x} {y}", HOURS))


@layout("temp", BY_HOUR, 2)
def a_printed_frame():
    return pd.DataFrame({"temp": X[:72], "wind": Y[:72]}, HOURS).to_string()


@layout("Wert", BY_YEAR, 2)
def aligned_with_decimal_commas():
    return lines(
        "Jahr    Wert   Anteil", rows("{t}   {x:>5}    {y:>5}", YEARS, commas(X), commas(Y))
    )


@layout("Index", BY_MONTH)
def dotted_leaders_after_the_months():
    body = rows("    {t:%B}.........,{x}", MONTHS)
    return lines("Period,Index", "2019:", body[:12], "2020:", body[12:])
