"""A fingerprint of this platform's floating-point arithmetic, made without timegrain."""

import math
import platform
from functools import cache

import numpy as np

from release.entries import digest
from release.inputs import noise, uniform

# Libraries disagree on the last bit for a few arguments in a thousand, so many are tried.
ARGUMENTS = 5000


def c_library_results(arguments):
    functions = [math.exp, math.log, math.log1p, math.expm1, math.sin, math.cos, math.tanh]
    functions += [math.atan, math.erfc, lambda x: x**0.37]
    return [np.array([function(x) for x in arguments.tolist()]) for function in functions]


def numpy_results(arguments):
    functions = [np.exp, np.log, np.log1p, np.sin, np.cos, np.arctan, np.sum, np.fft.rfft]
    return [np.asarray(function(arguments)) for function in functions] + [arguments**0.37]


def linear_algebra_results():
    tall = noise(60 * 7).reshape(60, 7) / 3
    square = tall.T @ tall
    return [
        square,
        tall @ square[0],
        np.asarray(tall[:, 0].copy() @ tall[:, 1].copy()),
        np.linalg.inv(square),
        np.linalg.cholesky(square),
        np.linalg.eigvals(tall[:7]),
        np.linalg.pinv(tall),
    ]


@cache
def fingerprint():
    """Platforms with the same fingerprint are expected to give the same bits."""
    arguments = 9.7 * uniform(ARGUMENTS)
    results = c_library_results(arguments) + numpy_results(arguments) + linear_algebra_results()
    bits = b"".join(result.tobytes() for result in results)
    return f"{platform.machine()}-{digest(bits)}"
