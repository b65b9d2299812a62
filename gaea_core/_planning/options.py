"""Every edit on offer for one question, and what any set of them does to travel times."""

from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array, vstack

from gaea_core._access.router import Router
from gaea_core._access.savings import SavingsEstimator
from gaea_core._arrays import Bools, Floats, Ints, row_starts
from gaea_core._city import City
from gaea_core._edits.cost import AddedService
from gaea_core._edits.frequency import FrequencyIncreases
from gaea_core._edits.kinds import Candidates, Edit
from gaea_core._edits.new_routes import NewRoutes
from gaea_core._optimizers.problem import Selection
from gaea_core._question import Question
from gaea_core._timetable import Calls

_KINDS = (NewRoutes, FrequencyIncreases)


class EditOptions:
    """The candidates of all kinds under one numbering. Nothing here depends on the grouping."""

    def __init__(self, city: City, question: Question, service: AddedService) -> None:
        self._router = Router.for_question(city, question)
        self._origins_near = self._router.walks.to_stops.reversed(len(city.timetable.stops.id))
        self._pools: list[Candidates] = [kind(city, question, service) for kind in _KINDS]
        self._starts = row_starts([len(pool.buses) for pool in self._pools])
        self.buses = np.concatenate([pool.buses for pool in self._pools])
        # A scan is megabytes and its result kilobytes, so many more results are kept than scans.
        self._journeys = lru_cache(4)(lambda chosen: self._router.journeys(self._trips(chosen)))
        self._estimator = lru_cache(2)(self._new_estimator)
        self.travel_times = lru_cache(1024)(self._travel_times)
        self.edit = lru_cache(256)(self._edit)

    def rivals(self, candidate: int) -> Ints:
        pool, number = self._locate(candidate)
        return pool.rivals(number) + (candidate - number)

    @cached_property
    def savings_today(self) -> csr_array:
        """What each candidate alone would save each origin, in minutes."""
        return self._estimate_savings(Selection(), np.arange(len(self.buses)))

    def savings(self, selection: Selection, among: Ints) -> csr_array:
        """Estimate what each of `among` would save each origin on top of `selection`."""
        return self._estimate_savings(selection, among) if selection else self.savings_today[among]

    def _travel_times(self, selection: Selection) -> tuple[Floats, Bools]:
        journeys = self._journeys(selection)
        return journeys.minutes, journeys.capped

    def _edit(self, candidate: int) -> Edit:
        pool, number = self._locate(candidate)
        return pool.edit(number)

    def _locate(self, candidate: int) -> tuple[Candidates, int]:
        kind = int(np.searchsorted(self._starts, candidate, side="right")) - 1
        return self._pools[kind], candidate - int(self._starts[kind])

    def _trips(self, selection: Selection) -> Calls | None:
        parts = [self.edit(candidate).trips.calls for candidate in sorted(selection)]
        return Calls.concatenate(parts) if parts else None

    def _new_estimator(self, selection: Selection) -> SavingsEstimator:
        return SavingsEstimator(self._router, self._journeys(selection), self._origins_near)

    def _estimate_savings(self, selection: Selection, among: Ints) -> csr_array:
        estimator, blocks, rows = self._estimator(selection), [], []
        for pool, start in zip(self._pools, self._starts, strict=False):
            rows.append(np.flatnonzero((start <= among) & (among < start + len(pool.buses))))
            blocks.append(
                estimator.minutes_saved(pool.patterns, pool.copies, among[rows[-1]] - start)
            )
        return csr_array(vstack(blocks))[np.argsort(np.concatenate(rows))]
