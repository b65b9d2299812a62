"""The order of rides within one second, which matters once a change can take no time.

A scan needs each ride to come before all that can follow it. Rides that take no time therefore go
first. Where riders can change between two such rides, perhaps in a circle, no order will do. Then
copies go before them: one that only lets off those who are aboard, and then, as trips of their
own, one for each change that could be made in that second.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gaea_core._routing.connections import NEVER, Connections
from gaea_core._support import Bools, Ints, Links, items_of_rows, row_of_item, row_starts


class FreeChanges:
    """The transfers that take no time. Usually there are none."""

    def __init__(self, transfers: Links) -> None:
        free = np.flatnonzero(transfers.cost == 0)
        self._starts, self._target = np.searchsorted(free, transfers.starts), transfers.target[free]

    def may_follow(self, rides: Connections) -> Bools:
        """Return the rides from which one can change in the very second that they leave."""
        is_free = self._starts[rides.to_stop + 1] > self._starts[rides.to_stop]
        return np.asarray(is_free & rides.can_alight & (rides.arrival_s == rides.departure_s))

    def in_order(self, rides: Connections, trip_count: int) -> tuple[Connections, Ints]:
        """Return the rides to scan, and what each trip from `trip_count` on is a copy of.

        `rides` may be reordered in place, within their seconds.
        """
        if not len(self._target):
            return rides, np.zeros(0, np.int64)
        instant = rides.take(np.flatnonzero(rides.arrival_s == rides.departure_s))
        seconds = np.unique(instant.departure_s[self.may_follow(instant)])
        # The rides of all other seconds, which are most, stay as they are.
        bounds = np.searchsorted(rides.departure_s, np.column_stack([seconds, seconds + 1]).ravel())
        rows = items_of_rows(bounds, 2 * np.arange(len(seconds)))
        ordered, copied = self._untangled(rides.take(rows), trip_count)
        if not len(copied):
            for column, new in zip(rides, ordered, strict=True):
                column[rows] = new
            return rides, copied
        others = [np.delete(column, rows) for column in rides]
        places = np.searchsorted(Connections._make(others).departure_s, ordered.departure_s)
        columns = (np.insert(old, places, new) for old, new in zip(others, ordered, strict=True))
        return Connections._make(columns), copied

    def _untangled(self, rides: Connections, trip_count: int) -> tuple[Connections, Ints]:
        is_instant = rides.arrival_s == rides.departure_s
        instant = np.flatnonzero(is_instant)
        rounds = self._rounds(rides.take(instant))
        tangled, rounds = instant[rounds > 0], rounds[rounds > 0]
        copied = np.repeat(tangled, rounds)
        turn = np.arange(len(copied)) - np.repeat(row_starts(rounds)[:-1], rounds)
        # A copy's trip lasts for that one second.
        runs = np.column_stack([rides.trip[copied], rides.departure_s[copied], turn])
        runs, copy = np.unique(runs, axis=0, return_inverse=True)
        every = rides.take(np.r_[tangled, copied, np.arange(len(is_instant))])
        every.can_board[: len(tangled)] = False
        every.trip[len(tangled) : len(tangled) + len(copied)] = trip_count + copy.ravel()
        last = rounds.max(initial=0)
        stage = np.r_[np.full(len(tangled), -1), turn, last + ~is_instant]
        order = np.argsort(every.departure_s * (last + 3) + stage, kind="stable")
        return every.take(order), runs[:, 0]

    def _rounds(self, instant: Connections) -> Ints:
        """Return, for each instant ride, the most changes that its second's tangle can take."""
        before, after = self._changes(instant)
        is_needed = (instant.trip[before] != instant.trip[after]) | (after <= before)
        before, after = before[is_needed], after[is_needed]
        _, run = np.unique(instant.trip * NEVER + instant.departure_s, return_inverse=True)
        size = (len(run), len(run))
        joined = coo_array((np.ones(len(before)), (run[before], run[after])), shape=size)
        tangle = connected_components(joined, directed=False)[1][run].astype(np.int64)
        # No journey need change twice from one stop.
        stops = np.unique(tangle[before] * NEVER + instant.to_stop[before])
        return np.bincount(stops // NEVER, minlength=len(run))[tangle]

    def _changes(self, instant: Connections) -> tuple[Ints, Ints]:
        """Return the pairs of instant rides between which one can change."""
        before = np.flatnonzero(self.may_follow(instant))
        stop = instant.to_stop[before]
        before = np.repeat(before, self._starts[stop + 1] - self._starts[stop])
        wanted = self._target[items_of_rows(self._starts, stop)] * NEVER + instant.arrival_s[before]
        boarded = np.flatnonzero(instant.can_board)
        key = instant.from_stop[boarded] * NEVER + instant.departure_s[boarded]
        order = np.argsort(key)
        first, end = (np.searchsorted(key[order], wanted + step) for step in (0, 1))
        starts = row_starts(end - first)
        pair = row_of_item(starts)
        return before[pair], boarded[order[first[pair] + np.arange(len(pair)) - starts[pair]]]
