"""The paper's mixing analysis: how fast walkers are absorbed, and the discount that suits that."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import eigs

from gaea_core._graphs.graph import Graph
from gaea_core._graphs.walk import step_chances

_LARGEST_DENSE = 300


def convergence_factor(graph: Graph, group: int) -> float:
    """Return rho: in the long run, the share of a group's unpaid walkers left after one more step.

    It is the spectral radius of the walk among the other nodes that the group can reach, and 1 if
    some of its walkers can never be paid.
    """
    size, chance = len(graph.nodes), step_chances(graph)[0][:, group]
    used = chance > 0
    steps = csr_array((chance[used], (graph.source[used], graph.target[used])), (size, size))
    starts, rewards = np.flatnonzero(graph.start[:, group]), np.flatnonzero(graph.is_reward)
    unpaid = np.isfinite(dijkstra(steps, indices=starts, min_only=True)) & ~graph.is_reward
    if (
        not len(rewards)
        or np.isinf(dijkstra(steps.T, indices=rewards, min_only=True)[unpaid]).any()
    ):
        return 1.0
    # Strong components hold all the cycles, and in each the largest eigenvalue is simple.
    _, component = connected_components(steps, connection="strong")
    cyclic = (np.bincount(component)[component] > 1) | (steps.diagonal() > 0)
    parts = (np.flatnonzero(component == each) for each in np.unique(component[unpaid & cyclic]))
    return max((_spectral_radius(steps[part][:, part]) for part in parts), default=0.0)


def _spectral_radius(block: csr_array) -> float:
    size = block.shape[0]
    if size <= _LARGEST_DENSE:
        return float(np.linalg.eigvals(block.toarray()).real.max())
    values = eigs(block, 1, which="LR", v0=np.ones(size), ncv=64, return_eigenvectors=False)
    return float(values[0].real)


def convergence_steps(factor: float) -> float:
    """Return the paper's T, from T + 1 = 1 / log(1 / rho)."""
    if factor >= 1:
        return math.inf
    return max(0.0, -1 / math.log(factor) - 1) if factor > 0 else 0.0


def discount_bound(factors: list[float]) -> float:
    """Return the paper's limit on the discount, 1 - 1/T, for the group that converges fastest.

    >>> round(discount_bound([math.exp(-1 / 11), 0.99]), 6)
    0.9
    """
    return 1 - 1 / max(1.0, convergence_steps(min(factors)))
