"""Objects as JSON. Anything but a plain value is ``{tag: contents}``, with one of a few tags."""

from __future__ import annotations

import base64
import dataclasses
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

import numpy as np

from timegrain._arima.fitted import ArimaFit
from timegrain._arima.model import Arima
from timegrain._base import stored
from timegrain._base.errors import InputError, MissingExtraError
from timegrain._base.stored import Fields, Stored
from timegrain._changes.monitor import Monitor
from timegrain._io.storage import labels
from timegrain._io.storage.working_week import with_working_week_mended

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from timegrain._base.results import JsonObject, JsonValue

# A file may name these classes and no others.
_RECORD_TAGS = (
    *("Alarm", "Arima", "ArimaFit", "Baseline", "BaselineModel", "Calendar", "Data", "Effects"),
    *("Holidays", "Horizon", "Monitor", "Series"),
    *("Forecaster", "Law", "Predictor", "Shift"),
)


def encode(value: object) -> JsonValue:
    """In the types that JSON has, without loss."""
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
        little_endian = value.astype(value.dtype.newbyteorder("<"))
        text = base64.b64encode(little_endian.tobytes()).decode()
        return {"array": [little_endian.dtype.str, text]}
    tag, fields = _tagged(value)
    return {tag: {name: encode(item) for name, item in fields.items()}}


def decode(value: JsonValue, version: int) -> object:
    """The reverse of `encode`, for a file of this format version."""
    if isinstance(value, list):
        return [decode(item, version) for item in value]
    if not isinstance(value, dict):
        return value
    ((tag, contents),) = value.items()
    if not isinstance(contents, dict):
        return _PLAIN_BUILDERS[tag](decode(contents, version))
    if tag == "Monitor":
        return _monitor(contents, version)
    fields = {name: decode(item, version) for name, item in contents.items()}
    if tag in _RECORD_TAGS:
        return _record(tag, fields, version)
    return labels.BUILDERS[tag](**fields)


def _tagged(value: object) -> labels.Tagged:
    if isinstance(value, ArimaFit):
        return labels.Tagged("ArimaFit", _fit_fields(value))
    if isinstance(value, Monitor):
        return labels.Tagged("Monitor", _monitor_fields(value))
    if isinstance(value, Stored) and stored.tag_of(value) in _RECORD_TAGS:
        return labels.Tagged(stored.tag_of(value), stored.fields_of(value))
    return labels.tagged(value)


def _fit_fields(fit: ArimaFit) -> Fields:
    """A file holds all that the fit can work out, so that loading computes nothing."""
    whole = dataclasses.replace(fit)
    vars(whole).update(fit._caches())
    # JSON cannot say that two fields are one object.
    one_calendar = fit._horizon.fine_calendar is fit._horizon.calendar
    return stored.fields_of(whole) | {"one_calendar": one_calendar}


def _monitor_fields(monitor: Monitor) -> Fields:
    """A calendar that cannot be saved, and that the baseline does without, is left out."""
    fields = stored.fields_of(monitor)
    try:
        encode(fields["calendar"])
    except InputError:
        if fields["baseline"].needs_dates:
            raise
        fields["calendar"] = None
    return fields


def _monitor(contents: JsonObject, version: int) -> Stored:
    """It loads without pandas, and then without its calendar, unless its baseline needs that."""
    fields: Fields = {
        name: decode(x, version) for name, x in contents.items() if name != "calendar"
    }
    try:
        fields["calendar"] = decode(contents.get("calendar"), version)
    except MissingExtraError:
        if fields["baseline"].needs_dates:
            raise
        fields["calendar"] = None
    return _record("Monitor", fields, version)


def _record(tag: str, fields: Fields, version: int) -> Stored:
    one_calendar = fields.pop("one_calendar") if tag == "ArimaFit" else False
    cls = cast("type[Stored]", stored.class_of(tag))
    record = cls.__new__(cls)
    stored.restore(record, fields, version)
    if dataclasses.is_dataclass(record):
        absent = {field.name for field in dataclasses.fields(record)} - set(vars(record))
        if absent:
            raise InputError(f"its {tag} lacks {min(absent).lstrip('_')}")
    if isinstance(record, Arima):
        # The constructor checks the parameters.
        return Arima(**vars(record))
    if isinstance(record, ArimaFit):
        return _finished_fit(record, one_calendar=one_calendar)
    return record


def _finished_fit(fit: ArimaFit, *, one_calendar: bool) -> ArimaFit:
    fit = with_working_week_mended(fit)
    if one_calendar:
        horizon = fit._horizon
        vars(fit)["_horizon"] = dataclasses.replace(horizon, fine_calendar=horizon.calendar)
    return fit


def _array(contents: list[str]) -> NDArray[np.generic]:
    type_name, text = contents
    dtype = np.dtype(type_name)
    if dtype.kind not in "biufMmU":
        raise InputError(f"it has an array of type {dtype}")
    values = np.frombuffer(base64.b64decode(text, validate=True), dtype)
    return values.astype(dtype.newbyteorder("="))


_PLAIN_BUILDERS: dict[str, Callable[..., object]] = {
    "float": float,
    "tuple": tuple,
    "dict": dict,
    "array": _array,
}
