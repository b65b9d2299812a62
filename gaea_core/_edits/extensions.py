"""Candidate extensions: a route's own trips run on past a terminal, and start back from there."""

import numpy as np
import shapely

from gaea_core._edits.blocks import Runs
from gaea_core._edits.candidates import CandidateTable, pairs
from gaea_core._edits.charges import Replacement, charged
from gaea_core._edits.corridors import ways_to_ends, with_ways_back
from gaea_core._edits.edit import Edit, TripChanges, minutes_text
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.patterns import Passage
from gaea_core._edits.replacing import replacing
from gaea_core._edits.terminals import Terminal, terminals_of
from gaea_core._model import Calls
from gaea_core._streets import SAME_PLACE_M
from gaea_core._support import Bools, Floats, Ints, Rows, links_within, row_of_item

_SHORTEST_M = 700
_MOST_COST = 1100  # Seconds and penalties.
# A terminal may be off the street, so the extension may take up from a stop close by.
_JOIN_WITHIN_M, _JOIN_S_PER_M = 120, 0.4
_APPROACH_M = 800  # An extension must lead on from where the route was this far back.
_MOST_DETOUR = 1.42  # A right angle, and no sharper.
_SKETCHED_CALLS = 30


class Extensions:
    """`Candidates`. Extension `e` has the ways 2e, outwards, and 2e + 1, back to the terminal.

    Only those that need a bus are candidates. One that needs none is paid for with the route's
    spare layover, which is what keeps its buses on time.
    """

    def __init__(self, network: BusNetwork) -> None:
        self._network = network
        self._terminals = terminals = terminals_of(network)
        stops = pairs([(each.inbound.stops[-1], each.outbound.stops[0]) for each in terminals])
        self._ways, self._terminal = _corridors(network, terminals, stops)
        self._joints = stops[self._terminal]
        self._outward, self._inward, self._run_s = self._timed()
        buses = np.zeros(len(self._terminal), np.int64)
        for number in np.unique(self._terminal).tolist():
            from_it = np.flatnonzero(self._terminal == number)
            buses[from_it] = self._added_buses(from_it)
        self._offered = offered = np.flatnonzero(buses > 0)

        terminal = self._terminal[offered]
        ending, starting = _sketched(terminals)
        outward, inward = self._outward.take(offered), self._inward.take(offered)
        near_ends = Calls.alternating(
            ending.take(terminal).then(outward), inward.then(starting.take(terminal))
        )
        headway_s = np.array([each.headway_s for each in terminals])[terminal]
        own = np.arange(near_ends.trip_count).reshape(-1, 2)
        self.table = CandidateTable(
            buses=buses[offered],
            kind=np.full(len(own), "extension"),
            route=np.array([each.route.route for each in terminals], np.int64)[terminal],
            headway_s=np.column_stack([headway_s, headway_s]),
            pattern=own,
            departures=2 * terminal[:, None] + np.arange(2),
            offset_s=np.zeros_like(own),
            new_ground=own + own.size,
            patterns=Calls.concatenate([near_ends, Calls.alternating(outward, inward)]),
            times_s=Rows.of([times_s for each in terminals for times_s in each.times_s]),
        )

    def trips(self, candidate: int) -> TripChanges:
        return self._trips(self._offered[candidate])

    def edit(self, candidate: int) -> Edit:
        number = self._offered[candidate]
        network, terminal = self._network, self._terminals[self._terminal[number]]
        routes, route = network.city.timetable.routes, terminal.route.route
        outward = self._outward.stop[self._outward.of_trip(number)]
        inward = self._inward.stop[self._inward.of_trip(number)]
        out_m, back_m = (
            shapely.get_coordinates(network.graph.line(self._ways.row(2 * number + way)))
            for way in range(2)
        )
        last, first = self._joints[number]
        xy_m, headway_min = network.city.stops.xy_m, terminal.headway_s / 60
        edit = Edit(
            kind="extension",
            name=(
                f"Extend {routes.name[route]} to {network.ends.name(outward[-1])}, "
                f"every {minutes_text(headway_min)} min"
            ),
            route_name=routes.name[route],
            route_id=routes.id[route],
            headway_min=headway_min,
            headway_before_min=None,
            round_trip_min=int(self._run_s[number].sum()) / 60,
            paths=(
                shapely.LineString([xy_m[last], *out_m]),
                shapely.LineString([*back_m, xy_m[first]]),
            ),
            stops=(np.append(last, outward), np.append(inward, first)),
            trips=self._trips(number),
        )
        return charged(network, edit)

    def _trips(self, number: int) -> TripChanges:
        terminal = self._terminals[self._terminal[number]]
        route, (ends_s, starts_s) = terminal.route, terminal.times_s
        arriving, leaving = map(route.legs.calls.take, (terminal.arriving, terminal.leaving))
        arriving.can_board[arriving.starts[1:] - 1] = True
        leaving.can_alight[leaving.starts[:-1]] = True
        calls = Calls.concatenate(
            [
                arriving.then(self._outward.take(np.full(len(ends_s), number), ends_s)),
                self._inward.take(np.full(len(starts_s), number), starts_s).then(leaving),
            ]
        )
        changed = np.r_[terminal.arriving, terminal.leaving]
        return replacing(route, changed, calls, changed[:0])

    def _added_buses(self, own: Ints) -> Ints:
        """Cost one terminal's extensions, whose trips differ only in their new ends."""
        network, terminal = self._network, self._terminals[self._terminal[own[0]]]
        change = Replacement(terminal.route, self._trips(own[0]), network.service)
        far = self._outward.stop[self._outward.starts[own + 1] - 1]
        back_from, first = self._inward.stop[self._inward.starts[own]], change.added
        runs_on, starts_back = first.last_stop == far[0], first.first_stop == back_from[0]
        out_s, back_s = (self._run_s[own] - self._run_s[own[0]]).T[..., None]
        versions = (
            first.leave_s - back_s * starts_back,
            first.arrive_s + out_s * runs_on,
            np.where(starts_back, back_from[:, None], first.first_stop),
            np.where(runs_on, far[:, None], first.last_stop),
            np.tile(first.period, len(own)),
        )
        runs = Runs._make(map(np.ravel, versions))
        return change.added_buses(runs, network.city.stops.xy_m, len(own))

    def _timed(self) -> tuple[Calls, Calls, Ints]:
        """Return the calls beyond the terminal, timed from the moment that a bus is there."""
        both, xy_m = Passage(self._network.graph, self._ways).local(), self._network.city.stops.xy_m
        out, back = np.arange(both.trip_count).reshape(-1, 2).T
        inner = np.column_stack([both.starts[out], both.starts[back + 1] - 1])
        join_m = np.linalg.norm(xy_m[both.stop[inner]] - xy_m[self._joints], axis=2)
        join_s = np.rint(join_m * _JOIN_S_PER_M).astype(np.int64)
        run_s = both.last_arrival_s.reshape(-1, 2) + join_s
        is_beyond = np.ones(len(both.stop), np.bool_)
        is_beyond[inner] = False
        beyond = both.only(is_beyond)
        return beyond.take(out, join_s[:, 0]), beyond.take(back, -run_s[:, 1]), run_s


