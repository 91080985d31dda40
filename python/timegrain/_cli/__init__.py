"""The `timegrain` command."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from timegrain._cli.parser import parser
from timegrain._errors import InputError, MissingExtraError, TimegrainError


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = parser().parse_args(argv)
        from timegrain._cli.job import run

        run(arguments)
    except (TimegrainError, MemoryError) as error:
        print("timegrain:", *(str(error) or "there is too little memory").split(), file=sys.stderr)
        return 2 if isinstance(error, InputError | MissingExtraError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has left, as `head` does; Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
