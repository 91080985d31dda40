"""A switching regression at given parameters."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain import _core
from timegrain._base.types import Floats
from timegrain.tsa import _information, _input
from timegrain.tsa._errors import UnsupportedError, none_of, only, unsupported
from timegrain.tsa._inference import Estimates
from timegrain.tsa._summary import Summary

if TYPE_CHECKING:
    from timegrain.tsa.regime_switching.markov_regression import MarkovRegression

_KINDS = {"opg": "opg", "approx": "approx", "robust": "robust_approx", "none": "none"}
# A probability this near to 0 or 1 lies on the boundary, where it has no standard error.
_EDGE = 1e-6


class MarkovRegressionResults(Estimates):
    """``regime_transition[j, i, 0]`` is the chance of moving from regime `i` to regime `j`."""

    mle_retvals: dict[str, Any]

    def __init__(self, model: MarkovRegression, params: Floats, cov_type: str) -> None:
        if not isinstance(cov_type, str) or cov_type not in _KINDS:
            raise unsupported("cov_type", cov_type)
        self.model, self.data, self.param_names = model, model.data, model.param_names
        self._params, self.cov_type, self.nobs, self.df_resid = (
            params,
            cov_type,
            model.nobs,
            math.inf,
        )
        self.k_regimes = k = model.k_regimes
        self._charged = len(params), self.nobs
        self.llf_obs, *chances = _core.infer_markov(model._core, params, True).values()
        names = ("predicted", "filtered", "smoothed")
        self._chances = {name: c.reshape(-1, k) for name, c in zip(names, chances, strict=True)}
        self.llf, self.initial_probabilities = self.llf_obs.sum(), self._chances["predicted"][0]
        moves = params[: k * (k - 1)].reshape(-1, k)
        self.regime_transition = np.vstack([moves, 1 - moves.sum(axis=0)])[:, :, None]

    @property
    def expected_durations(self) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / (1 - self.regime_transition[:, :, 0].diagonal())

    @property
    def predicted_marginal_probabilities(self) -> Any:
        return self.data.by_row(self._chances["predicted"])

    @property
    def filtered_marginal_probabilities(self) -> Any:
        return self.data.by_row(self._chances["filtered"])

    @property
    def smoothed_marginal_probabilities(self) -> Any:
        return self.data.by_row(self._chances["smoothed"])

    @property
    def fittedvalues(self) -> Any:
        return self.predict()

    @property
    def resid(self) -> Any:
        return self.data.endog - self.predict()

    def predict(
        self,
        start: Any = None,
        end: Any = None,
        probabilities: str | None = None,
        conditional: bool = False,
    ) -> Any:
        """The regimes' means, weighted by their "smoothed", "filtered" or "predicted" chances;
        or, if `conditional`, a row of means for each regime."""
        first, stop, _ = self.data.stretch(start, end)
        if stop > self.nobs:
            raise UnsupportedError("an end past the data is not supported, as in statsmodels")
        chances = self._chances[
            _input.option("probabilities", probabilities or "smoothed", *self._chances)
        ]
        means = self.model.exog[first:stop] @ self._params[self.model._places]
        if _input.flag("conditional", conditional):
            return means.T
        return _input.labelled(
            (means * chances[first:stop]).sum(axis=1), self.data.labels(first, stop)
        )

    @cached_property
    def _covariance(self) -> Floats:
        model, params, k = self.model, self._params, self.k_regimes
        table = np.full((len(params), len(params)), np.nan)
        # How far each parameter may move: to its bound, or as far as shifts the fit by a deviation.
        moves, room = self.regime_transition[:, :, 0], params.copy()
        room[: k * (k - 1)] = np.minimum(moves[:-1], moves[-1]).ravel()
        deviation = params[-k if model.switching_variance else -1 :].min() ** 0.5
        with np.errstate(divide="ignore"):
            room[model._places] = deviation / np.sqrt((model.exog**2).mean(axis=0))[:, None]
        free = np.isfinite(room) & ((room > _EDGE) | (np.arange(len(params)) >= k * (k - 1)))
        if self.cov_type == "none":
            return table

        def whole(points: Floats) -> Floats:
            rows = np.tile(params, (len(points), 1))
            rows[:, free] = points
            return rows.ravel()

        def scores() -> Floats:
            def terms(point: Floats) -> Floats:
                return _core.infer_markov(model._core, whole(point[None]), False)["loglikes"]

            return _information.slopes(terms, params[free], 1e-5 * room[free])

        def observed() -> Floats:
            def loglikes(points: Floats) -> Floats:
                return _core.markov_loglikes(model._core, whole(points), len(params))

            return _information.curvature(loglikes, params[free], 3e-3 * room[free])

        with np.errstate(all="ignore"):
            found = _information.covariance(_KINDS[self.cov_type], scores, approx=observed)
        table[np.ix_(free, free)] = found
        return table

    def summary(
        self,
        alpha: float = 0.05,
        start: Any = None,
        title: str | None = None,
        model_name: str | None = None,
        display_params: bool = True,
    ) -> Summary:
        none_of(start=start)
        only(display_params=(display_params, True))
        own = {"Model": model_name or "MarkovRegression", "Regimes": self.k_regimes}
        return self._summary(title or "Markov Switching Model Results", alpha, own)
