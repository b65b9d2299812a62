"""Every edit on offer for one question, and what any set of them does to travel times."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array, vstack

from gaea_core._access.router import Journeys, Router, TravelTimes
from gaea_core._access.savings import SavingsEstimator
from gaea_core._arrays import Ints, row_starts
from gaea_core._city import City
from gaea_core._edits.cost import AddedService
from gaea_core._edits.frequency import FrequencyIncreases
from gaea_core._edits.kinds import Candidates, Edit
from gaea_core._edits.new_routes import NewRoutes
from gaea_core._optimizers.problem import Selection
from gaea_core._question import Question
from gaea_core._recent import Recent
from gaea_core._timetable import Calls

_KINDS = (NewRoutes, FrequencyIncreases)


class EditOptions:
    """`Options` of all kinds of edit under one numbering, costed in buses."""

    is_slow = True

    def __init__(self, city: City, question: Question, service: AddedService) -> None:
        self._router = Router.for_question(city, question)
        self._pools: list[Candidates] = [kind(city, question, service) for kind in _KINDS]
        self._starts = row_starts([len(pool.buses) for pool in self._pools])
        self.costs = np.concatenate([pool.buses for pool in self._pools])
        # A scan is megabytes and its result kilobytes, so many more results are kept than scans.
        self._today = self._router.journeys()
        self._scans: Recent[Journeys] = Recent(4)
        self._estimator = lru_cache(2)(
            lambda chosen: SavingsEstimator(self._router, self._scan(chosen))
        )
        self._cached_times = lru_cache(2048)(self._travel_times)
        self._cached_rivals = lru_cache(1024)(self._rivals)
        self.edit = lru_cache(256)(self._edit)

    def rivals(self, candidate: int) -> Ints:
        return self._cached_rivals(candidate)

    def travel_times(self, selection: Selection) -> TravelTimes:
        return self._cached_times(selection)

    def savings(self, selection: Selection, among: Ints) -> csr_array:
        return self._estimate_savings(selection, among) if selection else self._savings_today[among]

    @cached_property
    def _savings_today(self) -> csr_array:
        return self._estimate_savings(Selection(), np.arange(len(self.costs)))

    def _rivals(self, candidate: int) -> Ints:
        pool, number = self._locate(candidate)
        return pool.rivals(number) + (candidate - number)

    def _travel_times(self, selection: Selection) -> TravelTimes:
        """Build on the largest finished scan that the selection includes. All give one answer."""
        base = max(
            (each for each in self._scans if each <= selection), key=len, default=Selection()
        )
        arrival_s = self._scan(base).arrival_s
        if selection != base:
            arrival_s = self._router.with_trips(self._scan(base), self._trips(selection - base))
        return self._router.travel_times(arrival_s)

    def _scan(self, selection: Selection) -> Journeys:
        if not selection:
            return self._today
        return self._scans.get(selection, lambda: self._router.journeys(self._trips(selection)))

    def _edit(self, candidate: int) -> Edit:
        pool, number = self._locate(candidate)
        return pool.edit(number)

    def _locate(self, candidate: int) -> tuple[Candidates, int]:
        kind = int(np.searchsorted(self._starts, candidate, side="right")) - 1
        return self._pools[kind], candidate - int(self._starts[kind])

    def _trips(self, selection: Selection) -> Calls:
        located = map(self._locate, sorted(selection))
        return Calls.concatenate(
            [pool.patterns.take(*pool.copies.of_set(n)) for pool, n in located]
        )

    def _estimate_savings(self, selection: Selection, among: Ints) -> csr_array:
        estimator, blocks, rows = self._estimator(selection), [], []
        for pool, start in zip(self._pools, self._starts, strict=False):
            rows.append(np.flatnonzero((start <= among) & (among < start + len(pool.buses))))
            own = among[rows[-1]] - start
            blocks.append(estimator.minutes_saved(pool.patterns, pool.copies, own))
        return csr_array(vstack(blocks))[np.argsort(np.concatenate(rows))]
