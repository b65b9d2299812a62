"""What `within` and `trips` share: a weighted sum over the travel-time matrix."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, identity

from gaea_core._estimates import Block, Estimator
from gaea_core._measures.measure import Baseline, Figures, Measure
from gaea_core._model import Calls, City, Places
from gaea_core._routing import (
    Counting,
    Draw,
    MatrixRouter,
    Router,
    Totals,
    Walker,
    in_lanes,
    lane_walks,
    walker_for,
)
from gaea_core._support import LANES, Floats, Ints, in_parallel, least_of_each, neighbours_together

_MOST_ESTIMATED = 12 * LANES  # Beyond this, estimates merge neighbours. Figures never do.
_MOST_ANCHORS = 60


class ManyDestinations(Measure):
    """A measure to which every destination adds, so that it needs a lane for each."""

    counts_every_place = True
    counting: Counting

    @abstractmethod
    def weights(self, members: csr_array) -> Floats:
        """Return what a journey to each set of places is worth, a column for each row of `members`.

        There is a row for each origin, or one for them all.
        """

    @abstractmethod
    def of_block(self, totals: Totals, weights: Floats) -> Figures:
        """Return what one block of destinations adds to the figures, summed over the minutes."""

    @property
    @abstractmethod
    def importance(self) -> Floats:
        """How much each place matters to the whole city."""

    def baseline(self, city: City) -> Baseline:
        router, walker = self.router(city)
        count, xy_m = len(self.places.name), self.places.xy_m
        exact = estimated = self.blocks(walker, xy_m, csr_array(identity(count)))
        self.on_foot = self._walked(exact)  # While the walks are at hand.
        if count > _MOST_ESTIMATED:
            served = np.flatnonzero(walker.near_a_stop(xy_m))
            middle, members = _cells(xy_m, self.importance, served, _MOST_ESTIMATED)
            estimated = self.blocks(walker, xy_m[middle], members)
        # No edit changes the trip to a place that is beyond a walk from every stop.
        on_foot = [block for block in exact if not block.walks.stop_row.any()]
        matrix = MatrixRouter(router)
        fixed = self.summed(matrix, on_foot)
        by_transit = [block for block in exact if block.walks.stop_row.any()]
        return _Baseline(_Sums(self, by_transit, estimated, fixed), matrix)

    def summed(self, matrix: MatrixRouter, blocks: Sequence[Block], *others: Figures) -> Figures:
        """Return what some blocks add to the figures, summed over the minutes, plus `others`."""

        def of_block(block: Block) -> Figures:
            totals = matrix.totals(block.walks, self.counting)
            used = (table[:, : block.weights.shape[1]] for table in totals)
            return self.of_block(Totals(*used), block.weights)

        nothing = Figures(np.zeros(len(self.people)), np.zeros(len(self.people), np.bool_))
        values, capped = zip(nothing, *others, *in_parallel(of_block, blocks), strict=True)
        return Figures(np.sum(values, axis=0), np.sum(capped, axis=0))

    def _on_foot(self, city: City) -> Floats:
        every = csr_array(identity(len(self.places.name)))
        return self._walked(self.blocks(self.router(city)[1], self.places.xy_m, every))

    def _walked(self, blocks: Sequence[Block]) -> Floats:
        (free_s, most_s), values = self.counting, np.zeros(len(self.people))
        for walks, weights in blocks:
            walk_s = walks.seconds[walks.origin_row, : weights.shape[1]]
            counted = (walk_s.astype(np.int32) - free_s).clip(0, most_s)
            totals = Totals(counted * self.question.window.minutes, walk_s)
            values += self.of_block(totals, weights).values
        return values / self.question.window.minutes

    def router(self, city: City) -> tuple[Router, Walker]:
        """Return a router that follows journeys for as long as they count."""
        rules = replace(self.question.travel, cap_min=min(720, -(-sum(self.counting) // 60)))
        walker = walker_for(city, rules)
        return Router.for_question(city, replace(self.question, travel=rules), walker), walker

    def blocks(self, walker: Walker, xy_m: Floats, members: csr_array) -> list[Block]:
        """Put neighbours in one block, so that most edits do nothing for most blocks."""
        order = neighbours_together(xy_m)
        order = order[np.argsort(~walker.near_a_stop(xy_m[order]), kind="stable")]

        def block(some: Ints) -> Block:
            walks = lane_walks(walker, xy_m[some], sum(self.counting))
            return Block(walks, self.weights(members[some]))

        return in_parallel(block, in_lanes(order))

    @cached_property
    def anchors(self) -> Places:
        """The most important places, or of very many, the middles of their largest clusters."""
        places, importance = self.places, self.importance
        chosen = np.arange(len(importance))
        if len(chosen) > _MOST_ESTIMATED:
            chosen, members = _cells(places.xy_m, importance, chosen, 2 * _MOST_ESTIMATED)
            importance = members @ importance
        chosen = np.sort(chosen[np.argsort(-importance, kind="stable")[:_MOST_ANCHORS]])
        return Places(name=places.name[chosen], xy_m=places.xy_m[chosen])


@dataclass(frozen=True, eq=False)
class _Sums:
    """A measure's blocks, which are the same on any timetable."""

    measure: ManyDestinations
    exact: Sequence[Block]  # The places that transit may lead to.
    estimated: Sequence[Block]  # All places, with neighbours merged if there are very many.
    fixed: Figures  # What the other places add.

    def figures(self, matrix: MatrixRouter) -> Figures:
        # Divided last, so that whole sizes give the same figure in whatever blocks they are.
        values, capped = self.measure.summed(matrix, self.exact, self.fixed)
        return Figures(values / self.measure.question.window.minutes, capped)

    def estimated_values(self, matrix: MatrixRouter) -> Floats:
        values = self.measure.summed(matrix, self.estimated).values
        return values / self.measure.question.window.minutes


