"""An upper bound on the cover model's best score, from its linear relaxation.

    maximise    z
    subject to  z <= piece_k + sum_o weight_ok r_o            for each piece k
                r_o <= t + sum_c max(relief_co - t, 0) x_c    for each origin o and level t >= 0
                sum_c cost_c x_c <= budget,   0 <= x <= 1,   r >= 0

If x is whole, the least right-hand side for an origin is its best relief. HiGHS solves this over a
few candidates and levels, and more of both are added until its duals prove that no other matters.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array

from gaea_core._optimizers.greedy import largest
from gaea_core._support import Floats, Ints, least_of_each, row_of_item

_ENTERING = 60  # The candidates that are added in each round.
# Any duals give a true bound, so stopping early only loosens it.
_CLOSE_ENOUGH = 1e-3
_MOST_ROUNDS = 60


class _Levels(NamedTuple):
    """The constraints on r that are in use: one for each origin o and level t."""

    origin: Ints
    level: Floats


class _Solution(NamedTuple):
    """The best answer over the candidates and levels that are in use."""

    shares: Floats  # x
    claimed_relief: Floats  # r
    piece_duals: Floats  # They add up to 1.
    level_duals: Floats


def relaxed_best(
    relief: csr_array, costs: Ints, model: tuple[Floats, Floats], budget: int, start: Ints
) -> float:
    """Return a score that no choice of the rows of `relief` within `budget` can beat.

    `model` is the pieces and their weights. `start` is the candidates to solve over first.
    """
    pieces, weights = model
    least = pieces.min()
    pieces = pieces - least
    origin_count = len(weights)
    among = start
    levels = _Levels(origin=np.arange(origin_count), level=np.zeros(origin_count))
    bound = np.inf
    for _ in range(_MOST_ROUNDS):
        by_origin = relief[among].T.tocsr()
        solution = _solve(by_origin, levels, costs[among], pieces, weights, budget)

        # The duals put a price on each origin. A candidate is worth what it gives above those.
        prices = np.bincount(levels.origin, solution.level_duals * levels.level, origin_count)
        worth = csr_array(relief.multiply(weights @ solution.piece_duals))
        worth.data = np.maximum(worth.data - prices[worth.indices], 0)
        worth_per_cost = worth.sum(axis=1) / costs
        most_worth = _fractional_best(worth_per_cost, costs, budget)
        bound = min(bound, solution.piece_duals @ pieces + prices.sum() + most_worth)

        # What the solution would score if every level were in use.
        tightest = _tightest_levels(by_origin, solution.shares)
        true_relief = tightest + _above(by_origin, tightest) @ solution.shares
        reached = (pieces + np.minimum(solution.claimed_relief, true_relief) @ weights).min()
        if bound - reached <= _CLOSE_ENOUGH * bound:
            break

        overstated = np.flatnonzero(solution.claimed_relief > true_relief + 1e-6)
        levels = _Levels(
            origin=np.r_[levels.origin, overstated],
            level=np.r_[levels.level, tightest[overstated]],
        )
        worth_per_cost[among] = 0
        among = np.union1d(among, largest(worth_per_cost, _ENTERING))
    return float(least + bound)


def _above(relief: csr_array, levels: Floats) -> csr_array:
    """Return how far each row's entries exceed its level."""
    excess = np.maximum(relief.data - np.repeat(levels, np.diff(relief.indptr)), 0)
    above = csr_array((excess, relief.indices, relief.indptr), shape=relief.shape, copy=True)
    above.eliminate_zeros()
    return above


def _tightest_levels(by_origin: csr_array, shares: Floats) -> Floats:
    """Return the relief at which each origin's shares, from the best down, first add up to 1."""
    origin = row_of_item(by_origin.indptr.astype(np.int64))
    order = np.lexsort((-by_origin.data, origin))
    total = np.append(0, np.cumsum(shares[by_origin.indices[order]]))
    total_for_origin = total[1:] - total[by_origin.indptr[origin]]
    full = np.flatnonzero(total_for_origin >= 1 - 1e-9)
    first = full[least_of_each(origin[full], full)]
    levels = np.zeros(by_origin.shape[0])
    levels[origin[first]] = by_origin.data[order[first]]
    return levels


def _fractional_best(worth_per_cost: Floats, costs: Ints, budget: int) -> float:
    """Return the most that the budget buys, taking candidates whole and the last in part."""
    order = largest(worth_per_cost, budget)
    spent_so_far = np.minimum(np.append(0, np.cumsum(costs[order])), budget)
    return float(np.diff(spent_so_far) @ worth_per_cost[order])


def _solve(
    by_origin: csr_array,
    levels: _Levels,
    costs: Ints,
    pieces: Floats,
    weights: Floats,
    budget: int,
) -> _Solution:
    """Solve the relaxation over some candidates, the columns of `by_origin`, and some levels."""
    from scipy.optimize import linprog  # Slow to import.

    candidate_count = len(costs)
    origin_count = len(weights)
    level_count = len(levels.origin)
    # HiGHS takes tiny coefficients for zero, and one origin's share of a city is small.
    scale = origin_count
    excess = _above(by_origin[levels.origin], levels.level)
    origin_of_level = csr_array(
        (np.ones(level_count), (np.arange(level_count), levels.origin)),
        shape=(level_count, origin_count),
    )
    # The columns are z, x and r. The rows are the pieces, the levels and the budget.
    constraints = block_array(
        [
            [csr_array(np.ones((len(pieces), 1))), None, csr_array(-scale * weights.T)],
            [None, -excess, origin_of_level],
            [None, csr_array(costs[None].astype(np.float64)), None],
        ]
    )
    result = linprog(  # type: ignore[call-overload]
        np.r_[-1, np.zeros(candidate_count + origin_count)],
        A_ub=constraints,
        b_ub=np.r_[scale * pieces, levels.level, budget],
        bounds=[(None, None), *[(0, 1)] * candidate_count, *[(0, None)] * origin_count],
        method="highs",
    )
    if result.x is None:
        raise RuntimeError(f"HiGHS could not solve the relaxation: {result.message}")
    duals = np.maximum(-result.ineqlin.marginals[:-1], 0)
    piece_duals = duals[: len(pieces)]
    return _Solution(
        shares=result.x[1 : 1 + candidate_count],
        claimed_relief=result.x[1 + candidate_count :],
        piece_duals=piece_duals / piece_duals.sum(),
        level_duals=duals[len(pieces) :] / scale,
    )
