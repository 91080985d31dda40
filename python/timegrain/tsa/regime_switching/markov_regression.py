"""Regressions whose coefficients and variance switch between regimes."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import ConvergenceWarning, InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData, numbered
from timegrain.tsa._errors import none_of, only, warn
from timegrain.tsa._input import ArrayLike, flag, integer
from timegrain.tsa._least_squares import TRENDS, powers, regress
from timegrain.tsa.regime_switching._results import MarkovRegressionResults

__all__ = ["MarkovRegression", "MarkovRegressionResults"]

_MOST_REGIMES = 10
_MOST_REGRESSORS = 50


class MarkovRegression:
    """A regression on a trend and on `exog` with `k_regimes` regimes, which start in their
    long-run proportions. `switching_trend` and `switching_exog` are a flag, or one a column."""

    def __init__(
        self,
        endog: ArrayLike,
        k_regimes: int,
        trend: str = "c",
        exog: ArrayLike = None,
        order: int = 0,
        exog_tvtp: ArrayLike = None,
        switching_trend: Any = True,
        switching_exog: Any = True,
        switching_variance: bool = False,
        dates: Any = None,
        freq: Any = None,
        missing: str = "none",
    ) -> None:
        only(order=(order, 0), exog_tvtp=(exog_tvtp, None))
        self.data = data = ModelData(endog, exog, missing).dated(dates, freq)
        self.k_regimes = k = integer("k_regimes", k_regimes, 2, _MOST_REGIMES)
        self.trend, self.order = _input.option("trend", trend, *TRENDS), 0
        self.endog, self.endog_names, self.nobs = data.endog, data.name, len(data)
        integer("the number of columns of exog", data.exog.shape[1], 0, _MOST_REGRESSORS)
        self.exog = np.hstack([powers(TRENDS[self.trend], self.nobs), data.exog])
        self.exog_names = numbered(self.exog)
        self.switching_variance = flag("switching_variance", switching_variance)
        self._switching = _flags("switching_trend", switching_trend, len(TRENDS[self.trend]))
        self._switching += _flags("switching_exog", switching_exog, data.exog.shape[1])
        if not (any(self._switching) or self.switching_variance):
            raise InputError("nothing switches, so the regimes are all alike")
        self.param_names = [f"p[{i}->{j}]" for j in range(k - 1) for i in range(k)]
        places = []
        for name, switches in zip(self.exog_names, self._switching, strict=True):
            places.append(len(self.param_names) + np.arange(k) * switches)
            # statsmodels numbers a shared coefficient with the last regime.
            self.param_names += [f"{name}[{i}]" for i in range(0 if switches else k - 1, k)]
        self._places = np.array(places, int).reshape(-1, k)
        self.param_names += [f"sigma2[{i}]" for i in range(k)] if switching_variance else ["sigma2"]
        self.k_params = len(self.param_names)
        self._core = {
            "y": self.endog,
            "x": self.exog.ravel(),
            "regimes": k,
            "switching": self._switching,
            "switching_variance": self.switching_variance,
        }

    @cached_property
    def start_params(self) -> Floats:
        """Even odds, and fractions of the least-squares fit that grow with the regime."""
        k, fit = self.k_regimes, regress(self.exog, self.endog)
        start, variance = (
            np.full(self.k_params, 1 / k),
            np.var(self.endog - self.exog @ fit.coefficients[:, 0]),
        )
        shares = np.where(np.array(self._switching, bool)[:, None], np.arange(k), k - 1) / k
        start[self._places] = fit.coefficients * shares
        count = k if self.switching_variance else 1
        start[-count:] = np.linspace(variance, variance / 10, count)[::-1]
        return start

    def fit(
        self,
        start_params: ArrayLike = None,
        transformed: bool = True,
        cov_type: str = "approx",
        cov_kwds: dict[str, Any] | None = None,
        method: str = "bfgs",
        maxiter: int = 100,
        full_output: int = 1,
        disp: int = 0,
        callback: Any = None,
        return_params: bool = False,
        em_iter: int = 5,
        search_reps: int = 0,
        search_iter: int = 5,
        search_scale: float = 1.0,
        rng: Any = None,
        **kwargs: Any,
    ) -> Any:
        """Maximum likelihood: `em_iter` EM steps from each start, then at most `maxiter` steps of
        a quasi-Newton descent.

        Without `start_params` there are several starts, and `search_reps` adds random ones. A
        maximum at which a regime's variance has collapsed is passed over if there is another.
        """
        none_of(kwargs, callback=callback)
        only(transformed=(transformed, True), method=(method, "bfgs"), disp=(disp, 0))
        only(full_output=(full_output, 1), search_iter=(search_iter, 5))
        if self.nobs <= self.k_params:
            raise InputError(
                f"endog has {self.nobs} values, too few for {self.k_params} parameters"
            )
        start = self.start_params if start_params is None else self._checked(start_params)
        starts = [
            start,
            *self._scattered(
                start, integer("search_reps", search_reps, 0, 10_000), search_scale, rng
            ),
        ]
        limits = integer("em_iter", em_iter, 0, 10_000), integer("maxiter", maxiter, 0, 10**6)
        explore = start_params is None
        params, converged = _core.fit_markov(
            self._core, np.ravel(starts), len(start), explore, *limits
        ).values()
        if not converged:
            cause = "the fit reached no proper maximum; raise maxiter, or let less switch"
            warn(cause, ConvergenceWarning)
        if flag("return_params", return_params):
            return params
        results = self.smooth(params, cov_type=cov_type, cov_kwds=cov_kwds)
        results.mle_retvals = {"converged": converged, "fopt": -results.llf / self.nobs}
        return results

    def _scattered(self, start: Floats, count: int, scale: float, rng: Any) -> Any:
        """Starts around the least-squares fit, with any odds."""
        scale, k = checks.positive("search_scale", scale), self.k_regimes
        if not count:
            return []
        rng, fit = _input.generator(rng), regress(self.exog, self.endog)
        starts, variances = np.tile(start, (count, 1)), k if self.switching_variance else 1
        starts[:, : k * (k - 1)] = (
            rng.dirichlet(np.ones(k), (count, k)).swapaxes(1, 2)[:, :-1].reshape(count, -1)
        )
        spread = scale * np.sqrt(fit.products.item() * fit.unscaled.diagonal())[:, None]
        starts[:, self._places] = fit.coefficients + spread * rng.uniform(
            -1, 1, (count, *self._places.shape)
        )
        starts[:, -variances:] *= rng.uniform(0.5, 2, (count, variances))
        return starts

    def _checked(self, params: ArrayLike) -> Floats:
        return _input.array(params, "params", (self.k_params,)).copy()

    def filter(
        self,
        params: ArrayLike,
        transformed: bool = True,
        cov_type: str | None = None,
        cov_kwds: dict[str, Any] | None = None,
        **kwargs: Any,
    ) -> MarkovRegressionResults:
        """The results at these parameters. `cov_type` is "opg", "approx", "robust" or "none"."""
        only(transformed=(transformed, True))
        none_of(kwargs, cov_kwds=cov_kwds or None)
        return MarkovRegressionResults(self, self._checked(params), cov_type or "opg")

    smooth = filter

    def loglikeobs(self, params: ArrayLike, transformed: bool = True) -> Floats:
        only(transformed=(transformed, True))
        return _core.infer_markov(self._core, self._checked(params), False)["loglikes"]

    def loglike(self, params: ArrayLike, transformed: bool = True) -> float:
        return float(self.loglikeobs(params, transformed).sum())


def _flags(name: str, given: Any, count: int) -> list[bool]:
    flags = [flag(name, each) for each in (given if _input.is_listed(given) else [given] * count)]
    if len(flags) != count:
        raise InputError(f"{name} must be one flag or {count} of them, not {len(flags)}")
    return flags
