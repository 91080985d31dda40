"""Calls release the GIL, and settings in the environment are checked."""

import os
import subprocess
import sys
import threading

import pytest

from timegrain import montecarlo


def test_other_python_threads_run_during_a_call():
    interval = sys.getswitchinterval()
    finished = []
    worker = threading.Thread(
        target=lambda: finished.append(montecarlo.bridge_sup(1000, 200_000, rng=0))
    )
    # With no forced switches, this thread resumes before the worker ends only if the call lets go.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        resumed_early = not finished
    finally:
        sys.setswitchinterval(interval)
        worker.join()
    assert resumed_early
    assert finished


@pytest.mark.parametrize("name", ["TIMEGRAIN_NUM_THREADS", "TIMEGRAIN_SIMD"])
def test_a_bad_setting_in_the_environment_is_named(name):
    command = [sys.executable, "-c", "import timegrain; timegrain.Arima()"]
    process = subprocess.run(
        command, env=os.environ | {name: "many"}, capture_output=True, text=True
    )
    assert f"InputError: {name} must be" in process.stderr
