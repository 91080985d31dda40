"""Reading a file of many series, which --id tells apart."""

from __future__ import annotations

from timegrain._batch import Long, Modelling, members
from timegrain._cli.job import Job
from timegrain._reading.columns import Rows
from timegrain._reading.timeline import as_long


def read_many(job: Job) -> tuple[Rows, Long, Modelling]:
    arguments = job.arguments
    rows, long = as_long(job.rows(), arguments.repeats)
    grids = {member.grid.step: member.grid for member in members(long) if member.grid}
    job.describe(next(iter(grids.values()), None))
    job.used["id"], order = arguments.id, vars(arguments).get("order")
    if len(grids) > 1:
        job.notes.append("Each series has its own grain and period; those above are the first's.")
    if order is not None and arguments.period is None:
        job.used["period"] = 0
    return rows, long, Modelling.of(order, None, arguments.period, arguments.span, arguments.how)
