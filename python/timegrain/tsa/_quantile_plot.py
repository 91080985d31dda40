"""The public quantile plot."""

from __future__ import annotations

from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import require_default
from timegrain.tsa._input import flag
from timegrain.tsa._types import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_QUARTILES = (0.25, 0.75)


def qqplot(
    data: ArrayLike,
    dist: Any = None,
    distargs: tuple[float, ...] = (),
    a: float = 0,
    loc: float = 0,
    scale: float = 1,
    fit: bool = False,
    line: str | None = None,
    ax: Axes | None = None,
    **plotkwargs: object,
) -> Figure:
    """Draw the sorted values against the quantiles of a normal distribution.

    Parameters
    ----------
    data
        The values, such as a fit's residuals.
    dist, distargs
        Not supported: anything but SciPy's ``norm`` with no arguments raises `NotImplementedError`.
    a
        The i-th of n values is set against the quantile at ``(i - a) / (n + 1 - 2 a)``.
    loc, scale
        The mean and the standard deviation of the distribution.
    fit
        Whether to standardise the values first, and to use the standard normal.
    line
        A line to compare with: "45" for equality, "s" for the values' mean and deviation, "r" for
        their regression, or "q" through their quartiles. By default there is none.
    ax
        The axes to draw in. By default a new figure is made.
    **plotkwargs
        Keywords for matplotlib's ``plot``, and ``xlabel`` and ``ylabel``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> import timegrain.api as sm
    >>> sm.qqplot(tg.Arima().simulate(200, rng=1), line="s").savefig("quantiles.png")
    """
    from timegrain.tsa._plots.quantiles import plot_against_quantiles

    require_default("dist", getattr(dist, "name", dist) or "norm", "norm")
    require_default("distargs", distargs, ())
    values = np.sort(_input.vector(data, "data", min_length=2))
    normal = NormalDist(checks.number("loc", loc), checks.positive("scale", scale))
    if flag("fit", fit):
        values = (values - values.mean()) / (values.std() or 1)
        normal = NormalDist()
    if not 0 <= checks.number("a", a) < 1:
        raise InputError(f"a must be at least 0 and below 1, not {a}")
    shares = (np.arange(1, len(values) + 1) - a) / (len(values) + 1 - 2 * a)
    quantiles = np.array([*map(normal.inv_cdf, shares)])
    reference = None if line is None else _line(line, quantiles, values, normal)
    return plot_against_quantiles(ax, quantiles, values, reference, plotkwargs)


def _line(kind: object, quantiles: Floats, values: Floats, normal: NormalDist) -> Floats:
    """Its height at each quantile."""
    kind = checks.option("line", kind, "45", "s", "r", "q")
    if kind == "45":
        return quantiles
    if kind == "s":
        return float(values.mean()) + float(values.std()) * quantiles
    if kind == "r":
        slope, intercept = np.polyfit(quantiles, values, 1)
    else:
        quartiles = [*map(normal.inv_cdf, _QUARTILES)]
        slope, intercept = np.polyfit(quartiles, np.quantile(values, _QUARTILES), 1)
    return float(intercept) + float(slope) * quantiles
