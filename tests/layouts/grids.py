"""One series whose times run both down and across."""

from layouts.kit import (
    BY_HALF_HOUR,
    BY_HOUR,
    BY_MONTH,
    BY_QUARTER,
    BY_WEEK,
    BY_WORKDAY,
    GERMAN_MONTHS,
    HALF_HOURS,
    HOURS,
    MONTH_NAMES,
    WEEKS,
    WORKDAYS,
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


def _decades(label, names):
    body = [across(",", label.format(1990 + 10 * i), row) for i, row in enumerate(chunks(X, 10, 3))]
    return lines(across(",", "Decade", names), body)


@layout("value", Span(1990, "year", 30))
def decades_by_their_years():
    return _decades("{}'s", [f"Year-{digit}" for digit in range(10)])


@layout("value", Span(1990, "year", 30))
def decades_by_bare_digits():
    return _decades("{}", range(10))


def _months_by_dated_weeks(spelling):
    def month(number):
        pairs = [f"{t:{spelling}},{X[i]}" for i, t in enumerate(WEEKS) if t.month == number]
        return across(",", f"2024-{MONTH_NAMES[number - 1]}", pairs, [","] * (5 - len(pairs)))

    return lines(
        across(",", "Year-Month", [f"Week {number}," for number in range(1, 6)]),
        across(",", "", ["End Date,Value"] * 5),
        map(month, range(1, 6)),
    )


@layout("value", BY_WEEK)
def months_by_weeks_each_with_its_date():
    return _months_by_dated_weeks("%m/%d")


@layout("value", BY_WEEK)
def months_by_weeks_with_the_day_first():
    return _months_by_dated_weeks("%d/%m")


@layout("value", Span("Jan 2019 Week 1", None, 13), layout="grid")
def months_by_undated_weeks_newest_first():
    return lines(
        "Month,Week 1,Week 2,Week 3,Week 4,Week 5,Total",
        across(",", "Mar 2019", X[9:13], "", "400"),
        across(",", "Feb 2019", X[5:9], "", "400"),
        across(",", "Jan 2019", X[:5], "500"),
    )


def _years_by(names, values=X):
    body = chunks(values, len(names), 6)
    return lines(
        across(",", "Year", names), [across(",", str(2019 + i), row) for i, row in enumerate(body)]
    )


@layout("value", Span("2019 Winter", None, 24), layout="grid")
def years_by_seasons():
    return _years_by(["Winter", "Spring", "Summer", "Autumn"])


@layout("value", Span("2019 P1", None, 78), layout="grid")
def years_by_thirteen_periods():
    return _years_by([f"P{number}" for number in range(1, 14)])


@layout("value", Span("2019H1", "half-year", 12), layout="grid")
def years_by_halves():
    return _years_by(["H1", "H2"])


@layout("value", Span("2019Q1", "quarter", 24), layout="grid")
def years_by_four_numbers():
    return _years_by(range(1, 5))


@layout("value", Span("2019-01", "month", 72))
def years_by_the_initials_of_months():
    return _years_by(list("JFMAMJJASOND"))


@layout("value", Span("2019-01", "month", 72))
def years_by_running_seasons():
    return _years_by(["DJFMAMJJASONDJ"[i : i + 3] for i in range(12)])


@layout("M1", Span(2019, "year", 6), 3, values=X[::3])
def measures_of_money_are_no_months():
    return _years_by(["M1", "M2", "M3"])


@layout("Q2", Span(2019, "year", 6), 5, values=[2, 3, 4, 1, 2, 3])
def quintiles_of_small_numbers_are_no_quarters():
    return _years_by(["Q1", "Q2", "Q3", "Q4", "Q5"], [1, 2, 3, 4] * 8)


def _weeks_by_days(first_name, labels):
    body = [across(",", label, row) for label, row in zip(labels, chunks(X, 5, 6), strict=True)]
    return lines(f"{first_name},Mon,Tues,Wed,Thurs,Fri", body)


@layout("value", BY_WORKDAY)
def weeks_by_days_of_four_and_five_letters():
    return _weeks_by_days("Week of", WORKDAYS[::5].strftime("%F"))


@layout("Mon", Span(1, "step of 1", 6), 5, values=X[::5], layout="down")
def numbered_weeks_by_days_kept_apart():
    return _weeks_by_days("Week", "123456")


def _days_down(names):
    months = [X[:31], [*X[31:60], "", ""], X[60:91]]
    body = [across(",", str(i + 1), row) for i, row in enumerate(zip(*months, strict=True))]
    return lines(across(",", "Day", names), body)


@layout("value", Span("2024-01-01", "day", 91))
def days_down_and_months_across():
    return _days_down(["Jan 2024", "Feb 2024", "Mar 2024"])


@layout("value", Span("2024-01-01", "day", 91), given={"year": 2024})
def days_down_and_months_without_a_year_across():
    return _days_down(MONTH_NAMES[:3])


@layout("value", Span("2024-01-01", "day", 91), given={"year": 2024})
def months_without_a_year_down_and_days_across():
    return lines(
        across(",", "Month", range(1, 32)),
        across(",", "Jan", X[:31]),
        across(",", "Feb", X[31:60], ","),
        across(",", "Mar", X[60:91]),
    )


@layout("value", BY_HOUR)
def numbered_hours_down_and_dates_across():
    body = [across(",", str(hour), X[hour:72:24]) for hour in range(24)]
    return lines(across(",", "Hour", HOURS[::24].strftime("%F")), body)


@layout("value", BY_HOUR)
def ranges_of_hours_across():
    days = zip(HOURS[::24], chunks(X, 24, 3), strict=True)
    return lines(
        across(",", "Date", [f"{hour}-{hour + 1}" for hour in range(24)]),
        [across(",", f"{day:%F}", row) for day, row in days],
    )


@layout("value", BY_QUARTER)
def numbered_quarters_down_and_years_across():
    return lines("Quarter,2019,2020,2021", [across(",", str(i + 1), X[i:12:4]) for i in range(4)])
