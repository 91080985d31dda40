"""The outcomes of tests on a vector autoregression, and its intervals."""

from __future__ import annotations

from typing import Any, NamedTuple

from timegrain import _core
from timegrain._base import checks
from timegrain._base.types import Floats
from timegrain.tsa._summary import Table

__all__ = [
    "CausalityTestResults",
    "ErrorBand",
    "ForecastInterval",
    "HypothesisTestResults",
    "NormalityTestResults",
    "WhitenessTestResults",
]


class ForecastInterval(NamedTuple):
    point_forecast: Floats
    forc_lower: Floats
    forc_upper: Floats


class ErrorBand(NamedTuple):
    lower: Floats
    upper: Floats


class HypothesisTestResults:
    """A `test_statistic` with its `df`, `pvalue`, `crit_value` and `conclusion` about `h0`.

    A pair of degrees of freedom means the F law, and one means chi-squared.
    """

    def __init__(
        self, statistic: Any, df: Any, signif: float, title: str, h0: str, **more: Any
    ) -> None:
        law, freedom = ("F", df) if isinstance(df, tuple) else ("chi2", (df,))
        self.test_statistic, self.df, self.signif = statistic, df, checks.share("signif", signif)
        self.pvalue = _core.survival(law, statistic, *freedom)
        self.crit_value = _core.upper_quantile(law, signif, *freedom)
        self.conclusion = "fail to reject" if statistic < self.crit_value else "reject"
        self.title, self.h0 = title, f"H_0: {h0}"
        vars(self).update(more)

    def summary(self) -> Table:
        title = f"{self.title}. {self.h0}. At {100 * self.signif:g}%: {self.conclusion} H_0."
        figures = (self.test_statistic, self.crit_value, self.pvalue, self.df)
        return Table([("Test statistic", "Critical value", "p-value", "df"), figures], title)

    def __repr__(self) -> str:
        return f"<{self.h0}: {self.conclusion}, p = {self.pvalue:.3g}>"


class CausalityTestResults(HypothesisTestResults):
    """It also lists the `causing` and the `caused` series."""


class NormalityTestResults(HypothesisTestResults):
    """Of the errors' skewness and kurtosis together."""


class WhitenessTestResults(HypothesisTestResults):
    """It also has the `lags` tested, and whether the statistic is `adjusted`."""
