"""Candidate new routes: each corridor, local or limited-stop, at each headway worth its buses."""

from typing import NamedTuple

import numpy as np

from gaea_core._edits import new_timetables
from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.corridors import first_corridors
from gaea_core._edits.cost import AddedService
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.legs import is_two_way, joined
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.new_timetables import HEADWAYS_S
from gaea_core._edits.patterns import Passage
from gaea_core._model import Calls
from gaea_core._streets import first_stops, last_stops
from gaea_core._support import Bools, Floats, Ints, Rows, row_of_item

_SHORTEST_LIMITED_M = 4000
_FREQUENT_S = 15 * 60  # This headway is allowed however frequent the buses on its streets are.
_MOST_STOPS_IF_LIMITED = 0.6  # As a share of the local's.
# A route with this share of its stops on one existing route is only more buses on that one.
_DUPLICATE_SHARE = 0.9


class _Timetables(NamedTuple):
    """One row for each candidate: a version of a corridor, at one headway."""

    version: Ints
    headway: Ints  # Its place in HEADWAYS_S.
    buses: Ints


class NewRoutes:
    """`Candidates` for local routes, limited-stop routes and feeders.

    A corridor that comes back by other streets is run as a one-way loop, from its destination.

    Each corridor has two versions: all the local ones come first, and then all the limited-stop.
    Version `v` has the patterns 2v, there, and 2v + 1, back.
    """

    def __init__(self, network: BusNetwork, corridors: Rows) -> None:
        self._network = network
        self.corridors = corridors
        service = network.service
        corridor_count = corridors.size // 2
        passage = Passage(network.graph, corridors)
        local = passage.local()
        limited = passage.limited(network.ends)
        self._is_loop = _are_loops(network, corridors, local)

        # These have a row for each version.
        is_loop = np.tile(self._is_loop, 2)
        local_kind = np.where(_is_feeder(network, local), "feeder", "new_route")
        kind = np.append(local_kind, np.full(corridor_count, "limited_stop"))
        patterns, pattern = _with_loops(Calls.concatenate([local, limited]), is_loop)
        run_s = patterns.last_arrival_s[pattern]
        run_s[is_loop, 1] = 0
        longest_s = _longest_headways_s(network, corridors, local, limited)

        version, headway, buses = _worthwhile(service, run_s, longest_s)
        self.corridor_of = version % max(corridor_count, 1)
        headway_s = HEADWAYS_S[headway]
        # A row of departures for each headway, and an empty one for a loop's second direction.
        times_s = [new_timetables.departures_s(service, each, 0) for each in HEADWAYS_S]
        empty_row = len(times_s)
        times_s.append(np.zeros(0, np.int64))
        self.table = CandidateTable(
            buses=buses,
            kind=kind[version],
            route=np.full(len(version), -1),
            headway_s=np.column_stack([headway_s, headway_s]).astype(np.float64),
            pattern=pattern[version],
            departures=np.column_stack([headway, np.where(is_loop[version], empty_row, headway)]),
            offset_s=new_timetables.offsets_s(service, run_s[version], headway_s),
            new_ground=2 * self.corridor_of[:, None] + np.arange(2),
            patterns=patterns,
            times_s=Rows.of(times_s),
        )

    def trips(self, candidate: int) -> TripChanges:
        service = self._network.service
        return new_timetables.new_trips(
            service, self._patterns(candidate), self._headway_s(candidate)
        )

    def edit(self, candidate: int) -> Edit:
        corridor = self.corridor_of[candidate]
        kind = str(self.table.kind[candidate])
        there = self.corridors.row(2 * corridor)
        back = self.corridors.row(2 * corridor + 1)
        ways = [np.r_[back, there]] if self._is_loop[corridor] else [there, back]
        paths = tuple(map(self._network.graph.line, ways))
        return new_timetables.new_route(
            self._network, kind, paths, self._patterns(candidate), self._headway_s(candidate)
        )

    def ways_of(self, candidate: int) -> Rows:
        """Return a candidate's corridor: the way there, and the way back."""
        return self.corridors.take(2 * self.corridor_of[candidate] + np.arange(2))

    def _patterns(self, candidate: int) -> Calls:
        directions = 1 if self._is_loop[self.corridor_of[candidate]] else 2
        return self.table.patterns.take(self.table.pattern[candidate, :directions])

    def _headway_s(self, candidate: int) -> int:
        return int(self.table.headway_s[candidate, 0])


def first_new_routes(network: BusNetwork) -> NewRoutes:
    """Return the new routes that a search begins with. It makes more as it learns of need."""
    return NewRoutes(network, first_corridors(network))


