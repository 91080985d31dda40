"""Predictions with their standard errors and intervals."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.stored import Stored
from timegrain._base.types import Floats, Labelled
from timegrain.tsa._errors import refuse_options, require_default, warn
from timegrain.tsa._labels import import_pandas, with_labels
from timegrain.tsa._probability import normal_intervals
from timegrain.tsa._types import LabelledTable

if TYPE_CHECKING:
    import pandas as pd


class PredictionResults(Stored):
    """Predictions, as `get_prediction` returns them.

    Each attribute is a pandas object if the model's data were, and otherwise an array.

    Parameters
    ----------
    mean
        The predictions.
    errors
        Their standard errors.
    row_labels
        Their pandas index, or None.

    Attributes
    ----------
    predicted_mean
        The predictions.
    se_mean, var_pred_mean
        The standard deviation and the variance of each one's error, with the parameters as known.
    row_labels
        The pandas index of the predictions, or None.
    """

    def __init__(self, mean: Floats, errors: Floats, row_labels: pd.Index | None) -> None:
        self._mean = mean
        self._standard_errors = errors
        self.row_labels = row_labels

    @property
    def predicted_mean(self) -> Labelled:
        """The predictions."""
        return with_labels(self._mean, self.row_labels, "predicted_mean")

    @property
    def var_pred_mean(self) -> Labelled:
        """The variance of each prediction's error."""
        return with_labels(self._standard_errors**2, self.row_labels, "var_pred_mean")

    @property
    def se_mean(self) -> Labelled:
        """The standard deviation of each prediction's error."""
        return with_labels(self._standard_errors, self.row_labels, "mean_se")

    def conf_int(self, alpha: float = 0.05) -> LabelledTable:
        """Normal prediction intervals.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        ndarray or DataFrame
            A row for each prediction, with its lower and its upper bound.
        """
        return with_labels(self._bounds(alpha), self.row_labels, ["lower", "upper"])

    def summary_frame(self, alpha: float = 0.05) -> pd.DataFrame:
        """The predictions, their standard errors and their intervals in one table.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        DataFrame
            The columns are ``mean``, ``mean_se``, ``mean_ci_lower`` and ``mean_ci_upper``.
        """
        values = np.column_stack([self._mean, self._standard_errors, self._bounds(alpha)])
        names = ["mean", "mean_se", "mean_ci_lower", "mean_ci_upper"]
        return import_pandas().DataFrame(values, index=self.row_labels, columns=names)

    def _bounds(self, alpha: float) -> Floats:
        return normal_intervals(self._mean, self._standard_errors, alpha)


class NamedPredictionResults(PredictionResults):
    """Predictions of an ARIMA model, whose tables carry the name of the series.

    Each attribute is a pandas object if the model's data were, and otherwise an array.

    Parameters
    ----------
    mean
        The predictions.
    errors
        Their standard errors.
    row_labels
        Their pandas index, or None.
    name
        The name of the series.

    Attributes
    ----------
    predicted_mean
        The predictions.
    se_mean, var_pred_mean
        The standard deviation and the variance of each one's error, with the parameters as known.
    row_labels
        The pandas index of the predictions, or None.
    """

    def __init__(
        self, mean: Floats, errors: Floats, row_labels: pd.Index | None, name: Hashable
    ) -> None:
        super().__init__(mean, errors, row_labels)
        self._name = name

    @property
    def se_mean(self) -> Labelled:
        """The standard deviation of each prediction's error."""
        # statsmodels gives this Series the name of the variances.
        return with_labels(self._standard_errors, self.row_labels, "var_pred_mean")

    def conf_int(  # type: ignore[override]
        self, method: str = "endpoint", alpha: float = 0.05, **kwds: object
    ) -> LabelledTable:
        """Normal prediction intervals.

        Parameters
        ----------
        method
            "endpoint". A number here is not taken for `alpha`, and gives a warning.
        **kwds
            Not supported: any further keyword raises `NotImplementedError`.
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        ndarray or DataFrame
            A row for each prediction, with its lower and its upper bound.
        """
        if isinstance(method, float):
            warn(
                f"the first argument of conf_int is method, and has no effect; pass alpha={method}"
            )
        else:
            require_default("method", method, "endpoint")
        refuse_options(kwds)
        names = [f"lower {self._name}", f"upper {self._name}"]
        return with_labels(self._bounds(alpha), self.row_labels, names)

    def summary_frame(  # type: ignore[override]
        self, endog: int = 0, alpha: float = 0.05
    ) -> pd.DataFrame:
        """The predictions, their standard errors and their intervals in one table.

        Parameters
        ----------
        endog
            The position of the series. There is only one, so it must be 0.
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        DataFrame
            The columns are ``mean``, ``mean_se``, ``mean_ci_lower`` and ``mean_ci_upper``.
        """
        require_default("endog", endog, 0)
        return super().summary_frame(alpha).rename_axis(columns=self._name)
