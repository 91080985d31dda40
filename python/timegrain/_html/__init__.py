"""Reports as self-contained web pages."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from timegrain._arima import model_name
from timegrain._core import __version__
from timegrain._html.markup import element, page, picture, styled, table
from timegrain._results import figure, label_text
from timegrain._shift_set import change_text

if TYPE_CHECKING:
    from timegrain._report import Report
    from timegrain._shift_test import ShiftTest

_SUBJECTS = {"level": "level", "trend": "slope", "variance": "volatility", "spike": "one value"}
_MOST_IN_VERDICT = 3
_PANEL_METHOD = (
    "Each series was tested for one change in level and one in volatility, against series "
    "simulated from its own model. A q-value is the share of false alarms to expect among the "
    "changes of that kind that are at least as sure."
)


def reports_page(reports: Sequence[Report], reading: Sequence[str] = ()) -> str:
    articles = ("\n".join(["<article>", *_parts(report, True), "</article>"]) for report in reports)
    return page(f"Changes in {', '.join(map(_name, reports))}", [*articles, *_reading(reading)])


def report_fragment(report: Report, pictures: bool) -> str:
    return styled(_parts(report, pictures))


def panel_page(
    name: str, verdict: str, rows: Sequence[Sequence[Any]], reading: Sequence[str]
) -> str:
    parts = [element("h1", name), element("p", verdict, "verdict")]
    parts += [table(("Series", "Change", "When", "q-value"), rows)] * bool(rows)
    parts += [element("h2", "Method"), element("p", _PANEL_METHOD)]
    return page(f"Changes in {name}", [*parts, *_reading(reading)])


def _reading(lines: Sequence[str]) -> list[str]:
    heading = [element("h2", "How the file was read")] * bool(lines)
    return heading + [element("p", line) for line in lines]


def _name(report: Report) -> str:
    return "Series" if report.name is None else str(report.name)


def _between(report: Report, ends: tuple[int, int]) -> str:
    return " to ".join(dict.fromkeys(label_text(report.shifts._series.label(end)) for end in ends))


def _confidence(report: Report) -> str:
    return f"{100 * (1 - report.shifts.alpha):g}% confidence"


def _verdict(report: Report) -> str:
    shifts = list(report.shifts)
    if not shifts:
        tests = (report.level_shift, report.variance_shift)
        hints = [f"{_SUBJECTS[t.kind]} at {label_text(t.label)}" for t in tests if t.reject]
        hint = f" There is weaker evidence of a change in {' and in '.join(hints)}." * bool(hints)
        return f"No {'clear ' * bool(hints)}change in level, slope or volatility was found.{hint}"
    surest = sorted(shifts, key=lambda shift: shift.pvalue)[:_MOST_IN_VERDICT]
    sentences = []
    for shift in (shift for shift in shifts if shift in surest):
        when, change = label_text(shift.label), change_text(shift.kind, shift.magnitude)
        lasting = f"The {_SUBJECTS[shift.kind]} changed at {when}: {change}."
        sentences.append(f"There was {change} at {when}." if shift.kind == "spike" else lasting)
    if len(shifts) == 1 and shifts[0].kind != "spike":
        sentences.append(
            f"With {_confidence(report)}, the date lies in {_between(report, shifts[0].interval)}."
        )
    more = len(shifts) - len(surest)
    return " ".join([*sentences, *[f"The table lists {more} more."] * bool(more)])


def _finding(test: ShiftTest) -> str:
    what = f"changes at {label_text(test.label)}" if test.reject else "no change"
    return f"{what} (p = {test.pvalue:.2g})"


def _parts(report: Report, pictures: bool) -> Iterator[str]:
    fit, alpha = report.fit, report.shifts.alpha
    if pictures:
        from timegrain._plots.fit import draw_diagnostics
        from timegrain._plots.shifts import plot_path

    yield element("h1", _name(report))
    yield element("p", f"{report.n:,} values, {_between(report, (0, report.n - 1))}", "scope")
    yield element("p", _verdict(report), "verdict")
    yield from (element("p", note, "caution") for note in report.notes)

    yield element("h2", "The series and its regimes")
    if pictures:
        yield picture(
            _verdict(report),
            "s",
            3.6,
            lambda axes: report.plot(axes["s"]).set_title("", loc="left"),
        )
    if report.shifts:
        rows = (
            (
                label_text(s.label),
                _SUBJECTS[s.kind],
                change_text(s.kind, s.magnitude),
                _between(report, s.interval),
                f"{s.pvalue:.2g}",
            )
            for s in report.shifts
        )
        yield table(
            ("When", "What", "Change", f"Date, with {_confidence(report)}", "p-value"),
            rows,
        )

    yield element("h2", "Evidence at each grain")
    yield element(
        "p",
        "Each test here looks for one change of one kind. Its p-value is the chance of evidence "
        "this strong if nothing changed.",
    )
    grains: list[Any] = [("as given", report), *((each.name, each) for each in report.coarser)]
    tested = (
        (name, f"{own.n:,}", _finding(own.level_shift), _finding(own.variance_shift))
        for name, own in grains
    )
    yield table(("Grain", "Values", "Level", "Volatility"), tested)
    if pictures:
        tests = {"l": report.level_shift, "v": report.variance_shift}
        yield picture(
            "Each test's evidence, by date",
            "lv",
            2.9,
            lambda axes: [plot_path(tests[key], axes[key]) for key in tests],
        )

    yield element("h2", "Diagnostics")
    autocorrelations, pvalue = fit._diagnosis()
    yield element(
        "p",
        f"Apart from any changes, the series is modelled as {model_name(fit.model)}. If that fits, "
        "the residuals show no pattern, and most of their autocorrelations lie within the band.",
    )
    if pictures:
        data = fit._data("the report")
        errors = replace(data.given, values=data.own(fit._errors(standardized=True)))
        yield picture(
            "The residuals, their autocorrelations and their quantiles",
            "ee;aq",
            5.2,
            lambda axes: draw_diagnostics(
                errors, autocorrelations, pvalue, model_name(fit.model), axes
            ),
        )
    stderr = {name: "none" if math.isnan(x) else figure(x) for name, x in fit.stderr.items()}
    yield table(
        ("Parameter", "Estimate", "Standard error"),
        ((name, figure(x), stderr[name]) for name, x in fit.params.items()),
    )

    yield element("h2", "Method")
    yield element(
        "p",
        "Shifts in level, changes in slope or volatility, and spikes were sought together, with "
        "the model's order, trend and seasons chosen from the data. Each p-value comes from at "
        f"least {report.level_shift.reps:,} series simulated from that model without a change, "
        f"and allows for the search over dates. The chance of reporting any change where there "
        f"is none is set at {100 * alpha:g}%. A weak trend, or slow wandering in a short series, "
        "can "
        f"still pass for a shift. Made with timegrain {__version__}.",
    )
