"""The outcomes of tests on a vector autoregression, and its intervals."""

from __future__ import annotations

from typing import NamedTuple

from timegrain import _core
from timegrain._base import checks
from timegrain._base.stored import Reduction, Stored
from timegrain._base.types import Floats
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._summary import Table
from timegrain.tsa._types import Names

__all__ = [
    "CausalityTestResults",
    "ErrorBand",
    "ForecastInterval",
    "HypothesisTestResults",
    "NormalityTestResults",
    "WhitenessTestResults",
]


class ForecastInterval(NamedTuple):
    """Forecasts with their intervals. Each part has a row for each step and a column a series.

    Attributes
    ----------
    point_forecast
        The forecasts.
    forc_lower, forc_upper
        Their lower and upper bounds.
    """

    point_forecast: Floats
    forc_lower: Floats
    forc_upper: Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


class ErrorBand(NamedTuple):
    """Bounds on impulse responses.

    Attributes
    ----------
    lower, upper
        Entry ``[h, i, j]`` bounds the response of series i, after h steps, to shock j.
    """

    lower: Floats
    upper: Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


class HypothesisTestResults(Stored):
    """The outcome of a test. A small p-value speaks against its null hypothesis.

    Parameters
    ----------
    statistic
        The test statistic.
    df
        Its degrees of freedom: a pair for the F distribution, or one number for chi-squared.
    signif
        The level of the test: the chance of rejecting a true hypothesis.
    title
        The name of the test.
    h0
        The null hypothesis in words.
    **more
        Further attributes.

    Attributes
    ----------
    test_statistic, df, pvalue
        The statistic, its degrees of freedom, and its p-value.
    signif, crit_value, conclusion
        The level, the critical value at it, and "reject" or "fail to reject".
    title, h0
        The name of the test, and the null hypothesis in words.
    """

    def __init__(
        self,
        statistic: float,
        df: float | tuple[float, float],
        signif: float,
        title: str,
        h0: str,
        **more: object,
    ) -> None:
        distribution = "F" if isinstance(df, tuple) else "chi2"
        degrees_of_freedom = df if isinstance(df, tuple) else (df,)
        self.test_statistic = statistic
        self.df = df
        self.signif = checks.share("signif", signif)
        self.pvalue = _core.survival(distribution, statistic, *degrees_of_freedom)
        self.crit_value = _core.upper_quantile(distribution, signif, *degrees_of_freedom)
        self.conclusion = "fail to reject" if statistic < self.crit_value else "reject"
        self.title = title
        self.h0 = f"H_0: {h0}"
        vars(self).update(more)

    def summary(self) -> Table:
        """Return a table of the figures, under a title that states the conclusion."""
        title = f"{self.title}. {self.h0}. At {100 * self.signif:g}%: {self.conclusion} H_0."
        headings = ("Test statistic", "Critical value", "p-value", "df")
        figures = (self.test_statistic, self.crit_value, self.pvalue, self.df)
        return Table([headings, figures], title)

    def __repr__(self) -> str:
        return f"<{self.h0}: {self.conclusion}, p = {self.pvalue:.3g}>"


class CausalityTestResults(HypothesisTestResults):
    """A test of the null hypothesis that some series do not cause others.

    Parameters
    ----------
    statistic
        The test statistic.
    df
        Its degrees of freedom: a pair for the F distribution, or one number for chi-squared.
    signif
        The level of the test: the chance of rejecting a true hypothesis.
    title
        The name of the test.
    h0
        The null hypothesis in words.
    **more
        Further attributes.

    Attributes
    ----------
    test_statistic, df, pvalue
        The statistic, its degrees of freedom, and its p-value.
    signif, crit_value, conclusion
        The level, the critical value at it, and "reject" or "fail to reject".
    title, h0
        The name of the test, and the null hypothesis in words.
    causing, caused
        The names of the series on each side.
    test, method
        "granger" or "inst" for the kind of causality, and "F" or "Wald" for the statistic.
    """

    causing: Names
    caused: Names
    test: str
    method: str


class NormalityTestResults(HypothesisTestResults):
    """A test of the null hypothesis that the errors have the normal's skewness and kurtosis.

    Parameters
    ----------
    statistic
        The test statistic.
    df
        Its degrees of freedom: a pair for the F distribution, or one number for chi-squared.
    signif
        The level of the test: the chance of rejecting a true hypothesis.
    title
        The name of the test.
    h0
        The null hypothesis in words.
    **more
        Further attributes.

    Attributes
    ----------
    test_statistic, df, pvalue
        The statistic, its degrees of freedom, and its p-value.
    signif, crit_value, conclusion
        The level, the critical value at it, and "reject" or "fail to reject".
    title, h0
        The name of the test, and the null hypothesis in words.
    method
        The name of the statistic.
    """

    method: str


class WhitenessTestResults(HypothesisTestResults):
    """A test of the null hypothesis that the errors are uncorrelated across time.

    Parameters
    ----------
    statistic
        The test statistic.
    df
        Its degrees of freedom: a pair for the F distribution, or one number for chi-squared.
    signif
        The level of the test: the chance of rejecting a true hypothesis.
    title
        The name of the test.
    h0
        The null hypothesis in words.
    **more
        Further attributes.

    Attributes
    ----------
    test_statistic, df, pvalue
        The statistic, its degrees of freedom, and its p-value.
    signif, crit_value, conclusion
        The level, the critical value at it, and "reject" or "fail to reject".
    title, h0
        The name of the test, and the null hypothesis in words.
    lags, adjusted, method
        The longest lag tested, whether the statistic is adjusted for small samples, and its name.
    """

    lags: int
    adjusted: bool
    method: str
