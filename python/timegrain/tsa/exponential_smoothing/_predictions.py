"""An ETS model's predictions, with their intervals."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._base import checks
from timegrain._base.stored import Stored
from timegrain._base.types import Floats, Labelled
from timegrain.tsa._errors import require_default
from timegrain.tsa._labels import import_pandas, with_labels
from timegrain.tsa._probability import normal_intervals
from timegrain.tsa._types import LabelledTable

if TYPE_CHECKING:
    import pandas as pd


class PredictionResults(Stored):
    """Predictions of an ETS model, as `get_prediction` returns them.

    Parameters
    ----------
    mean, variances, paths, row_labels
        The predictions, their errors' variances, any simulated paths, and any pandas index.

    Attributes
    ----------
    predicted_mean
        The predictions, as a Series if the data were one.
    method
        "exact" if the intervals are normal ones, or "simulated" if they are quantiles of paths.
    forecast_variance, var_pred_mean
        The variance of each prediction's error.
    simulation_results
        With "simulated", a column for each path; else None.
    row_labels
        The pandas index of the predictions, or None.
    """

    def __init__(
        self, mean: Floats, variances: Floats, paths: Floats | None, row_labels: pd.Index | None
    ) -> None:
        self.row_labels = row_labels
        self.predicted_mean: Labelled = with_labels(mean, row_labels)
        self.method = "exact" if paths is None else "simulated"
        self.forecast_variance = variances
        self.var_pred_mean = variances
        self.simulation_results = None if paths is None else with_labels(paths, row_labels)

    def pred_int(self, alpha: float = 0.05) -> LabelledTable:
        """Prediction intervals.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        ndarray or DataFrame
            A row for each prediction, with its lower and its upper bound.
        """
        tail = checks.share("alpha", alpha) / 2
        if self.simulation_results is None:
            bounds = normal_intervals(
                np.asarray(self.predicted_mean), self.forecast_variance**0.5, alpha
            )
        else:
            bounds = np.quantile(self.simulation_results, [tail, 1 - tail], axis=1).T
        names = [f"{side} PI (alpha={alpha:f})" for side in ("lower", "upper")]
        return with_labels(bounds, self.row_labels, names)

    def summary_frame(self, endog: int = 0, alpha: float = 0.05) -> pd.DataFrame:
        """The predictions and their intervals in one table.

        Parameters
        ----------
        endog
            The position of the series. There is only one, so it must be 0.
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.

        Returns
        -------
        DataFrame
            The columns are ``mean``, ``pi_lower`` and ``pi_upper``; and ``mean_numerical``, the
            mean of the paths, if they were simulated.
        """
        require_default("endog", endog, 0)
        columns = {"mean": np.asarray(self.predicted_mean)}
        if self.simulation_results is not None:
            columns["mean_numerical"] = np.asarray(self.simulation_results).mean(axis=1)
        columns["pi_lower"], columns["pi_upper"] = np.asarray(self.pred_int(alpha)).T
        return import_pandas().DataFrame(columns, index=self.row_labels)
