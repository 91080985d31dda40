"""The time that the extension takes to build, from nothing and after a small edit."""

from __future__ import annotations

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benches.speed.timing import against
from benches.targets import Figure

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Cost:
    """The seconds that a command takes. Those of CPU count all its threads and children."""

    cpu: float
    elapsed: float


# The last commit whose core was one crate. The aim is half of its cold time.
SINGLE_CRATE_COMMIT = "615b80e"
MOST_COLD_SHARE = 0.5
MOST_REBUILD_CPU = 45
# These would point the clone's build at this checkout, or at what is already compiled.
INHERITED_SETTINGS = ("CARGO_TARGET_DIR", "MAKEFLAGS", "PYTHONPATH", "RUSTC_WRAPPER")


def build() -> Iterator[Figure]:
    """`make demo` in a fresh clone, over the same with the core in one crate; and the seconds to
    build again after one constant in `shifts/` has changed."""
    with tempfile.TemporaryDirectory() as folder:
        clone = cloned(Path(folder) / "now", "HEAD")
        cold = make("demo", clone)
        before = make("demo", cloned(Path(folder) / "before", SINGLE_CRATE_COMMIT))
        yield cold_share("CPU", cold.cpu, before.cpu)
        yield cold_share("elapsed", cold.elapsed, before.elapsed)

        constant = raise_one_constant(clone / "rust/changes/src/shifts")
        rebuild = make("build", clone)
        detail = f"`{constant}` changed; {rebuild.elapsed:.0f} s elapsed"
        yield Figure("`make build`, CPU", rebuild.cpu, most=MOST_REBUILD_CPU, detail=detail)

        repeated = repeated_kernels(clone)
        detail = ", ".join(f"`{name}`" for name in repeated)
        yield Figure("Kernels compiled outside their crate", len(repeated), most=0, detail=detail)


def cloned(folder: Path, commit: str) -> Path:
    """A fresh clone of this commit in the folder."""
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "--quiet", "--detach", commit], cwd=folder, check=True)
    return folder


def cold_share(clock: str, seconds: float, before: float) -> Figure:
    detail = against(seconds, before)
    return Figure(f"`make demo`, {clock}", seconds / before, most=MOST_COLD_SHARE, detail=detail)


def make(target: str, clone: Path) -> Cost:
    """Make a target in the clone, and measure it."""
    environment = {key: value for key, value in os.environ.items() if key not in INHERITED_SETTINGS}
    before = os.times()
    result = subprocess.run(
        ["make", target], cwd=clone, env=environment, capture_output=True, text=True
    )
    after = os.times()
    if result.returncode != 0:
        raise RuntimeError(f"make {target} failed:\n{result.stderr}")
    user = after.children_user - before.children_user
    system = after.children_system - before.children_system
    return Cost(cpu=user + system, elapsed=after.elapsed - before.elapsed)


def raise_one_constant(folder: Path) -> str:
    """Add 1 to the first whole-number constant in a folder's sources, and return its name."""
    for path in sorted(folder.glob("*.rs")):
        source = path.read_text(encoding="utf-8")
        match = re.search(r"const (?P<name>\w+): usize = (?P<value>[\d_]+);", source)
        if match:
            start, end = match.span("value")
            value = int(match["value"]) + 1
            path.write_text(f"{source[:start]}{value}{source[end:]}", encoding="utf-8")
            return match["name"]
    raise LookupError(f"there is no whole-number constant in {folder}")


def repeated_kernels(clone: Path) -> list[str]:
    """The `vectorized!` bodies that a crate compiled although they belong to a lower one.

    The cure for each is an entry in the lower crate's `compile_kernels!`. Only the AVX2 kernels
    are looked at, so the list is empty on other architectures.
    """
    repeated = []
    for library in sorted(clone.glob("target/release/deps/libtimegrain_*.rlib")):
        crate = library.name.removeprefix("lib").partition("-")[0]
        symbols = subprocess.run(
            ["nm", "--demangle", "--defined-only", library], capture_output=True, text=True
        ).stdout
        for kernel in re.findall(r"Avx2>::with_instructions::<(.*)>", symbols):
            if crate not in kernel:
                repeated.append(f"{crate}: {kernel}")
    return repeated


GROUPS = [build]
