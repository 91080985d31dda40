"""Regressions whose coefficients and variance switch between regimes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, overload

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.cached import cached_property
from timegrain._base.errors import ConvergenceWarning, InputError
from timegrain._base.lacking import missing_names
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData, default_regressor_names
from timegrain.tsa._errors import refuse_options, require_default, warn
from timegrain.tsa._input import flag, integer, option
from timegrain.tsa._labels import is_pandas
from timegrain.tsa._least_squares import regress
from timegrain.tsa._trends import TREND_EXPONENTS, trend_columns
from timegrain.tsa._types import ArrayLike, Keywords, RandomSource, RowKey
from timegrain.tsa.regime_switching._results import MarkovRegressionResults
from timegrain.tsa.regime_switching._specification import MarkovSpecification

__all__ = ["MarkovRegression", "MarkovRegressionResults"]

# These limits refuse a mistyped size, whose fit would not end in any useful time.
_MAX_REGIMES = 10
_MAX_REGRESSORS = 50
_MAX_RANDOM_STARTS = 10_000
_MAX_EM_STEPS = 10_000
_MAX_DESCENT_STEPS = 1_000_000
# As in statsmodels, the regimes' variances start between the residuals' and this fraction of it.
_START_VARIANCE_RATIO = 10
# A random start multiplies each variance by a factor in this range.
_RANDOM_VARIANCE_FACTORS = (0.5, 2)


class MarkovRegression(MarkovSpecification):
    """A regression whose coefficients and variance depend on a hidden Markov chain of regimes.

    The chain starts with each regime at its long-run share.

    Parameters
    ----------
    endog
        The series.
    k_regimes
        The number of regimes, from 2 to 10.
    trend
        "n" for none, "c" for a constant, "t" for time, "ct" for both, or "ctt" for the square of
        time too.
    exog
        Further regressors, a column for each.
    switching_trend, switching_exog
        Whether the coefficients of the trend, and of `exog`, differ between regimes. Each is one
        flag, or a flag for each column.
    switching_variance
        Whether the variance of the errors differs between regimes.
    dates
        A label for each row, in place of the index of `endog`.
    freq
        The pandas frequency of the dates, such as "MS", if they do not state it.
    missing
        "drop" leaves out the rows that hold NaN. "none" and "raise" refuse them.
    order, exog_tvtp
        Not supported: anything but the default raises `NotImplementedError`.

    Attributes
    ----------
    param_names, k_params
        The names of the parameters, and their number. ``p[i->j]`` is the chance of moving from
        regime i to regime j.
    k_regimes, trend, order, switching_variance
        The arguments.
    endog, exog, data
        The series; the trend and the regressors; and the data with their pandas labels.
    endog_names, exog_names
        The name of the series, and a list of the names of the columns of `exog`.
    nobs
        The number of values.

    References
    ----------
    Hamilton (1989), A new approach to the economic analysis of nonstationary time series and the
    business cycle, Econometrica 57.

    Kim (1994), Dynamic linear models with Markov-switching, Journal of Econometrics 60.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import MarkovRegression
    >>> x = tg.Arima(mean=5).simulate(300, rng=1)
    >>> x[100:200] += 5
    >>> fit = MarkovRegression(x, k_regimes=2).fit()
    >>> fit.fittedvalues[[50, 150, 250]].round()
    array([ 5., 10.,  5.])
    """

    def __init__(
        self,
        endog: ArrayLike,
        k_regimes: int,
        trend: str = "c",
        exog: ArrayLike | None = None,
        order: int = 0,
        exog_tvtp: ArrayLike | None = None,
        switching_trend: bool | Iterable[bool] = True,
        switching_exog: bool | Iterable[bool] = True,
        switching_variance: bool = False,
        dates: object = None,
        freq: object = None,
        missing: str = "none",
    ) -> None:
        require_default("order", order, 0)
        refuse_options(exog_tvtp=exog_tvtp)
        if is_pandas(endog) and is_pandas(exog) and len(exog) == len(endog):
            # Rows are matched by position, since a lag is usually passed as `y.iloc[:-1]`.
            exog = exog.set_axis(endog.index)
        data = ModelData(endog, exog, missing).dated(dates, freq)
        self.data = data
        self.endog = data.endog
        self.endog_names = data.name
        self.nobs = len(data)
        self.k_regimes = integer("k_regimes", k_regimes, 2, _MAX_REGIMES)
        self.trend = option("trend", trend, *TREND_EXPONENTS)
        self.order = 0

        exponents = TREND_EXPONENTS[self.trend]
        n_exog = integer("the number of columns of exog", data.exog.shape[1], 0, _MAX_REGRESSORS)
        self.exog = np.hstack([trend_columns(exponents, self.nobs), data.exog])
        self.exog_names = default_regressor_names(self.exog)

        self.switching_variance = flag("switching_variance", switching_variance)
        self._switching = [
            *_as_flags("switching_trend", switching_trend, len(exponents)),
            *_as_flags("switching_exog", switching_exog, n_exog),
        ]
        if not (any(self._switching) or self.switching_variance):
            raise InputError("nothing switches, so the regimes are all alike")
        self._lay_out_params()

    @cached_property
    def start_params(self) -> Floats:
        """The default start: even odds, and for each regime a fraction of the least-squares fit."""
        n_regimes = self.k_regimes
        coefficients = regress(self.exog, self.endog).coefficients
        start = np.full(self.k_params, 1 / n_regimes)
        is_switching = np.array(self._switching, bool)[:, None]
        fractions = np.where(is_switching, np.arange(n_regimes), n_regimes - 1) / n_regimes
        start[self._coefficient_positions] = coefficients * fractions
        variance = np.var(self.endog - self.exog @ coefficients[:, 0])
        falling = np.linspace(variance, variance / _START_VARIANCE_RATIO, self._n_variances)
        start[-self._n_variances :] = falling[::-1]
        return start

    @overload
    def fit(
        self,
        start_params: ArrayLike | None = ...,
        transformed: bool = ...,
        cov_type: str = ...,
        cov_kwds: Keywords | None = ...,
        method: str = ...,
        maxiter: int = ...,
        full_output: int = ...,
        disp: int = ...,
        callback: None = ...,
        return_params: Literal[False] = ...,
        em_iter: int = ...,
        search_reps: int = ...,
        search_iter: int = ...,
        search_scale: float = ...,
        rng: RandomSource = ...,
    ) -> MarkovRegressionResults: ...
    @overload
    def fit(
        self,
        start_params: ArrayLike | None = ...,
        *,
        maxiter: int = ...,
        return_params: Literal[True],
        em_iter: int = ...,
        search_reps: int = ...,
        search_scale: float = ...,
        rng: RandomSource = ...,
    ) -> Floats: ...
    def fit(
        self,
        start_params: ArrayLike | None = None,
        transformed: bool = True,
        cov_type: str = "approx",
        cov_kwds: Keywords | None = None,
        method: str = "bfgs",
        maxiter: int = 100,
        full_output: int = 1,
        disp: int = 0,
        callback: object = None,
        return_params: bool = False,
        em_iter: int = 5,
        search_reps: int = 0,
        search_iter: int = 5,
        search_scale: float = 1.0,
        rng: RandomSource = None,
        **kwargs: object,
    ) -> MarkovRegressionResults | Floats:
        """Estimate the parameters by maximum likelihood: EM steps, then a quasi-Newton descent.

        A maximum at which a regime's variance has collapsed is passed over if there is another.

        Parameters
        ----------
        start_params
            The start, in the order of `param_names`. By default several starts are tried.
        cov_type
            The covariance of the estimates: "approx" from the numerical Hessian, "opg" from the
            outer product of the scores, "robust" for the sandwich of the two, or "none" for NaN.
        maxiter
            The most steps of the descent.
        return_params
            Whether to return only the estimates.
        em_iter
            The EM steps from each start.
        search_reps
            The number of random starts to add.
        search_scale
            How widely their coefficients are scattered about the least-squares ones.
        rng
            A seed, a `numpy.random.Generator` or a `RandomState`. None draws from NumPy's
            global generator.
        transformed, cov_kwds, method, full_output, disp, callback, search_iter, **kwargs
            Not supported: anything but the default raises `NotImplementedError`.

        Returns
        -------
        MarkovRegressionResults or ndarray
            The results have ``params``, ``smoothed_marginal_probabilities``, ``summary()`` and
            more. With `return_params` it is an array in the order of `param_names`.
        """
        refuse_options(kwargs, callback=callback)
        require_default("transformed", transformed, True)
        require_default("method", method, "bfgs")
        require_default("disp", disp, 0)
        require_default("full_output", full_output, 1)
        require_default("search_iter", search_iter, 5)
        if self.nobs <= self.k_params:
            raise InputError(
                f"endog has {self.nobs} values, too few for {self.k_params} parameters"
            )

        starts = self._starts(start_params, search_reps, search_scale, rng)
        em_iter = integer("em_iter", em_iter, 0, _MAX_EM_STEPS)
        maxiter = integer("maxiter", maxiter, 0, _MAX_DESCENT_STEPS)
        adds_own_starts = start_params is None
        record = _core.fit_markov(
            self._design, starts.ravel(), self.k_params, adds_own_starts, em_iter, maxiter
        )
        if not record["converged"]:
            message = "the fit reached no proper maximum; raise maxiter, or let less switch"
            warn(message, ConvergenceWarning)
        if flag("return_params", return_params):
            return record["params"]
        results = self.smooth(record["params"], cov_type=cov_type, cov_kwds=cov_kwds)
        results.mle_retvals = {"converged": record["converged"], "fopt": -results.llf / self.nobs}
        return results

    def _starts(
        self, start_params: ArrayLike | None, search_reps: int, search_scale: float, rng: object
    ) -> Floats:
        """A row for the given or default start, and one for each random start."""
        start = self.start_params if start_params is None else self._as_params(start_params)
        n_random = integer("search_reps", search_reps, 0, _MAX_RANDOM_STARTS)
        scale = checks.positive("search_scale", search_scale)
        starts = np.tile(start, (1 + n_random, 1))
        if n_random > 0:
            self._randomize(starts[1:], scale, _input.generator(rng))
        return starts

    def _randomize(
        self, starts: Floats, scale: float, rng: np.random.Generator | np.random.RandomState
    ) -> None:
        """Give each row any odds, coefficients near those of least squares, and other variances."""
        n_starts = len(starts)
        transitions = rng.dirichlet(np.ones(self.k_regimes), (n_starts, self.k_regimes))
        starts[:, : self._n_transitions] = transitions.swapaxes(1, 2)[:, :-1].reshape(n_starts, -1)

        regression = regress(self.exog, self.endog)
        ssr = regression.residual_products.item()
        half_widths = scale * np.sqrt(ssr * regression.unscaled_covariance.diagonal())[:, None]
        offsets = rng.uniform(-1, 1, (n_starts, *self._coefficient_positions.shape))
        starts[:, self._coefficient_positions] = regression.coefficients + half_widths * offsets

        factors = rng.uniform(*_RANDOM_VARIANCE_FACTORS, (n_starts, self._n_variances))
        starts[:, -self._n_variances :] *= factors

    def _as_params(self, params: ArrayLike) -> Floats:
        return _input.array(params, "params", (self.k_params,)).copy()

    def filter(
        self,
        params: ArrayLike,
        transformed: bool = True,
        cov_type: str | None = None,
        cov_kwds: Keywords | None = None,
        **kwargs: object,
    ) -> MarkovRegressionResults:
        """The results at given parameters, without any estimation. `smooth` is the same method.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`.
        cov_type
            The covariance of the parameters: "opg", the default, from the outer product of the
            scores; "approx" from the numerical Hessian; "robust" for the sandwich of the two; or
            "none" for NaN.
        transformed, cov_kwds, **kwargs
            Not supported: anything but the default raises `NotImplementedError`.

        Returns
        -------
        MarkovRegressionResults
            It has the predicted, the filtered and the smoothed chances of the regimes, and more.
        """
        require_default("transformed", transformed, True)
        refuse_options(kwargs, cov_kwds=cov_kwds or None)
        return MarkovRegressionResults(self, self._as_params(params), cov_type or "opg")

    smooth = filter

    def loglikeobs(self, params: ArrayLike, transformed: bool = True) -> Floats:
        """Each value's term of the log-likelihood.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`.
        transformed
            Not supported: anything but True raises `NotImplementedError`.

        Returns
        -------
        ndarray
            The log of each value's density, given the values before it.
        """
        require_default("transformed", transformed, True)
        return self._loglike_terms(self._as_params(params))

    def predict(
        self,
        params: ArrayLike,
        start: RowKey | None = None,
        end: RowKey | None = None,
        probabilities: str | None = None,
        conditional: bool = False,
    ) -> Floats:
        """The mean of each value within the data, at given parameters.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`.
        start, end
            The first and the last row, as positions or labels.
        probabilities
            Those that weight the regimes: "predicted", "filtered", or by default "smoothed".
        conditional
            Whether to return a row of means for each regime, unweighted.
        """
        return np.asarray(self.filter(params).predict(start, end, probabilities, conditional))

    def loglike(self, params: ArrayLike, transformed: bool = True) -> float:
        """The log-likelihood, by Hamilton's filter.

        Parameters
        ----------
        params
            The parameters, in the order of `param_names`.
        transformed
            Not supported: anything but True raises `NotImplementedError`.

        Returns
        -------
        float
            The log of the density of all the values.
        """
        return float(self.loglikeobs(params, transformed).sum())


def _as_flags(name: str, value: object, n_columns: int) -> list[bool]:
    """A flag for each column, from one flag or from several."""
    listed = value if _input.is_listed(value) else [value] * n_columns
    flags = [flag(name, each) for each in listed]
    if len(flags) != n_columns:
        raise InputError(f"{name} must be one flag or {n_columns} of them, not {len(flags)}")
    return flags


missing_names(globals())
