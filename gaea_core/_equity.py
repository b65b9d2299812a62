"""Measures of how evenly travel time is spread."""

import numpy as np

from gaea_core._arrays import Floats


def gini(values: Floats, weights: Floats) -> float:
    """Return the Gini index of `values`, each held by `weights` people.

    It is the mean absolute difference between two people over twice the mean:
    sum_ij w_i w_j |x_i - x_j| / (2 (sum_i w_i) (sum_i w_i x_i)). 0 is perfect equality.

    >>> gini(np.array([10.0, 30.0]), np.array([1.0, 1.0]))
    0.25
    """
    order = np.argsort(values, kind="stable")
    values, weights = values[order], weights[order]
    total = values @ weights
    if total == 0:
        return 0.0
    people_below_less_above = 2 * np.cumsum(weights) - weights - weights.sum()
    return float((values * weights) @ people_below_less_above / (weights.sum() * total))