class _Baseline:
    def __init__(self, sums: _Sums, matrix: MatrixRouter) -> None:
        self._sums = sums
        self._matrix = matrix
        self.figures = sums.figures(matrix)
        self.is_slow = len(sums.exact) > 2

    def shifted(self, draw: Draw) -> Baseline:
        return _Baseline(self._sums, MatrixRouter(self._matrix.router.shifted(draw)))

    def changed(self, withdrawn: Ints, added: Calls) -> Baseline:
        return _Baseline(self._sums, MatrixRouter(self._matrix.router.changed(withdrawn, added)))

    def figures_with(self, withdrawn: Ints, added: Calls) -> Figures:
        return self._sums.figures(self._matrix.edited(withdrawn, added))

    def scanned_gain(self, withdrawn: Ints, added: Calls) -> Floats:
        after = self._sums.estimated_values(self._matrix.edited(withdrawn, added))
        return self._sums.measure.gain(self._estimated_values, after)

    @cached_property
    def estimator(self) -> Estimator:
        measure = self._sums.measure
        blocks = self._sums.estimated
        return Estimator(self._matrix, blocks, measure.counting, measure.words.least_gain)

    @cached_property
    def _estimated_values(self) -> Floats:
        return self._sums.estimated_values(self._matrix)


def _cells(xy_m: Floats, importance: Floats, among: Ints, most: int) -> tuple[Ints, csr_array]:
    """Merge places by the finest grid that has few enough cells.

    Return the place nearest to each cell's centre of importance, and a row of members for each.
    """
    side_m, at_m, mass = 200.0, xy_m[among], importance[among] + 1e-9
    while (cell := np.unique(at_m // side_m @ (1e6, 1), return_inverse=True)[1]).max(
        initial=0
    ) >= most:
        side_m *= 1.05
    centre_m = np.column_stack(
        [np.bincount(cell, mass * x) / np.bincount(cell, mass) for x in at_m.T]
    )
    middle = among[least_of_each(cell, np.hypot(*(at_m - centre_m[cell]).T))]
    return middle, csr_array((np.ones(len(among)), (cell, among)), shape=(len(middle), len(xy_m)))
