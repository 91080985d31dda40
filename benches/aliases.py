"""The types that the benchmarks and the studies share."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
# Work to be timed, with its arguments already bound.
Call = Callable[[], object]
