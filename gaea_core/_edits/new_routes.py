"""Candidate new routes: each corridor, local or limited-stop, at each headway worth its buses."""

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
_FREQUENT_S = 15 * 60
_MOST_STOPS_IF_LIMITED = 0.6  # As a share of the local's.
# A route with this share of its stops on one existing route is only more buses on that one.
_DUPLICATE_SHARE = 0.9


class NewRoutes:
    """`Candidates` for local routes, limited-stop routes and feeders.

    A corridor that comes back by other streets is run as a one-way loop, from its destination.
    """

    def __init__(self, network: BusNetwork, corridors: Rows) -> None:
        self._network, self.corridors, service = network, corridors, network.service
        passage, count = Passage(network.graph, corridors), corridors.size // 2
        local, limited = passage.local(), passage.limited(network.ends)
        self._is_loop = _are_loops(network, corridors, local)
        # A version is a corridor and its stops. Version `v` has the patterns 2v and 2v + 1.
        patterns = Calls.concatenate([local, limited])
        calls, is_loop = np.diff(patterns.starts[::2]), np.tile(self._is_loop, 2)
        is_offered = np.r_[
            network.routes.most_shared(Rows(local.starts[::2], local.stop))[0] < _DUPLICATE_SHARE,
            (corridors.totals(network.graph.roads.length_m)[::2] >= _SHORTEST_LIMITED_M)
            & (calls[count:] <= _MOST_STOPS_IF_LIMITED * calls[:count]),
        ]
        kind = np.where(_is_feeder(network, local), "feeder", "new_route")
        kind = np.append(kind, np.full(count, "limited_stop"))
        patterns, pattern = _with_loops(patterns, is_loop)
        run_s = patterns.last_arrival_s[pattern]
        run_s[is_loop, 1] = 0

        # A rare bus is no use beside frequent ones, least of all if it skips stops.
        todays_s = _todays_headway_s(network, corridors)
        longest_s = np.r_[2 * todays_s, todays_s].clip(_FREQUENT_S) * is_offered
        version, headway, buses = _worthwhile(service, run_s, longest_s)
        self.corridor_of, is_loop = version % max(count, 1), is_loop[version]
        times_s = [new_timetables.departures_s(service, each, 0) for each in HEADWAYS_S]
        self.table = CandidateTable(
            buses=buses,
            kind=kind[version],
            route=np.full(len(version), -1),
            headway_s=np.column_stack([HEADWAYS_S[headway]] * 2).astype(np.float64),
            pattern=pattern[version],
            departures=np.column_stack([headway, np.where(is_loop, len(times_s), headway)]),
            offset_s=new_timetables.offsets_s(service, run_s[version], HEADWAYS_S[headway]),
            new_ground=2 * self.corridor_of[:, None] + np.arange(2),
            patterns=patterns,
            times_s=Rows.of([*times_s, np.zeros(0, np.int64)]),
        )

    def trips(self, candidate: int) -> TripChanges:
        return new_timetables.new_trips(self._network.service, *self._design(candidate))

    def edit(self, candidate: int) -> Edit:
        corridor = self.corridor_of[candidate]
        kind = str(self.table.kind[candidate])
        there, back = (self.corridors.row(2 * corridor + way) for way in range(2))
        ways = [np.r_[back, there]] if self._is_loop[corridor] else [there, back]
        paths = tuple(map(self._network.graph.line, ways))
        return new_timetables.new_route(self._network, kind, paths, *self._design(candidate))

    def ways_of(self, candidate: int) -> Rows:
        """Return a candidate's corridor: the way there, and the way back."""
        return self.corridors.take(2 * self.corridor_of[candidate] + np.arange(2))

    def _design(self, candidate: int) -> tuple[Calls, int]:
        table, ways = self.table, 1 if self._is_loop[self.corridor_of[candidate]] else 2
        patterns = table.patterns.take(table.pattern[candidate, :ways])
        return patterns, int(table.headway_s[candidate, 0])


def first_new_routes(network: BusNetwork) -> NewRoutes:
    """Return the new routes that a search begins with. It makes more as it learns of need."""
    return NewRoutes(network, first_corridors(network))


def _worthwhile(service: AddedService, run_s: Ints, longest_s: Floats) -> tuple[Ints, Ints, Ints]:
    """Return the versions, the places in HEADWAYS_S and the buses of the timetables to offer."""
    needed = [new_timetables.buses_in_rotation(service, run_s, each) for each in HEADWAYS_S]
    buses = np.column_stack(needed)
    # Of the headways that need the same buses, only the shortest is worth running.
    is_shortest = np.diff(buses, axis=1, prepend=0) != 0
    version, headway = np.nonzero(is_shortest & (longest_s[:, None] >= HEADWAYS_S))
    buses, headway_s, fills = (
        buses[version, headway],
        HEADWAYS_S[headway],
        np.ones(len(version), bool),
    )
    # The count is exact, and the hours are filled, unless a period ends within a few trips.
    spans_s = np.array([60 * span.minutes for span in service.hours])
    is_doubtful = ((buses + 3) * headway_s > spans_s.min()) | (spans_s % headway_s[:, None]).any(1)
    breaks_s = np.diff([span.start_s for span in service.hours]) - spans_s[:-1]
    is_doubtful |= (buses[:, None] * headway_s[:, None] > breaks_s).any(axis=1)
    chained = new_timetables.fleets_of(service, run_s[version[is_doubtful]], headway_s[is_doubtful])
    buses[is_doubtful], fills[is_doubtful] = chained.buses, chained.fill(service)
    return version[fills], headway[fills], buses[fills]


def _are_loops(network: BusNetwork, corridors: Rows, local: Calls) -> Bools:
    roads = network.graph.roads
    is_loop: Bools = first_stops(roads, corridors)[::2] == last_stops(roads, corridors)[1::2]
    for corridor in np.flatnonzero(is_loop).tolist():
        ways = (roads.xy_m[local.stop[local.of_trip(2 * corridor + way)]] for way in range(2))
        is_loop[corridor] = not is_two_way(*ways)
    return is_loop


def _with_loops(patterns: Calls, is_loop: Bools) -> tuple[Calls, Ints]:
    """Add each loop as one pattern. Return them all, and the two that each version runs."""
    pattern, there = np.arange(patterns.trip_count).reshape(-1, 2), 2 * np.flatnonzero(is_loop)
    if not len(there):
        return patterns, pattern
    nth = np.arange(len(there))
    halves = [patterns.take(there + 1), patterns.take(there, patterns.last_arrival_s[there + 1])]
    pattern[is_loop] = patterns.trip_count + nth[:, None]
    loops = joined(Calls.concatenate(halves), nth, len(nth) + nth)
    return Calls.concatenate([patterns, loops]), pattern


def _todays_headway_s(network: BusNetwork, corridors: Rows) -> Floats:
    """Return the headway of today's buses on the average link of each corridor."""
    starts = corridors.starts[::2]
    per_hour = network.graph.buses_per_hour[corridors.item]
    total = np.bincount(row_of_item(starts), per_hour, len(starts) - 1)
    return np.asarray(3600 * np.diff(starts) / np.maximum(total, 1e-9))


def _is_feeder(network: BusNetwork, patterns: Calls) -> Bools:
    ends = patterns.stop[[patterns.starts[:-1:2], patterns.starts[1::2] - 1]]
    at_station, at_destination = network.ends.station_of[ends], network.ends.destination_of[ends]
    return np.asarray((at_station >= 0).any(axis=0) & (at_destination < 0).all(axis=0))
