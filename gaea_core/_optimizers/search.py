"""Greedy selection, then exchanges of a selected candidate for a better one. Deterministic."""

from functools import partial

import numpy as np

from gaea_core._arrays import Floats, Ints
from gaea_core._optimizers.greedy import LEAST_GAIN, Greedy, largest
from gaea_core._optimizers.objectives import Objective, Score
from gaea_core._optimizers.problem import Outcome, Problem, Progress, Selection, in_order

# Moves compared exactly at each step.
_COMPARED, _COMPARED_IF_SLOW = 16, 4
# The softness of the score, as a share of the gain so far: while growing, then in each pass.
_GREEDY_SOFTNESS = 0.05
_PASS_SOFTNESS = (0.05, 0.05, 0.03, 0.02, 0.02, 0.01, 0.01, 0.005, 0.002, 0.001, 0, 0)
_ENTRANTS_PER_UTILITY = 25
_PAIRS_TRIED = 40


class Search:
    """An `Optimizer`."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self._problem, self._objective = problem, objective
        self._before = problem.utilities(Selection())
        aim = partial(self._softened, _GREEDY_SOFTNESS)
        compared = _COMPARED_IF_SLOW if problem.is_slow else _COMPARED
        self._greedy = Greedy(problem, aim, compared=compared, swaps=True)

    def select(self, budget: int, progress: Progress) -> Outcome:
        problem = self._problem
        if problem.is_slow:  # A pass of exchanges would take seconds.
            return self._greedy.select(budget, progress)
        found = [self._greedy.select(budget, lambda done: progress(done / 2)).selection]
        for number, softness in enumerate(_PASS_SOFTNESS):
            progress((1 + number / len(_PASS_SOFTNESS)) / 2)
            score = self._softened(softness, problem.utilities(found[-1]))
            found.append(self._exchange_pass(found[-1], budget, score))
        scores = [self._objective.score(problem.utilities(each)) for each in found]
        return Outcome(found[int(np.argmax(scores))])

    def _softened(self, share: float, utilities: Floats) -> Score:
        gain = float(np.abs(utilities - self._before).max())
        return partial(self._objective.score, softness=share * gain)

    def _exchange_pass(self, selection: Selection, budget: int, score: Score) -> Selection:
        """Work out what each selected candidate is worth, then exchange while that helps."""
        problem = self._problem
        among, utilities = problem.shortlist(selection), problem.utilities(selection)
        # The first row is for adding a candidate with none leaving.
        leaving = [Selection(), *(Selection({out}) for out in sorted(selection))]
        losses = np.array([utilities - problem.utilities(selection - out) for out in leaving])
        refunds = np.append(0, problem.costs[in_order(selection)])
        while True:
            entering, gains = self._entrants(selection, among, utilities, score)
            spare = budget - problem.costs[in_order(selection)].sum()
            fits = problem.costs[entering] - refunds[:, None] <= spare
            now = float(score(utilities))
            hoped = score(utilities - losses[:, None] + gains)
            # Even a pair that looks like a loss is tried: the entrant may do the leaver's work.
            hoped = (hoped - hoped.min(initial=now) + LEAST_GAIN) * fits
            for pair in largest(hoped.ravel(), _PAIRS_TRIED).tolist():
                out, into = pair // len(entering), int(entering[pair % len(entering)])
                trial = selection - leaving[out] | {into}
                after = problem.utilities(trial)
                if score(after) > now + LEAST_GAIN and trial.isdisjoint(problem.rivals(into)):
                    selection, utilities = trial, after
                    if out:
                        del leaving[out]
                        losses, refunds = np.delete(losses, out, axis=0), np.delete(refunds, out)
                    break
            else:
                return selection

    def _entrants(
        self, selection: Selection, among: Ints, utilities: Floats, score: Score
    ) -> tuple[Ints, Floats]:
        """Return the unselected candidates best for the score or for a group, and their gains."""
        among = np.setdiff1d(among, in_order(selection), assume_unique=True)
        gains = self._problem.marginal_gains(selection, among)
        merits = [score(utilities + gains) - score(utilities), *gains.T]
        best = np.unique(np.concatenate([largest(each, _ENTRANTS_PER_UTILITY) for each in merits]))
        return among[best], gains[best]
