"""`timegrain analyze`."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from timegrain._base.errors import import_extra
from timegrain._changes import analyze as library
from timegrain._changes.wording import SUBJECTS, change_text
from timegrain._cli.baseline import transform_of
from timegrain._cli.many import modelling_of, read_panel
from timegrain._io.files import write_file
from timegrain._time.write import Label, as_labels
from timegrain._views import html
from timegrain.panel import _batch

if TYPE_CHECKING:
    from timegrain._changes.report import Report
    from timegrain._cli.job import Job
    from timegrain._io.reading.columns import NamedValues
    from timegrain._io.reading.timeline import Panel


class _Test(NamedTuple):
    """One test of one series of many. Its fields are the keys in the JSON."""

    statistic: float
    pvalue: float
    position: int
    magnitude: float
    qvalue: float
    reject: bool
    label: Label

    def entries(self) -> dict[str, object]:
        return {"index" if key == "position" else key: x for key, x in self._asdict().items()}


class _Scanned(NamedTuple):
    """One series of many. If there is an error, it has no tests."""

    name: str
    n: int
    error: str | None
    tests: dict[str, _Test]

    def entries(self) -> dict[str, object]:
        entries: dict[str, object] = {"name": self.name, "n": self.n, "error": self.error}
        for kind in _batch.ScanOptions().tests:
            entries[f"{kind}_shift"] = None if self.error else self.tests[kind].entries()
        return entries


def analyze(job: Job) -> None:
    """Report on each column, or scan the series of a file with ids."""
    if job.arguments.id is None:
        _report_on_each_column(job)
    else:
        _scan_panel(job)


def _report_on_each_column(job: Job) -> None:
    arguments = job.arguments
    if arguments.html:
        import_extra("matplotlib", "--html", "plot")
    timeline = job.read_timeline()

    def report_on(series: NamedValues) -> Report:
        data = timeline.data(series, arguments.span, arguments.how)
        report = library.analyze(
            data,
            period=job.period,
            alpha=arguments.alpha,
            transform=transform_of(arguments),
            holidays=arguments.holidays,
        )
        job.used.add_periods(report.baseline.periods)
        return report

    reports = job.for_each_series(timeline.rows, report_on)
    if arguments.html:
        _write_page(job, html.reports_page(reports, job.statement()))
    if arguments.json:
        job.write_json({"series": reports})
    else:
        _write_with_statement(job, "\n\n\n".join(report.summary() for report in reports))


def _scan_panel(job: Job) -> None:
    arguments = job.arguments
    panel = read_panel(job)
    modelling = modelling_of(job)
    with job.about(panel.name):
        scan = _batch.scan(panel.data, modelling, _batch.ScanOptions())
    scanned = _by_series(scan, panel, arguments.alpha)
    verdict = _verdict(scanned, arguments.alpha)
    rows = _table(scanned)
    if arguments.html:
        _write_page(job, html.panel_page(panel.name, verdict, rows, job.statement()))
    if arguments.json:
        job.write_json({"series": [series.entries() for series in scanned]})
    else:
        _write_with_statement(job, "\n".join([verdict, *map(_line, rows)]))


def _by_series(scan: _batch.Scan, panel: Panel, alpha: float) -> list[_Scanned]:
    scanned = [
        _Scanned(panel.ids[row], n, message, {})
        for row, n, message in zip(
            scan.first_rows, scan.lengths.tolist(), scan.messages, strict=True
        )
    ]
    for kind, findings in scan.findings.items():
        qvalues = _batch.qvalues(findings.pvalue)
        labels = as_labels(panel.data.times[findings.row])
        for i, series in enumerate(scanned):
            if series.error:
                continue
            series.tests[kind] = _Test(
                statistic=findings.statistic[i],
                pvalue=findings.pvalue[i],
                position=findings.position[i],
                magnitude=findings.magnitude[i],
                qvalue=qvalues[i],
                reject=qvalues[i] <= alpha,
                label=labels[i],
            )
    return scanned


def _verdict(scanned: list[_Scanned], alpha: float) -> str:
    changed = sum(1 for series in scanned if any(test.reject for test in series.tests.values()))
    failed = sum(1 for series in scanned if series.error)
    verdict = (
        f"{changed:,} of {len(scanned):,} series changed, at a false discovery rate of {alpha:g}."
    )
    return f"{verdict} {failed:,} could not be tested." if failed else verdict


def _table(scanned: list[_Scanned]) -> list[html.PanelRow]:
    """A row for each change, surest first, and then one for each failure."""
    pvalues = {}
    for series in scanned:
        for kind, test in series.tests.items():
            if test.reject:
                change = f"in {SUBJECTS[kind]}, {change_text(kind, test.magnitude)}"
                row = html.PanelRow(series.name, change, str(test.label), f"{test.qvalue:.2g}")
                pvalues[row] = test.pvalue
    failures = [
        html.PanelRow(series.name, f"not tested: {series.error}")
        for series in scanned
        if series.error
    ]
    return sorted(pvalues, key=pvalues.__getitem__) + failures


def _line(row: html.PanelRow) -> str:
    line = f"  {row.series}: {row.change}"
    return f"{line} at {row.when} (q = {row.qvalue})" if row.qvalue else line


def _write_page(job: Job, page: str) -> None:
    write_file(job.arguments.html, page.encode(errors="replace"))


def _write_with_statement(job: Job, text: str) -> None:
    statement = "".join(f"  {line}\n" for line in job.statement())
    job.write_text(f"{text}\n\nHow the file was read\n{statement}")
