"""Gaps in a timetable: where a route that is in service leaves out several trips in a row.

A gap may be real, or trips may be missing from the feed. Either way it lengthens the journeys that
are measured, and an edit that fills it gains more than it would on a regular route.

Each stop's departure board is searched for long waits. Those that the same trips begin or end are
one gap. A planned break, such as the night or the midday of a peak-only route, is no gap.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gaea_core._model.boards import Boards, departure_boards
from gaea_core._model.clock import DAY_S, Window
from gaea_core._model.timetable import Timetable
from gaea_core._support import Floats, Ints, LruCache, Rows, row_of_item

# A longer wait has lost at least three trips. One or two are often left out on purpose.
_USUAL_HEADWAYS = 3
# A wait of up to this is still frequent service, however close the vehicles usually run.
_SHORTEST_GAP_S = 10 * 60
# The usual headway is read from this many on each side of a wait. More would reach into other
# periods of the day, and with fewer one odd interval would set it.
_NEARBY_HEADWAYS = 4
# With fewer headways on one side, a wait only parts the day's service from a stray first or last
# trip or two.
_FEWEST_NEARBY = 2
# Vehicles that leave closer together than this are one departure to a rider.
_TOGETHER_S = 60
# A wait at fewer stops is that of a side trip to a school or shop, or of one bay at a station.
_FEWEST_STOPS = 4
# A route must run for this many times as long as it pauses. One that runs for 16 hours passes with
# three of them missing. One that runs for two peaks of five hours, with three between, does not.
_SERVICE_PER_PAUSE = 4
# Routes that close for the night are closed for some of these hours.
_DEAD_OF_NIGHT = Window(2 * 3600, 4 * 3600)
# The way back may be on the next street of a one-way pair, with its stops in between.
_WAY_BACK_M = 400
# How far into the days before and after to look, for a window near midnight. It holds the nearby
# headways of an hourly route.
_MARGIN_S = 6 * 3600
# A dashboard's visitors ask about a few days and windows, and each answer is small.
_WINDOWS_KEPT = 16


@dataclass(frozen=True, kw_only=True, eq=False)
class Gap:
    """A time in which one route does not leave some stops, going one way."""

    route: int
    last_stop: int  # Where the trip that ends the gap is bound.
    is_round_trip: bool  # Whether that trip ends where it began.
    quoted: int  # The place in the arrays of the stop whose times are told.
    # One value for each stop that has the gap, in the order of travel.
    stop: Ints
    next_stop: Ints
    start_s: Ints  # The last departure before the gap.
    end_s: Ints  # The first one after it.
    usual_s: Floats  # The usual headway.

    @property
    def length_s(self) -> int:
        """How long it lasts at the stop that is quoted."""
        return int(self.end_s[self.quoted] - self.start_s[self.quoted])


@dataclass(frozen=True, kw_only=True, eq=False)
class _Waits:
    """Waits between one departure on a board and the next."""

    board: Ints
    departure: Ints  # The one that begins the wait. The one that ends it is the next.
    usual_s: Floats

    def only(self, rows: Ints) -> "_Waits":
        return _Waits(**{name: values[rows] for name, values in vars(self).items()})


_FOUND: WeakKeyDictionary[Timetable, LruCache[tuple[Gap, ...]]] = WeakKeyDictionary()


def gaps_in(timetable: Timetable, date: dt.date, window: Window) -> tuple[Gap, ...]:
    """Return the gaps that reach into a window, the longest first.

    They are kept for as long as the timetable is, since every question of that time has the same.
    """
    found = _FOUND.setdefault(timetable, LruCache(_WINDOWS_KEPT))
    return found.get((date, window), partial(_find_gaps, timetable, date, window))


def _find_gaps(timetable: Timetable, date: dt.date, window: Window) -> tuple[Gap, ...]:
    # It takes the whole day to tell a gap from a planned break.
    start_s = min(0, window.start_s - _MARGIN_S)
    end_s = max(DAY_S, window.end_s + _MARGIN_S)
    gaps = [
        _as_gap(boards, waits, window)
        for boards in departure_boards(timetable, date, start_s, end_s)
        for waits in _between_the_same_trips(boards, _long_waits(boards, window))
        if _is_widespread(boards, waits)
        and not _is_planned_break(boards, waits, timetable.stops.xy_m)
    ]
    return tuple(sorted(gaps, key=lambda gap: (-gap.length_s, gap.route)))


def _long_waits(boards: Boards, window: Window) -> _Waits:
    """Return the waits that reach into the window and are far longer than those around them."""
    board_of_departure = row_of_item(boards.starts)
    is_a_wait = (np.diff(board_of_departure) == 0) & (np.diff(boards.time_s) >= _TOGETHER_S)
    departure = np.flatnonzero(is_a_wait)
    board = board_of_departure[departure]
    start_s = boards.time_s[departure]
    end_s = boards.time_s[departure + 1]
    wait_s = end_s - start_s

    is_in_window = (start_s < window.end_s) & (end_s > window.start_s)
    # The usual headway is at least the shorter wait next door, which rules most out at once.
    next_door_s = np.minimum(np.roll(wait_s, 1), np.roll(wait_s, -1))
    stands_out = wait_s > np.maximum(_USUAL_HEADWAYS * next_door_s, _SHORTEST_GAP_S)
    rows = np.flatnonzero(is_in_window & stands_out)
    usual_s = _usual_headways_s(wait_s, board, rows)
    is_long = wait_s[rows] > _USUAL_HEADWAYS * usual_s
    rows = rows[is_long]
    return _Waits(board=board[rows], departure=departure[rows], usual_s=usual_s[is_long])


def _usual_headways_s(wait_s: Ints, board: Ints, rows: Ints) -> Floats:
    """Return the usual headway around each of the waits `rows`; infinity where there is none.

    It is the longest of three. The medians before and after let service thin out after a peak.
    The second longest wait nearby lets vehicles run in bunches, yet one other gap hides nothing.
    """
    steps = np.arange(1, _NEARBY_HEADWAYS + 1)
    before_s = _waits_nearby_s(wait_s, board, rows, -steps)
    after_s = _waits_nearby_s(wait_s, board, rows, steps)
    nearby_s = np.sort(np.hstack([before_s, after_s]), axis=1)
    second_longest_s = nearby_s[:, -2]
    return np.asarray(np.max([_medians(before_s), _medians(after_s), second_longest_s], axis=0))


def _waits_nearby_s(wait_s: Ints, board: Ints, rows: Ints, steps: Ints) -> Ints:
    """Return the waits that are `steps` from each of `rows`, with 0 beyond the ends of a board."""
    wanted = rows[:, None] + steps
    nearby = wanted.clip(0, len(wait_s) - 1)
    exists = (nearby == wanted) & (board[nearby] == board[rows, None])
    return np.where(exists, wait_s[nearby], 0)


def _medians(waits_s: Ints) -> Floats:
    """Return the median of each row's waits, or infinity if it has too few. 0 stands for none.

    Of two in the middle, the shorter is taken, so that it is a headway of the timetable.

    >>> _medians(np.array([[600, 900, 4000, 0], [600, 0, 0, 0]]))
    array([900.,  inf])
    """
    count = np.count_nonzero(waits_s, axis=1)
    longest_first = -np.sort(-waits_s, axis=1)
    medians = longest_first[np.arange(len(count)), count // 2]
    return np.where(count >= _FEWEST_NEARBY, medians, np.inf)


def _between_the_same_trips(boards: Boards, waits: _Waits) -> Iterator[_Waits]:
    """Group the waits that one trip begins or one trip ends, each group in the order of travel."""
    if not len(waits.board):
        return
    # A graph with two nodes a trip, as a beginning and as an end, in which each wait is an edge.
    trip_count = boards.calls.trip_count
    begun_by = boards.trip_of(waits.departure)
    ended_by = boards.trip_of(waits.departure + 1) + trip_count
    edges = coo_array((np.ones(len(begun_by)), (begun_by, ended_by)), shape=(2 * trip_count,) * 2)
    _, group_of_node = connected_components(edges, directed=False)
    labels, group = np.unique(group_of_node[begun_by], return_inverse=True)
    members = Rows.by_key(group, len(labels))
    # The order of travel is that in which the waits end or, at the same time, that of the calls.
    ends = waits.departure + 1
    for number in range(members.size):
        rows = members.row(number)
        yield waits.only(rows[np.lexsort((boards.call[ends[rows]], boards.time_s[ends[rows]]))])


def _is_widespread(boards: Boards, waits: _Waits) -> bool:
    """Return whether several stops have the wait, or at least half of those of a short route."""
    trip = boards.trip_of(waits.departure + 1)[0]
    stops_left = boards.calls.starts[trip + 1] - boards.calls.starts[trip] - 1
    return bool(len(waits.board) >= min(_FEWEST_STOPS, stops_left / 2))


def _is_planned_break(boards: Boards, waits: _Waits, xy_m: Floats) -> bool:
    """Return whether a pause is the night, or the time off of a route that runs part of the day.

    It is neither if vehicles keep running the other way, since they have to get back somehow.
    """
    middle = len(waits.board) // 2
    board = waits.board[middle]
    start_s = boards.time_s[waits.departure[middle]]
    end_s = boards.time_s[waits.departure[middle] + 1]
    longest_headway_s = _USUAL_HEADWAYS * waits.usual_s[middle]
    for way_back in _ways_back(boards, board, xy_m):
        if _longest_wait_s(boards.times_s(way_back), start_s, end_s) <= longest_headway_s:
            return False

    pause_s = end_s - start_s
    times_s = boards.times_s(board)
    headways_s = np.diff(times_s[(times_s >= 0) & (times_s < DAY_S)])
    # Any wait that is not far shorter than this pause is another pause, and not service.
    service_s = headways_s[headways_s * _USUAL_HEADWAYS < pause_s].sum()
    return bool(service_s < _SERVICE_PER_PAUSE * pause_s or _is_at_night(start_s, end_s))


def _ways_back(boards: Boards, board: int, xy_m: Floats) -> Ints:
    """Return the boards of the same route that are near one, and head the other way."""
    own = np.flatnonzero(boards.route == boards.route[board])
    apart_m = np.linalg.norm(xy_m[boards.stop[own]] - xy_m[boards.stop[board]], axis=1)
    is_opposed = boards.heading[own] @ boards.heading[board] < 0
    return np.asarray(own[is_opposed & (apart_m <= _WAY_BACK_M)])


def _longest_wait_s(times_s: Ints, start_s: int, end_s: int) -> float:
    """Return the longest wait that overlaps a span; infinity if service begins or ends in it."""
    bounded_s = np.concatenate([[-np.inf], times_s, [np.inf]])
    overlaps = (bounded_s[:-1] < end_s) & (bounded_s[1:] > start_s)
    return float(np.diff(bounded_s)[overlaps].max())


def _is_at_night(start_s: int, end_s: int) -> bool:
    return any(
        start_s < midnight_s + _DEAD_OF_NIGHT.end_s and end_s > midnight_s + _DEAD_OF_NIGHT.start_s
        for midnight_s in (0, DAY_S)
    )


def _as_gap(boards: Boards, waits: _Waits, window: Window) -> Gap:
    start_s = boards.time_s[waits.departure]
    end_s = boards.time_s[waits.departure + 1]
    # The first stop is the easiest to look up in a timetable. But the gap may have nearly passed
    # it when the window opens, so the first is quoted that has half as much of it as any has.
    in_window_s = np.minimum(end_s, window.end_s) - np.maximum(start_s, window.start_s)
    quoted = int(np.argmax(2 * in_window_s >= in_window_s.max()))
    trip = int(boards.trip_of(waits.departure + 1)[quoted])
    trip_stops = boards.calls.stop[boards.calls.of_trip(trip)]
    return Gap(
        route=int(boards.route[waits.board[quoted]]),
        last_stop=int(trip_stops[-1]),
        is_round_trip=bool(trip_stops[0] == trip_stops[-1]),
        quoted=quoted,
        stop=boards.stop[waits.board],
        next_stop=boards.next_stop[waits.board],
        start_s=start_s,
        end_s=end_s,
        usual_s=waits.usual_s,
    )
