"""`timegrain analyze`."""

from __future__ import annotations

from typing import Any

import timegrain
from timegrain import _batch, _html
from timegrain._cli.job import Job
from timegrain._cli.many import read_many
from timegrain._errors import extra
from timegrain._files import write_file
from timegrain._series import Floats
from timegrain._shift_set import change_text

_TESTS = {"level": "level", "variance": "volatility"}


def analyze(job: Job) -> None:
    arguments = job.arguments
    if arguments.id is not None:
        _scan(job)
        return
    if arguments.html:
        extra("matplotlib", "--html", "plot")
    timeline = job.timeline()

    def report(name: str, values: Floats) -> timegrain.Report:
        data = timeline.data(name, values, arguments.span, arguments.how)
        return timegrain.analyze(data, period=job.used["period"], alpha=arguments.alpha)

    reports = job.each(timeline, report)
    if arguments.html:
        page = _html.reports_page(reports, job.statement())
        write_file(arguments.html, page.encode(errors="replace"))
    if arguments.json:
        job.write_json({"series": reports})
    else:
        summaries = "\n\n\n".join(report.summary() for report in reports)
        _write(job, summaries)


def _scan(job: Job) -> None:
    (rows, long, modelling), alpha = read_many(job), job.arguments.alpha
    with job.about(rows.series[0][0]):
        found = _batch.scan(long, modelling, tuple(_TESTS), 0.0, _batch.REPS, 0)
    assert rows.ids
    assert rows.times
    series: list[dict[str, Any]] = [
        {"name": rows.ids[row], "n": n, "error": error}
        for row, n, error in zip(found["row"], found["n"].tolist(), found["error"], strict=True)
    ]
    for test in _TESTS:
        columns = {name: found[f"{test}_{name}"] for name in _batch.FIGURES}
        columns["qvalue"] = _batch.qvalues(columns["pvalue"])
        columns |= {
            "reject": columns["qvalue"] <= alpha,
            "label": rows.times[found[f"{test}_row"]].labels(),
        }
        for entry, *values in zip(series, *columns.values(), strict=True):
            entry[f"{test}_shift"] = (
                None if entry["error"] else dict(zip(columns, values, strict=True))
            )
    verdict, table = _findings(series, alpha)
    if job.arguments.html:
        page = _html.panel_page(rows.series[0][0], verdict, table, job.statement())
        write_file(job.arguments.html, page.encode(errors="replace"))
    if job.arguments.json:
        job.write_json({"series": series})
        return
    lines = [
        f"  {name}: {what}{f' at {when} (q = {q})' * bool(q)}" for name, what, when, q in table
    ]
    _write(job, "\n".join([verdict, *lines]))


def _write(job: Job, text: str) -> None:
    reading = "".join(f"  {line}\n" for line in job.statement())
    job.write_text(f"{text}\n\nHow the file was read\n{reading}")


def _findings(series: list[dict[str, Any]], alpha: float) -> tuple[str, list[tuple[Any, ...]]]:
    """The verdict, and a row for each change, surest first, and for each failure."""
    changes = [(entry, test, entry[f"{test}_shift"]) for entry in series for test in _TESTS]
    changes = sorted((c for c in changes if c[2] and c[2]["reject"]), key=lambda c: c[2]["pvalue"])
    table = [
        (
            entry["name"],
            f"in {_TESTS[test]}, {change_text(test, found['magnitude'])}",
            found["label"],
            f"{found['qvalue']:.2g}",
        )
        for entry, test, found in changes
    ]
    failed = [
        (entry["name"], f"not tested: {entry['error']}", "", "")
        for entry in series
        if entry["error"]
    ]
    count = len({entry["name"] for entry, _, _ in changes})
    verdict = (
        f"{count:,} of {len(series):,} series changed, at a false discovery rate of {alpha:g}."
    )
    return verdict + f" {len(failed):,} could not be tested." * bool(failed), [*table, *failed]
