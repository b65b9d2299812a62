"""A timetable as riders read it at a stop: when each route leaves there, going each way.

A **board** is one such list of times. Ways are told apart by where vehicles head next, so it does
not matter whether a feed has `direction_id`, one stop for both sides of a street, or one trip for
a whole round. A short turn or a branch shows on the boards of just the stops that it serves.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gaea_core._model.timetable import Calls, Routes, Timetable
from gaea_core._support import Bools, Floats, Ints, least_of_each, row_of_item, row_starts

# The cosine of 60 degrees. An express and a local head within that of each other, but the two
# directions do not, even at a stop where the route turns a corner.
_SAME_WAY_COSINE = 0.5
# So many calls fit in the processor's cache. A large city's million at once take far longer.
_BATCH_CALLS = 100_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Boards:
    """Board `b` has the departures `starts[b]` to `starts[b + 1] - 1`, in order of time."""

    # One value a board.
    route: Ints
    stop: Ints
    next_stop: Ints  # Where most of its vehicles call next.
    heading: Floats  # A unit vector towards that stop.
    starts: Ints
    # One value a departure.
    time_s: Ints
    call: Ints  # Its position in `calls`.
    calls: Calls  # The trips that the boards were made from.

    def times_s(self, board: int) -> Ints:
        """Return one board's departures."""
        return self.time_s[self.starts[board] : self.starts[board + 1]]

    def trip_of(self, departures: Ints) -> Ints:
        """Return the trip in `calls` that makes each of some departures."""
        return np.searchsorted(self.calls.starts, self.call[departures], side="right") - 1


def departure_boards(
    timetable: Timetable, date: dt.date, start_s: int, end_s: int
) -> Iterator[Boards]:
    """Yield the boards of the trips under way in a span of time, for a few routes at a time."""
    trip, shift_s = timetable.under_way(date, start_s, end_s)
    route = _first_namesakes(timetable.routes)[timetable.trips.route[trip]]
    calls_of_route = np.bincount(route, np.diff(timetable.calls.starts)[trip])
    batch = (np.cumsum(calls_of_route) // _BATCH_CALLS)[route]
    for number in np.unique(batch):
        own = batch == number
        yield _boards_of(timetable, timetable.calls.take(trip[own], shift_s[own]), route[own])


def _boards_of(timetable: Timetable, calls: Calls, route_of_trip: Ints) -> Boards:
    call = calls.boardings()

    # A hop is a route's ride from one stop to the next. There are far fewer hops than calls.
    stop_count = len(timetable.stops.id)
    shape = (len(timetable.routes.id), stop_count, stop_count)
    route_of_call = route_of_trip[row_of_item(calls.starts)[call]]
    keys = np.ravel_multi_index((route_of_call, calls.stop[call], calls.stop[call + 1]), shape)
    hop_keys, rides = np.unique(keys, return_counts=True)
    route, stop, next_stop = np.unravel_index(hop_keys, shape)

    heading = headings(timetable.stops.xy_m, stop, next_stop)
    route_stop = np.unique(route * stop_count + stop, return_inverse=True)[1]
    goes_another_way = _goes_another_way(route_stop, heading, rides)
    board_of_hop = np.unique(2 * route_stop + goes_another_way, return_inverse=True)[1]
    main_hop = least_of_each(board_of_hop, -rides)

    board = board_of_hop[np.searchsorted(hop_keys, keys)]
    time_s = calls.departure_s[call]
    # One key sorts much faster than two. Times differ by far less than 2**32 seconds.
    order = np.argsort(board * 2**32 + time_s)
    return Boards(
        route=route[main_hop],
        stop=stop[main_hop],
        next_stop=next_stop[main_hop],
        heading=heading[main_hop],
        starts=row_starts(np.bincount(board)),
        time_s=time_s[order],
        call=call[order],
        calls=calls,
    )


def headings(xy_m: Floats, stop: Ints, next_stop: Ints) -> Floats:
    """Return a unit vector from each stop to the next, or zeros if they are at one point."""
    step_m = xy_m[next_stop] - xy_m[stop]
    length_m = np.linalg.norm(step_m, axis=1, keepdims=True)
    return np.asarray(step_m / np.where(length_m > 0, length_m, 1))


def _goes_another_way(route_stop: Ints, heading: Floats, rides: Ints) -> Bools:
    """Return which hops head away from the busiest hop of the same route and stop."""
    busiest = least_of_each(route_stop, -rides)[route_stop]
    cosine = (heading * heading[busiest]).sum(axis=1)
    return np.asarray(cosine < _SAME_WAY_COSINE)


def _first_namesakes(routes: Routes) -> Ints:
    """For each route, return the first with its name and operator: to riders they are one."""
    first: dict[tuple[str, str], int] = {}
    names = zip(routes.agency.tolist(), routes.name.tolist(), strict=True)
    return np.array([first.setdefault(name, row) for row, name in enumerate(names)], np.int64)
