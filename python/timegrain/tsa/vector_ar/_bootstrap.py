"""The parametric bootstrap of a fitted vector autoregression's impulse responses."""

from __future__ import annotations

import numpy as np

from timegrain._base import checks
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import flag, integer
from timegrain.tsa._least_squares import autoregress
from timegrain.tsa._types import RandomSource
from timegrain.tsa.vector_ar._estimates import VarEstimates, lag_matrices
from timegrain.tsa.vector_ar._matrices import cholesky, ma_matrices, run_recursion
from timegrain.tsa.vector_ar.hypothesis_test_results import ErrorBand


class VarBootstrap(VarEstimates):
    """The methods of `VARResults` that fit the model again to samples simulated from it."""

    def irf_resim(
        self,
        orth: bool = False,
        repl: int = 1000,
        steps: int = 10,
        rng: RandomSource = None,
        burn: int = 100,
        cum: bool = False,
    ) -> Floats:
        """The impulse responses of fits to samples that are simulated with normal errors.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.
        repl
            The number of simulated samples, to each of which the model is fitted again.
        steps
            The last lag of the responses.
        rng
            A seed, a `numpy.random.Generator` or a `RandomState`. None draws from NumPy's
            global generator.
        burn
            The rows to simulate and drop before each sample.
        cum
            Whether to sum the responses up to each lag.

        Returns
        -------
        ndarray
            Entry ``[r, h, i, j]`` is sample r's response of series i, after h steps, to shock j.
        """
        repl = integer("repl", repl, 1)
        steps = integer("steps", steps)
        burn = integer("burn", burn)
        _input.check_size(max(repl * (steps + 1) * self.neqs, burn) * self.neqs, "the simulation")
        exogenous = self.model._exogenous_columns(self.trend)
        generator = _input.generator(rng)
        impact = self._impact_matrix()
        orth = flag("orth", orth)
        # The rows that are dropped all take the offset of the first row.
        offsets = (exogenous @ self.coefs_exog.T)[np.maximum(np.arange(-burn, self.n_totobs), 0)]

        responses = np.empty((repl, steps + 1, self.neqs, self.neqs))
        for i in range(repl):
            errors = generator.standard_normal(offsets.shape) @ impact.T
            sample = run_recursion(self.coefs, offsets + errors, 0)[burn:]
            regression = autoregress(exogenous, sample, range(1, self.k_ar + 1), self.k_ar)
            responses[i] = ma_matrices(lag_matrices(regression, self.k_ar), steps)
            if orth:
                responses[i] = responses[i] @ cholesky(regression.residual_products / self.df_resid)
        return responses.cumsum(axis=1) if flag("cum", cum) else responses

    def irf_errband_mc(
        self,
        orth: bool = False,
        repl: int = 1000,
        steps: int = 10,
        signif: float = 0.05,
        rng: RandomSource = None,
        burn: int = 100,
        cum: bool = False,
    ) -> ErrorBand:
        """Bands for the impulse responses, from the quantiles of fits to simulated samples.

        Parameters
        ----------
        orth
            Whether the shocks are uncorrelated and of one standard deviation, in place of unit
            shocks to each series.
        repl
            The number of simulated samples, to each of which the model is fitted again.
        steps
            The last lag of the responses.
        signif
            The chance that a band misses: 0.05 gives 95% bands.
        rng
            A seed, a `numpy.random.Generator` or a `RandomState`. None draws from NumPy's
            global generator.
        burn
            The rows to simulate and drop before each sample.
        cum
            Whether to sum the responses up to each lag.

        Returns
        -------
        ErrorBand
            The named tuple ``(lower, upper)``. Entry ``[h, i, j]`` of each is for series i, h steps
            after shock j.
        """
        tail = checks.share("signif", signif) / 2
        draws = self.irf_resim(orth, repl, steps, rng, burn, cum)
        lower, upper = np.quantile(draws, [tail, 1 - tail], axis=0, method="closest_observation")
        return ErrorBand(lower, upper)
