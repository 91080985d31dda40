"""Johansen's estimates of an error-correction model, with their standard errors."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from timegrain._base.distributions import normal_margin, survival
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._least_squares import autoregress
from timegrain.tsa._saving import Saveable
from timegrain.tsa.vector_ar._criteria import log_determinant
from timegrain.tsa.vector_ar._matrices import kronecker, whiten_rows
from timegrain.tsa.vector_ar._reduced_rank import canonical_correlations
from timegrain.tsa.vector_ar._vecm_specification import VecmSpecification


class _Significance(NamedTuple):
    errors: Floats
    t_ratios: Floats
    pvalues: Floats


def significance(estimates: Floats, errors: Floats) -> _Significance:
    """An entry that is fixed has a standard error of 0, and 0 for its t ratio and p-value."""
    t_ratios = np.divide(estimates, errors, out=np.zeros(errors.shape), where=errors > 0)
    pvalues = np.where(errors > 0, 2 * survival("normal", np.abs(t_ratios)), 0)
    return _Significance(errors, t_ratios, pvalues)


class VecmEstimates(Stored, Saveable):
    """The base of `VECMResults`, on which its predictions and tests are built."""

    def __init__(self, model: VecmSpecification) -> None:
        self.model = model
        self.names = model.endog_names
        self.dates = model.data.row_labels
        self.y_all = model.endog.T
        self.exog = model.exog
        self.exog_coint = model.exog_coint
        self.neqs = model.neqs
        self.k_ar = model.k_ar
        self.coint_rank = model.coint_rank
        self.deterministic = model.deterministic
        self.seasons = model.seasons
        self.first_season = model.first_season
        self.nobs = len(model.endog) - model.k_ar
        self._estimate(model._changes(), model._levels(), model._short_run())
        self._name_deterministic_parts()

    def _estimate(self, changes: Floats, levels: Floats, short_run: Floats) -> None:
        rank = self.coint_rank
        canonical = canonical_correlations(changes, levels, short_run)
        vectors = canonical.vectors[:, :rank]
        relations = np.linalg.solve(vectors[:rank].T, vectors.T).T
        relations[:rank] = np.eye(rank)
        self.beta, self.det_coef_coint = np.vsplit(relations, [self.neqs])

        regressors = np.hstack([levels @ relations, short_run])
        regression = autoregress(regressors, changes, (), 0)
        self._unscaled_covariance = regression.unscaled_covariance
        self.sigma_u = regression.residual_products / self.nobs
        self.resid = changes - regressors @ regression.coefficients
        self.fittedvalues = self.model.endog[self.k_ar :] - self.resid
        constant = self.neqs * (math.log(math.tau) + 1)
        self.llf = -0.5 * self.nobs * (constant + log_determinant(regression, self.nobs))

        cuts = [rank, rank + self.neqs * (self.k_ar - 1)]
        self.alpha, self.gamma, self.det_coef = np.hsplit(regression.coefficients.T, cuts)
        variances = np.outer(self.sigma_u.diagonal(), self._unscaled_covariance.diagonal())
        free = slice(rank, len(relations))
        self.stderr_coint = np.zeros(relations.shape)
        self.stderr_coint[free] = self._relation_errors(
            canonical.regression.residual_products[free, free]
        )
        self._set_significance(*np.hsplit(np.sqrt(variances), cuts))

    def _relation_errors(self, level_products: Floats) -> Floats:
        """Those of the free entries, by Lütkepohl (2005), section 7.2.2, remark 4."""
        loadings = whiten_rows(self.alpha.T, self.sigma_u)
        by_row = np.linalg.inv(level_products).diagonal()
        by_relation = np.linalg.inv(loadings @ loadings.T).diagonal()
        return np.sqrt(np.outer(by_row, by_relation))

    def _set_significance(self, of_alpha: Floats, of_gamma: Floats, of_outer: Floats) -> None:
        of_beta, of_inner = np.vsplit(self.stderr_coint, [self.neqs])
        alpha = significance(self.alpha, of_alpha)
        beta = significance(self.beta, of_beta)
        gamma = significance(self.gamma, of_gamma)
        outer = significance(self.det_coef, of_outer)
        inner = significance(self.det_coef_coint, of_inner)
        self.stderr_alpha, self.tvalues_alpha, self.pvalues_alpha = alpha
        self.stderr_beta, self.tvalues_beta, self.pvalues_beta = beta
        self.stderr_gamma, self.tvalues_gamma, self.pvalues_gamma = gamma
        self.stderr_det_coef, self.tvalues_det_coef, self.pvalues_det_coef = outer
        self.stderr_det_coef_coint, self.tvalues_det_coef_coint, self.pvalues_det_coef_coint = inner

    def _name_deterministic_parts(self) -> None:
        has = {term: int(term in self.deterministic) for term in ("co", "lo", "ci", "li")}
        cuts = np.cumsum([has["co"], max(self.seasons - 1, 0), has["lo"]])
        self.const, self.seasonal, self.lin_trend, self.exog_coefs = np.hsplit(self.det_coef, cuts)
        constant, slope, others = np.vsplit(self.det_coef_coint, np.cumsum([has["ci"], has["li"]]))
        # A sum over no rows gives the zeros that stand for a term the model lacks.
        self.const_coint = constant.sum(axis=0, keepdims=True)
        self.lin_trend_coint = slope.sum(axis=0, keepdims=True)
        self.exog_coint_coefs = None if self.exog_coint is None else others

    def _covariance_of(self, relations: Floats, n_others: int) -> Floats:
        """Of alpha times these relations, and so many short-run coefficients, by column."""
        n_rows, rank = relations.shape
        weights = np.zeros((n_rows + n_others, len(self._unscaled_covariance)))
        weights[:n_rows, :rank] = relations
        weights[n_rows:, rank : rank + n_others] = np.eye(n_others)
        return kronecker(weights @ self._unscaled_covariance @ weights.T, self.sigma_u)

    @property
    def cov_params_default(self) -> Floats:
        """The covariance of the coefficients of the levels and of all other terms, by column."""
        n_others = self.gamma.shape[1] + self.det_coef.shape[1]
        return self._covariance_of(np.vstack([self.beta, self.det_coef_coint]), n_others)

    @property
    def stderr_params(self) -> Floats:
        """The standard errors of the coefficients of the levels and of all other terms."""
        return np.sqrt(self.cov_params_default.diagonal())

    @property
    def cov_params_wo_det(self) -> Floats:
        """The covariance of ``alpha @ beta.T`` and `gamma`, by column."""
        return self._covariance_of(self.beta, self.gamma.shape[1])

    def _to_levels(self) -> Floats:
        """The weights by which the level and each lagged change enter each lag in levels."""
        weights = np.eye(self.k_ar, k=1) - np.eye(self.k_ar)
        weights[0, 0] = 1
        return weights

    @property
    def var_rep(self) -> Floats:
        """The matrix of each lag in the same model written as a VAR in levels."""
        blocks = np.hstack([np.eye(self.neqs) + self.alpha @ self.beta.T, self.gamma])
        matrices: Floats = np.tensordot(self._to_levels(), np.hsplit(blocks, self.k_ar), 1)
        return matrices

    @property
    def cov_var_repr(self) -> Floats:
        """The covariance of `var_rep`, by lag and column."""
        weights = kronecker(self._to_levels(), np.eye(self.neqs**2))
        return weights @ self.cov_params_wo_det @ weights.T

    def conf_int_alpha(self, alpha: float = 0.05) -> NDArray[np.void]:
        """Intervals for `alpha`, as records with the fields "lower" and "upper".

        Parameters
        ----------
        alpha
            One less the coverage.
        """
        return intervals(self.alpha, self.stderr_alpha, alpha)

    def conf_int_beta(self, alpha: float = 0.05) -> NDArray[np.void]:
        """Intervals for `beta`, as records with the fields "lower" and "upper".

        Parameters
        ----------
        alpha
            One less the coverage.
        """
        return intervals(self.beta, self.stderr_beta, alpha)

    def conf_int_gamma(self, alpha: float = 0.05) -> NDArray[np.void]:
        """Intervals for `gamma`, as records with the fields "lower" and "upper".

        Parameters
        ----------
        alpha
            One less the coverage.
        """
        return intervals(self.gamma, self.stderr_gamma, alpha)

    def conf_int_det_coef(self, alpha: float = 0.05) -> NDArray[np.void]:
        """Intervals for `det_coef`, as records with the fields "lower" and "upper".

        Parameters
        ----------
        alpha
            One less the coverage.
        """
        return intervals(self.det_coef, self.stderr_det_coef, alpha)

    def conf_int_det_coef_coint(self, alpha: float = 0.05) -> NDArray[np.void]:
        """Intervals for `det_coef_coint`, as records with the fields "lower" and "upper".

        Parameters
        ----------
        alpha
            One less the coverage.
        """
        return intervals(self.det_coef_coint, self.stderr_det_coef_coint, alpha)


def intervals(estimates: Floats, errors: Floats, alpha: float) -> NDArray[np.void]:
    """The bounds of each estimate, as a record."""
    margins = normal_margin(alpha) * errors
    bounds = np.empty(estimates.shape, [("lower", float), ("upper", float)])
    bounds["lower"] = estimates - margins
    bounds["upper"] = estimates + margins
    return bounds
