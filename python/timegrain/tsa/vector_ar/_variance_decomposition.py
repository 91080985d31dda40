"""The shares of forecast error variance that each shock accounts for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._input import integer
from timegrain.tsa._summary import Summary, Table
from timegrain.tsa._types import ArrayLike, FigureSize
from timegrain.tsa.vector_ar._estimates import VarEstimates

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FEVD(Stored):
    """A forecast error variance decomposition, as `VARResults.fevd` returns it.

    Parameters
    ----------
    model
        The results of a `VAR`.
    P
        The immediate effects of the uncorrelated shocks. The default is the Cholesky factor of the
        errors' covariance, for which the order of the series matters.
    periods
        The longest horizon.

    Attributes
    ----------
    decomp
        Entry ``[i, h, j]`` is shock j's share of series i's error variance, h + 1 steps ahead.
    orth_irfs
        Entry ``[h, i, j]`` is the response of series i, after h steps, to shock j.
    model, periods
        The arguments.
    names, neqs
        The names of the series, and their number.
    """

    def __init__(self, model: VarEstimates, P: ArrayLike | None = None, periods: int = 10) -> None:
        self.model = model
        self.neqs = model.neqs
        self.names = model.names
        self.periods = integer("periods", periods, 1)
        self.orth_irfs = model.orth_ma_rep(self.periods, P)
        variances = model.mse(self.periods).diagonal(axis1=1, axis2=2)[:, :, None]
        contributions = (self.orth_irfs[:-1] ** 2).cumsum(axis=0)
        self.decomp: Floats = (contributions / variances).swapaxes(0, 1)

    def summary(self) -> None:
        """Print a table for each series, with each shock's share at each horizon."""
        tables = []
        for name, shares in zip(self.names, self.decomp, strict=True):
            rows = [(horizon, *row) for horizon, row in enumerate(shares)]
            tables.append(Table([("", *self.names), *rows], f"FEVD for {name}"))
        print(Summary(*tables))

    def plot(
        self, periods: int | None = None, figsize: FigureSize = (10, 10), **plot_kwds: object
    ) -> Figure:
        """Draw the shares as stacked bars, with a panel for each series.

        Parameters
        ----------
        periods
            The longest horizon to draw. By default all are drawn.
        figsize
            The width and height of the figure, in inches.
        **plot_kwds
            Keywords for matplotlib's ``bar``.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from timegrain.tsa._plots.var import plot_shares

        periods = self.periods if periods is None else integer("periods", periods, 1, self.periods)
        return plot_shares(self.decomp[:, :periods], self.names, figsize, plot_kwds)
