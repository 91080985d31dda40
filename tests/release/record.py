"""Running a case, and reading and writing what was recorded of it."""

import json
import os
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import timegrain as tg
from release import comparison
from release.arithmetic import fingerprint
from release.entries import attempt, describe
from timegrain import _core

FOLDER = Path(__file__).parent / "results"
RECORDED_INSTRUCTION_SETS = ("scalar", "avx2")
# An entry of at least this length that repeats an earlier one is stored as "@" and that one's path.
SHORTEST_SHARED_ENTRY = 30


@dataclass(frozen=True)
class Recording:
    """The entries of one case under each instruction set, and where they came from."""

    commit: str
    platform: str
    entries: dict[str, dict[str, str]]

    def is_exact_here(self):
        """Whether this platform must give the recorded bits."""
        forced = os.environ.get("TIMEGRAIN_TEST_COMPARE")
        if forced is not None:
            return {"exact": True, "close": False}[forced]
        return self.platform == fingerprint()

    def differences(self, current, instruction_set):
        """A message for each recorded entry that `current` does not match."""
        return comparison.differences(self.entries[instruction_set], current, self.is_exact_here())


def instruction_sets():
    """The recorded instruction sets that this processor has, the fastest last."""
    return [name for name in RECORDED_INSTRUCTION_SETS if name in _core.instruction_sets()]


def run(call, instruction_set, in_full=False):
    """The entries of what a call returns or raises, and of timegrain's warnings meanwhile."""
    _core.set_instruction_set(instruction_set)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        entries = describe(attempt(call), in_full)
    texts = [warning_text(each) for each in caught if isinstance(each.message, tg.TimegrainWarning)]
    entries[" warnings"] = " | ".join(dict.fromkeys(texts))
    return entries


def warning_text(warning):
    text = f"{warning.category.__name__}: {warning.message}"
    if Path(warning.filename).is_relative_to(Path(tg.__file__).parent):
        return f"{text} (attributed to the package, not to its caller)"
    return text


def packed(recording):
    """A recording as it is stored: the scalar entries, and those that differ under AVX2."""
    scalar = recording.entries["scalar"]
    stored = {"commit": recording.commit, "platform": recording.platform}
    stored["scalar"] = with_references(scalar)
    avx2 = recording.entries["avx2"]
    changes = {path: avx2.get(path) for path in scalar | avx2 if avx2.get(path) != scalar.get(path)}
    if changes:
        stored["avx2"] = with_references(changes)
    return stored


def unpacked(stored):
    scalar = without_references(stored["scalar"])
    merged = scalar | without_references(stored.get("avx2", {}))
    avx2 = {path: text for path, text in merged.items() if text is not None}
    return Recording(stored["commit"], stored["platform"], {"scalar": scalar, "avx2": avx2})


def with_references(entries):
    first_paths = {}
    shortened = {}
    for path, text in entries.items():
        shortened[path] = text
        if text in first_paths:
            shortened[path] = f"@{first_paths[text]}"
        elif text is not None and len(text) >= SHORTEST_SHARED_ENTRY:
            first_paths[text] = path
    return shortened


def without_references(entries):
    expanded = {}
    for path, text in entries.items():
        is_reference = text is not None and text.startswith("@")
        expanded[path] = entries[text[1:]] if is_reference else text
    return expanded


@cache
def read(subject):
    """The recordings of a subject, by the name of the case."""
    path = FOLDER / f"{subject}.json"
    if not path.exists():
        return {}
    stored = json.loads(path.read_text(encoding="utf-8"))
    return {name: unpacked(case) for name, case in stored.items()}


def write(subject, recordings):
    """Replace the file of a subject."""
    stored = {name: packed(recordings[name]) for name in sorted(recordings)}
    text = json.dumps(stored, indent=0, ensure_ascii=False)
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{subject}.json").write_text(text + "\n", encoding="utf-8")
    read.cache_clear()
