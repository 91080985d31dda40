"""Finding the maximum of an ARIMA or SARIMAX model's likelihood."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain._input.request import Request
from timegrain.tsa._columns import differences
from timegrain.tsa._errors import CollinearityWarning, EstimationWarning, warn
from timegrain.tsa.arima._engine import Form, Observations, Regressor
from timegrain.tsa.arima._specification import ArimaSpecification


class Maximum(NamedTuple):
    """Where a search ended. `beta` has only the regressors that it was given."""

    beta: list[float]
    coefficients: list[float]
    sigma2: float
    converged: bool


class _Problem(NamedTuple):
    """A series with the regressors that can be told apart."""

    form: Form
    values: Floats
    regressors: list[Regressor]
    n_inner: int
    """How many of the first regressors are terms of the autoregression."""
    has_constant: bool
    """Whether the first regressor is the trend's constant."""

    @property
    def is_plain(self) -> bool:
        """Whether it is a regression with stationary errors that have every lag up to the last."""
        return (
            self.form.start is None and not self.form.has_gaps and self.n_inner <= self.has_constant
        )


def maximize(model: ArimaSpecification, start: Floats | None) -> tuple[Floats, bool]:
    """The estimates, and whether the search converged. It also begins at `start`, if given."""
    is_kept = model._is_identified
    names = model.param_names[: len(is_kept)]
    if not is_kept.all():
        dropped = ", ".join(
            str(name) for name, kept in zip(names, is_kept, strict=True) if not kept
        )
        warn(
            f"the coefficient of {dropped} cannot be estimated and is set to 0: after any "
            "differences, it is zero or a combination of the other regressors",
            CollinearityWarning,
        )
    columns = zip(names, model._regressors.T.copy(), is_kept, strict=True)
    n_powers = int(is_kept[: len(model._exponents)].sum())
    is_inner = model._has_inner_trend and not model.hamilton_representation
    problem = _Problem(
        form=model._form,
        values=model.data.endog,
        regressors=[Regressor(str(name), values) for name, values, kept in columns if kept],
        n_inner=n_powers if is_inner else 0,
        has_constant=0 in model._exponents,
    )
    maximum = _search(problem, [] if start is None else [model._split(start).coefficients.tolist()])
    estimates = np.array(maximum.beta)
    if model.hamilton_representation:
        estimates[:n_powers] *= problem.form.ar_at_one(np.array(maximum.coefficients))
    beta = np.zeros(len(is_kept))
    beta[is_kept] = estimates
    return np.array([*beta, *maximum.coefficients, maximum.sigma2]), maximum.converged


def rough_params(model: ArimaSpecification) -> Floats:
    """Those of the least-squares regression of the differences, with white noise for errors."""
    form = model._form
    n_inner = len(model._exponents) if model._has_inner_trend else 0
    table = np.column_stack([model._regressors[:, n_inner:], model.data.endog])
    table = differences(table, form.d, form.seasonal_d, form.period)
    table = np.hstack([model._regressors[: len(table), :n_inner], table])
    table = table[~np.isnan(table[:, -1])]
    beta = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=None)[0]
    residuals = table[:, -1] - table[:, :-1] @ beta
    variance = residuals @ residuals / max(len(residuals), 1)
    return np.array([*beta, *np.zeros(form.n_coefficients), variance or 1.0])


def _search(problem: _Problem, starts: list[list[float]]) -> Maximum:
    if problem.is_plain and not starts:
        return _plain_maximum(problem)
    form = problem.form
    plain = None
    if not form.has_gaps:
        try:
            plain = _plain_maximum(problem)
            starts = [plain.coefficients, *starts]
        except InputError:
            # A series that no stationary model suits may still have a maximum from other starts.
            pass
    n_counted = np.count_nonzero(
        ~np.isnan(problem.values[form.start.n_burned if form.start else 0 :])
    )
    if form.start and n_counted <= form.n_coefficients + len(problem.regressors):
        warn(
            f"Too few values: the likelihood leaves out the first {form.start.n_burned}, and keeps "
            f"{n_counted}. The estimates are those of enforce_stationarity=True",
            EstimationWarning,
        )
        exact = form._replace(start=None, is_stationary=True)
        return _search(problem._replace(form=exact), [])
    x = Observations(problem.values, problem.regressors)
    return Maximum(**_core.fit_sarimax(form, x, problem.n_inner, starts))


def _plain_maximum(problem: _Problem) -> Maximum:
    """By the search for a global maximum. It is only near that of a problem that is not plain."""
    form = problem.form
    regressors = list(problem.regressors)
    zeros = [0.0] * form.n_coefficients
    for i in range(problem.has_constant, problem.n_inner):
        name, values = regressors[i]
        regressors[i] = Regressor(name, _core.sarimax_trend(form, zeros, values))
    if problem.has_constant:
        # The engine estimates the constant as the mean of the errors' differences.
        del regressors[0]
    p, q, seasonal_p, seasonal_q = map(len, form.lags)
    seasonal_order = (seasonal_p, form.seasonal_d, seasonal_q)
    request = Request((p, form.d, q), seasonal_order, form.period, mean=problem.has_constant)
    record = _core.fit(Observations(problem.values, regressors), request)
    model = record["model"]
    coefficients = [*model["ar"], *model["ma"], *model["seasonal_ar"], *model["seasonal_ma"]]
    beta = record["beta"].tolist()
    if problem.has_constant:
        factor = form.ar_at_one(np.array(coefficients)) if problem.n_inner else 1.0
        beta.insert(0, model["mean"] * factor)
    return Maximum(beta, coefficients, model["sigma2"], record["converged"])
