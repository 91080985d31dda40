"""Errors and warnings, under the names that statsmodels gives them."""

from timegrain._base.errors import ConvergenceWarning
from timegrain._base.lacking import missing_names
from timegrain.tsa._errors import (
    CollinearityWarning,
    EstimationWarning,
    InfeasibleTestError,
    InterpolationWarning,
    MissingDataError,
    SpecificationWarning,
    ValueWarning,
)

__all__ = [
    "CollinearityWarning",
    "ConvergenceWarning",
    "EstimationWarning",
    "InfeasibleTestError",
    "InterpolationWarning",
    "MissingDataError",
    "SpecificationWarning",
    "ValueWarning",
]

missing_names(globals())
