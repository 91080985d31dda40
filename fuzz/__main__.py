"""Fuzzes the parsers with atheris: `python -m fuzz [--seconds N] [target ...]`.

Each target runs in a process of its own. Its corpus, its log and one input for each distinct fault
are kept in .fuzz/. The exit status is 1 if any fault was found.
"""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
import traceback
import warnings
from pathlib import Path

NAMES = ("times", "numbers", "table", "saved")
FOLDER = Path(".fuzz")
# libFuzzer calls an input that takes longer than this a hang.
SECONDS_TO_HANG = 20
LONGEST_INPUT = 600


def fuzz(name: str, seconds: int) -> None:
    """libFuzzer ends the process itself."""
    import atheris

    with atheris.instrument_imports(include=["timegrain"]):
        from fuzz.targets import TARGETS

    target = TARGETS[name]
    corpus = FOLDER / name / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    faults = FOLDER / name / "faults"

    def run(data: bytes) -> None:
        try:
            target.run(data)
        except Exception as error:
            keep_fault(faults, error, data)

    # An overflow in NumPy gives a wrong answer, with only this to show for it.
    warnings.simplefilter("ignore")
    warnings.simplefilter("error", RuntimeWarning)
    flags = [
        f"-max_total_time={seconds}",
        f"-timeout={SECONDS_TO_HANG}",
        f"-max_len={LONGEST_INPUT}",
    ]
    flags += [f"-artifact_prefix={faults}/", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([name, str(corpus), *flags], run)
    atheris.Fuzz()


def keep_fault(folder: Path, error: Exception, data: bytes) -> None:
    """Keep the shortest input that raises each type of error at each line."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if "timegrain" in Path(frame.filename).parts] or frames[1:2]
    path = folder / f"{type(error).__name__}-{Path(own[-1].filename).stem}-{own[-1].lineno}"
    if not path.exists() or len(data) < path.stat().st_size:
        path.write_bytes(data)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"any of {', '.join(NAMES)} (default: all)")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not set(arguments.targets) <= set(NAMES):
        parser.error(f"the targets are {', '.join(NAMES)}")
    if arguments.here:
        fuzz(arguments.targets[0], arguments.seconds)
    has_failed = False
    for name in arguments.targets or NAMES:
        faults = FOLDER / name / "faults"
        shutil.rmtree(faults, ignore_errors=True)
        faults.mkdir(parents=True)
        command = [sys.executable, "-m", "fuzz", name, f"--seconds={arguments.seconds}", "--here"]
        with open(FOLDER / name / "log", "wb") as log:
            status = subprocess.run(command, stdout=log, stderr=log).returncode
        found = sorted(faults.iterdir())
        print(f"{name}: {len(found)} faults, exit status {status}")
        for path in found:
            print(f"  {path}: {path.read_bytes()[:200]!r}")
        has_failed |= bool(status or found)
    return int(has_failed)


sys.exit(main())
