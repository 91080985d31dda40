"""Least squares, ordinary and with autoregressive errors."""

from __future__ import annotations

import numpy as np

from timegrain._base import checks
from timegrain._base.cached import cached_property
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats, Labelled
from timegrain.tsa import _input
from timegrain.tsa._correlations.autoregression import yule_walker
from timegrain.tsa._data import ModelData, default_regressor_names
from timegrain.tsa._errors import refuse_options
from timegrain.tsa._input import MAX_LAGS, call_with, flag, integer
from timegrain.tsa._least_squares import regress
from timegrain.tsa._regression.results import RegressionResults
from timegrain.tsa._types import ArrayLike, Keywords

# Regressors span a constant if they fit a column of ones with a sum of squared residuals below
# this, which leaves room for rounding alone.
_CONSTANT_TOLERANCE = 1e-20
# This refuses a mistyped number of rounds.
_MAX_ROUNDS = 10_000


class OLS(Stored):
    """A linear regression by ordinary least squares.

    Collinear regressors get the coefficients of least length.

    Parameters
    ----------
    endog
        The values to explain.
    exog
        The regressors, a column for each. No constant is added; `add_constant` does that.
    missing
        "drop" leaves out the rows that hold NaN. "none" and "raise" refuse them.
    hasconst
        Whether the regressors span a constant, which decides how R² and the F test are defined.
        By default it is found from the data.
    **kwargs
        Not supported: any further keyword raises `NotImplementedError`.

    Attributes
    ----------
    endog, exog
        The data as arrays.
    endog_names, exog_names
        The name of the series, and a list of the names of the regressors.
    data
        The data with their pandas labels.

    Examples
    --------
    >>> from timegrain.tsa.api import OLS, add_constant
    >>> fit = OLS([3.1, 4.9, 7.2, 8.8], add_constant([1, 2, 3, 4])).fit()
    >>> fit.params.round(2)
    array([1.15, 1.94])
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike | None = None,
        missing: str = "none",
        hasconst: bool | None = None,
        **kwargs: object,
    ) -> None:
        refuse_options(kwargs)
        self.data = ModelData(endog, exog, missing)
        self.endog = self.data.endog
        self.exog = self.data.exog
        if self.exog.size == 0:
            raise InputError("exog has no columns; pass the regressors")
        self.endog_names = self.data.name
        self.exog_names = self.data.exog_names or default_regressor_names(self.exog)
        self._has_constant = hasconst

    def whiten(self, x: ArrayLike) -> Floats:
        """Transform rows so that their errors are uncorrelated, which here changes nothing.

        Parameters
        ----------
        x
            A series, or a table with time running down.

        Returns
        -------
        ndarray
            The same values.
        """
        return np.asarray(x)

    @property
    def wendog(self) -> Floats:
        """The whitened values of `endog`, whose errors are uncorrelated."""
        return self.whiten(self.endog)

    @property
    def wexog(self) -> Floats:
        """The whitened rows of `exog`, on which `wendog` is regressed."""
        return self.whiten(self.exog)

    @cached_property
    def k_constant(self) -> int:
        """1 if the regressors span a constant, as a full set of dummies does; or else 0."""
        return 1 if self._spans_constant() else 0

    def _spans_constant(self) -> bool:
        if self._has_constant is not None:
            return flag("hasconst", self._has_constant)
        if _input.constant_columns(self.exog).any():
            return True
        regression = regress(self.exog, np.ones(len(self.exog)))
        return regression.residual_products.item() < _CONSTANT_TOLERANCE

    def fit(
        self,
        method: str = "pinv",
        cov_type: str = "nonrobust",
        cov_kwds: Keywords | None = None,
        use_t: bool | None = None,
        **kwargs: object,
    ) -> RegressionResults:
        """Estimate the coefficients by least squares on the whitened rows.

        Parameters
        ----------
        method
            "pinv" or "qr". Both give the same result.
        cov_type
            The covariance of the estimates: "nonrobust"; "HC0", "HC1", "HC2" or "HC3", which
            allow for changing variance; or "HAC", which allows for autocorrelation too.
        cov_kwds
            For "HAC": ``maxlags``, the last lag of the Bartlett window, and optionally
            ``use_correction``, which corrects for the degrees of freedom.
        use_t
            Whether tests and intervals use Student's t in place of the normal. By default they
            do so only with the "nonrobust" covariance.
        **kwargs
            Not supported: any further keyword raises `NotImplementedError`.

        Returns
        -------
        RegressionResults
            It has ``params``, ``bse``, ``resid``, ``rsquared``, ``summary()`` and more.
        """
        refuse_options(kwargs)
        checks.option("method", method, "pinv", "qr")
        return RegressionResults(self, cov_type, cov_kwds, use_t)

    def predict(self, params: ArrayLike, exog: ArrayLike | None = None) -> Floats:
        """The regressors times given coefficients.

        Parameters
        ----------
        params
            A coefficient for each regressor.
        exog
            A row of regressors for each prediction. By default, those of the model.

        Returns
        -------
        ndarray
            A value for each row.
        """
        coefficients = _input.array(params, "params", self.exog.shape[1:])
        n_columns = len(coefficients)
        rows = self.exog if exog is None else _input.array(exog, "exog")
        if rows.ndim < 2 and rows.size % n_columns == 0:
            rows = rows.reshape(-1, n_columns)
        if rows.shape[1:] != coefficients.shape:
            raise InputError(f"exog must have {n_columns} columns, but has shape {rows.shape}")
        return rows @ coefficients


class GLSAR(OLS):
    """A linear regression with autoregressive errors, by generalised least squares.

    `fit` takes the errors' coefficients as known, and `iterative_fit` estimates them too. The
    first rows, as many as the order, serve only as the past of later ones.

    Parameters
    ----------
    endog
        The values to explain.
    exog
        The regressors, a column for each, to which no constant is added. By default there is only
        a constant.
    rho
        The errors' autoregressive coefficients; or their number, to start them all at zero.
    missing
        "drop" leaves out the rows that hold NaN. "none" and "raise" refuse them.
    hasconst
        Whether the regressors span a constant, which decides how R² and the F test are defined.
        By default it is found from the data.
    **kwargs
        Not supported: any further keyword raises `NotImplementedError`.

    Attributes
    ----------
    rho, order
        The present coefficients of the errors, and their number.
    endog, exog
        The data as arrays.
    endog_names, exog_names
        The name of the series, and a list of the names of the regressors.
    data
        The data with their pandas labels.

    References
    ----------
    Cochrane and Orcutt (1949), Application of least squares regression to relationships
    containing auto-correlated error terms, Journal of the American Statistical Association 44.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import GLSAR
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> model = GLSAR(x + 10, rho=1)
    >>> model.iterative_fit().params.round(), model.rho.round(1)
    (array([10.]), array([0.5]))
    """

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike | None = None,
        rho: int | ArrayLike = 1,
        missing: str = "none",
        hasconst: bool | None = None,
        **kwargs: object,
    ) -> None:
        if exog is None:
            exog = np.ones(len(_input.vector(endog, "endog", allow_nan=True)))
        super().__init__(endog, exog, missing, hasconst, **kwargs)
        if checks.is_integer(rho):
            rho = np.zeros(integer("rho", rho, 0, MAX_LAGS))
        self.rho = _input.vector(rho, "rho", min_length=0)
        self.order = len(self.rho)
        if self.order >= len(self.endog):
            raise InputError(f"rho has order {self.order}, which leaves no row; lower it")

    def whiten(self, x: ArrayLike) -> Floats:
        """Subtract from each row what `rho` predicts of it from the rows before.

        Parameters
        ----------
        x
            A series, or a table with time running down.

        Returns
        -------
        ndarray
            The whitened rows, without the first `order` of them.
        """
        rows = _input.array(x, "x")
        terms = (rho * rows[self.order - lag : -lag] for lag, rho in enumerate(self.rho, 1))
        whitened: Floats = rows[self.order :] - sum(terms)
        return whitened

    def iterative_fit(
        self, maxiter: int = 3, rtol: float = 1e-4, **kwargs: object
    ) -> RegressionResults:
        """Fit the regression and the errors' autoregression in turn. This changes `rho`.

        Parameters
        ----------
        maxiter
            The most times that the regression is fitted.
        rtol
            The rounds end once every coefficient changes by less than this share of itself.
        **kwargs
            Keywords for the last call of `fit`: ``cov_type``, ``cov_kwds`` and ``use_t``.

        Returns
        -------
        RegressionResults
            The last fit. It also has ``history``, with the "params" and "rho" of each round;
            ``iter``, the number of rounds; and ``converged``.
        """
        maxiter = integer("maxiter", maxiter, 0, _MAX_ROUNDS)
        rtol = checks.number("rtol", rtol)
        params_history: list[Labelled] = []
        rho_history: list[Labelled] = [self.rho]
        converged = False
        for _ in range(maxiter - 1):
            fit = self.fit()
            params_history.append(fit.params)
            converged = _has_settled(params_history, rtol)
            if converged:
                break
            self.rho = yule_walker(fit.resid, self.order)[0]
            rho_history.append(self.rho)

        fit = call_with(self.fit, kwargs)
        if not converged:
            params_history.append(fit.params)
        fit.history = {"params": params_history, "rho": rho_history}
        fit.iter = len(params_history)
        fit.converged = converged
        return fit


def _has_settled(params_history: list[Labelled], rtol: float) -> bool:
    """Whether the last round changed every coefficient by less than this share of itself."""
    if len(params_history) < 2:
        return False
    previous = np.asarray(params_history[-2])
    latest = np.asarray(params_history[-1])
    return bool((np.abs(latest - previous) < rtol * np.abs(previous)).all())
