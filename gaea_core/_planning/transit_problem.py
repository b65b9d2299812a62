"""The planner's problem, as a `Problem`: buses are the cost, and utility is minus minutes."""

import numpy as np
from scipy.sparse import csr_array

from gaea_core._arrays import Floats, Ints, compiled
from gaea_core._city import Grouping
from gaea_core._optimizers.problem import Selection
from gaea_core._planning.options import EditOptions


class TransitProblem:
    """A group's utility is minus its mean minutes today, scaled by how much of its burden is left.

    The burden is the mean of minutes to the `power`. At 1 the utility is simply minus the mean.
    At 2 a minute off a long trip counts for more, while the groups still start in the order of
    their means, so the one that is helped first is the one that the results show as worst off.
    """

    def __init__(self, options: EditOptions, grouping: Grouping, power: int) -> None:
        self._options = options
        self._power = power
        optimized = [group.optimized for group in grouping.groups]
        residents = np.column_stack(
            [grouping.residents.sum(axis=1), grouping.residents[:, optimized]]
        )
        shares = residents / residents.sum(axis=0)
        today = self._minutes(Selection())
        mean, burden = today @ shares, today**power @ shares
        # utility = -mean x (1 - (share of the burden removed) / power)
        self._weights = shares * mean / np.maximum(power * burden, 1e-12)
        self._at_no_burden = -mean * (1 - 1 / power)

    @property
    def costs(self) -> Ints:
        return self._options.buses

    def rivals(self, candidate: int) -> Ints:
        return self._options.rivals(candidate)

    def utilities(self, selection: Selection) -> Floats:
        burden = self._minutes(selection) ** self._power
        return np.asarray(self._at_no_burden - burden @ self._weights)

    def marginal_gains(self, selection: Selection, among: Ints) -> Floats:
        return np.asarray(self._relief(selection, among) @ self._weights)

    def relaxation(self, gates: Floats) -> tuple[Floats, Floats]:
        """Give each origin the expected best saving of the open gates; no trip uses two edits."""
        relief = self._relief(Selection(), np.arange(len(gates))).tocoo()
        order = np.lexsort((-relief.data, relief.col))
        candidate, origin = relief.row[order], relief.col[order]
        starts = np.searchsorted(origin, np.arange(len(self._weights) + 1))
        expected, slopes = _expected_best(starts, relief.data[order], gates[candidate])
        derivatives = csr_array((slopes, (candidate, origin)), shape=relief.shape) @ self._weights
        return self.utilities(Selection()) + expected @ self._weights, derivatives

    def _minutes(self, selection: Selection) -> Floats:
        return self._options.travel_times(selection)[0]

    def _relief(self, selection: Selection, among: Ints) -> csr_array:
        """Return how much of each origin's burden each candidate would remove."""
        saved = self._options.savings(selection, among)
        before = self._minutes(selection)[saved.indices]
        relief = before**self._power - (before - saved.data) ** self._power
        return csr_array((relief, saved.indices, saved.indptr), shape=saved.shape)


@compiled
def _expected_best(starts: Ints, values: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """For rows of falling values, return the expected best one present, and its derivatives."""
    expected, slopes = np.zeros(len(starts) - 1), np.zeros(len(values))
    for row in range(len(expected)):
        for item in range(starts[row + 1] - 1, starts[row] - 1, -1):
            slopes[item] = values[item] - expected[row]
            expected[row] += chances[item] * slopes[item]
        none_better = 1.0
        for item in range(starts[row], starts[row + 1]):
            slopes[item] *= none_better
            none_better *= 1 - chances[item]
    return expected, slopes
