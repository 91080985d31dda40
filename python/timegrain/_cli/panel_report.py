"""What `timegrain analyze --id` says of many series."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from timegrain._base.errors import InputError
from timegrain._changes.search import KINDS
from timegrain._changes.wording import SUBJECTS
from timegrain._cli.many import modelling_of, read_panel
from timegrain._time.write import as_labels
from timegrain._views.html import PanelRow
from timegrain.panel import _batch
from timegrain.panel._search import Flagged, SearchOptions, flagged, search

if TYPE_CHECKING:
    from timegrain._cli.job import Job


class _Series(NamedTuple):
    name: str
    n: int
    error: str | None
    changes: list[Flagged]
    """Those for which it is flagged, in time order."""

    @property
    def has_changed(self) -> bool:
        return any(change.shift.kind != "spike" for change in self.changes)

    @property
    def rank(self) -> tuple[bool, float]:
        """Series with lasting changes come first, and the surest first among them."""
        qvalues = [change.qvalue for change in self.changes]
        return not self.has_changed, min(qvalues, default=np.inf)


class PanelReport:
    """Reads and searches the file of a job. It refuses one in which no series is usable."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._alpha: float = job.arguments.alpha
        self._panel = read_panel(job)
        self._modelling = modelling_of(job)
        self.name = self._panel.name
        with job.about(self.name):
            self._series = self._search()
            if all(series.error for series in self._series):
                first = self._series[0]
                raise InputError(f"no series could be searched; in {first.name!r}, {first.error}")

    def verdict(self) -> str:
        """How many series changed, how many have only spikes, and how many failed."""
        changed = sum(series.has_changed for series in self._series)
        spiked = sum(bool(series.changes) for series in self._series) - changed
        failed = sum(bool(series.error) for series in self._series)
        sentences = [
            f"{changed:,} of {len(self._series):,} series changed, at a false discovery rate of "
            f"{self._alpha:g}."
        ]
        if spiked:
            sentences.append(f"{spiked:,} had only outliers or temporary changes.")
        if failed:
            sentences.append(f"{failed:,} could not be tested.")
        return " ".join(sentences)

    def rows(self) -> list[PanelRow]:
        """One for each change, and then one for each failure."""
        rows = []
        for series in sorted(self._series, key=lambda series: series.rank):
            for shift, qvalue in series.changes:
                subject = "" if shift.kind == "spike" else f"in {SUBJECTS[shift.kind]}, "
                change = subject + shift._change_text()
                rows.append(PanelRow(series.name, change, str(shift.label), f"{qvalue:.2g}"))
            if series.error:
                rows.append(PanelRow(series.name, f"not tested: {series.error}"))
        return rows

    def text(self) -> str:
        """The verdict and the rows."""
        lines = [self.verdict()]
        for row in self.rows():
            line = f"  {row.series}: {row.change}"
            lines.append(f"{line}, at {row.when} (q = {row.qvalue})" if row.qvalue else line)
        return "\n".join(lines)

    def entries(self) -> list[dict[str, object]]:
        """For JSON. Programs read the single tests of `panel.scan` there, so those are run too."""
        with self._job.about(self.name):
            scan = _batch.scan(self._panel.data, self._modelling, _batch.ScanOptions())
        entries: list[dict[str, object]] = []
        for series, message in zip(self._series, scan.messages, strict=True):
            shifts = [shift.to_dict() | {"qvalue": qvalue} for shift, qvalue in series.changes]
            error = series.error or message
            entries.append({"name": series.name, "n": series.n, "error": error, "shifts": shifts})
        for kind, findings in scan.findings.items():
            for entry, test in zip(entries, self._single_tests(findings), strict=True):
                entry[f"{kind}_shift"] = None if entry["error"] else test
        return entries

    def _search(self) -> list[_Series]:
        data = self._panel.data
        searched = search(data, self._modelling, SearchOptions(KINDS, self._alpha))
        all_series = []
        for series, changes in zip(searched, flagged(searched, self._alpha), strict=True):
            rows = np.array([change.shift.label for change in changes], np.int64)
            labels = as_labels(data.times[rows]) if changes else []
            labelled = [
                Flagged(replace(shift, label=label), qvalue)
                for (shift, qvalue), label in zip(changes, labels, strict=True)
            ]
            name = self._panel.ids[series.first_row]
            all_series.append(_Series(name, series.n, series.message, labelled))
        return all_series

    def _single_tests(self, findings: _batch.Findings) -> list[dict[str, object]]:
        qvalues = _batch.qvalues(findings.pvalue)
        labels = as_labels(self._panel.data.times[findings.row])
        return [
            {
                "statistic": findings.statistic[i],
                "pvalue": findings.pvalue[i],
                "index": findings.position[i],
                "magnitude": findings.magnitude[i],
                "qvalue": qvalues[i],
                "reject": qvalues[i] <= self._alpha,
                "label": labels[i],
            }
            for i in range(len(qvalues))
        ]
