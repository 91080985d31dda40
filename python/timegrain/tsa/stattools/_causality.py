"""Granger's tests of whether one series helps to predict another."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import InfeasibleTestError, compatible_class, require_default
from timegrain.tsa._input import MAX_LAGS, integer
from timegrain.tsa._probability import tail_probability
from timegrain.tsa._types import ArrayLike, Lags
from timegrain.tsa.tsatools import lagmat2ds

if TYPE_CHECKING:
    from timegrain.tsa._regression.results import RegressionResults

_Tests: TypeAlias = dict[str, tuple[float, ...]]
_TestsAndFits: TypeAlias = "tuple[_Tests, list[RegressionResults | Floats]]"

# Each lag costs a row and adds two regressors.
_ROWS_PER_LAG = 3


def grangercausalitytests(
    x: ArrayLike, maxlag: Lags, addconst: bool = True
) -> dict[int, _TestsAndFits]:
    """Test whether the past of the second column helps to predict the first.

    A small p-value speaks for such Granger causality.

    Parameters
    ----------
    x
        Two columns: the series to predict, and then its possible cause.
    maxlag
        The most lags, to test with each number from 1; or a list of the numbers to test with.
    addconst
        It must be True: the regressions always have a constant.

    Returns
    -------
    dict
        For each number of lags, a pair. Its first part is a dict of four tests: "ssr_ftest" and
        "params_ftest" are ``(F, pvalue, df_denom, df_num)``, and "ssr_chi2test" and "lrtest" are
        ``(statistic, pvalue, df)``. Its second part lists the fit without the cause, the fit with
        it, and the matrix of restrictions.

    References
    ----------
    Granger (1969), Investigating causal relations by econometric models and cross-spectral
    methods, Econometrica 37.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.stattools import grangercausalitytests
    >>> cause, noise = np.random.default_rng(1).normal(size=(2, 200))
    >>> effect = np.roll(cause, 1) + noise
    >>> tests, fits = grangercausalitytests(np.column_stack([effect, cause]), 1)[1]
    >>> print(tests["ssr_ftest"][1] < 0.01)
    True
    """
    require_default("addconst", addconst, True)
    values = _input.matrix(x, "x")
    if values.shape[1] != 2:
        raise InputError(f"x must have two columns, not {values.shape[1]}")
    limit = min(len(values) - 2, MAX_LAGS) // _ROWS_PER_LAG
    if _input.is_listed(maxlag):
        orders = [integer("maxlag", order, 1, limit) for order in maxlag]
    else:
        orders = list(range(1, integer("maxlag", maxlag, 1, limit) + 1))
    return {order: _test_order(values, order) for order in orders}


def _test_order(values: Floats, order: int) -> _TestsAndFits:
    # The other functions of stattools should not wait for the regression models to load.
    from timegrain.tsa._regression.models import OLS

    table = lagmat2ds(values, order, trim="both", dropex=1)
    response = table[:, 0]
    lagged = table[:, 1:]
    if (lagged == lagged[0]).all(axis=0).any():
        message = "a column of x is constant, so there is no test"
        raise compatible_class(InfeasibleTestError)(message)
    constant = np.ones((len(table), 1))
    restricted = OLS(response, np.hstack([lagged[:, :order], constant])).fit()
    full = OLS(response, np.hstack([lagged, constant])).fit()
    if full.ssr <= np.finfo(float).eps * full.centered_tss or not full.centered_tss:
        message = "the lags predict x exactly, so there is no test"
        raise compatible_class(InfeasibleTestError)(message)
    restrictions = np.eye(order, 2 * order + 1, order)
    return _compare_fits(restricted, full, restrictions), [restricted, full, restrictions]


def _compare_fits(
    restricted: RegressionResults, full: RegressionResults, restrictions: Floats
) -> _Tests:
    df_num = len(restrictions)
    df_denom = full.df_resid
    excess_ssr = (restricted.ssr - full.ssr) / full.ssr
    fvalue = excess_ssr * df_denom / df_num
    chi2 = restricted.nobs * excess_ssr
    likelihood_ratio = 2 * (full.llf - restricted.llf)
    wald = full.f_test(restrictions)
    return {
        "ssr_ftest": (fvalue, tail_probability("F", fvalue, df_num, df_denom), df_denom, df_num),
        "ssr_chi2test": (chi2, tail_probability("chi2", chi2, df_num), df_num),
        "lrtest": (likelihood_ratio, tail_probability("chi2", likelihood_ratio, df_num), df_num),
        "params_ftest": (wald.fvalue, cast("float", wald.pvalue), df_denom, wald.df_num),
    }
