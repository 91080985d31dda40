"""From text in any encoding to UTF-8."""

from __future__ import annotations

import codecs
import io
import re
from itertools import islice

from timegrain._base.errors import InputError
from timegrain._io.reading.rows import SAMPLE

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 400
# Runs of high bytes, which a Western text seldom has, or bytes that cp1252 leaves undefined.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|(?:[\x80-\xff].){3}|[\x81\x8d\x8f\x90\x9d]")
# The bytes on either side of each run that are looked at, and the lines that a detector gets.
_CONTEXT = 20
_LINES_FOR_DETECTOR = 10**5


def as_utf8(data: bytes, name: str, encoding: str | None, notes: list[str]) -> bytes:
    """The text without its byte-order marks and padding. By default the encoding is inferred."""
    encoding = encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is unknown; an example is cp1252") from None
    except UnicodeError:
        is_binary = b"\0" in data.rstrip(b"\0")
        guess = None if encoding or is_binary else _code_page(data)
        if guess is None:
            raise _not_text(name, encoding) from None
        text = data.decode(guess, "replace")
        notes.append(
            f"The text is not UTF-8, and was read as {guess}; --encoding can name another."
        )
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise _not_text(name, encoding)
    return text.encode(errors="replace")


def _not_text(name: str, encoding: str | None) -> InputError:
    return InputError(
        f"{name} is not a table in {encoding or 'text'}, a workbook or Parquet; "
        "if it is text, name its --encoding"
    )


def _evident_encoding(data: bytes) -> str | None:
    """That of a byte-order mark, or UTF-16 if over a third of the first bytes are zero."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    if 3 * head.count(0) <= len(head):
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _code_page(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    runs = islice(re.finditer(rb"[\x80-\xff]+", data), SAMPLE)
    sample = b"\n".join(data[max(run.start() - _CONTEXT, 0) : run.end() + _CONTEXT] for run in runs)
    # A few accents and signs tell a detector little, and are most often Western.
    if not _NOT_WESTERN.search(sample):
        return "cp1252"
    lines = islice(io.BytesIO(data), _LINES_FOR_DETECTOR)
    evidence = b"".join(line for line in lines if not line.isascii())
    best = from_bytes(evidence or data).best()
    return best.encoding if best else None
