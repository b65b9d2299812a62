"""What `within` and `trips` share: a weighted sum over the travel-time matrix."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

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

# With more destinations than this, the estimates merge neighbouring ones. Exact figures never do.
_MOST_ESTIMATED = 12 * LANES
_MOST_ANCHORS = 60
_LONGEST_CAP_MIN = 720  # The matrix holds times in 16 bits.
_SMALLEST_CELL_M = 200.0
_CELL_GROWTH = 1.05


class _Cells(NamedTuple):
    """Places, merged by the cells of a grid."""

    middle: Ints  # The place that is nearest to each cell's centre of importance.
    members: csr_array  # A row for each cell, with a 1 for each of its places.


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
        xy_m = self.places.xy_m
        count = len(self.places.name)
        exact = self.blocks(walker, xy_m, csr_array(identity(count)))
        self.on_foot = self._walked(exact)  # Fills the cached property, to find no walk twice.
        estimated = exact
        if count > _MOST_ESTIMATED:
            served = np.flatnonzero(walker.near_a_stop(xy_m))
            cells = _cells(xy_m, self.importance, served, _MOST_ESTIMATED)
            estimated = self.blocks(walker, xy_m[cells.middle], cells.members)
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
            lanes = block.weights.shape[1]
            used = Totals(totals.counted[:, :lanes], totals.longest_s[:, :lanes])
            return self.of_block(used, block.weights)

        nothing = Figures(np.zeros(len(self.people)), np.zeros(len(self.people), np.bool_))
        parts = [nothing, *others, *in_parallel(of_block, blocks)]
        return Figures(
            values=np.sum([part.values for part in parts], axis=0),
            capped=np.sum([part.capped for part in parts], axis=0),
        )

    def _on_foot(self, city: City) -> Floats:
        _, walker = self.router(city)
        each_alone = csr_array(identity(len(self.places.name)))
        return self._walked(self.blocks(walker, self.places.xy_m, each_alone))

    def _walked(self, blocks: Sequence[Block]) -> Floats:
        """Return each origin's figure if every journey were made on foot."""
        free_s, most_s = self.counting
        values = np.zeros(len(self.people))
        for walks, weights in blocks:
            walk_s = walks.seconds[walks.origin_row, : weights.shape[1]]
            counted = (walk_s.astype(np.int32) - free_s).clip(0, most_s)
            totals = Totals(counted * self.question.window.minutes, walk_s)
            values += self.of_block(totals, weights).values
        return values / self.question.window.minutes

    def router(self, city: City) -> tuple[Router, Walker]:
        """Return a router that follows journeys for as long as they count."""
        cap_min = min(_LONGEST_CAP_MIN, math.ceil(self._horizon_s / 60))
        rules = replace(self.question.travel, cap_min=cap_min)
        walker = walker_for(city, rules)
        return Router.for_question(city, replace(self.question, travel=rules), walker), walker

    @property
    def _horizon_s(self) -> int:
        """The length beyond which all journeys count the same."""
        return self.counting.free_s + self.counting.most_s

    def blocks(self, walker: Walker, xy_m: Floats, members: csr_array) -> list[Block]:
        """Put neighbours in one block, so that most edits do nothing for most blocks.

        Places that are far from every stop come last, so that their blocks are scanned only once.
        """
        order = neighbours_together(xy_m)
        order = order[np.argsort(~walker.near_a_stop(xy_m[order]), kind="stable")]

        def block(some: Ints) -> Block:
            walks = lane_walks(walker, xy_m[some], self._horizon_s)
            return Block(walks, self.weights(members[some]))

        return in_parallel(block, in_lanes(order))

    @cached_property
    def anchors(self) -> Places:
        """The most important places, or of very many, the middles of their largest clusters."""
        places = self.places
        importance = self.importance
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


def _cells(xy_m: Floats, importance: Floats, among: Ints, most: int) -> _Cells:
    """Merge the places `among` by the finest grid in which they fill at most `most` cells."""
    at_m = xy_m[among]
    side_m = _SMALLEST_CELL_M
    cell = _cell_of(at_m, side_m)
    while cell.max(initial=0) >= most:
        side_m *= _CELL_GROWTH
        cell = _cell_of(at_m, side_m)

    mass = importance[among] + 1e-9  # So that a cell of no importance still has a centre.
    cell_mass = np.bincount(cell, mass)
    centre_m = np.column_stack([np.bincount(cell, mass * axis_m) / cell_mass for axis_m in at_m.T])
    off_centre_m = np.hypot(*(at_m - centre_m[cell]).T)
    middle = among[least_of_each(cell, off_centre_m)]
    members = csr_array((np.ones(len(among)), (cell, among)), shape=(len(middle), len(xy_m)))
    return _Cells(middle, members)


def _cell_of(xy_m: Floats, side_m: float) -> Ints:
    """Return each point's cell in a square grid. Only cells that have a point are numbered."""
    column, row = (xy_m // side_m).T
    _, cell = np.unique(column * 1e6 + row, return_inverse=True)
    return cell
