"""A stand-in for ``statsmodels.api``, with what time series work needs of it."""

from timegrain._base.lazy import LazyNames as _LazyNames

_names = _LazyNames(
    globals(),
    sources={
        "_core": "__version__",
        "tsa._quantile_plot": "qqplot",
        "tsa._regression.models": "GLSAR OLS",
        "tsa._saving": "load load_pickle",
        "tsa.tsatools": "add_constant",
    },
    modules={"graphics": "graphics.api", "stats": "stats.api", "tools": "tools", "tsa": "tsa.api"},
)
__all__ = _names.public()
__getattr__ = _names.load
__dir__ = _names.listing
