"""The jackknife that leaves out a block at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from timegrain._base import checks
from timegrain._base.stored import Reduction
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._errors import ArgumentTypeError
from timegrain.tsa._stored import reduce_tuple
from timegrain.tsa._types import ArrayLike


class JackknifeResult(NamedTuple):
    """A jackknife estimate.

    Attributes
    ----------
    theta_jack
        The statistic, less its estimated bias.
    se
        Its standard error.
    """

    theta_jack: float | Floats
    se: float | Floats

    def __reduce__(self) -> Reduction:
        return reduce_tuple(self)


def block_jackknife(
    x: ArrayLike, statistic: Callable[[Floats], float | Floats], n_blocks: int = -1
) -> JackknifeResult:
    """The bias and the standard error of a statistic, from leaving out each block in turn.

    Parameters
    ----------
    x
        The series.
    statistic
        A function of an array, which returns a number or an array.
    n_blocks
        The number of blocks, which should each outlast the series' memory. -1 makes each value a
        block.

    Returns
    -------
    JackknifeResult
        The named tuple ``(theta_jack, se)``.

    Examples
    --------
    >>> import numpy as np
    >>> from timegrain.tsa.stattools import block_jackknife
    >>> block_jackknife([1, 3, 5, 7], np.mean, 2)
    JackknifeResult(theta_jack=4.0, se=2.0)
    """
    values = _input.vector(x, min_length=2)
    if not callable(statistic):
        raise ArgumentTypeError(f"statistic must be callable, not {checks.quoted(statistic)}")
    is_single = checks.is_integer(n_blocks) and n_blocks == -1
    n_blocks = _input.integer("n_blocks", len(values) if is_single else n_blocks, 2, len(values))
    blocks = np.array_split(np.arange(len(values)), n_blocks)
    with np.errstate(over="ignore", invalid="ignore"):
        partial = np.array([statistic(np.delete(values, block)) for block in blocks], float)
        pseudovalues = n_blocks * np.asarray(statistic(values.copy())) - (n_blocks - 1) * partial
        error = pseudovalues.std(axis=0, ddof=1) / n_blocks**0.5
    _input.finite_result(error, "the standard error")
    estimate = pseudovalues.mean(axis=0)
    if partial.ndim == 1:
        return JackknifeResult(float(estimate), float(error))
    return JackknifeResult(estimate, error)
