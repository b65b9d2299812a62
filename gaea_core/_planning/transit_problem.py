"""The planner's problem, as a `Problem`: utility is minus minutes."""

from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from gaea_core._access.router import TravelTimes
from gaea_core._arrays import Floats, Ints
from gaea_core._city import Grouping
from gaea_core._equity import rank_weights
from gaea_core._optimizers.objectives import Objective
from gaea_core._optimizers.problem import Relaxation, Selection

_SHORTLISTED_PER_ORIGIN = 4


class Options(Protocol):
    """Things that shorten trips: bus edits, or new destinations. They know nothing of groups."""

    costs: Ints
    is_slow: bool

    def rivals(self, candidate: int) -> Ints:
        """Return the candidates that cannot be selected together with this one."""

    def travel_times(self, selection: Selection) -> TravelTimes:
        """Return the exact travel times with a selection."""

    def savings(self, selection: Selection, among: Ints) -> csr_array:
        """Estimate the minutes that each of `among` would save each origin, beyond `selection`."""


class TransitProblem:
    """A group's utility is minus its mean minutes, except under two objectives.

    For "equity" it starts there, and rises by half the share of the group's squared minutes that is
    removed. A minute off a long trip then counts for more, while the group that is helped first is
    still the one that the results show as worst off. For "gini", everyone's utility is minus
    mean x (1 + Gini).
    """

    def __init__(self, options: Options, grouping: Grouping, objective: Objective) -> None:
        self._options, self._objective = options, objective
        self._power = 2 if objective.name == "equity" else 1
        optimized = [group.optimized for group in grouping.groups]
        residents = np.column_stack(
            [grouping.residents.sum(axis=1), grouping.residents[:, optimized]]
        )
        shares = residents / residents.sum(axis=0)
        today = self._minutes(Selection())
        mean, burden = today @ shares, today**self._power @ shares
        # utility = -mean x (1 - (share of the burden removed) / power)
        self._shares = shares * mean / np.maximum(self._power * burden, 1e-12)
        self._at_no_burden = -mean * (1 - 1 / self._power)

    @property
    def costs(self) -> Ints:
        return self._options.costs

    @property
    def is_slow(self) -> bool:
        return self._options.is_slow

    def rivals(self, candidate: int) -> Ints:
        return self._options.rivals(candidate)

    def shortlist(self, selection: Selection) -> Ints:
        # The relaxation scores each candidate against today, so the selection makes no difference.
        return self._best_for_some_origin

    @cached_property
    def _best_for_some_origin(self) -> Ints:
        """The few candidates that save each origin most for their cost, large and small."""
        saved = self._options.savings(Selection(), np.arange(len(self.costs))).tocsc()
        kept = [np.zeros(0, np.int64)]
        for origin in range(saved.shape[1]):
            column = slice(saved.indptr[origin], saved.indptr[origin + 1])
            candidates, minutes = saved.indices[column].astype(np.int64), saved.data[column]
            for cost_power in (0.5, 1):
                order = np.argsort(-minutes / self.costs[candidates] ** cost_power, kind="stable")
                kept.append(candidates[order[:_SHORTLISTED_PER_ORIGIN]])
        return np.unique(np.concatenate(kept))

    def utilities(self, selection: Selection) -> Floats:
        minutes = self._minutes(selection)
        return np.asarray(self._at_no_burden - minutes**self._power @ self._weights(minutes))

    def marginal_gains(self, selection: Selection, among: Ints) -> Floats:
        return np.asarray(self._relief(selection, among) @ self._weights(self._minutes(selection)))

    def relaxation(self, among: Ints, device: str) -> Relaxation:
        """Give each origin the expected best saving of the open gates; no trip uses two edits."""
        from gaea_core._planning.relaxed import expected_best

        nothing = Selection()
        relief_of = expected_best(self._relief(nothing, among), device)
        today, weights = self.utilities(nothing), self._weights(self._minutes(nothing))
        return lambda gates: gates.new_tensor(today) + relief_of(gates) @ gates.new_tensor(weights)

    def _minutes(self, selection: Selection) -> Floats:
        return self._options.travel_times(selection).minutes

    def _weights(self, minutes: Floats) -> Floats:
        """Return what each origin's burden counts for in each utility."""
        if self._objective.name != "gini":
            return np.asarray(self._shares)
        weights: Floats = self._shares.copy()
        weights[:, 0] *= rank_weights(minutes, weights[:, 0])
        return weights

    def _relief(self, selection: Selection, among: Ints) -> csr_array:
        """Return how much of each origin's burden each candidate would remove."""
        saved = self._options.savings(selection, among)
        before = self._minutes(selection)[saved.indices]
        relief = before**self._power - (before - saved.data) ** self._power
        return csr_array((relief, saved.indices, saved.indptr), shape=saved.shape)
