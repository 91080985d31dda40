"""A switching regression at given parameters."""

from __future__ import annotations

import math

import numpy as np

from timegrain import _core
from timegrain._base.cached import cached_property
from timegrain._base.types import Floats, Labelled
from timegrain.tsa._errors import UnsupportedError, refuse_options, require_default, unsupported
from timegrain.tsa._inference import CriterionCounts, Estimates
from timegrain.tsa._input import flag, option
from timegrain.tsa._labels import with_labels
from timegrain.tsa._summary import Summary
from timegrain.tsa._types import LabelledTable, RowKey
from timegrain.tsa.regime_switching._covariance import MARKOV_COV_TYPES, markov_covariance
from timegrain.tsa.regime_switching._specification import MarkovSpecification


class MarkovRegressionResults(Estimates):
    """A switching regression at given parameters, as `MarkovRegression.fit` returns it.

    Series of values are pandas objects if the data were. A transition probability of 0 or 1 has a
    standard error of NaN.

    Parameters
    ----------
    model
        The `MarkovRegression`.
    params
        Its parameters, in the order of its ``param_names``.
    cov_type
        The kind of covariance: "opg", "approx", "robust" or "none".

    Attributes
    ----------
    params, bse, tvalues, pvalues
        The estimates, their standard errors, the ratios of the two, and their p-values.
    llf, aic, aicc, bic, hqic
        The log-likelihood and the information criteria.
    model, data, param_names, cov_type
        The model, its data, the names of the parameters, and the kind of covariance.
    regime_transition
        Entry ``[j, i, 0]`` is the chance of moving from regime i to regime j.
    initial_probabilities
        The long-run share of each regime, which is its chance at the start.
    llf_obs
        Each value's term of the log-likelihood.
    nobs, k_regimes
        The number of values, and of regimes.
    df_resid, use_t
        Infinity and False, since tests use the normal.
    mle_retvals
        After `fit` only: "converged", and "fopt", which is minus the log-likelihood over `nobs`.
    """

    nobs: int
    mle_retvals: dict[str, float]

    def __init__(self, model: MarkovSpecification, params: Floats, cov_type: str) -> None:
        if not isinstance(cov_type, str) or cov_type not in MARKOV_COV_TYPES:
            raise unsupported("cov_type", cov_type)
        self.model = model
        self.data = model.data
        self.param_names = model.param_names
        self._params = params
        self.cov_type = cov_type
        self.nobs = model.nobs
        self.df_resid = math.inf
        self.k_regimes = model.k_regimes

        record = _core.infer_markov(model._design, params, True)
        self.llf_obs = record["loglikes"]
        self.llf = self.llf_obs.sum()
        self._probabilities = {
            "predicted": record["predicted"].reshape(-1, self.k_regimes),
            "filtered": record["filtered"].reshape(-1, self.k_regimes),
            "smoothed": record["smoothed"].reshape(-1, self.k_regimes),
        }
        self.initial_probabilities: Floats = self._probabilities["predicted"][0]
        self.regime_transition = model._transition_matrix(params)[:, :, None]

    @property
    def _criterion_counts(self) -> CriterionCounts:
        return CriterionCounts(len(self._params), self.nobs)

    @cached_property
    def _covariance(self) -> Floats:  # type: ignore[override]
        return markov_covariance(self.model, self._params, self.cov_type)

    @property
    def cov_params_approx(self) -> LabelledTable:
        """The covariance of the estimates, from the numerical Hessian."""
        return self._covariance_of_kind("approx")

    @property
    def cov_params_opg(self) -> LabelledTable:
        """The covariance of the estimates, from the outer product of the scores."""
        return self._covariance_of_kind("opg")

    @property
    def cov_params_robust(self) -> LabelledTable:
        """The covariance of the estimates, from the scores and the Hessian."""
        return self._covariance_of_kind("robust")

    def _covariance_of_kind(self, cov_type: str) -> LabelledTable:
        covariance = markov_covariance(self.model, self._params, cov_type)
        return self._by_parameter(covariance, self.param_names)

    @property
    def expected_durations(self) -> Floats:
        """The mean number of steps for which each regime lasts."""
        with np.errstate(divide="ignore"):
            return 1 / (1 - self.regime_transition[:, :, 0].diagonal())

    @property
    def predicted_marginal_probabilities(self) -> LabelledTable:
        """The chance of each regime (across) at each time (down), given the earlier values."""
        return self.data.by_row(self._probabilities["predicted"])

    @property
    def filtered_marginal_probabilities(self) -> LabelledTable:
        """The chance of each regime (across) at each time (down), given the values so far."""
        return self.data.by_row(self._probabilities["filtered"])

    @property
    def smoothed_marginal_probabilities(self) -> LabelledTable:
        """The chance of each regime (across) at each time (down), given all the values."""
        return self.data.by_row(self._probabilities["smoothed"])

    @property
    def predicted_joint_probabilities(self) -> Floats:
        """The predicted probability of each regime, with each regime before it, at each time."""
        return self._joint_probabilities("predicted")

    @property
    def filtered_joint_probabilities(self) -> Floats:
        """The filtered probability of each regime, with each regime before it, at each time."""
        return self._joint_probabilities("filtered")

    @property
    def smoothed_joint_probabilities(self) -> Floats:
        """The smoothed probability of each regime, with each regime before it, at each time."""
        return self._joint_probabilities("smoothed")

    def _joint_probabilities(self, kind: str) -> Floats:
        """Given the present regime, later values say nothing more about the one before it."""
        earlier = np.vstack([self.initial_probabilities, self._probabilities["filtered"][:-1]])
        predicted = self.regime_transition * earlier.T
        totals = predicted.sum(axis=1, keepdims=True)
        shares = np.divide(predicted, totals, out=np.zeros(predicted.shape), where=totals > 0)
        joint: Floats = shares * self._probabilities[kind].T[:, None]
        return joint

    @property
    def fittedvalues(self) -> Labelled:
        """The regimes' means, weighted by their chances given all the values."""
        return self.predict()

    @property
    def resid(self) -> Labelled:
        """The observations less the fitted values."""
        return self.data.endog - self.predict()

    def predict(
        self,
        start: RowKey | None = None,
        end: RowKey | None = None,
        probabilities: str | None = None,
        conditional: bool = False,
    ) -> Labelled:
        """The regimes' means, weighted by their chances.

        Parameters
        ----------
        start, end
            The first and the last value, as positions or dates within the data. The defaults are
            the first and the last observation.
        probabilities
            What the chances are given: all the values ("smoothed", the default), those so far
            ("filtered"), or the earlier ones ("predicted").
        conditional
            Whether to return each regime's means, in place of weighting them.

        Returns
        -------
        ndarray or Series
            A mean for each value. With `conditional` it is an array with a row for each regime.
        """
        window = self.data.prediction_window(start, end)
        if window.stop > self.nobs:
            raise UnsupportedError("an end past the data is not supported, as in statsmodels")
        kind = option("probabilities", probabilities or "smoothed", *self._probabilities)
        rows = slice(window.start, window.stop)
        means = self.model.exog[rows] @ self._params[self.model._coefficient_positions]
        if flag("conditional", conditional):
            return means.T
        weighted = (means * self._probabilities[kind][rows]).sum(axis=1)
        return with_labels(weighted, self.data.labels(window.start, window.stop))

    def summary(
        self,
        alpha: float = 0.05,
        start: object = None,
        title: str | None = None,
        model_name: str | None = None,
        display_params: bool = True,
    ) -> Summary:
        """Tables of the fit and of the estimates.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.
        title, model_name
            A title and a name for the model, in place of the default ones.
        start, display_params
            Not supported: anything but the default raises `NotImplementedError`.

        Returns
        -------
        Summary
            Print it, or call its ``as_text``, ``as_html`` or ``as_csv``.
        """
        refuse_options(start=start)
        require_default("display_params", display_params, True)
        model_facts = {"Model": model_name or "MarkovRegression", "Regimes": self.k_regimes}
        return self._summary(title or "Markov Switching Model Results", alpha, model_facts)
