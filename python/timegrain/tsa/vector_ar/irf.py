"""Impulse responses, and the shares of forecast error variance that follow from them."""

from __future__ import annotations

from functools import partialmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base.distributions import normal_margin
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import none_of, only, unsupported
from timegrain.tsa._input import ArrayLike, flag, integer
from timegrain.tsa._summary import Summary, Table
from timegrain.tsa.vector_ar.hypothesis_test_results import ErrorBand

if TYPE_CHECKING:
    from timegrain.tsa.vector_ar._results import VARResults

__all__ = ["IRAnalysis"]


class IRAnalysis:
    """``irfs[h, i, j]`` is the response of series `i`, after `h` steps, to a unit shock in `j`.

    `orth_irfs` are for the uncorrelated shocks of the factor `P`. `cum_effects` sum them so far,
    and `lr_effects` over all lags. Covariances are of each matrix read column by column.
    """

    def __init__(self, model: VARResults, P: ArrayLike = None, periods: int = 10) -> None:
        self.model, self.periods, self._custom = model, integer("periods", periods), P is not None
        self.neqs, self.lags, self.T, self.P = model.neqs, model.k_ar, model.nobs, model._impact(P)
        self.irfs, self.lr_effects = model.ma_rep(self.periods), model.long_run_effects()
        self.orth_irfs, self.orth_lr_effects = self.irfs @ self.P, self.lr_effects @ self.P
        self.cum_effects, self.orth_cum_effects = self.irfs.cumsum(0), self.orth_irfs.cumsum(0)

    def _slopes(self) -> Floats:
        """Of each lag's responses in the coefficients of the lags."""
        k, size = self.neqs, self.lags * self.neqs
        _input.check_size((self.periods + 1) * max(size * k, k * k) * k * k, "the covariances")
        slopes, state = np.zeros((self.periods + 1, k * k, size * k)), np.eye(k, size)
        companion = self.model._companion[:size, :size]
        for back in range(self.periods):
            later = self.irfs[: self.periods - back]
            slopes[back + 1 :] += np.kron(state[None], later)
            state = state @ companion.T
        return slopes

    def _covariances(self, responses: Floats, slopes: Floats, orth: bool) -> Floats:
        """By the delta method (Lütkepohl 2005, proposition 3.6)."""
        model, k, identity = self.model, self.neqs, np.eye(self.neqs)
        own = model._fit.unscaled[model.k_exog :, model.k_exog :]
        found = slopes @ np.kron(own, model._sigma) @ slopes.swapaxes(1, 2)
        if not flag("orth", orth):
            return found
        only(var_decomp=(self.P if self._custom else None, None))
        # The factor moves by P L, where L is lower triangular with independent entries.
        variances = (np.tri(k) - identity / 2).T.ravel() / self.T
        rotation, through = np.kron(self.P.T, identity), np.kron(identity[None], responses @ self.P)
        return rotation @ found @ rotation.T + through * variances @ through.swapaxes(1, 2)

    def cov(self, orth: bool = False) -> Floats:
        return self._covariances(self.irfs, self._slopes(), orth)

    def cum_effect_cov(self, orth: bool = False) -> Floats:
        return self._covariances(self.cum_effects, self._slopes().cumsum(axis=0), orth)

    def lr_effect_cov(self, orth: bool = False) -> Floats:
        slopes: Any = np.kron(np.tile(self.lr_effects.T, self.lags), self.lr_effects)
        return self._covariances(self.lr_effects[None], slopes[None], orth)[0]

    def _errors(self, covariances: Floats) -> Floats:
        variances = np.maximum(covariances.diagonal(axis1=-2, axis2=-1), 0)
        return np.sqrt(variances).reshape(*variances.shape[:-1], self.neqs, -1).swapaxes(-1, -2)

    def stderr(self, orth: bool = False) -> Floats:
        return self._errors(self.cov(orth))

    def cum_effect_stderr(self, orth: bool = False) -> Floats:
        return self._errors(self.cum_effect_cov(orth))

    def lr_effect_stderr(self, orth: bool = False) -> Floats:
        return self._errors(self.lr_effect_cov(orth))

    def _simulated(
        self, orth: bool, repl: int, signif: float, rng: Any, burn: int, cum: bool
    ) -> ErrorBand:
        only(var_decomp=(self.P if self._custom and orth else None, None))
        return self.model.irf_errband_mc(orth, repl, self.periods, signif, rng, burn, cum)

    def errband_mc(
        self,
        orth: bool = False,
        svar: bool = False,
        repl: int = 1000,
        signif: float = 0.05,
        rng: Any = None,
        burn: int = 100,
    ) -> ErrorBand:
        """Bounds from refitting the model to series simulated from it."""
        only(svar=(svar, False))
        return self._simulated(orth, repl, signif, rng, burn, False)

    def cum_errband_mc(
        self,
        orth: bool = False,
        repl: int = 1000,
        signif: float = 0.05,
        rng: Any = None,
        burn: int = 100,
    ) -> ErrorBand:
        return self._simulated(orth, repl, signif, rng, burn, True)

    def _plot(
        self,
        cum: bool,
        orth: bool = False,
        *,
        impulse: Any = None,
        response: Any = None,
        signif: float = 0.05,
        plot_params: Any = None,
        figsize: tuple[float, float] = (10, 10),
        subplot_params: Any = None,
        plot_stderr: bool = True,
        stderr_type: str = "asym",
        repl: int = 1000,
        rng: Any = None,
        **kwargs: Any,
    ) -> Any:
        """A figure of the responses, with asymptotic ("asym") or simulated ("mc") bands."""
        from timegrain.tsa._plots.var import plot_responses

        none_of(kwargs, plot_params=plot_params, subplot_params=subplot_params)
        values = (self.orth_irfs if orth else self.irfs).copy()
        values, band = values.cumsum(axis=0) if cum else values, None
        if stderr_type not in ("asym", "mc"):
            raise unsupported("stderr_type", stderr_type)
        if plot_stderr and stderr_type == "mc":
            band = self._simulated(orth, repl, signif, rng, 100, cum)
        elif plot_stderr:
            errors = self.cum_effect_stderr(orth) if cum else self.stderr(orth)
            margin = normal_margin(signif, "signif") * errors
            band = ErrorBand(values - margin, values + margin)
        title = "Cumulative responses" if cum else "Responses"
        title += " to uncorrelated shocks of one standard deviation" if orth else " to unit shocks"
        title += f", with {100 * (1 - signif):g}% bands" if band else ""
        chosen = [
            range(self.neqs) if i is None else [self.model.get_eq_index(i)]
            for i in (response, impulse)
        ]
        return plot_responses(values, band, self.model.names, chosen, title, figsize)

    plot = partialmethod(_plot, False)
    plot_cum_effects = partialmethod(_plot, True)


