"""Which gaps in today's timetable an edit fills. It goes by the edit's trips, whatever its kind."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from gaea_core._edits import Edit
from gaea_core._measures import Access, filling_notices
from gaea_core._model import Calls, Gap, Timetable, gaps_in, headings
from gaea_core._support import Bools, Floats, Ints, row_of_item

# Two routes may have stops of their own at one corner. The next corner is further than this.
_SAME_STOP_M = 75
# A trip that shares less of a gap's streets only meets its route, as on the way out of a terminal.
_LEAST_SHARED_M = 1000


class _Filling(NamedTuple):
    """What an edit runs in one gap."""

    trips: int
    first_stop: int  # The first that they serve, as a place in the gap's arrays.


def edit_notices(today: Access, edit: Edit) -> tuple[str, ...]:
    """Return sentences to show with an edit: the gaps in the question's window that it fills."""
    city = today.city
    gaps = gaps_in(city.timetable, today.question.date, today.question.window)
    if not gaps:
        return ()
    boardings = _new_boardings(city.timetable, edit)
    trips_in = {}
    for gap in gaps:
        if filling := _filling(gap, edit.trips.calls, boardings, city.stops.xy_m):
            # A gap moves along its route, so it is told at a stop that the edit serves.
            trips_in[replace(gap, quoted=filling.first_stop)] = filling.trips
    return filling_notices(city.timetable, trips_in)


def _new_boardings(timetable: Timetable, edit: Edit) -> Ints:
    """Return the calls at which an edit adds a departure.

    A trip that is extended or moved is withdrawn and added again. It adds none where it ran before.
    """
    trips = edit.trips
    boardings = trips.calls.boardings()
    is_replacement = np.isin(trips.copy_of, trips.withdrawn)[row_of_item(trips.calls.starts)]
    withdrawn = timetable.calls.take(trips.withdrawn)
    was_served = np.isin(trips.calls.stop, withdrawn.stop[withdrawn.boardings()])
    return np.asarray(boardings[~(is_replacement & was_served)[boardings]])


def _filling(gap: Gap, calls: Calls, boardings: Ints, xy_m: Floats) -> _Filling | None:
    """Find any trips that run a fair way along a gap's stops, in its direction and its time."""
    leave_s = calls.departure_s[boardings]
    boardings = boardings[(gap.start_s.min() < leave_s) & (leave_s < gap.end_s.max())]
    stop = calls.stop[boardings]
    next_stop = calls.stop[boardings + 1]

    # These have a row for each boarding, and a column for each stop of the gap.
    leave_s = calls.departure_s[boardings, None]
    is_in_time = (gap.start_s < leave_s) & (leave_s < gap.end_s)
    is_there = _are_same_stops(xy_m, stop, gap.stop)
    is_same_way = headings(xy_m, stop, next_stop) @ headings(xy_m, gap.stop, gap.next_stop).T > 0
    stays_on_route = _are_same_stops(xy_m, next_stop, gap.next_stop).any(axis=1, keepdims=True)
    is_in_gap = is_in_time & is_there & is_same_way & stays_on_route

    hop_m = _lengths_m(xy_m, stop, next_stop) * is_in_gap.any(axis=1)
    shared_m = np.bincount(row_of_item(calls.starts)[boardings], hop_m)
    half_of_gap_m = _lengths_m(xy_m, gap.stop, gap.next_stop).sum() / 2
    trips = int(np.count_nonzero(shared_m > min(_LEAST_SHARED_M, half_of_gap_m)))
    return _Filling(trips, first_stop=int(is_in_gap.any(axis=0).argmax())) if trips else None


def _are_same_stops(xy_m: Floats, stops: Ints, others: Ints) -> Bools:
    return np.asarray(cdist(xy_m[stops], xy_m[others]) <= _SAME_STOP_M)


def _lengths_m(xy_m: Floats, stop: Ints, next_stop: Ints) -> Floats:
    return np.asarray(np.linalg.norm(xy_m[next_stop] - xy_m[stop], axis=1))
