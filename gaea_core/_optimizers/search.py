"""Greedy search: take the move with the best gain for its cost, until none is affordable.

A move adds a candidate, or puts it in the place of its one selected rival. Gains are estimates,
brought up to date only for the most promising moves; a move is kept only if the exact score rises.
"""

from dataclasses import dataclass, replace

import numpy as np

from gaea_core._arrays import Bools, Floats, Ints
from gaea_core._optimizers.objectives import Objective
from gaea_core._optimizers.problem import Problem, Selection

_REFRESHED_AT_ONCE = 200
_LEAST_GAIN = 1e-9
# A swap must add this share of what the average selected candidate gains. Smaller ones would each
# cost an exact evaluation, and mostly undo one another.
_LEAST_SWAP_SHARE = 0.05
_NONE, _SEVERAL = -1, -2


@dataclass(frozen=True, kw_only=True, eq=False)
class _State:
    selection: Selection
    cost: int
    utilities: Floats
    gains: Floats  # Of each candidate's move, as last estimated.
    refuted: Bools  # Moves that the exact score showed to be no gain.


class Search:
    """Answers any number of budgets, each as if it were the only one asked. Not thread-safe."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self._problem = problem
        self._objective = objective
        self._rivals: dict[int, Ints] = {}
        count, nothing = len(problem.costs), Selection()
        start = _State(
            selection=nothing,
            cost=0,
            utilities=problem.utilities(nothing),
            gains=problem.marginal_gains(nothing, np.arange(count)),
            refuted=np.zeros(count, np.bool_),
        )
        # The moves made with no limit on spending. Every budget shares the first of them.
        self._unlimited = [start]
        self._exhausted = False

    def select(self, budget: int) -> Selection:
        """Return candidates that cost at most `budget` together."""
        path = self._unlimited
        while not self._exhausted and path[-1].cost <= budget:
            if step := self._best_move(path[-1], np.inf):
                path.append(step)
            else:
                self._exhausted = True
        affordable = next((n for n, each in enumerate(path) if each.cost > budget), len(path))
        state = path[affordable - 1]
        while step := self._best_move(state, budget):
            state = step
        return state.selection

    def _best_move(self, state: _State, budget: float) -> _State | None:
        state = replace(state, gains=state.gains.copy(), refuted=state.refuted.copy())
        displaces = self._displaced(state.selection)
        costs = self._problem.costs
        extra_cost = costs - np.where(displaces >= 0, costs[np.maximum(displaces, 0)], 0)
        is_open = (displaces != _SEVERAL) & ~state.refuted & (state.cost + extra_cost <= budget)
        is_open[list(state.selection)] = False
        is_fresh = np.zeros(len(costs), np.bool_)
        score = self._objective(state.utilities)
        gained = score - self._objective(self._unlimited[0].utilities)
        least_swap_gain = _LEAST_SWAP_SHARE * gained / max(1, len(state.selection))
        least_gain = _LEAST_GAIN + least_swap_gain * (displaces >= 0)
        # A swap that adds no cost is ranked as if it cost one unit.
        ranking_cost = np.maximum(extra_cost, 1)
        while True:
            gain = self._objective(state.utilities + state.gains) - score
            moves = np.flatnonzero(is_open & (gain > least_gain))
            if not len(moves):
                return None
            value = gain[moves] / ranking_cost[moves]
            best = int(moves[value.argmax()])
            if not is_fresh[best]:
                alike = ~is_fresh[moves] & (displaces[moves] == displaces[best])
                stale = moves[alike][np.argsort(-value[alike], kind="stable")[:_REFRESHED_AT_ONCE]]
                state.gains[stale] = self._estimate(state.selection, int(displaces[best]), stale)
                is_fresh[stale] = True
                continue
            rest = state.selection - {int(displaces[best])}
            utilities = self._problem.utilities(rest | {best})
            if self._objective(utilities) > score + _LEAST_GAIN:
                self._price_swaps(state.gains, rest, best)
                cost = state.cost + int(extra_cost[best])
                return replace(state, selection=rest | {best}, cost=cost, utilities=utilities)
            state.refuted[best], is_open[best] = True, False

    def _displaced(self, selection: Selection) -> Ints:
        """Return the selected rival of each candidate, or _NONE, or _SEVERAL."""
        displaces = np.full(len(self._problem.costs), _NONE)
        for selected in selection:
            rivals = self._rivals_of(selected)
            displaces[rivals] = np.where(displaces[rivals] == _NONE, selected, _SEVERAL)
        return displaces

    def _estimate(self, selection: Selection, displaced: int, among: Ints) -> Floats:
        if displaced == _NONE:
            return self._problem.marginal_gains(selection, among)
        gains = self._problem.marginal_gains(selection - {displaced}, np.append(among, displaced))
        return gains[:-1] - gains[-1:]

    def _price_swaps(self, gains: Floats, rest: Selection, chosen: int) -> None:
        """From now on a rival of `chosen` gains only what it does better."""
        rivals = self._rivals_of(chosen)
        gains[rivals] = self._estimate(rest | {chosen}, chosen, rivals)

    def _rivals_of(self, candidate: int) -> Ints:
        if candidate not in self._rivals:
            self._rivals[candidate] = self._problem.rivals(candidate)
        return self._rivals[candidate]
