"""Impulse responses, and their standard errors by the delta method."""

from __future__ import annotations

import numpy as np

from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import unsupported
from timegrain.tsa._input import flag, integer
from timegrain.tsa._types import ArrayLike
from timegrain.tsa.vector_ar._bootstrap import VarBootstrap
from timegrain.tsa.vector_ar._matrices import companion_matrix, kronecker


class ImpulseResponses(Stored):
    """The base of `IRAnalysis`, which adds simulated bands and plots."""

    def __init__(self, model: VarBootstrap, P: ArrayLike | None = None, periods: int = 10) -> None:
        self.model = model
        self.periods = integer("periods", periods)
        self.neqs = model.neqs
        self.lags = model.k_ar
        self.T = model.nobs
        self.P = model._impact_matrix(P)
        self._has_given_impact = P is not None

        self.irfs = model.ma_rep(self.periods)
        self.cum_effects = self.irfs.cumsum(axis=0)
        self.orth_irfs = self.irfs @ self.P
        self.orth_cum_effects = self.orth_irfs.cumsum(axis=0)
        self._set_long_run()

    def _set_long_run(self) -> None:
        self.lr_effects = self.model.long_run_effects()
        self.orth_lr_effects = self.lr_effects @ self.P

    def _check_impact(self, orth: bool) -> None:
        """Refuse errors for the shocks of a given impact matrix, whose own errors are unknown."""
        if self._has_given_impact and orth:
            raise unsupported("var_decomp", self.P)

    def _jacobians(self) -> Floats:
        """The derivatives of each lag's responses in the coefficients of the lags."""
        k = self.neqs
        state_size = self.lags * k
        n_values = (self.periods + 1) * max(state_size * k, k * k) * k * k
        _input.check_size(n_values, "the covariances")
        jacobians = np.zeros((self.periods + 1, k * k, state_size * k))
        companion = companion_matrix(self.model.coefs)[:state_size, :state_size]
        state_responses = np.eye(k, state_size)
        for lag in range(self.periods):
            later = self.irfs[: self.periods - lag]
            jacobians[lag + 1 :] += kronecker(state_responses[None], later)
            state_responses = state_responses @ companion.T
        return jacobians

    def _covariances(self, responses: Floats, jacobians: Floats, orth: bool) -> Floats:
        """Lütkepohl (2005), proposition 3.6."""
        covariances = jacobians @ self.model._lag_covariance() @ jacobians.swapaxes(1, 2)
        if not flag("orth", orth):
            return covariances
        self._check_impact(orth)
        # The factor moves by P L, where L is lower triangular with independent entries.
        identity = np.eye(self.neqs)
        variances = (np.tri(self.neqs) - identity / 2).T.ravel() / self.T
        rotation = kronecker(self.P.T, identity)
        loadings = kronecker(identity[None], responses @ self.P)
        from_factor: Floats = loadings * variances @ loadings.swapaxes(1, 2)
        return rotation @ covariances @ rotation.T + from_factor

    def cov(self, orth: bool = False) -> Floats:
        """The asymptotic covariances of the responses.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            For each lag, the covariance of its matrix of responses, read column by column.
        """
        return self._covariances(self.irfs, self._jacobians(), orth)

    def cum_effect_cov(self, orth: bool = False) -> Floats:
        """The asymptotic covariances of the cumulative responses.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            For each lag, the covariance of its matrix of sums, read column by column.
        """
        return self._covariances(self.cum_effects, self._jacobians().cumsum(axis=0), orth)

    def lr_effect_cov(self, orth: bool = False) -> Floats:
        """The asymptotic covariance of the long-run effects.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            The covariance of the matrix of effects, read column by column.
        """
        derivatives = kronecker(np.tile(self.lr_effects.T, self.lags), self.lr_effects)
        covariance: Floats = self._covariances(self.lr_effects[None], derivatives[None], orth)[0]
        return covariance

    def _standard_errors(self, covariances: Floats) -> Floats:
        """The roots of the diagonals, in the shape of the responses."""
        variances = np.maximum(covariances.diagonal(axis1=-2, axis2=-1), 0)
        by_column: Floats = np.sqrt(variances).reshape(*variances.shape[:-1], self.neqs, -1)
        return by_column.swapaxes(-1, -2)

    def stderr(self, orth: bool = False) -> Floats:
        """The asymptotic standard errors of the responses.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is for series i, h steps after shock j.
        """
        return self._standard_errors(self.cov(orth))

    def cum_effect_stderr(self, orth: bool = False) -> Floats:
        """The asymptotic standard errors of the cumulative responses.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            Entry ``[h, i, j]`` is for series i, up to h steps after shock j.
        """
        return self._standard_errors(self.cum_effect_cov(orth))

    def lr_effect_stderr(self, orth: bool = False) -> Floats:
        """The asymptotic standard errors of the long-run effects.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.

        Returns
        -------
        ndarray
            Entry ``[i, j]`` is for series i and shock j.
        """
        return self._standard_errors(self.lr_effect_cov(orth))
