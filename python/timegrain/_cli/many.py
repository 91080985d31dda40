"""Reading a file of many series, which --id tells apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

from timegrain._cli.baseline import transform_of
from timegrain._input.options import as_grain
from timegrain._io.reading.timeline import Panel, as_panel
from timegrain.panel._baselines import Keywords
from timegrain.panel._batch import Modelling

if TYPE_CHECKING:
    from timegrain._cli.job import Job


def read_panel(job: Job) -> Panel:
    """The file's series, of which the first gives the grain that the statement names."""
    panel = as_panel(job.read_rows(), job.arguments.repeats)
    panel = panel._replace(data=panel.data.keeping_members())
    grids = {
        member.grid.calendar.step: member.grid for member in panel.data.members() if member.grid
    }
    job.use_grid(next(iter(grids.values()), None))
    job.used.id = job.arguments.id
    if len(grids) > 1:
        job.notes.append("Each series has its own grain and period; those above are the first's.")
    return panel


def modelling_of(job: Job) -> Modelling:
    """What the flags say of every series' model."""
    arguments = job.arguments
    order = getattr(arguments, "order", None)
    keywords = Keywords.of(arguments.period, transform_of(arguments), arguments.holidays)
    return Modelling.of(order, None, keywords, as_grain(arguments.span, arguments.how))
