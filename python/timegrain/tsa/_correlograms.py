"""Correlograms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Integers
from timegrain.tsa import _input
from timegrain.tsa._correlations.auto import AcfResult, acf
from timegrain.tsa._correlations.cross import CcfResult, ccf
from timegrain.tsa._correlations.partial import PacfResult, pacf
from timegrain.tsa._correlations.partial_cross import PccfResult, pccf
from timegrain.tsa._input import integer
from timegrain.tsa._labels import column_names
from timegrain.tsa._types import ArrayLike, Lags, PlotStyle

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_GRID_ROW_HEIGHT = 2.4


def _shown_lags(x: ArrayLike, lags: object, zero: bool) -> Integers:
    nobs = len(_input.vector(x, allow_nan=True, min_length=2))
    if lags is None:
        lags = min(math.ceil(10 * math.log10(nobs)), nobs // 2)
    if _input.is_listed(lags):
        return np.array([integer("lags", lag, 0, nobs - 1) for lag in _input.vector(lags, "lags")])
    first = 0 if zero else 1
    return np.arange(first, integer("lags", lags, 1, nobs - 1) + 1)


def plot_acf(
    x: ArrayLike,
    ax: Axes | None = None,
    lags: Lags | None = None,
    *,
    alpha: float | None = 0.05,
    use_vlines: bool = True,
    adjusted: bool = False,
    fft: bool = False,
    missing: str = "none",
    title: str = "Autocorrelation",
    zero: bool = True,
    auto_ylims: bool = False,
    bartlett_confint: bool = True,
    vlines_kwargs: PlotStyle | None = None,
    **kwargs: object,
) -> Figure:
    """Draw the autocorrelations, with the band about zero in which chance would keep them.

    Parameters
    ----------
    x
        The series.
    ax
        The axes to draw in. By default a new figure is made.
    lags
        The longest lag, or a list of the lags to show. The default is ``10 log10(n)``, or half
        the length if that is less.
    alpha
        The chance that a correlation of zero gives an estimate outside the band. None draws no
        band.
    use_vlines
        Whether to draw a stem from zero to each marker.
    adjusted
        Whether each autocovariance is a mean over its pairs, in place of a sum over the length.
    fft
        It has no effect: the quicker method is used, and the result is the same.
    missing
        "none" and "raise" refuse NaN. "drop" closes the gaps. "conservative" keeps them, and
        leaves out the products that involve one.
    auto_ylims
        Whether the vertical axis fits the values, in place of running from -1 to 1.
    bartlett_confint
        Whether the band widens with the lag by Bartlett's formula. If not, it is that of white
        noise.
    title
        The title of the axes.
    zero
        Whether to show lag 0, unless `lags` is a list.
    vlines_kwargs
        Keywords for matplotlib's ``vlines``, which draws the stems.
    **kwargs
        Keywords for matplotlib's ``plot``, which draws the markers.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import plot_acf
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> plot_acf(x, lags=20).savefig("acf.png")
    """
    from timegrain.tsa._plots.correlogram import Correlogram, plot_correlogram

    shown = _shown_lags(x, lags, zero)
    estimates = acf(
        x,
        adjusted=adjusted,
        nlags=int(shown.max()),
        fft=fft,
        alpha=alpha,
        bartlett_confint=bartlett_confint,
        missing=missing,
        result_object=True,
    )
    assert isinstance(estimates, AcfResult)
    return plot_correlogram(
        ax,
        Correlogram(shown, estimates.acf, estimates.confint),
        title,
        stem_style=(vlines_kwargs or {}) if use_vlines else None,
        marker_style=kwargs,
        auto_ylims=auto_ylims,
    )


def plot_pacf(
    x: ArrayLike,
    ax: Axes | None = None,
    lags: Lags | None = None,
    alpha: float | None = 0.05,
    method: str = "ywm",
    use_vlines: bool = True,
    title: str = "Partial Autocorrelation",
    zero: bool = True,
    vlines_kwargs: PlotStyle | None = None,
    **kwargs: object,
) -> Figure:
    """Draw the partial autocorrelations, with the band about zero in which chance would keep them.

    Parameters
    ----------
    x
        The series.
    ax
        The axes to draw in. By default a new figure is made.
    lags
        The longest lag, or a list of the lags to show. The default is ``10 log10(n)``, or half
        the length if that is less.
    alpha
        The chance that a correlation of zero gives an estimate outside the band. None draws no
        band.
    use_vlines
        Whether to draw a stem from zero to each marker.
    method
        The estimator: Yule-Walker on unadjusted ("ywm") or adjusted ("yw") autocovariances, least
        squares ("ols", "ols-inefficient" or "ols-adjusted"), or "burg".
    title
        The title of the axes.
    zero
        Whether to show lag 0, unless `lags` is a list.
    vlines_kwargs
        Keywords for matplotlib's ``vlines``, which draws the stems.
    **kwargs
        Keywords for matplotlib's ``plot``, which draws the markers; and ``auto_ylims=True`` for a
        vertical axis that fits the values.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.api import plot_pacf
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> plot_pacf(x, lags=20).savefig("pacf.png")
    """
    from timegrain.tsa._plots.correlogram import Correlogram, plot_correlogram

    shown = _shown_lags(x, lags, zero)
    auto_ylims = bool(kwargs.pop("auto_ylims", False))
    estimates = pacf(x, int(shown.max()), method, alpha, result_object=True)
    assert isinstance(estimates, PacfResult)
    return plot_correlogram(
        ax,
        Correlogram(shown, estimates.pacf, estimates.confint),
        title,
        stem_style=(vlines_kwargs or {}) if use_vlines else None,
        marker_style=kwargs,
        auto_ylims=auto_ylims,
    )


def plot_ccf(
    x: ArrayLike,
    y: ArrayLike,
    *,
    ax: Axes | None = None,
    lags: Lags | None = None,
    negative_lags: bool = False,
    alpha: float | None = 0.05,
    use_vlines: bool = True,
    adjusted: bool = False,
    fft: bool = False,
    title: str = "Cross-correlation",
    auto_ylims: bool = False,
    vlines_kwargs: PlotStyle | None = None,
    **kwargs: object,
) -> Figure:
    """Draw the correlations of one series with earlier values of another.

    Parameters
    ----------
    x, y
        The later series and the earlier one.
    ax
        The axes to draw in. By default a new figure is made.
    negative_lags
        Whether to show the lags as negative.
    title
        The title of the axes.
    lags
        The longest lag, or a list of the lags to show. The default is ``10 log10(n)``, or half
        the length if that is less.
    alpha
        The chance that a correlation of zero gives an estimate outside the band. None draws no
        band.
    use_vlines
        Whether to draw a stem from zero to each marker.
    adjusted
        Whether each covariance is a mean over its pairs, in place of a sum over the length.
    fft
        It has no effect: the quicker method is used, and the result is the same.
    auto_ylims
        Whether the vertical axis fits the values, in place of running from -1 to 1.
    vlines_kwargs
        Keywords for matplotlib's ``vlines``, which draws the stems.
    **kwargs
        Keywords for matplotlib's ``plot``, which draws the markers.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.graphics.tsaplots import plot_ccf
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> plot_ccf(x[:-3], x[3:], lags=10).savefig("ccf.png")
    """
    from timegrain.tsa._plots.correlogram import Correlogram, plot_correlogram

    shown = _shown_lags(x, lags, zero=True)
    estimates = ccf(
        x, y, adjusted, fft, nlags=int(shown.max()) + 1, alpha=alpha, result_object=True
    )
    assert isinstance(estimates, CcfResult)
    direction = -1 if negative_lags else 1
    return plot_correlogram(
        ax,
        Correlogram(shown, estimates.ccf, estimates.confint, is_cross=True, direction=direction),
        title,
        stem_style=(vlines_kwargs or {}) if use_vlines else None,
        marker_style=kwargs,
        auto_ylims=auto_ylims,
    )


def plot_pccf(
    x: ArrayLike,
    y: ArrayLike,
    *,
    ax: Axes | None = None,
    lags: Lags | None = None,
    method: str = "ywm",
    alpha: float | None = 0.05,
    use_vlines: bool = True,
    title: str = "Partial Cross-correlation",
    auto_ylims: bool = False,
    vlines_kwargs: PlotStyle | None = None,
    **kwargs: object,
) -> Figure:
    """Plot the correlation of `x` with a later `y`, given the values of both that lie between.

    Parameters
    ----------
    x, y
        Two series of one length.
    ax
        The axes to draw in. By default a new figure is made.
    lags
        The longest lag, or a list of the lags to show.
    method
        The estimator: Yule-Walker on unadjusted ("ywm") or adjusted ("yw") covariances, or "ols".
    alpha
        The chance that a correlation of zero gives an estimate outside the band. None draws no
        band.
    use_vlines, vlines_kwargs
        Whether to draw a stem from zero to each marker, and the keywords of those stems.
    title
        The title of the axes.
    auto_ylims
        Whether the vertical axis fits the values, and does not run from -1 to 1.
    **kwargs
        The keywords of the markers.

    Returns
    -------
    Figure
        The figure that was drawn in.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.graphics.tsaplots import plot_pccf
    >>> x, y = np.random.default_rng(0).normal(size=(2, 100))
    >>> figure = plot_pccf(x, y, lags=8)
    """
    from timegrain.tsa._plots.correlogram import Correlogram, plot_correlogram

    shown = _shown_lags(x, lags, zero=False)
    estimates = pccf(x, y, nlags=int(shown.max()), method=method, alpha=alpha, result_object=True)
    assert isinstance(estimates, PccfResult)
    # A correlogram counts from lag 0, at which this one has no value.
    values = np.insert(estimates.pccf, 0, np.nan)
    bounds = None if estimates.confint is None else np.insert(estimates.confint, 0, np.nan, axis=0)
    return plot_correlogram(
        ax,
        Correlogram(shown[shown > 0], values, bounds),
        title,
        stem_style=(vlines_kwargs or {}) if use_vlines else None,
        marker_style=kwargs,
        auto_ylims=auto_ylims,
    )


def plot_accf_grid(
    x: ArrayLike,
    *,
    varnames: Sequence[str] | None = None,
    fig: Figure | None = None,
    lags: Lags | None = None,
    negative_lags: bool = True,
    alpha: float | None = 0.05,
    use_vlines: bool = True,
    adjusted: bool = False,
    fft: bool = False,
    missing: str = "none",
    zero: bool = True,
    auto_ylims: bool = False,
    bartlett_confint: bool = False,
    vlines_kwargs: PlotStyle | None = None,
    **kwargs: object,
) -> Figure:
    """Draw a grid with each series' autocorrelations, and each pair's cross-correlations.

    Parameters
    ----------
    x
        A table with a column for each series.
    varnames
        Their names. By default they are those of the columns.
    fig
        The figure to draw in. By default a new one is made.
    negative_lags
        Whether the panels below the diagonal show their lags as negative.
    missing
        For the autocorrelations: "none" and "raise" refuse NaN, and "drop" closes the gaps.
    zero, bartlett_confint
        Whether the autocorrelations show lag 0, and whether their band widens with the lag.
    lags
        The longest lag, or a list of the lags to show. The default is ``10 log10(n)``, or half
        the length if that is less.
    alpha
        The chance that a correlation of zero gives an estimate outside the band. None draws no
        band.
    use_vlines
        Whether to draw a stem from zero to each marker.
    adjusted
        Whether each covariance is a mean over its pairs, in place of a sum over the length.
    fft
        It has no effect: the quicker method is used, and the result is the same.
    auto_ylims
        Whether the vertical axis fits the values, in place of running from -1 to 1.
    vlines_kwargs
        Keywords for matplotlib's ``vlines``, which draws the stems.
    **kwargs
        Keywords for matplotlib's ``plot``, which draws the markers.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.graphics.tsaplots import plot_accf_grid
    >>> plot_accf_grid(tg.Arima().simulate(200, rng=1).reshape(100, 2)).savefig("grid.png")
    """
    from timegrain.tsa._plots.figures import stacked_figure

    columns = _input.matrix(x, "x", allow_nan=True).T
    size = len(columns)
    names = varnames or column_names(x) or [f"x[{i}]" for i in range(size)]
    if len(names) != size:
        raise InputError(f"x has {size} columns, and varnames {len(names)} names")
    shared: PlotStyle = {
        "lags": lags,
        "alpha": alpha,
        "use_vlines": use_vlines,
        "adjusted": adjusted,
    }
    shared |= {"fft": fft, "auto_ylims": auto_ylims, "vlines_kwargs": vlines_kwargs, **kwargs}
    own: PlotStyle = {"missing": missing, "zero": zero, "bartlett_confint": bartlett_confint}
    figure = fig or stacked_figure(size, _GRID_ROW_HEIGHT)
    for (i, j), ax in np.ndenumerate(figure.subplots(size, size, squeeze=False)):
        if i == j:
            plot_acf(columns[i], ax, title=f"ACF({names[i]})", **own, **shared)
        else:
            title = f"CCF({names[i]}, {names[j]})"
            is_negative = negative_lags and i > j
            plot_ccf(
                columns[i], columns[j], ax=ax, title=title, negative_lags=is_negative, **shared
            )
    return figure
