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
    total = values @ weights
    return float((values * weights) @ (rank_weights(values, weights) - 1) / total) if total else 0.0


def rank_weights(values: Floats, weights: Floats) -> Floats:
    """Return twice each value's rank among the people, from 0 for the lowest to 2 for the highest.

    The mean of `values` times these is mean x (1 + Gini); times 2 less these, mean x (1 - Gini).

    >>> rank_weights(np.array([30.0, 10.0]), np.array([1.0, 1.0]))
    array([1.5, 0.5])
    """
    order = np.argsort(values, kind="stable")
    ranks = np.empty(len(values))
    ranks[order] = (2 * np.cumsum(weights[order]) - weights[order]) / weights.sum()
    return ranks


def inequity(utilities: Floats) -> Floats:
    """Return the paper's inequity, sum_g |U_g - mean U|, for groups along the last axis.

    >>> float(inequity(np.array([0.25, 0.5, 0.75])))
    0.5
    """
    groups = np.moveaxis(utilities, -1, 0)
    mean = sum(groups) / len(groups)
    return np.asarray(sum(np.abs(group - mean) for group in groups))
