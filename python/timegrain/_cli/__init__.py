"""The `timegrain` command."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from timegrain._base.errors import InputError, MissingExtraError, TimegrainError
from timegrain._cli.parser import parser

_FAILED = 1
_REFUSED = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parser().parse_args(argv)
        # The library loads only now, so that --help is quick.
        from timegrain._cli.commands import run

        run(arguments)
    except (TimegrainError, MemoryError) as error:
        message = str(error) or "there is too little memory"
        print("timegrain:", " ".join(message.split()), file=sys.stderr)
        return _REFUSED if isinstance(error, InputError | MissingExtraError) else _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has left, as `head` does; Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
