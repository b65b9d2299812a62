"""The streets that buses use now, as a graph of the stops on them.

A hop is a drive from one stop to the next that some bus makes today. A turn leaves one hop where
it meets another. Both go only the way that today's buses go, so one-way streets are respected.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import substring

from gaea_core._arrays import Bools, Floats, Geometries, Ints, row_of_item, row_starts
from gaea_core._clock import Window
from gaea_core._edits import polylines
from gaea_core._links import Links
from gaea_core._timetable import Timetable

_SHORTEST_SAMPLE_S = 7200  # A shorter window would miss streets that have few buses.
_TOP_SPEED_M_S = 25  # Feeds with whole-minute times have hops that take no time.
_MEETING_M = 12
_KERB_M = 10  # Some shapes jog to the kerb at every stop, which would lengthen a path.
_SHARPEST_TURN_DEG = 135
# A hop this long may be on an expressway, which crosses streets without meeting them.
_LONGEST_TURNING_HOP_M = 1000
_LONGEST_LOCAL_HOP_M = 600

# These steer routes towards straight, local streets. They add nothing to run times.
_PENALTY_PER_DEGREE_S = 1.0
_PENALTY_PER_CHANGE_OF_HOP_S = 20
_PENALTY_SHARE_FOR_SKIPPING_STOPS = 0.4


@dataclass(frozen=True, kw_only=True, eq=False)
class _Hops:
    from_stop: Ints
    to_stop: Ints
    run_s: Floats
    line: Geometries


@dataclass(frozen=True, kw_only=True, eq=False)
class _Drives:
    """Each follows the hop `first` up to `leave_m`, then the hop `second` from `join_m`."""

    first: Ints
    leave_m: Floats
    second: Ints
    join_m: Floats
    penalty_s: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class BusStreets:
    """Links between stops, costed for routing, with the run time and length of each."""

    links: Links
    source: Ints
    run_s: Floats
    length_m: Floats
    is_junction: Bools  # For each stop: whether buses turn or end their trips near it.
    _drive: Ints
    _drives: _Drives
    _lines: Geometries

    def line(self, links: Ints) -> shapely.LineString:
        """Return the path of consecutive links."""
        drives, pieces = self._drives, []
        for drive in self._drive[links]:
            first, second = self._lines[drives.first[drive]], self._lines[drives.second[drive]]
            pieces.append(substring(first, 0, drives.leave_m[drive]))
            pieces.append(substring(second, drives.join_m[drive], second.length))
        return shapely.LineString(shapely.get_coordinates(pieces)).simplify(_KERB_M)  # type: ignore[return-value]


def bus_streets(timetable: Timetable, date: dt.date, window: Window) -> BusStreets:
    """Build the graph from the buses of `window`, with their mean scheduled times."""
    hops, terminals = _scheduled_hops(timetable, date, window)
    length_m, bends_deg = shapely.length(hops.line), polylines.total_degrees_turned(hops.line)
    drives = _hops_and_turns(hops, length_m, bends_deg)
    first, second = drives.first, drives.second
    pace_s_m = hops.run_s / np.maximum(length_m, 1e-6)
    rest_m = length_m[second] - drives.join_m
    drive_m = drives.leave_m + rest_m
    run_s = drives.leave_m * pace_s_m[first] + rest_m * pace_s_m[second]
    run_s = np.maximum(np.where(first == second, hops.run_s[first], run_s), 1)
    skips_stops = drive_m > _LONGEST_LOCAL_HOP_M
    cost = run_s * (1 + _PENALTY_SHARE_FOR_SKIPPING_STOPS * skips_stops) + drives.penalty_s

    source, target = hops.from_stop[first], hops.to_stop[second]
    stop_count = len(timetable.stops.id)
    by_cost = np.argsort(cost, kind="stable")
    cheapest = by_cost[np.unique((source * stop_count + target)[by_cost], return_index=True)[1]]
    is_junction = np.zeros(stop_count, np.bool_)
    is_junction[np.concatenate([terminals, source[first != second]])] = True
    return BusStreets(
        links=Links(
            row_starts(np.bincount(source[cheapest], minlength=stop_count)),
            target[cheapest],
            np.rint(cost[cheapest]).astype(np.int64),
        ),
        source=source[cheapest],
        run_s=run_s[cheapest],
        length_m=drive_m[cheapest],
        is_junction=is_junction,
        _drive=cheapest,
        _drives=drives,
        _lines=hops.line,
    )


def _scheduled_hops(timetable: Timetable, date: dt.date, window: Window) -> tuple[_Hops, Ints]:
    """Return each distinct hop, and the stops at which trips begin."""
    margin_s = max(0, _SHORTEST_SAMPLE_S - window.minutes * 60) // 2
    start_s, end_s = window.start_s - margin_s, window.end_s + margin_s
    running = timetable.running(date, start_s, end_s)
    by_bus = np.flatnonzero(timetable.routes.is_bus[timetable.trips.route[running.trip]])
    calls = running.calls.take(by_bus)
    trip, leave_s = row_of_item(calls.starts), calls.departure_s[:-1]
    is_hop = (trip[:-1] == trip[1:]) & (calls.stop[:-1] != calls.stop[1:])
    call = np.flatnonzero(is_hop & (start_s <= leave_s) & (leave_s < end_s))
    pair = calls.stop[call] * len(timetable.stops.id) + calls.stop[call + 1]
    _, example, hop = np.unique(pair, return_index=True, return_inverse=True)
    # Departure to departure, so that the time spent at stops is counted.
    run_s = np.bincount(hop, np.diff(calls.departure_s)[call]) / np.bincount(hop)

    call = call[example]
    pieces: dict[int, Floats] = {}
    for each in np.unique(trip[call]).tolist():
        path_xy_m = timetable.path_xy_m(running.trip[by_bus[each]])
        stops_xy_m = timetable.stops.xy_m[calls.stop[calls.of_trip(each)]]
        pieces.update(
            enumerate(polylines.split_at_stops(path_xy_m, stops_xy_m), calls.starts[each])
        )
    lines = np.array([shapely.LineString(pieces[each]) for each in call.tolist()], np.object_)
    hops = _Hops(
        from_stop=calls.stop[call],
        to_stop=calls.stop[call + 1],
        run_s=np.maximum(run_s, shapely.length(lines) / _TOP_SPEED_M_S),
        line=lines,
    )
    return hops, calls.stop[calls.starts[:-1]]


def _hops_and_turns(hops: _Hops, length_m: Floats, bends_deg: Floats) -> _Drives:
    turning = np.flatnonzero((length_m > 1) & (length_m <= _LONGEST_TURNING_HOP_M))
    lines = hops.line[turning]
    first, second = turning[shapely.STRtree(lines).query(lines, "dwithin", _MEETING_M)]
    ends = np.sort(
        [hops.from_stop[first], hops.to_stop[first], hops.from_stop[second], hops.to_stop[second]],
        axis=0,
    )
    # Hops that share a stop are joined through it already.
    apart = (np.diff(ends, axis=0) != 0).all(axis=0)
    first, second = first[apart], second[apart]

    meeting = shapely.get_point(shapely.shortest_line(hops.line[first], hops.line[second]), 0)
    leave_m = shapely.line_locate_point(hops.line[first], meeting)
    join_m = shapely.line_locate_point(hops.line[second], meeting)
    turn_deg = polylines.degrees_turned(
        polylines.headings(hops.line[first], leave_m, arriving=True),
        polylines.headings(hops.line[second], join_m, arriving=False),
    )
    penalty_s = _PENALTY_PER_DEGREE_S * (turn_deg + bends_deg[first] + bends_deg[second])
    possible = turn_deg <= _SHARPEST_TURN_DEG
    whole = np.arange(len(length_m))
    return _Drives(
        first=np.r_[whole, first[possible]],
        leave_m=np.r_[length_m, leave_m[possible]],
        second=np.r_[whole, second[possible]],
        join_m=np.r_[length_m, join_m[possible]],
        penalty_s=np.r_[
            _PENALTY_PER_DEGREE_S * bends_deg, penalty_s[possible] + _PENALTY_PER_CHANGE_OF_HOP_S
        ],
    )
