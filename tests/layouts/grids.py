"""One series whose times run both down and across."""

from layouts.kit import (
    BY_HALF_HOUR,
    BY_HOUR,
    BY_MONTH,
    GERMAN_MONTHS,
    HALF_HOURS,
    HOURS,
    MONTH_NAMES,
    Span,
    X,
    Y,
    across,
    chunks,
    commas,
    layout,
    lines,
)


@layout("value", BY_HOUR, year=2024)
def hours_across_and_days_without_a_year():
    days = zip(HOURS[::24], chunks(X, 24, 3), strict=True)
    body = [across(",", f"{day:%d %b}", row) for day, row in days]
    return lines(across(",", "Day", HOURS[:24].strftime("%H:%M")), body)


@layout("value", BY_MONTH)
def german_months_across():
    return lines(
        across(";", "Jahr", GERMAN_MONTHS, "Jahr"),
        [
            across(";", str(2019 + i), commas(row), "100,2")
            for i, row in enumerate(chunks(X, 12, 2))
        ],
    )


@layout("value", BY_MONTH)
def numbered_months_across_newest_first():
    return lines(
        across(",", "Year", range(1, 13)),
        across(",", "2020", X[12:24]),
        across(",", "2019", X[:12]),
    )


@layout("Oslo", BY_MONTH, 2, id="Station")
def stations_with_months_across():
    return lines(
        across(",", "Station,Year", MONTH_NAMES),
        [
            across(",", name, str(2019 + i), row)
            for name, values in (("Oslo", X), ("Bergen", Y))
            for i, row in enumerate(chunks(values, 12, 2))
        ],
    )


@layout("Rainfall", BY_MONTH)
def two_grids_under_their_titles():
    def grid(title, values):
        body = [across(",", str(2019 + i), row) for i, row in enumerate(chunks(values, 12, 2))]
        return [title, across(",", "Year", MONTH_NAMES), *body, ""]

    return lines(grid("Rainfall", X), grid("Sunshine", Y))


@layout("value", BY_MONTH)
def a_grid_with_statistics_below():
    return lines(
        across(",", "Year", MONTH_NAMES),
        across(",", "2019", X[:12]),
        across(",", "2020", X[12:24]),
        across(",", "Mean", Y[:12]),
        across(",", "Max", X[:12]),
        across(",", "", [2019, 2020] * 6),
    )


@layout("value", BY_MONTH)
def a_grid_with_two_digit_years():
    return lines(
        across(",", "Yr", MONTH_NAMES), across(",", "19", X[:12]), across(",", "20", X[12:24])
    )


@layout("Imports", BY_HALF_HOUR, 2)
def two_blocks_of_half_hours_across():
    starts = HALF_HOURS[:48].strftime("%H:%M").tolist()
    body = [
        across(",", f"{day:%F}", row, Y[:48])
        for day, row in zip(HALF_HOURS[::48], chunks(X, 48, 3), strict=True)
    ]
    return lines(
        across(",", "", "Imports", [""] * 47, "Exports", [""] * 47),
        across(",", "Date", starts, starts),
        body,
    )


@layout("FLOW", Span("2024-01-01", "day", 60))
def days_across_each_with_its_symbol():
    names = [f"{name}{day}" for day in range(1, 32) for name in ("FLOW", "FLOW_SYMBOL")]
    january = [cell for x in X[:31] for cell in (x, "B")]
    february = [cell for x in X[31:60] for cell in (x, "")]
    return lines(
        across(",", "STATION_NUMBER,YEAR,MONTH,NO_DAYS,MONTHLY_MEAN", names),
        across(",", "08XX005,2024,1,31,100.2", january),
        across(",", "08XX005,2024,2,29,99.7", february, ",,,"),
    )


@layout("Chuva", Span("2024-01-01", "day", 91), day_first=True)
def days_across_beside_the_first_of_each_month():
    def month(number, values):
        padding = [""] * (31 - len(values))
        return across(
            ";",
            f"1234567;1;01/{number:02}/2024;110,5",
            commas(values),
            padding,
            ["1"] * len(values),
            padding,
        )

    days = [f"Chuva{day:02}" for day in range(1, 32)]
    return lines(
        "//  Agência",
        "",
        across(";", "EstacaoCodigo;Nivel;Data;Maxima", days, [f"{day}Status" for day in days]),
        month(3, X[60:91]),
        month(2, X[31:60]),
        month(1, X[:31]),
    )
