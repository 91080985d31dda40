"""Running code in a process of its own, where a crash or a hang cannot end the tests."""

import subprocess
import sys
import textwrap

import pytest

only_on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="it uses fork, signals and /proc"
)
PRELUDE = """
import os, resource, signal, threading, time, warnings
import numpy as np, timegrain as tg, timegrain.tsa.api as tsa
warnings.simplefilter("ignore")
tg.set_threads(2)
model = tg.Arima([0.5], 0, [0.3])
x = model.simulate(300, rng=0)

def allow_only(megabytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, resource.RLIM_INFINITY))
"""


def output_lines(code):
    """Run the code after `PRELUDE` in a new process, which must end well and silently."""
    program = PRELUDE + textwrap.dedent(code)
    process = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=200
    )
    assert (process.returncode, process.stderr) == (0, ""), process.stdout
    return process.stdout.splitlines()
