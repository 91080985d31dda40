"""How today's entries differ from recorded ones, either exactly or within a tolerance."""

import re
from decimal import Decimal

from release.entries import NUMBER

# Another platform's rounding moves the point where an optimiser stops, and with it all that
# follows. These trade the smallest change that is noticed there against false failures.
RELATIVE_TOLERANCE = 1e-5
ABSOLUTE_TOLERANCE = 1e-6
# The figures of an abridged text are means of numbers that may have been rounded for print.
TEXT_TOLERANCE = 1e-4
# A printed number with at least this many digits may be rounded the other way in its last one.
FEWEST_ROUNDED_DIGITS = 3
FLOAT_DIGEST = re.compile(r"~[0-9a-f]{8}")
EXACT_DIGEST = re.compile(r"#[0-9a-f]{8}")
ARRAY_FIGURES = re.compile(r"<([-+.e\d ]+)>")
MOST_DIFFERENCES_SHOWN = 12


def differences(recorded, current, exact):
    """A message for each recorded entry that is now absent or different.

    Entries that are only in `current` are new attributes, and are allowed.
    """
    messages = []
    for path, expected in recorded.items():
        actual = current.get(path)
        if actual == expected:
            continue
        if not exact and actual is not None and is_close(expected, actual):
            continue
        messages.append(f"result{path}\n    recorded: {expected}\n    now:      {actual}")
    return messages


def report(messages):
    """The first few messages as one text."""
    lines = [f"Entries that differ: {len(messages)}", *messages[:MOST_DIFFERENCES_SHOWN]]
    return "\n".join(lines)


def is_close(expected, actual):
    """Whether two entries have the same words, and numbers that agree within the tolerance."""
    if EXACT_DIGEST.findall(expected) != EXACT_DIGEST.findall(actual):
        return False
    expected = EXACT_DIGEST.sub("", FLOAT_DIGEST.sub("", expected))
    actual = EXACT_DIGEST.sub("", FLOAT_DIGEST.sub("", actual))
    if NUMBER.sub(" ", expected).split() != NUMBER.sub(" ", actual).split():
        return False
    expected_numbers = NUMBER.findall(expected)
    actual_numbers = NUMBER.findall(actual)
    if len(expected_numbers) != len(actual_numbers):
        return False
    # One value of an array may be near zero by chance, so the array's size sets the scale.
    sizes = [float(figures.split()[0]) for figures in ARRAY_FIGURES.findall(expected)]
    scale = max(sizes, default=0.0)
    tolerance = TEXT_TOLERANCE if expected.startswith("text") else RELATIVE_TOLERANCE
    pairs = zip(expected_numbers, actual_numbers, strict=True)
    return all(numbers_agree(first, second, scale, tolerance) for first, second in pairs)


def numbers_agree(expected_text, actual_text, scale, tolerance):
    expected = Decimal(expected_text.replace(",", ""))
    distance = abs(Decimal(actual_text.replace(",", "")) - expected)
    written = expected.as_tuple()
    is_rounded = written.exponent < 0 and len(written.digits) >= FEWEST_ROUNDED_DIGITS
    if is_rounded and distance <= Decimal(10) ** written.exponent:
        return True
    return distance <= ABSOLUTE_TOLERANCE + tolerance * max(abs(float(expected)), scale)
