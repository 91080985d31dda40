"""The sections of one series' report."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from timegrain._arima.model import model_name
from timegrain._base.text import label_text, number_text
from timegrain._changes.wording import SUBJECTS, course_text, pvalue_text
from timegrain._core import __version__
from timegrain._views.html.markup import element, picture, table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._arima.fitted import ArimaFit
    from timegrain._changes.report import GrainTests, Report
    from timegrain._changes.shift import Shift
    from timegrain._changes.shift_test import ShiftTest

_MOST_IN_VERDICT = 3


def report_name(report: Report) -> str:
    """What the page calls the series."""
    return "Series" if report.name is None else str(report.name)


def report_sections(report: Report, *, pictures: bool) -> Iterator[str]:
    """The whole report, element by element. Only the pictures need matplotlib."""
    yield element("h1", report_name(report))
    yield element("p", f"{report.n:,} values, {_between(report, 0, report.n - 1)}", "scope")
    yield element("p", _verdict(report), "verdict")
    if report.shifts._has_course():
        yield element("p", _course(report))
    yield from (element("p", note, "caution") for note in report.notes)
    yield from _regimes(report, pictures=pictures)
    yield from _evidence(report, pictures=pictures)
    yield from _diagnostics(report.fit, pictures=pictures)
    yield from _method(report)


def _between(report: Report, first: int, last: int) -> str:
    """The labels of two positions, or one if they read the same."""
    labels = (label_text(report.shifts._series.label(position)) for position in (first, last))
    return " to ".join(dict.fromkeys(labels))


def _confidence(report: Report) -> str:
    return f"{100 * (1 - report.shifts.alpha):g}% confidence"


def _verdict(report: Report) -> str:
    shifts = list(report.shifts)
    if not shifts:
        return _verdict_of_no_change(report)
    surest = sorted(shifts, key=lambda shift: shift.pvalue)[:_MOST_IN_VERDICT]
    sentences = [_sentence(shift) for shift in shifts if shift in surest]
    if len(shifts) == 1 and shifts[0].kind != "spike":
        dates = _between(report, *shifts[0].interval)
        sentences.append(f"With {_confidence(report)}, the date lies in {dates}.")
    if len(shifts) > len(surest):
        sentences.append(f"The table lists {len(shifts) - len(surest)} more.")
    return " ".join(sentences)


def _verdict_of_no_change(report: Report) -> str:
    tests = (report.level_shift, report.variance_shift)
    hints = [f"{SUBJECTS[test.kind]} at {label_text(test.label)}" for test in tests if test.reject]
    if not hints:
        return "No change in level, slope or volatility was found."
    return (
        "No clear change in level, slope or volatility was found. "
        f"There is weaker evidence of a change in {' and in '.join(hints)}."
    )


def _course(report: Report) -> str:
    clauses = [
        f"{course_text(phase.first, phase.last)} in {_between(report, phase.index, phase.stop - 1)}"
        for phase in report.phases
    ]
    return f"Its course, as a description and not a test: {'; '.join(clauses)}."


def _sentence(shift: Shift) -> str:
    when = label_text(shift.label)
    change = shift._change_text()
    if shift.kind == "spike":
        return f"At {when} there was {change}."
    return f"The {SUBJECTS[shift.kind]} changed at {when}: {change}."


def _regimes(report: Report, *, pictures: bool) -> Iterator[str]:
    def draw(axes: dict[str, Axes]) -> None:
        # The verdict stands just above, and says what the title would.
        report.plot(axes["s"]).set_title("", loc="left")

    def row(shift: Shift) -> list[str]:
        return [
            label_text(shift.label),
            "several values" if (shift.duration or 1) > 1 else SUBJECTS[shift.kind],
            shift._change_text(),
            _between(report, *shift.interval),
            pvalue_text(shift.pvalue).removeprefix("p ").removeprefix("= "),
        ]

    yield element("h2", "The series and its regimes")
    if pictures:
        yield picture(_verdict(report), layout="s", height=3.6, draw=draw)
    if report.shifts:
        header = ("When", "What", "Change", f"Date, with {_confidence(report)}", "p-value")
        yield table(header, map(row, report.shifts))


def _evidence(report: Report, *, pictures: bool) -> Iterator[str]:
    def row(name: str, tests: Report | GrainTests) -> list[str]:
        return [name, f"{tests.n:,}", _finding(tests.level_shift), _finding(tests.variance_shift)]

    yield element("h2", "Evidence at each grain")
    yield element(
        "p",
        "Each test here looks for one change of one kind. Its p-value is the chance of evidence "
        "this strong if nothing changed.",
    )
    rows = [row("as given", report), *(row(tests.name, tests) for tests in report.coarser)]
    yield table(("Grain", "Values", "Level", "Volatility"), rows)
    if pictures:
        from timegrain._views.plots.changes import draw_paths

        description = "Each test's evidence, by date"
        yield picture(
            description, layout="lv", height=2.9, draw=lambda axes: draw_paths(report, axes)
        )


def _finding(test: ShiftTest) -> str:
    what = f"changes at {label_text(test.label)}" if test.reject else "no change"
    return f"{what} (p = {test.pvalue:.2g})"


def _diagnostics(fit: ArimaFit, *, pictures: bool) -> Iterator[str]:
    yield element("h2", "Diagnostics")
    yield element(
        "p",
        f"Apart from any changes, the series is modelled as {model_name(fit.model)}. If that fits, "
        "the residuals show no pattern, and most of their autocorrelations lie within the band.",
    )
    if pictures:
        yield _picture_of_residuals(fit)
    rows = []
    for (name, estimate), stderr in zip(fit.params.items(), fit.stderr.values(), strict=True):
        rows.append(
            [name, number_text(estimate), "none" if math.isnan(stderr) else number_text(stderr)]
        )
    yield table(("Parameter", "Estimate", "Standard error"), rows)


def _picture_of_residuals(fit: ArimaFit) -> str:
    from timegrain._views.plots.arima import DIAGNOSTICS_LAYOUT, draw_diagnostics

    data = fit._data("the report")
    residuals = data.given.with_values(data.drop_filled(fit._residuals(standardized=True)))
    return picture(
        "The residuals, their autocorrelations and their quantiles",
        layout=DIAGNOSTICS_LAYOUT,
        height=5.2,
        draw=lambda axes: draw_diagnostics(
            residuals, fit._diagnosis(), model_name(fit.model), axes
        ),
    )


def _method(report: Report) -> Iterator[str]:
    yield element("h2", "Method")
    yield element(
        "p",
        "Shifts in level, changes in slope or volatility, and spikes were sought together, with "
        "the scale, the seasons and the model of the noise chosen from the data. Their p-values "
        "are approximate, and allow for the search over dates. Those of the tests for one change "
        "come from series simulated without a change. The chance of reporting a lasting change "
        f"where there is none is set at {100 * report.shifts.alpha:g}%. A weak trend, or slow "
        "wandering in a short series, can still pass for a shift. "
        f"Made with timegrain {__version__}.",
    )