def _longest_headways_s(
    network: BusNetwork, corridors: Rows, local: Calls, limited: Calls
) -> Floats:
    """Return the longest headway at which each version is offered, or 0 if it is not offered."""
    local_stops = Rows(local.starts[::2], local.stop)  # Both ways, in one row for each corridor.
    offers_local = network.routes.most_shared(local_stops).share < _DUPLICATE_SHARE

    length_m = corridors.totals(network.graph.roads.length_m)[::2]
    local_calls = np.diff(local.starts[::2])
    limited_calls = np.diff(limited.starts[::2])
    skips_enough = limited_calls <= _MOST_STOPS_IF_LIMITED * local_calls
    offers_limited = (length_m >= _SHORTEST_LIMITED_M) & skips_enough

    # A rare bus is no use beside frequent ones. A local route must run at least half as often as
    # today's buses on its streets, and one that skips stops at least as often.
    todays_s = _todays_headway_s(network, corridors)
    local_s = np.where(offers_local, np.maximum(2 * todays_s, _FREQUENT_S), 0)
    limited_s = np.where(offers_limited, np.maximum(todays_s, _FREQUENT_S), 0)
    return np.concatenate([local_s, limited_s])


def _worthwhile(service: AddedService, run_s: Ints, longest_s: Floats) -> _Timetables:
    """Choose the headways at which to offer each version."""
    needed = [new_timetables.buses_in_rotation(service, run_s, each) for each in HEADWAYS_S]
    buses_by_headway = np.column_stack(needed)
    # Of the headways that need the same buses, only the shortest is worth running.
    is_shortest = np.diff(buses_by_headway, axis=1, prepend=0) != 0
    version, headway = np.nonzero(is_shortest & (longest_s[:, None] >= HEADWAYS_S))
    buses = buses_by_headway[version, headway]
    headway_s = HEADWAYS_S[headway]

    is_doubtful = _needs_chaining(service, buses, headway_s)
    chained = new_timetables.fleets_of(service, run_s[version[is_doubtful]], headway_s[is_doubtful])
    buses[is_doubtful] = chained.buses
    fills_hours = np.ones(len(version), np.bool_)
    fills_hours[is_doubtful] = chained.fill(service)
    return _Timetables(version[fills_hours], headway[fills_hours], buses[fills_hours])


def _needs_chaining(service: AddedService, buses: Ints, headway_s: Ints) -> Bools:
    """Return where `buses_in_rotation` may be wrong, or the buses may not fill their hours.

    That is if a service period is little longer than a bus's cycle, or is not a whole number of
    headways, or if the break before the next period is shorter than a cycle.
    """
    spans_s = np.array([60 * span.minutes for span in service.hours])
    breaks_s = np.diff([span.start_s for span in service.hours]) - spans_s[:-1]
    cycle_s = buses * headway_s
    has_short_span = cycle_s + 3 * headway_s > spans_s.min()
    has_uneven_span = (spans_s % headway_s[:, None] != 0).any(axis=1)
    has_short_break = (cycle_s[:, None] > breaks_s).any(axis=1)
    return np.asarray(has_short_span | has_uneven_span | has_short_break)


def _are_loops(network: BusNetwork, corridors: Rows, local: Calls) -> Bools:
    """Return whether each corridor comes back to its first stop, mostly by other streets."""
    roads = network.graph.roads
    is_loop: Bools = first_stops(roads, corridors)[::2] == last_stops(roads, corridors)[1::2]
    for corridor in np.flatnonzero(is_loop).tolist():
        there = local.stop[local.of_trip(2 * corridor)]
        back = local.stop[local.of_trip(2 * corridor + 1)]
        is_loop[corridor] = not is_two_way(roads.xy_m[there], roads.xy_m[back])
    return is_loop


def _with_loops(patterns: Calls, is_loop: Bools) -> tuple[Calls, Ints]:
    """Add a pattern for each loop. Return all the patterns, and the two that each version runs."""
    pattern = np.arange(patterns.trip_count).reshape(-1, 2)
    there = 2 * np.flatnonzero(is_loop)
    if not len(there):
        return patterns, pattern
    # A loop begins at the destination, so the way back is its first half.
    back = there + 1
    first_halves = patterns.take(back)
    second_halves = patterns.take(there, patterns.last_arrival_s[back])
    loop = np.arange(len(there))
    loops = joined(Calls.concatenate([first_halves, second_halves]), loop, len(loop) + loop)
    pattern[is_loop] = patterns.trip_count + loop[:, None]
    return Calls.concatenate([patterns, loops]), pattern


def _todays_headway_s(network: BusNetwork, corridors: Rows) -> Floats:
    """Return the headway of today's buses on the average link of each corridor."""
    starts = corridors.starts[::2]
    per_hour = network.graph.buses_per_hour[corridors.item]
    total = np.bincount(row_of_item(starts), per_hour, len(starts) - 1)
    return np.asarray(3600 * np.diff(starts) / np.maximum(total, 1e-9))


def _is_feeder(network: BusNetwork, patterns: Calls) -> Bools:
    """Return whether each corridor has a station at an end, and a destination at neither."""
    first_call = patterns.starts[:-1:2]
    last_call = patterns.starts[1::2] - 1
    ends = patterns.stop[[first_call, last_call]]
    at_station = (network.ends.station_of[ends] >= 0).any(axis=0)
    at_destination = (network.ends.destination_of[ends] >= 0).any(axis=0)
    return np.asarray(at_station & ~at_destination)
