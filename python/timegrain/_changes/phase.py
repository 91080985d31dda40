"""One of the straight stretches that describe a series."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from timegrain._base.results import Result
from timegrain._base.text import label_text
from timegrain._changes.wording import course_text


@dataclass(frozen=True, repr=False)
class Phase(Result):
    """A stretch in which a series is about flat, or rises or falls steadily.

    Phases are the few lines that a person would draw through the series, once its seasons and its
    spikes are taken out. They describe it and have no p-value: a random walk has phases too.

    Attributes
    ----------
    index, label
        The position and the label of its first observation. The first phase starts at 0.
    stop : int
        The position after its last observation, so that ``x[index:stop]`` is the stretch.
    first, last : float
        The fitted level at either end, in the units of the series. They are equal if it is flat.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.minimum(np.arange(100.0), 60) + tg.Arima().simulate(100, rng=1)
    >>> [round(phase.last, -1) for phase in tg.find_shifts(x).phases]
    [60.0, 60.0]
    """

    index: int
    label: Hashable
    stop: int
    first: float
    last: float

    def summary(self) -> str:
        """The phase in plain words.

        Returns
        -------
        str
            Its start and its course, in one line.
        """
        return f"From {label_text(self.label)}: {course_text(self.first, self.last)}"

    def __repr__(self) -> str:
        return (
            f"Phase(index={self.index}, label={self.label!r}, stop={self.stop}, "
            f"first={self.first:.4g}, last={self.last:.4g})"
        )
