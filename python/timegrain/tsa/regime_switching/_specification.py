"""The order of a switching regression's parameters, and the form in which the core takes it."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from timegrain import _core
from timegrain._base.cached import cached_property
from timegrain._base.types import Floats, Integers
from timegrain.tsa._data import ModelData
from timegrain.tsa._stored import StoredWithoutCaches
from timegrain.tsa._types import Names


class MarkovSpecification(StoredWithoutCaches):
    """The part of `MarkovRegression` that its results use, which sets the attributes listed here.

    The parameters are the transition probabilities into each regime but the last, then the
    coefficients, and then the variances.
    """

    _recomputed = ("_design",)

    data: ModelData
    endog: Floats
    endog_names: Hashable
    exog: Floats
    exog_names: Names
    nobs: int
    k_regimes: int
    trend: str
    order: int
    switching_variance: bool
    _switching: list[bool]
    """Whether each column of `exog` has a coefficient for each regime."""

    def _lay_out_params(self) -> None:
        """Name the parameters, and find each regressor's coefficient in each regime among them."""
        regimes = range(self.k_regimes)
        names: Names = [f"p[{i}->{j}]" for j in regimes[:-1] for i in regimes]
        positions = []
        for name, switches in zip(self.exog_names, self._switching, strict=True):
            first = len(names)
            if switches:
                positions.append([first + regime for regime in regimes])
                names += [f"{name}[{regime}]" for regime in regimes]
            else:
                positions.append([first] * self.k_regimes)
                # statsmodels numbers a shared coefficient with the last regime.
                names.append(f"{name}[{regimes[-1]}]")
        if self.switching_variance:
            names += [f"sigma2[{regime}]" for regime in regimes]
        else:
            names.append("sigma2")
        self.param_names = names
        self.k_params = len(names)
        self._coefficient_positions: Integers = np.array(positions, int).reshape(-1, self.k_regimes)

    @property
    def _n_transitions(self) -> int:
        return self.k_regimes * (self.k_regimes - 1)

    @property
    def _n_variances(self) -> int:
        return self.k_regimes if self.switching_variance else 1

    @cached_property
    def _design(self) -> _core.MarkovDesign:
        return {
            "y": self.endog,
            "x": self.exog.ravel(),
            "regimes": self.k_regimes,
            "switching": self._switching,
            "switching_variance": self.switching_variance,
        }

    def _transition_matrix(self, params: Floats) -> Floats:
        """Entry ``[j, i]`` is the chance of moving from regime i to regime j."""
        into_earlier = params[: self._n_transitions].reshape(-1, self.k_regimes)
        return np.vstack([into_earlier, 1 - into_earlier.sum(axis=0)])

    def _loglike_terms(self, params: Floats) -> Floats:
        return _core.infer_markov(self._design, params, False)["loglikes"]
