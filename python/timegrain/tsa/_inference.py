"""What follows from estimates and their covariance."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.distributions import survival
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import none_of, only, unsupported
from timegrain.tsa._summary import Summary, Table, facts


class ContrastResults:
    """A test of linear restrictions: its `statistic` and `pvalue`."""

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def summary(self) -> str:
        names = ("statistic", "pvalue", "df_num", "df_denom")
        shown = (f"{name}={vars(self)[name]}" for name in names if name in vars(self))
        return f"<{vars(self)['distribution']} test: {', '.join(shown)}>"

    __repr__ = summary


class Estimates:
    """The base of the results of one equation."""

    data: ModelData
    param_names: list[Any]
    cov_type: str
    use_t = False
    _params: Floats
    llf: Any
    nobs: Any
    df_resid: Any
    _covariance: Any
    _charged: Any
    """The parameters and the observations that the information criteria count."""

    def _named(self, values: Any, columns: Any = None) -> Any:
        return self.data.by_name(values, self.param_names, columns)

    @cached_property
    def _errors(self) -> Floats:
        variances = np.diagonal(self._covariance)
        return np.sqrt(np.where(variances < 0, np.nan, variances))

    @property
    def _ratios(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._params / self._errors

    @property
    def params(self) -> Any:
        return self._named(self._params.copy())

    @property
    def bse(self) -> Any:
        return self._named(self._errors.copy())

    @property
    def tvalues(self) -> Any:
        return self._named(self._ratios)

    @property
    def pvalues(self) -> Any:
        return self._named(self._two_sided(self._ratios, self.use_t))

    @property
    def aic(self) -> float:
        return float(2 * self._charged[0] - 2 * self.llf)

    @property
    def aicc(self) -> float:
        count, rows = self._charged
        spare = rows - count - 1
        return float(self.aic + 2 * count * (count + 1) / spare) if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        return float(self._charged[0] * np.log(self._charged[1]) - 2 * self.llf)

    @property
    def hqic(self) -> float:
        return float(2 * self._charged[0] * np.log(np.log(self._charged[1])) - 2 * self.llf)

    def cov_params(
        self,
        r_matrix: Any = None,
        column: Any = None,
        scale: Any = None,
        cov_p: Any = None,
        other: Any = None,
    ) -> Any:
        """The covariance of the estimates, or of these combinations of them."""
        none_of(column=column, scale=scale, cov_p=cov_p, other=other)
        if r_matrix is None:
            return self._named(self._covariance.copy(), self.param_names)
        weights, _ = self._restrictions(r_matrix)
        return weights @ self._covariance @ weights.T

    def conf_int(self, alpha: float = 0.05) -> Any:
        """Each estimate's lower and upper bound."""
        law = "t" if self.use_t else "normal"
        margin = _core.upper_quantile(law, checks.share("alpha", alpha) / 2, self.df_resid)
        return self._named(self._params[:, None] + margin * np.outer(self._errors, [-1, 1]))

    def t_test(self, r_matrix: Any, cov_p: Any = None, use_t: bool | None = None) -> Any:
        """Test each row of ``R params = q``, given as `R` or as ``(R, q)``."""
        none_of(cov_p=cov_p)
        (weights, targets), use_t = self._restrictions(r_matrix), self._choice(use_t)
        effect, sd = weights @ self._params, np.sqrt(np.diag(self.cov_params(weights)))
        ratios = (effect - targets) / sd
        return ContrastResults(
            distribution="t" if use_t else "norm",
            effect=effect,
            sd=sd,
            statistic=ratios,
            tvalue=ratios,
            pvalue=np.squeeze(self._two_sided(ratios, use_t)),
            df_denom=self.df_resid,
        )

    def f_test(self, r_matrix: Any, cov_p: Any = None, invcov: Any = None) -> Any:
        """Test all the rows of ``R params = q`` together, against the F law."""
        return self.wald_test(r_matrix, cov_p, invcov, use_f=True)

    def wald_test(
        self,
        r_matrix: Any,
        cov_p: Any = None,
        invcov: Any = None,
        use_f: bool | None = None,
        df_constraints: int | None = None,
        scalar: bool = True,
    ) -> Any:
        """Test all the rows of ``R params = q`` together."""
        none_of(cov_p=cov_p, invcov=invcov, df_constraints=df_constraints)
        only(scalar=(scalar, True))
        weights, targets = self._restrictions(r_matrix)
        covariance = _input.finite_result(self.cov_params(weights), "the covariance")
        sizes = np.sqrt(np.abs(np.diag(covariance))) + 1e-300
        correlations = covariance / sizes / sizes[:, None]
        gaps = (weights @ self._params - targets) / sizes
        count = float(np.linalg.matrix_rank(correlations))
        statistic = gaps @ np.linalg.pinv(correlations) @ gaps
        if not self._choice(use_f):
            pvalue = survival("chi2", statistic, count)
            return ContrastResults(
                distribution="chi2", statistic=statistic, pvalue=pvalue, df_denom=count
            )
        ratio = float(statistic / count) if count else math.nan
        law = ("F", ratio, count, self.df_resid) if self.df_resid < math.inf else None
        return ContrastResults(
            distribution="F",
            statistic=ratio,
            fvalue=ratio,
            pvalue=survival(*law) if law else survival("chi2", statistic, count),
            df_num=count,
            df_denom=self.df_resid,
        )

    def _choice(self, use_t: bool | None) -> bool:
        return self.use_t if use_t is None else _input.flag("use_t", use_t)

    def _two_sided(self, ratios: Floats, use_t: bool) -> Any:
        return 2 * survival("t" if use_t else "normal", np.abs(ratios), self.df_resid)

    def _restrictions(self, given: Any) -> tuple[Floats, Any]:
        if isinstance(given, str) or (isinstance(given, list) and given and type(given[0]) is str):
            raise unsupported("r_matrix", given)
        weights, targets = given if isinstance(given, tuple) and len(given) == 2 else (given, 0)
        weights = np.atleast_2d(_input.array(weights, "r_matrix"))
        if weights.shape[1:] != self._params.shape:
            raise InputError(f"r_matrix must have {len(self._params)} columns, one a parameter")
        return weights, _input.array(
            targets, "q", (len(weights),) if _input.is_listed(targets) else ()
        )

    def _summary(self, title: str, alpha: float, own: dict[str, Any], *more: Table) -> Summary:
        entries = {"Dep. Variable": self.data.name, **own, "Covariance Type": self.cov_type}
        entries |= {"No. Observations": int(self.nobs), "Log Likelihood": float(self.llf)}
        entries |= {"AIC": self.aic, "BIC": self.bic, "HQIC": self.hqic}
        bounds, letter = np.asarray(self.conf_int(alpha)), "t" if self.use_t else "z"
        head = ["", "coef", "std err", letter, f"P>|{letter}|"]
        head += [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
        pvalues = [f"{pvalue:.3f}" for pvalue in self.pvalues]
        columns = (self.param_names, self._params, self._errors, self._ratios, pvalues, *bounds.T)
        return Summary(facts(title, entries), Table([head, *zip(*columns, strict=True)]), *more)