class FEVD:
    """``decomp[i, h, j]`` is shock `j`'s share of series `i`'s error, ``h + 1`` steps ahead."""

    def __init__(self, model: VARResults, P: ArrayLike = None, periods: int = 10) -> None:
        self.model, self.neqs, self.names = model, model.neqs, model.names
        self.periods = integer("periods", periods, 1)
        self.orth_irfs = model.orth_ma_rep(self.periods, P)
        totals = model.mse(self.periods).diagonal(axis1=1, axis2=2)[:, :, None]
        self.decomp = ((self.orth_irfs[:-1] ** 2).cumsum(axis=0) / totals).swapaxes(0, 1)

    def summary(self) -> None:
        """Print the shares."""
        tables = (
            Table(
                [("", *self.names), *((h, *row) for h, row in enumerate(shares))],
                f"FEVD for {name}",
            )
            for name, shares in zip(self.names, self.decomp, strict=True)
        )
        print(Summary(*tables))

    def plot(
        self, periods: int | None = None, figsize: tuple[float, float] = (10, 10), **plot_kwds: Any
    ) -> Any:
        """A figure of the shares. Other keywords go to matplotlib's `bar`."""
        from timegrain.tsa._plots.var import plot_shares

        periods = self.periods if periods is None else integer("periods", periods, 1, self.periods)
        return plot_shares(self.decomp[:, :periods], self.names, figsize, plot_kwds)
