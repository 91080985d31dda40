"""Reports as self-contained web pages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from timegrain._views.html.markup import element, page, styled, table
from timegrain._views.html.sections import report_name, report_sections

if TYPE_CHECKING:
    from timegrain._changes.report import Report

_PANEL_METHOD = (
    "Each series was searched for changes in level, trend and volatility, and for outliers, beside "
    "its own seasons and noise. A q-value is the share of false alarms to expect among the series "
    "that are flagged at least as surely. Lasting changes and outliers are ranked apart."
)


class PanelRow(NamedTuple):
    """One change among many series, or one series that could not be tested."""

    series: str
    change: str
    when: str = ""
    qvalue: str = ""


def reports_page(reports: Sequence[Report], statement: Sequence[str] = ()) -> str:
    """A page with each report, and then the statement of how their file was read."""
    articles = [
        "\n".join(["<article>", *report_sections(report, pictures=True), "</article>"])
        for report in reports
    ]
    title = f"Changes in {', '.join(map(report_name, reports))}"
    return page(title, articles + _statement_section(statement))


def report_fragment(report: Report, *, pictures: bool) -> str:
    """One report, as a notebook shows it."""
    return styled(report_sections(report, pictures=pictures))


def panel_page(name: str, verdict: str, rows: Sequence[PanelRow], statement: Sequence[str]) -> str:
    """A page with the changes in many series."""
    parts = [element("h1", name), element("p", verdict, "verdict")]
    if rows:
        parts.append(table(("Series", "Change", "When", "q-value"), rows))
    parts += [element("h2", "Method"), element("p", _PANEL_METHOD)]
    return page(f"Changes in {name}", parts + _statement_section(statement))


def _statement_section(lines: Sequence[str]) -> list[str]:
    if not lines:
        return []
    return [element("h2", "How the file was read"), *(element("p", line) for line in lines)]
