"""Edits that a planner makes: a route through chosen stops, and other headways for any edit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from gaea_core._edits import (
    HEADWAYS_S,
    LONGEST_GAP_S,
    ONE_IN,
    BusNetwork,
    Candidates,
    Edit,
    Passage,
    increase,
    more_frequency,
    new_route,
    thinned,
)
from gaea_core._streets import OPPOSITE_SHARE, SAME_PLACE_M, Roads, ways_back
from gaea_core._support import Bools, Ints, Rows, SettingError

# The kinds that `frequencies_of` gives.
WHOLE_ROUTE_KINDS = ("more_frequency", "less_frequency")
_MULTIPLES = (2, 3, 4)
_SAME_NAME_WITHIN_M = 300
_SAME_CORNER_M = 80
_PENALTY_S_PER_M = 1.0  # For using another stop than the one that was picked.
_SHORTEST_M = 300


def stops_by_name(network: BusNetwork) -> dict[str, int]:
    """Return one stop for each named place that a bus could serve, in the order of their names."""
    stops, roads = network.city.stops, network.graph.roads
    alike: dict[str, list[int]] = defaultdict(list)
    for stop in np.union1d(roads.source, roads.links.target).tolist():
        same = alike[stops.name[stop]]
        if all(np.hypot(*(stops.xy_m[stop] - stops.xy_m[s])) > _SAME_NAME_WITHIN_M for s in same):
            same.append(stop)
    return {
        name if len(same) == 1 else f"{name} ({stops.id[stop]})": stop
        for name, same in sorted(alike.items())
        for stop in same
    }


def route_through(
    network: BusNetwork, picked: Sequence[int], headway_min: float, limited: bool
) -> Edit:
    """Return a route that passes stops in order along the streets, and comes back the same way.

    If the last stop is the first again, it is a one-way loop.
    """
    if len(picked) < 2:
        raise SettingError("A route needs at least two stops. Pick another.")
    if round(60 * headway_min) not in HEADWAYS_S:
        choices = ", ".join(f"{each / 60:g}" for each in HEADWAYS_S)
        raise SettingError(
            f"A new route cannot run every {headway_min:g} min. Choose from: {choices}."
        )
    graph, there = network.graph, _way_through(network, picked)
    if graph.roads.length_m[there].sum() < _SHORTEST_M:
        raise SettingError("These stops are too close together for a route. Pick one further away.")
    ways = [there]
    if picked[0] != picked[-1]:
        home = graph.roads.source[there[:1]]
        back = ways_back(graph.roads, Rows.of([there]), home, OPPOSITE_SHARE).item
        ways.append(back if len(back) else _way_through(network, picked[::-1]))
    passage = Passage(graph, Rows.of(ways))
    near = [other for stop in picked for other in _around(graph.roads, stop, _SAME_CORNER_M)[0]]
    patterns = passage.limited(network.ends, near) if limited else passage.local()
    paths = tuple(map(graph.line, ways))
    kind = "limited_stop" if limited else "new_route"
    return new_route(network, kind, paths, patterns, round(60 * headway_min))


def frequencies_of(network: BusNetwork, route_id: str) -> list[Edit]:
    """Return each way to run more or fewer buses on a whole route, the most frequent first."""
    ids = network.city.timetable.routes.id
    edits: list[Edit | None] = []
    for route in (each for each in network.routes.routes if ids[each.route] == route_id):
        increases = (increase(network, route, multiple) for multiple in _MULTIPLES[::-1])
        edits += [more_frequency(each) for each in increases if each]
        edits += [thinned(network, route, one_in, LONGEST_GAP_S) for one_in in ONE_IN]
    return [*filter(None, edits)]


def headways_of(network: BusNetwork, edit: Edit) -> list[Edit]:
    """Return a new route at every headway, timetabled for the present service hours."""
    trips = np.array([np.argmax(edit.trips.direction == way) for way in range(len(edit.paths))])
    patterns = edit.trips.calls.take(trips, -edit.trips.calls.first_departure_s[trips])
    return [new_route(network, edit.kind, edit.paths, patterns, int(s)) for s in HEADWAYS_S]


def alike_among(network: BusNetwork, pools: Sequence[Candidates], edit: Edit) -> Iterator[Edit]:
    """Yield the candidates of the same kind and route as an edit that end where it does."""
    xy_m = network.city.stops.xy_m
    route_ids = network.city.timetable.routes.id

    def are_near(stops: Ints, stop: int) -> Bools:
        return np.asarray(np.linalg.norm(xy_m[stops] - xy_m[stop], axis=-1) <= SAME_PLACE_M)

    for pool in pools:
        table = pool.table
        same = np.flatnonzero((table.kind == edit.kind) & (route_ids[table.route] == edit.route_id))
        # Either of the edit's directions may be the candidate's first.
        for stops in edit.stops:
            likely = same
            # Making an edit in full is slow, and its sketch rules out most.
            if table.has_sketch.all():
                last_call = table.patterns.starts[table.pattern[same, 0] + 1] - 1
                likely = same[are_near(table.patterns.stop[last_call], stops[-1])]
            for other in map(pool.edit, likely.tolist()):
                own = other.stops[0]
                if are_near(own[0], stops[0]) and are_near(own[-1], stops[-1]):
                    yield other


def _way_through(network: BusNetwork, picked: Sequence[int]) -> Ints:
    """Find the best way by any side of each picked corner, so that it need not turn round."""
    roads, names = network.graph.roads, network.city.stops.name
    count, links = len(roads.xy_m), roads.links
    stops, costs = _around(roads, picked[0], _SAME_CORNER_M)
    legs = []
    for before, stop in pairwise(picked):
        # One more node leads to where the last leg may have ended, at what getting there cost.
        entries = (
            np.r_[links.cost, costs + 1],
            np.r_[links.target, stops],
            np.r_[links.starts, len(links.cost) + len(stops)],
        )
        reached, came_from = dijkstra(  # type: ignore[call-overload]
            csr_array(entries, shape=(count + 1, count + 1)),
            indices=count,
            return_predecessors=True,
        )
        stops, gaps_m = _around(roads, stop, _SAME_CORNER_M)
        costs = reached[stops] + _PENALTY_S_PER_M * gaps_m
        if not np.isfinite(costs).any():
            raise SettingError(
                f"No street that can carry a bus leads from {names[before]} to {names[stop]}. "
                "Pick another stop."
            )
        stops, costs = stops[np.isfinite(costs)], costs[np.isfinite(costs)]
        legs.append(came_from)
    way, at = [], int(stops[costs.argmin()])
    for came_from in reversed(legs):
        while (before := int(came_from[at])) != count:
            own = links.target[links.starts[before] : links.starts[before + 1]]
            way.append(links.starts[before] + np.searchsorted(own, at))
            at = before
    return np.array(way[::-1], np.int64)


def _around(roads: Roads, stop: int, within_m: float) -> tuple[Ints, Ints]:
    own = slice(roads.beside.starts[stop], roads.beside.starts[stop + 1])
    close = roads.beside.cost[own] <= within_m
    return roads.beside.target[own][close], roads.beside.cost[own][close]
