"""Least squares, plain and with autoregressive errors."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from timegrain._base import checks
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData, numbered
from timegrain.tsa._errors import none_of, only, unsupported
from timegrain.tsa._inference import Estimates
from timegrain.tsa._input import ArrayLike, labelled
from timegrain.tsa._least_squares import Regression, gaussian_loglike, regress
from timegrain.tsa._moments import durbin_watson, jarque_bera
from timegrain.tsa._summary import Summary, facts
from timegrain.tsa.stattools._partial import yule_walker


class OLS:
    """A regression of `endog` on the columns of `exog`, to which no constant is added."""

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        missing: str = "none",
        hasconst: bool | None = None,
        **kwargs: Any,
    ) -> None:
        none_of(kwargs)
        self.data = ModelData(endog, exog, missing)
        self.endog, self.exog = self.data.endog, self.data.exog
        if not self.exog.size:
            raise InputError("exog has no columns; pass the regressors")
        self.endog_names = self.data.name
        self.exog_names = self.data.exog_names or numbered(self.exog)
        self._has_constant = hasconst

    def whiten(self, x: ArrayLike) -> Any:
        """The rows, transformed so that their errors are uncorrelated."""
        return np.asarray(x)

    @property
    def wendog(self) -> Any:
        return self.whiten(self.endog)

    @property
    def wexog(self) -> Any:
        return self.whiten(self.exog)

    @cached_property
    def k_constant(self) -> int:
        """1 if the regressors span a constant, as a full set of dummies does."""
        if self._has_constant is not None:
            return int(_input.flag("hasconst", self._has_constant))
        if _input.constant_columns(self.exog).any():
            return 1
        return int(regress(self.exog, np.ones(len(self.exog))).products.item() < 1e-20)

    def fit(
        self,
        method: str = "pinv",
        cov_type: str = "nonrobust",
        cov_kwds: dict[str, Any] | None = None,
        use_t: bool | None = None,
        **kwargs: Any,
    ) -> RegressionResults:
        """`cov_type` may be "nonrobust", "HC0" to "HC3", or "HAC" with ``maxlags``."""
        none_of(kwargs)
        checks.option("method", method, "pinv", "qr")
        return RegressionResults(self, cov_type, cov_kwds, use_t)

    def predict(self, params: ArrayLike, exog: ArrayLike = None) -> Any:
        params = _input.array(params, "params", self.exog.shape[1:])
        rows = self.exog if exog is None else _input.array(exog, "exog")
        if rows.ndim < 2 and rows.size % len(params) == 0:
            rows = rows.reshape(-1, len(params))
        if rows.shape[1:] != params.shape:
            raise InputError(f"exog must have {len(params)} columns, but has shape {rows.shape}")
        return rows @ params


class GLSAR(OLS):
    """A regression with autoregressive errors. `rho` is their order, or their coefficients."""

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        rho: Any = 1,
        missing: str = "none",
        hasconst: bool | None = None,
        **kwargs: Any,
    ) -> None:
        exog = np.ones(len(_input.vector(endog, "endog", missing=True))) if exog is None else exog
        super().__init__(endog, exog, missing, hasconst, **kwargs)
        if checks.is_integer(rho):
            rho = np.zeros(_input.integer("rho", rho, 0, _input.MAX_LAGS))
        self.rho = _input.vector(rho, "rho", least=0)
        self.order = len(self.rho)
        if self.order >= len(self.endog):
            raise InputError(f"rho has order {self.order}, which leaves no row; lower it")

    def whiten(self, x: ArrayLike) -> Any:
        x = _input.array(x, "x")
        past = (rho * x[self.order - lag : -lag] for lag, rho in enumerate(self.rho, 1))
        return x[self.order :] - sum(past)

    def iterative_fit(self, maxiter: int = 3, rtol: float = 1e-4, **kwargs: Any) -> Any:
        """Fit at most `maxiter` times, and between fits set `rho` from the residuals."""
        maxiter, rtol = _input.integer("maxiter", maxiter, 0, 10_000), checks.number("rtol", rtol)
        history: dict[str, list[Any]] = {"params": [], "rho": [self.rho]}
        converged = False
        while len(history["params"]) < maxiter - 1:
            fit = self.fit()
            history["params"].append(fit.params)
            if len(history["params"]) > 1:
                last = np.asarray(history["params"][-2])
                if converged := bool((np.abs(fit._params - last) < rtol * np.abs(last)).all()):
                    break
            self.rho = yule_walker(fit.resid, self.order)[0]
            history["rho"].append(self.rho)
        fit = self.fit(**kwargs)
        history["params"] += [] if converged else [fit.params]
        vars(fit).update(history=history, iter=len(history["params"]), converged=converged)
        return fit


def sandwich(
    fit: Regression, x: Floats, errors: Floats, kind: Any, options: dict[str, Any] | None
) -> Floats:
    """The covariance of the coefficients that allows for changing variance or, as "HAC", for
    autocorrelation too."""
    options, rows, lags, scale = _input.keywords("cov_kwds", options), len(x), 0, 1.0
    spread = x @ fit.unscaled
    if not isinstance(kind, str) or kind.upper() not in ("HC0", "HC1", "HC2", "HC3", "HAC"):
        raise unsupported("cov_type", kind)
    if (kind := kind.upper()) == "HAC":
        lags = _input.integer("maxlags in cov_kwds", options.pop("maxlags", None), 0, rows - 1)
    if kind == "HC1" or (kind == "HAC" and options.pop("use_correction", False)):
        scale = rows / (rows - fit.rank) if rows > fit.rank else math.nan
    if kind in ("HC2", "HC3"):
        errors = errors / (1 - (spread * x).sum(axis=1)) ** (0.5 if kind == "HC2" else 1)
    none_of(options)
    scores = spread * errors[:, None]
    half = scores.T @ scores / 2
    for lag in range(1, lags + 1):
        half += (1 - lag / (lags + 1)) * scores[lag:].T @ scores[:-lag]
    return scale * (half + half.T)


class RegressionResults(Estimates):
    """A fit of :class:`OLS` or :class:`GLSAR`."""

    def __init__(self, model: OLS, cov_type: str, cov_kwds: Any, use_t: bool | None) -> None:
        self.model, self.data, self.param_names = model, model.data, model.exog_names
        x, y = model.wexog, model.wendog
        self._fit = fit = regress(x, y)
        self._params, self.k_constant = fit.coefficients[:, 0], model.k_constant
        self._whitened = y - x @ self._params
        self.nobs, self.ssr = float(len(y)), fit.products[0, 0]
        self.df_model, self.df_resid = float(fit.rank - self.k_constant), self.nobs - fit.rank
        self.llf = gaussian_loglike(self.ssr, self.nobs)
        self._charged = fit.rank, self.nobs
        self.centered_tss, self.uncentered_tss = ((y - y.mean()) ** 2).sum(), y @ y
        total = self.centered_tss if self.k_constant else self.uncentered_tss
        self.ess = total - self.ssr
        with np.errstate(divide="ignore", invalid="ignore"):
            self.scale = self.mse_resid = self.ssr / self.df_resid if self.df_resid else np.nan
            self.mse_model = self.ess / self.df_model if self.df_model else np.nan
            self.mse_total = total / (self.df_model + self.df_resid)
            self.rsquared = 1 - self.ssr / total
            self.rsquared_adj = 1 - self.mse_resid / self.mse_total
        self.cov_type, self.use_t = cov_type, cov_type == "nonrobust"
        if self.use_t:
            none_of(cov_kwds)
            self._covariance = self.scale * fit.unscaled
        else:
            self._covariance = sandwich(fit, x, self._whitened, cov_type, cov_kwds)
        self.use_t = self._choice(use_t)

    @property
    def normalized_cov_params(self) -> Any:
        return self._named(self._fit.unscaled, self.param_names)

    @property
    def fittedvalues(self) -> Any:
        return self.data.by_row(self.model.exog @ self._params)

    @property
    def resid(self) -> Any:
        return self.data.by_row(self.model.endog - self.model.exog @ self._params)

    @property
    def wresid(self) -> Any:
        return self.data.by_row(self._whitened)

    @property
    def condition_number(self) -> float:
        return float(np.linalg.cond(self._fit.triangle[:-1, :-1]))

    @cached_property
    def fvalue(self) -> Any:
        """The test that only the constant matters."""
        if self.cov_type == "nonrobust":
            with np.errstate(divide="ignore", invalid="ignore"):
                return self.mse_model / self.mse_resid
        varying = ~_input.constant_columns(self.model.exog)
        if not varying.any() or (self.k_constant and varying.all()):
            return math.nan
        return self.f_test(np.eye(len(varying))[varying]).fvalue

    @property
    def f_pvalue(self) -> Any:
        return survival("F", self.fvalue, self.df_model, self.df_resid)

    def predict(self, exog: ArrayLike = None, transform: bool = True) -> Any:
        """The fitted values at these regressors. `transform` concerns formulas, and has none."""
        values = self.model.predict(self._params, exog)
        aligned = _input.is_pandas(exog) and len(exog) == len(values)
        return labelled(values, exog.index if aligned else None)

    def summary(
        self,
        yname: str | None = None,
        xname: Any = None,
        title: str | None = None,
        alpha: float = 0.05,
        slim: bool = False,
    ) -> Summary:
        none_of(yname=yname, xname=xname)
        only(slim=(slim, False))
        name = type(self.model).__name__
        own = {"Model": name, "R-squared": self.rsquared, "Adj. R-squared": self.rsquared_adj}
        own |= {"F-statistic": self.fvalue, "Prob (F-statistic)": self.f_pvalue}
        checks = {"Cond. No.": self.condition_number}
        if np.ptp(self._whitened) > 0:
            names = ("Jarque-Bera (JB)", "Prob(JB)", "Skew", "Kurtosis")
            checks |= dict(zip(names, jarque_bera(self._whitened), strict=True))
            checks["Durbin-Watson"] = durbin_watson(self._whitened)
        return self._summary(title or f"{name} Regression Results", alpha, own, facts("", checks))
