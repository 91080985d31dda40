"""Covariances of maximum-likelihood estimates, from numerical derivatives."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

from timegrain._base.types import Floats


def slopes(function: Callable[[Floats], Floats], point: Floats, steps: Floats) -> Floats:
    """The derivative of an array in each parameter, along the first axis."""
    moves = np.diag((point + steps) - point)
    return np.array([(function(point + m) - function(point - m)) / (2 * m.sum()) for m in moves])


def curvature(loglikes: Callable[[Floats], Floats], point: Floats, steps: Floats) -> Floats:
    """Minus the second derivatives. `loglikes` takes rows of parameters.

    Differences at two step sizes cancel each other's leading error.
    """
    size, steps = len(point), (point + steps) - point
    pairs, axes = np.array(list(combinations(range(size), 2)), int).reshape(-1, 2), np.diag(steps)
    moves = np.vstack([axes, axes[pairs[:, 0]] + axes[pairs[:, 1]]])
    values = loglikes(np.vstack([point, *(point + k * moves for k in (1, -1, 2, -2))]))
    near, far = (values[0] - values[1:]).reshape(2, 2, -1).sum(axis=1)
    bends = (16 * near - far) / 12
    matrix = np.diag(bends[:size])
    across = (bends[size:] - bends[pairs].sum(axis=1)) / 2
    matrix[pairs[:, 0], pairs[:, 1]] = matrix[pairs[:, 1], pairs[:, 0]] = across
    return matrix / steps / steps[:, None]


def inverse(information: Floats) -> Floats:
    """Whatever the parameters' units. Directions with no information are left out."""
    if not np.isfinite(information).all():
        return np.full_like(information, np.nan)
    sizes = np.sqrt(np.abs(information.diagonal()))
    sizes[sizes == 0] = 1
    scales = np.outer(sizes, sizes)
    return np.linalg.pinv(information / scales, hermitian=True) / scales


def covariance(
    kind: str, scores: Callable[[], Floats], **informations: Callable[[], Floats]
) -> Floats:
    """From the outer product of the scores ("opg"), from one of the named information matrices,
    or from both in a sandwich ("robust_" and its name)."""
    if kind in informations:
        return inverse(informations[kind]())
    rows = scores()
    if kind == "opg":
        return inverse(rows @ rows.T)
    bread = inverse(informations[kind.removeprefix("robust_")]())
    return bread @ rows @ rows.T @ bread
