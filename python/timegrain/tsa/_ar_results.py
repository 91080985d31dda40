"""An autoregression at given parameters."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain import _core
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._diagnostics import acorr_ljungbox, het_arch
from timegrain.tsa._errors import none_of
from timegrain.tsa._inference import Estimates
from timegrain.tsa._input import ArrayLike, integer, labelled, pandas
from timegrain.tsa._least_squares import gaussian_loglike
from timegrain.tsa._moments import jarque_bera
from timegrain.tsa._polynomials import expansion, frequencies
from timegrain.tsa._prediction import PredictionResults
from timegrain.tsa._summary import Summary, Table

if TYPE_CHECKING:
    from timegrain.tsa.ar_model import AutoReg


class AutoRegResults(Estimates):
    """The likelihood is conditional on the values held back."""

    def __init__(
        self, model: AutoReg, params: Floats, cov_type: str, use_t: bool, ssr: Any = None
    ) -> None:
        self.model, self.data, self.param_names = model, model.data, model.exog_names
        self._params, self.cov_type, self.use_t, self.ar_lags = (
            params,
            cov_type,
            use_t,
            model.ar_lags,
        )
        self.nobs, self.df_model, self.df_resid = model.nobs, len(params), model.nobs - len(params)
        self._charged = self.df_model + 1, self.nobs
        self.ssr = (np.asarray(self.resid) ** 2).sum() if ssr is None else ssr
        self.sigma2 = self.scale = self.ssr / self.nobs

    @cached_property
    def llf(self) -> Any:
        return gaussian_loglike(self.ssr, self.nobs)

    @property
    def fpe(self) -> Any:
        return (
            self.sigma2 * (self.nobs + self.df_model) / self.df_resid if self.df_resid else math.inf
        )

    @property
    def rsquared(self) -> Any:
        used = self.data.endog[self.model.hold_back :]
        centred = "c" in self.model.trend or self.model.seasonal
        return 1 - self.ssr / ((used - used.mean() * centred) ** 2).sum()

    @cached_property
    def _ar(self) -> Floats:
        """The coefficient of each lag from 1."""
        coefficients = np.zeros(max(self.model._lags, default=0))
        coefficients[np.array(self.model._lags, int) - 1] = self._params[self.model._own]
        return coefficients

    @property
    def roots(self) -> Any:
        return np.roots(np.append(1, -self._ar)) ** -1

    @property
    def arfreq(self) -> Any:
        return frequencies(self.roots)

    @property
    def fittedvalues(self) -> Any:
        fitted = self._path(self.data.exog, len(self.data))
        return self.data.by_row(fitted[self.model.hold_back :])

    @property
    def resid(self) -> Any:
        return self.data.endog[self.model.hold_back :] - self.fittedvalues

    def _path(self, exog: Floats, unseen: int) -> Floats:
        """A prediction for each row of `exog`, from the values before position `unseen`."""
        endog, held = self.data.endog, self.model.hold_back
        with np.errstate(over="ignore", invalid="ignore"):
            path = self.model._fixed(exog) @ np.delete(self._params, self.model._own)
            path[unseen:] = _core.recurse(
                np.append(endog[:unseen], path[unseen:]), self._ar, 1, unseen
            )[unseen:]
            if unseen > held:
                path[:unseen] += np.convolve(endog[:unseen], np.append(0, self._ar))[:unseen]
        path[:held] = 0
        _input.finite_result(path, "the predictions")[:held] = np.nan
        return path

    def get_prediction(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: ArrayLike = None,
        exog_oos: ArrayLike = None,
    ) -> PredictionResults:
        """Predictions from `start` to `end`, which are NaN for the values held back.

        Each uses the values before it, up to `dynamic`. `exog_oos` has the regressors' rows past
        the data, and `exog` replaces those within.
        """
        data, held = self.data, self.model.hold_back
        first, stop, unseen = data.stretch(start, end, dynamic)
        if exog_oos is not None and data.exog.size and stop > len(data):
            exog_oos = _input.array(exog_oos, "exog_oos").reshape(-1)[
                : (stop - len(data)) * data.exog.shape[1]
            ]
        rows, labels = data.exog_until(stop, exog_oos, "exog_oos").copy(), data.labels(first, stop)
        if exog is not None:
            rows[: len(data)] = _input.array(exog, "exog", data.exog.shape)[:stop]
        unseen = min(max(unseen, held), stop)
        mean, errors = self._path(rows, unseen), np.ones(stop)
        with np.errstate(over="ignore"):
            weights = expansion(np.ones(1), np.append(1, -self._ar), stop - unseen)
            errors[unseen:], errors[:held] = np.sqrt(np.cumsum(weights**2)), np.nan
        return PredictionResults(mean[first:], errors[first:] * self.sigma2**0.5, labels)

    def predict(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: ArrayLike = None,
        exog_oos: ArrayLike = None,
    ) -> Any:
        """The means of :meth:`get_prediction`."""
        found = self.get_prediction(start, end, dynamic, exog, exog_oos)
        return labelled(found._mean, found.row_labels)

    def forecast(self, steps: Any = 1, exog: ArrayLike = None) -> Any:
        """The next `steps` values, or those up to a date."""
        return self.predict(len(self.data), self.data.horizon(steps), exog_oos=exog)

    def apply(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
    ) -> AutoRegResults:
        """The results on other data, with the same coefficients unless `refit`."""
        model = self.model._on(ModelData(endog, exog))
        if _input.flag("refit", refit):
            return model.fit(**_input.keywords("fit_kwargs", fit_kwargs))
        none_of(fit_kwargs)
        found = AutoRegResults(model, self._params, self.cov_type, self.use_t)
        found._covariance = self._covariance
        return found

    def append(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        refit: bool = False,
        fit_kwargs: dict[str, Any] | None = None,
    ) -> AutoRegResults:
        """The results on the data followed by these."""
        return self.apply(*self.data.extended(endog, exog).arguments(), refit, fit_kwargs)

    def test_normality(self) -> Any:
        names = ["Jarque-Bera", "P-value", "Skewness", "Kurtosis"]
        return pandas().Series(jarque_bera(self.resid), index=names)

    def test_serial_correlation(self, lags: int | None = None, model_df: int | None = None) -> Any:
        """The Ljung-Box test up to each lag; NaN while the lags do not exceed `model_df`."""
        lags, model_df = self._test_lags(lags), self.df_model if model_df is None else model_df
        table = acorr_ljungbox(self.resid, list(lags), model_df=model_df)
        table = table.set_axis(["Ljung-Box", "LB P-value"], axis=1).set_axis(lags)
        table["DF"] = lags - model_df
        return table.where(table["DF"] > 0)

    def test_heteroskedasticity(self, lags: int | None = None) -> Any:
        """Engle's test with each number of lags."""
        tested = self._test_lags(lags)
        rows = [(*het_arch(self.resid, lag)[:2], lag) for lag in tested]
        return pandas().DataFrame(rows, index=tested, columns=["ARCH-LM", "P-value", "DF"])

    def _test_lags(self, lags: int | None) -> Any:
        lags = min(self.nobs // 5, 10) if lags is None else lags
        return pandas().RangeIndex(1, integer("lags", lags, 1, self.nobs - 1) + 1, name="Lag")

    def summary(self, alpha: float = 0.05) -> Summary:
        own = {"Model": f"AutoReg({len(self._ar)})", "S.D. of innovations": self.sigma2**0.5}
        zeros = self.roots[np.argsort(np.abs(self.roots), kind="stable")]
        rows = [(f"AR.{i}", z.real, z.imag, abs(z), frequencies(z)) for i, z in enumerate(zeros, 1)]
        roots = [Table([("Roots", "Real", "Imaginary", "Modulus", "Frequency"), *rows])]
        return self._summary("AutoReg Model Results", alpha, own, *roots[: len(rows)])

    def plot_predict(
        self,
        start: Any = None,
        end: Any = None,
        dynamic: Any = False,
        exog: ArrayLike = None,
        exog_oos: ArrayLike = None,
        alpha: float | None = 0.05,
        in_sample: bool = True,
        fig: Any = None,
        figsize: tuple[float, float] | None = None,
    ) -> Any:
        """A figure of :meth:`get_prediction`, with intervals past the data."""
        from timegrain.tsa._plots.univariate import plot_prediction

        found = self.get_prediction(start, end, dynamic, exog, exog_oos)
        first = self.data.stretch(start, end)[0]
        return plot_prediction(
            found, first, max(len(self.data) - first, 0), alpha, in_sample, fig, figsize
        )

    def plot_diagnostics(
        self, lags: int = 10, fig: Any = None, figsize: tuple[float, float] | None = None
    ) -> Any:
        """A figure of the standardised errors, and their histogram, quantiles and correlogram."""
        from timegrain.tsa._plots.univariate import plot_residuals

        return plot_residuals(self.resid / self.sigma2**0.5, lags, fig, figsize)
