"""Covariances of maximum-likelihood estimates, from numerical derivatives."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

from timegrain._base.types import Floats


def jacobian(function: Callable[[Floats], Floats], params: Floats, steps: Floats) -> Floats:
    """The central differences of an array in each parameter, along the first axis."""
    # Adding and subtracting rounds each step to one that the parameter can really take.
    moves = np.diag((params + steps) - params)
    return np.array(
        [(function(params + move) - function(params - move)) / (2 * move.sum()) for move in moves]
    )


def observed_information(
    loglikes: Callable[[Floats], Floats], params: Floats, steps: Floats
) -> Floats:
    """Minus the Hessian of the log-likelihood. `loglikes` takes a row for each set of parameters.

    Second differences are taken along each axis and each sum of two axes. Those at one step and
    at two cancel each other's leading error, which is Richardson's extrapolation.
    """
    n_params = len(params)
    steps = (params + steps) - params
    pairs = np.array(list(combinations(range(n_params), 2)), int).reshape(-1, 2)
    rows, columns = pairs.T
    axes = np.diag(steps)
    moves = np.vstack([axes, axes[rows] + axes[columns]])

    values = loglikes(np.vstack([params, *(params + k * moves for k in (1, -1, 2, -2))]))
    at_one_step, at_two_steps = (values[0] - values[1:]).reshape(2, 2, -1).sum(axis=1)
    curvatures = (16 * at_one_step - at_two_steps) / 12

    information: Floats = np.diag(curvatures[:n_params])
    mixed = (curvatures[n_params:] - curvatures[pairs].sum(axis=1)) / 2
    information[rows, columns] = mixed
    information[columns, rows] = mixed
    return information / steps / steps[:, None]


def invert_information(information: Floats) -> Floats:
    """The inverse, whatever the parameters' units. Directions with no information are left out."""
    if not np.isfinite(information).all():
        return np.full_like(information, np.nan)
    scales = np.sqrt(np.abs(information.diagonal()))
    scales[scales == 0] = 1
    scale_products = np.outer(scales, scales)
    inverse: Floats = np.linalg.pinv(information / scale_products, hermitian=True) / scale_products
    return inverse


def estimate_covariance(
    cov_type: str, scores: Callable[[], Floats], **informations: Callable[[], Floats]
) -> Floats:
    """The covariance of the estimates. Only the derivatives that it needs are computed.

    Parameters
    ----------
    cov_type
        "opg" for the outer product of the scores, the name of one of the `informations`, or
        "robust_" and such a name for the sandwich of the two.
    scores
        Gives the derivative of each observation's log-likelihood, with a row for each parameter.
    **informations
        Each gives an information matrix.
    """
    if cov_type in informations:
        return invert_information(informations[cov_type]())
    gradients = scores()
    if cov_type == "opg":
        return invert_information(gradients @ gradients.T)
    bread = invert_information(informations[cov_type.removeprefix("robust_")]())
    return bread @ gradients @ gradients.T @ bread
