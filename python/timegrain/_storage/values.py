"""Objects as JSON. Anything but a plain value is ``{tag: contents}``, with one of a few tags.

The tags and field names are the stored format: they must outlive any renaming in the code.
"""

from __future__ import annotations

import base64
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from timegrain._arima import Arima
from timegrain._arima_fit import ArimaFit
from timegrain._data import Data
from timegrain._dates import Calendar
from timegrain._horizon import Horizon
from timegrain._monitor import Alarm, Monitor
from timegrain._series import Series
from timegrain._storage import labels

_RECORDS: dict[type, str] = {
    Arima: "ar d ma sigma2 mean seasonal_ar seasonal_d seasonal_ma period",
    Alarm: "kind index detected_at magnitude",
    Series: "values index name labels",
    Data: "series spans how exog rows calendar labels futures",
    Calendar: "unit step origin day offset",
    Horizon: "count span how exog_names futures labelled name calendar fine unit",
}
_FIT = "model beta loglike nobs converged _has_mean _exog_names _history _fitted_length"
_FIT_CACHES = "_state _horizon _stderr"


def encode(value: Any) -> Any:
    if isinstance(value, np.generic) and value.dtype.kind in "biufU":
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else {"float": str(value)}
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": encode(list(value))}
    if isinstance(value, dict):
        return {"dict": [[key, encode(item)] for key, item in value.items()]}
    if isinstance(value, np.ndarray):
        little = value.astype(value.dtype.newbyteorder("<"))
        return {"array": [little.dtype.str, base64.b64encode(little.tobytes()).decode()]}
    tag, fields = _parts(value)
    return {tag: {name: encode(item) for name, item in fields.items()}}


def _parts(value: Any) -> tuple[str, dict[str, Any]]:
    if isinstance(value, Monitor):
        return "Monitor", value.__getstate__()
    if isinstance(value, ArimaFit):
        names = f"{_FIT} {_FIT_CACHES}".split()
        fields = {name.lstrip("_"): getattr(value, name) for name in names}
        return "ArimaFit", fields | {"one_calendar": value._horizon.fine is value._horizon.calendar}
    for kind, listed in _RECORDS.items():
        if isinstance(value, kind):
            return kind.__name__, {name: getattr(value, name) for name in listed.split()}
    return labels.parts(value)


def decode(value: Any) -> Any:
    if isinstance(value, list):
        return [decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, contents),) = value.items()
    if isinstance(contents, dict):
        return _BUILDERS[tag](**{name: decode(item) for name, item in contents.items()})
    return _BUILDERS[tag](decode(contents))


def _array(contents: list[str]) -> Any:
    dtype = np.dtype(contents[0])
    values = np.frombuffer(base64.b64decode(contents[1], validate=True), dtype)
    return values.astype(dtype.newbyteorder("="))


def _fit(one_calendar: bool, **fields: Any) -> ArimaFit:
    if one_calendar:
        fields["horizon"] = replace(fields["horizon"], fine=fields["horizon"].calendar)
    fit = ArimaFit(*(fields[name.lstrip("_")] for name in _FIT.split()))
    vars(fit).update({name: fields[name.lstrip("_")] for name in _FIT_CACHES.split()})
    return fit


def _monitor(**state: Any) -> Monitor:
    monitor = Monitor.__new__(Monitor)
    monitor.__setstate__(state)
    return monitor


_BUILDERS: dict[str, Callable[..., Any]] = {
    **{kind.__name__: kind for kind in _RECORDS},
    **labels.BUILDERS,
    **{"float": float, "tuple": tuple, "dict": dict, "array": _array},
    "ArimaFit": _fit,
    "Monitor": _monitor,
}
