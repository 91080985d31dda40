"""The flags of the baseline, and what is said of the baselines that were found."""

from __future__ import annotations

from typing import TYPE_CHECKING

from timegrain._baseline.wording import headline, pressing_notes

if TYPE_CHECKING:
    from argparse import Namespace

    from timegrain._base.types import TransformChoice
    from timegrain._baseline.result import Baseline
    from timegrain._cli.job import Job


def transform_of(arguments: Namespace) -> TransformChoice:
    """By default it is chosen, unless an order is given or forecasts may be negative."""
    if arguments.transform is None:
        has_order = getattr(arguments, "order", None) is not None
        return None if has_order or getattr(arguments, "allow_negative", False) else "auto"
    choice: TransformChoice = None if arguments.transform == "none" else arguments.transform
    return choice


def state_baseline(job: Job, name: str, baseline: Baseline) -> None:
    """Put what was taken out of a column into the statement of how the file was read."""
    model = baseline._model
    if not model.is_empty:
        job.notes.append(f"Baseline of {name!r}: {headline(model)}.")
    job.notes += [f"Column {name!r}: {note[0].lower()}{note[1:]}" for note in pressing_notes(model)]
    job.used.add_periods(baseline.periods)