def _corridors(network: BusNetwork, terminals: list[Terminal], stops: Ints) -> tuple[Rows, Ints]:
    """Return the ways out and back, and the terminal of each pair."""
    roads = network.graph.roads
    seeds = links_within(roads.xy_m[stops[:, 0]], roads.xy_m, _JOIN_WITHIN_M)
    ways, terminal = ways_to_ends(network, seeds, _MOST_COST)
    approach_xy_m = np.reshape([_approach(roads.xy_m[t.inbound.stops]) for t in terminals], (-1, 2))
    leads_on = _leads_on(network, ways, approach_xy_m[terminal], roads.xy_m[stops[terminal, 0]])
    closes = np.hypot(*(roads.xy_m[stops[:, 0]] - roads.xy_m[stops[:, 1]]).T) <= 2 * SAME_PLACE_M
    fit = np.flatnonzero(leads_on & closes[terminal] & (ways.totals(roads.length_m) >= _SHORTEST_M))
    corridors, kept = with_ways_back(roads, ways.take(fit), stops[terminal[fit], 1])
    return corridors, terminal[fit[kept]]


def _approach(xy_m: Floats) -> Floats:
    far = np.flatnonzero(np.hypot(*(xy_m - xy_m[-1]).T) >= _APPROACH_M)
    return np.asarray(xy_m[far.max(initial=0)])


def _leads_on(network: BusNetwork, ways: Rows, approach_xy_m: Floats, end_xy_m: Floats) -> Bools:
    """Return whether each way nowhere turns back towards the route that it extends."""
    roads, way = network.graph.roads, row_of_item(ways.starts)
    xy_m = roads.xy_m[roads.links.target[ways.item]]
    by_terminal_m = np.hypot(*(end_xy_m - approach_xy_m).T)[way] + np.hypot(
        *(xy_m - end_xy_m[way]).T
    )
    turns_back = by_terminal_m > _MOST_DETOUR * np.hypot(*(xy_m - approach_xy_m[way]).T) + 100
    return ~np.isin(np.arange(ways.size), way[turns_back])


def _sketched(terminals: list[Terminal]) -> tuple[Calls, Calls]:
    """Return a typical trip's last calls before each terminal and first after it, timed from it."""
    ending, starting = [], []
    for each in terminals:
        calls, inbound, outbound = (
            each.route.legs.calls,
            each.inbound.typical,
            each.outbound.typical,
        )
        last, first = calls.starts[inbound + 1] - 1, calls.starts[outbound]
        ending.append(calls.take(np.array([inbound]), -calls.departure_s[last]))
        starting.append(calls.take(np.array([outbound]), -calls.arrival_s[first]))
    before, after = Calls.concatenate(ending), Calls.concatenate(starting)
    # Those who ride only the old part gain nothing, so the pattern does not carry them.
    before.can_alight[:], after.can_board[:] = False, False
    return _near_terminal(before, True), _near_terminal(after, False)


def _near_terminal(trips: Calls, at_end: bool) -> Calls:
    trip, call = row_of_item(trips.starts), np.arange(len(trips.stop))
    away = trips.starts[trip + 1] - 1 - call if at_end else call - trips.starts[trip]
    return trips.only(away < _SKETCHED_CALLS)
