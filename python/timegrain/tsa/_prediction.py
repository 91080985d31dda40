"""Predictions with their variances."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain._base.distributions import normal_margin
from timegrain._base.types import Floats
from timegrain.tsa._errors import none_of, only
from timegrain.tsa._input import labelled, pandas


class PredictionResults:
    """The `predicted_mean`, its standard error `se_mean`, and intervals."""

    def __init__(self, mean: Floats, errors: Floats, row_labels: Any) -> None:
        self._mean, self._errors, self.row_labels = mean, errors, row_labels

    @property
    def predicted_mean(self) -> Any:
        return labelled(self._mean, self.row_labels, "predicted_mean")

    @property
    def var_pred_mean(self) -> Any:
        return labelled(self._errors**2, self.row_labels, "var_pred_mean")

    @property
    def se_mean(self) -> Any:
        return labelled(self._errors, self.row_labels, "mean_se")

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Each prediction's lower and upper bound."""
        return labelled(self._bounds(alpha), self.row_labels, ["lower", "upper"])

    def summary_frame(self, alpha: float = 0.05) -> Any:
        """A DataFrame of the means, their standard errors and their bounds."""
        values = np.column_stack([self._mean, self._errors, self._bounds(alpha)])
        names = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        return pandas().DataFrame(values, index=self.row_labels, columns=names)

    def _bounds(self, alpha: float) -> Floats:
        return self._mean[:, None] + normal_margin(alpha) * np.outer(self._errors, [-1, 1])


class NamedPredictionResults(PredictionResults):
    """The same in the form that state-space models use, which names the series."""

    def __init__(self, mean: Floats, errors: Floats, row_labels: Any, name: Any) -> None:
        super().__init__(mean, errors, row_labels)
        self._name = name

    @property
    def se_mean(self) -> Any:
        return labelled(self._errors, self.row_labels, "var_pred_mean")

    def conf_int(self, method: str = "endpoint", alpha: float = 0.05, **kwds: Any) -> Any:  # type: ignore[override]
        only(method=(method, "endpoint"))
        none_of(kwds)
        names = [f"lower {self._name}", f"upper {self._name}"]
        return labelled(self._bounds(alpha), self.row_labels, names)

    def summary_frame(self, endog: int = 0, alpha: float = 0.05) -> Any:  # type: ignore[override]
        only(endog=(endog, 0))
        return super().summary_frame(alpha).rename_axis(columns=self._name)
