"""Vector error-correction models, and the tests that choose their rank."""

from __future__ import annotations

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.lacking import missing_names
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._input import MAX_LAGS, integer, option
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.vector_ar._johansen import (
    CointRankResults,
    JohansenTestResult,
    coint_johansen,
    select_coint_rank,
)
from timegrain.tsa.vector_ar._vecm_results import VECMResults
from timegrain.tsa.vector_ar._vecm_specification import VecmSpecification
from timegrain.tsa.vector_ar.var_model import VAR, LagOrderResults

__all__ = [
    "VECM",
    "CointRankResults",
    "JohansenTestResult",
    "VECMResults",
    "coint_johansen",
    "select_coint_rank",
    "select_order",
]

_TERMS = ("co", "ci", "lo", "li", "colo", "coli", "cilo", "cili")
_NO_TERMS = ("n", "nc", "")


class VECM(VecmSpecification):
    """A model in which the changes of several series correct departures from long-run relations.

    Parameters
    ----------
    endog
        A table with a series in each column.
    exog, exog_coint
        Regressors outside the relations, and inside them.
    dates, freq
        Labels for the rows, and their frequency.
    missing
        "drop" leaves out the rows in which `endog` or `exog` hold NaN. "none" and "raise" refuse
        them.
    k_ar_diff
        The number of lagged changes.
    coint_rank
        The number of relations.
    deterministic
        "n" for no terms; "co" or "ci" for a constant outside or inside the relations; "lo" or "li"
        for a linear trend there; or a constant and a trend, such as "coli".
    seasons
        The length of the season, if there are to be seasonal dummies.
    first_season
        The season of the first row, from 0.

    Attributes
    ----------
    data, endog_names, neqs
        The data, and the names and the number of the series.
    k_ar
        The number of lags in levels.

    References
    ----------
    Lütkepohl (2005), New Introduction to Multiple Time Series Analysis, chapter 7.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.vector_ar.vecm import VECM
    >>> noise = np.random.default_rng(0).normal(size=(500, 3))
    >>> table = noise[:, :1].cumsum(axis=0) * [2, 1] + noise[:, 1:]
    >>> VECM(table).fit().beta.round(1).tolist()
    [[1.0], [-2.0]]
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike | None = None,
        exog_coint: ArrayLike | None = None,
        dates: object = None,
        freq: object = None,
        missing: str = "none",
        k_ar_diff: int = 1,
        coint_rank: int = 1,
        deterministic: str = "n",
        seasons: int = 0,
        first_season: int = 0,
    ) -> None:
        data = ModelData(endog, exog, missing, several=True).dated(dates, freq)
        self.data = data
        self.endog = data.endog
        self.exog = data.exog if data.exog.size else None
        self.neqs = data.endog.shape[1]
        if self.neqs < 2:
            raise InputError("endog has one column, and VECM needs several")
        self.endog_names = data.endog_names or [f"y{i + 1}" for i in range(self.neqs)]
        self._inner_exog = np.empty((len(data), 0))
        if exog_coint is not None:
            self._inner_exog = _input.matrix(exog_coint, "exog_coint").copy()
        if len(self._inner_exog) != len(data):
            raise InputError(f"endog has {len(data)} rows, but exog_coint {len(self._inner_exog)}")
        self.exog_coint = self._inner_exog if self._inner_exog.size else None
        self.k_ar_diff = integer("k_ar_diff", k_ar_diff, 0, min(len(data) - 2, MAX_LAGS))
        self.k_ar = self.k_ar_diff + 1
        self.coint_rank = integer("coint_rank", coint_rank, 0, self.neqs)
        terms = option("deterministic", deterministic, *_TERMS, *_NO_TERMS)
        self.deterministic = "n" if terms in _NO_TERMS else terms
        self.seasons = integer("seasons", seasons, 0, min(len(data), MAX_LAGS))
        self.first_season = integer("first_season", first_season)

    def fit(self, method: str = "ml") -> VECMResults:
        """Estimate the model by Johansen's maximum likelihood.

        Parameters
        ----------
        method
            "ml", the only one.
        """
        option("method", method, "ml")
        _input.check_size(self.endog.size * self.k_ar, "the regressors")
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                return VECMResults(self)
        except (FloatingPointError, np.linalg.LinAlgError) as error:
            raise InputError("the estimates would not be finite; rescale the data") from error


def select_order(
    data: ArrayLike,
    maxlags: int,
    deterministic: str = "n",
    seasons: int = 0,
    exog: ArrayLike | None = None,
    exog_coint: ArrayLike | None = None,
) -> LagOrderResults:
    """Choose the number of lagged changes, by the criteria of a VAR in levels with a constant.

    Parameters
    ----------
    data
        A table with a series in each column.
    maxlags
        The most lagged changes.
    deterministic
        The terms of the model, such as "ci" or "colo".
    seasons
        The length of the season, if there are to be seasonal dummies.
    exog, exog_coint
        Regressors outside the relations, and inside them.

    Returns
    -------
    LagOrderResults
        Its `aic`, `bic`, `hqic` and `fpe` are each a choice of `k_ar_diff`.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.vector_ar.vecm import select_order
    >>> select_order(np.random.default_rng(0).normal(size=(300, 2)).cumsum(axis=0), 4).bic
    0
    """
    model = VECM(data, exog, exog_coint, deterministic=deterministic, seasons=seasons)
    var = VAR(model.endog, model._unrestricted_terms())
    in_levels = var.select_order(integer("maxlags", maxlags) + 1).ics
    return LagOrderResults({name: values[1:] for name, values in in_levels.items()}, 0)


missing_names(globals())
