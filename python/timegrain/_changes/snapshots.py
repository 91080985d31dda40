"""Between what the core knows of a running monitor and the fields that are stored."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from timegrain import _core
    from timegrain._base.stored import Fields

# The stored format holds these as a plain tuple.
_BASELINE_MOMENTS = ("count", "mean", "squares")
# The first release knew of neither.
_WITHOUT_DOUBTS = {"rivals": None, "proportion": None}


def stored(snapshot: _core.Snapshot) -> Fields:
    """The fields "memory" and "suspect"."""
    suspect = snapshot["suspect"]
    return {
        "memory": _stored_knowledge(snapshot["knowledge"]),
        "suspect": suspect and {**suspect, "if_real": _stored_knowledge(suspect["if_real"])},
    }


def restored(fields: Fields) -> _core.Snapshot:
    """The reverse."""
    suspect = fields["suspect"]
    return {
        "knowledge": _restored_knowledge(fields["memory"]),
        "suspect": suspect and suspect | {"if_real": _restored_knowledge(suspect["if_real"])},
    }


def _stored_knowledge(knowledge: _core.KnowledgeRecord) -> Fields:
    fields: Fields = dict(knowledge)
    return fields | {"baseline": tuple(fields["baseline"][name] for name in _BASELINE_MOMENTS)}


def _restored_knowledge(fields: Fields) -> _core.KnowledgeRecord:
    moments = dict(zip(_BASELINE_MOMENTS, fields["baseline"], strict=True))
    return cast("_core.KnowledgeRecord", _WITHOUT_DOUBTS | fields | {"baseline": moments})
