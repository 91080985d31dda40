"""A change that a monitor found."""

from __future__ import annotations

from dataclasses import dataclass, field

from timegrain._base.results import JsonObject, Result
from timegrain._changes.wording import SUBJECTS, change_text


@dataclass(frozen=True)
class Alarm(Result):
    """A change that a `Monitor` found. Positions count from the start of its history.

    Attributes
    ----------
    kind : "level" or "variance"
        Whichever describes the values since `index` better.
    index, detected_at : int
        The likeliest first value of the new regime, and the value that raised the alarm.
    magnitude : float
        The step, in the units of the series, or the errors' standard deviation after over before.
        It rests on the few values that raised the alarm, and so tends to overstate the change.
    is_lone : bool
        Whether one value raised it alone, and so may be an outlier. If the next value shows that
        the change lasts, the monitor's `alarm` becomes one for which this is False.
    """

    kind: str
    index: int
    detected_at: int
    magnitude: float
    is_lone: bool = field(default=False, repr=False)

    def summary(self) -> str:
        """The change in plain words.

        Returns
        -------
        str
            What changed, when and by how much, in one line.
        """
        if self.is_lone:
            return f"The value at position {self.detected_at} is far out, and may be an outlier."
        when = f"at position {self.index}, as seen at {self.detected_at}"
        return (
            f"The {SUBJECTS[self.kind]} changed {when}: {change_text(self.kind, self.magnitude)}."
        )

    def to_dict(self) -> JsonObject:
        """The alarm as plain values.

        Returns
        -------
        dict
            Its attributes, ready for JSON, with `is_lone` only if that is true.
        """
        entries = super().to_dict()
        return {name: x for name, x in entries.items() if name != "is_lone" or self.is_lone}
