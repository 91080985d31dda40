"""What the letters after a column's numbers mean: "1.2K", "12.3 p", "21.7 C" or "45.00 DR".

One cell cannot tell, since B is a billion beside M, and a grade of quality beside A and C.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_POWERS = {
    "k": 3,
    "tsd": 3,
    "m": 6,
    "mn": 6,
    "mio": 6,
    "b": 9,
    "bn": 9,
    "mrd": 9,
    "t": 12,
    "tn": 12,
}
# Alone, these are likelier a unit or a flag than a multiple.
_DOUBTFUL_MULTIPLES = {"m", " m", "b", " b", "t", " t", " K"}
_FLAG = re.compile(r"[bcdefinprsuvz]{1,4}|[A-FIPRSUV]|[PRE]{2}|prov|est|rev")
# As powers of a thousand.
_PREFIXES = {"n": -3, "µ": -2, "μ": -2, "m": -1, "": 0, "k": 1, "K": 1, "M": 2, "G": 3, "T": 4}
_PREFIXED = re.compile(
    r"(?P<prefix>[nµμmkKMGT]?)(?P<binary>i?)(?P<unit>[Bb](?:/s|ps)|B|Wh?|Hz|s|V)"
)
# The letters of a debit, and of a credit.
_SIDES = [("DR", "CR"), ("DB", "CR"), ("D", "C"), ("S", "H")]


class Meaning(NamedTuple):
    """Of one suffix."""

    power: int = 0
    sign: int = 1
    unit: str = ""
    is_flag: bool = False
    factor: float = 1
    """For a unit that is a power of 1024 times the smallest in its column."""


def meanings(suffixes: set[str], *, is_any_bare: bool) -> dict[str, Meaning]:
    """Of each suffix in a column, given whether some of its numbers have none."""
    words = {suffix: suffix.strip().rstrip(".") for suffix in suffixes}
    debit = _debit({word.upper() for word in words.values()}, is_any_bare)
    if debit is not None:
        return {x: Meaning(sign=-1 if word.upper() == debit else 1) for x, word in words.items()}
    scaled = _in_smallest_unit(words)
    if scaled is not None:
        return scaled
    is_one_unit = len(set(words.values())) == 1 and not is_any_bare
    are_multiples = all(word.lower() in _POWERS for word in words.values())
    is_doubtful = len(suffixes) == 1 and suffixes <= _DOUBTFUL_MULTIPLES
    is_grade = is_any_bare and suffixes <= {"B", " B"}
    if are_multiples and not is_doubtful and not is_grade:
        return {x: Meaning(power=_POWERS[word.lower()]) for x, word in words.items()}
    return {
        suffix: Meaning(is_flag=True)
        if _FLAG.fullmatch(word) and not is_one_unit
        else Meaning(unit=word)
        for suffix, word in words.items()
    }


def _in_smallest_unit(words: dict[str, str]) -> dict[str, Meaning] | None:
    """None unless they are one unit with several prefixes, as dashboards write it."""
    matches = {suffix: _PREFIXED.fullmatch(word) for suffix, word in words.items()}
    units = {suffix: match for suffix, match in matches.items() if match}
    if len(set(words.values())) < 2 or len(units) < len(words):
        return None
    is_binary = any(match["binary"] for match in units.values())
    if len({match["unit"] for match in units.values()}) > 1:
        return None
    steps = {suffix: _PREFIXES[match["prefix"]] for suffix, match in units.items()}
    smallest = min(steps, key=steps.__getitem__)
    unit = words[smallest]
    if is_binary:
        return {x: Meaning(unit=unit, factor=1024.0 ** (steps[x] - steps[smallest])) for x in steps}
    return {x: Meaning(unit=unit, power=3 * (steps[x] - steps[smallest])) for x in steps}


def _debit(words: set[str], is_any_bare: bool) -> str | None:
    """The word that makes an amount negative, if all are those of bookkeeping."""
    for debit, credit in _SIDES:
        is_evident = len(debit) > 1
        if words == {debit, credit} and (is_evident or not is_any_bare):
            return debit
        if is_evident and is_any_bare and words in ({debit}, {credit}):
            # The marked amounts go the other way from the rest.
            return next(iter(words))
    return None
