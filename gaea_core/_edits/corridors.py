"""Paths for new routes: from a neighbourhood straight to a destination, and back the same way."""

import heapq
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import pdist

from gaea_core._arrays import Floats, Ints, compiled, row_of_item
from gaea_core._edits.streets import BusStreets
from gaea_core._links import Links, links_within

# Terminals are this far apart, and the way back stays this close to the way there.
_NEARBY_M = 400
_TERMINAL_RADIUS_M = 150  # The two directions may end at stops this far apart.
_DESTINATION_RADIUS_M = 800
_DESTINATIONS_PER_TERMINAL = 4
_SHORTEST_ROUTE_M = 1500
_LONGEST_ROUTE_COST_S = 3600
# Over the straight line between two stops. A grid alone gives 1.4, and a river or a lake more.
_LONGEST_DETOUR = 2.2
_WALK_PENALTY_S_PER_M = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Corridor:
    """The street links of one route, towards its destination and away from it."""

    destination: int
    towards: Ints
    back: Ints


def find_corridors(
    streets: BusStreets, stops_xy_m: Floats, destinations_xy_m: Floats
) -> list[Corridor]:
    """Join terminals spread over the city to the few destinations nearest to each by bus."""
    cost_to, next_stop = _ways_to_destinations(streets, stops_xy_m, destinations_xy_m)
    around = links_within(stops_xy_m, stops_xy_m, _NEARBY_M)
    corridors = []
    for terminal in _spread_terminals(streets, around):
        near = slice(around.starts[terminal], around.starts[terminal + 1])
        # Starting from the best of the stops here keeps a route from first driving the wrong way.
        stops = around.target[near][around.cost[near] <= _TERMINAL_RADIUS_M]
        costs = cost_to[:, stops].min(axis=1)
        straight_m = np.hypot(*(destinations_xy_m - stops_xy_m[terminal]).T)
        eligible = np.flatnonzero(np.isfinite(costs) & (straight_m >= _SHORTEST_ROUTE_M))
        nearest = eligible[np.argsort(costs[eligible], kind="stable")][:_DESTINATIONS_PER_TERMINAL]
        for destination in nearest.tolist():
            start = stops[cost_to[destination, stops].argmin()]
            towards = _follow(streets.links, next_stop[destination], start)
            if not _is_direct(streets, stops_xy_m, towards):
                continue
            path = np.append(start, streets.links.target[towards])
            back = _way_back(streets.links, streets.source, around, path)
            if _is_direct(streets, stops_xy_m, back):
                corridors.append(Corridor(destination=destination, towards=towards, back=back))
    return corridors


def _ways_to_destinations(
    streets: BusStreets, stops_xy_m: Floats, destinations_xy_m: Floats
) -> tuple[Floats, Ints]:
    """Return, for each destination and stop, the cost of the best way there and its next stop."""
    stop_count, destination_count = len(stops_xy_m), len(destinations_xy_m)
    last_walks = links_within(
        destinations_xy_m, stops_xy_m, _DESTINATION_RADIUS_M, _WALK_PENALTY_S_PER_M
    )
    # The graph is reversed, and has a node for each destination after the stops.
    rows = np.r_[streets.links.target, stop_count + row_of_item(last_walks.starts)]
    columns = np.r_[streets.source, last_walks.target]
    costs = np.r_[streets.links.cost, last_walks.cost + 1]
    size = stop_count + destination_count
    cost_to, next_stop = dijkstra(
        csr_array((costs, (rows, columns)), shape=(size, size)),
        indices=np.arange(stop_count, size),
        limit=_LONGEST_ROUTE_COST_S,
        return_predecessors=True,
    )
    return cost_to[:, :stop_count], next_stop[:, :stop_count].astype(np.int64)


def _spread_terminals(streets: BusStreets, around: Links) -> list[int]:
    """Pick bus stops no nearer to each other than the spacing, junctions first."""
    free = np.diff(streets.links.starts) > 0
    terminals = []
    for stop in np.argsort(~streets.is_junction, kind="stable").tolist():
        if free[stop]:
            terminals.append(stop)
            free[around.target[around.starts[stop] : around.starts[stop + 1]]] = False
    return terminals


def _is_direct(streets: BusStreets, stops_xy_m: Floats, links: Ints) -> bool:
    """Return whether a way is long enough to run, and nowhere doubles back on itself."""
    along_m = np.append(0, np.cumsum(streets.length_m[links]))
    if along_m[-1] < _SHORTEST_ROUTE_M:
        return False
    stops = np.append(streets.source[links[0]], streets.links.target[links])
    allowed_m = _LONGEST_DETOUR * pdist(stops_xy_m[stops]) + _NEARBY_M
    return bool((pdist(along_m[:, None]) <= allowed_m).all())


@compiled
def _follow(links: Links, next_stop: Ints, stop: int) -> Ints:
    """Return the links from `stop` to where the way leaves the streets for its destination."""
    followed = []
    while next_stop[stop] < len(next_stop):
        link = links.starts[stop]
        while links.target[link] != next_stop[stop]:
            link += 1
        followed.append(link)
        stop = next_stop[stop]
    return np.array(followed)


@compiled
def _way_back(links: Links, source: Ints, around: Links, path: Ints) -> Ints:
    """Return the best links from the end of `path` to its start that stay beside it, if any.

    Dijkstra's algorithm, written out because each of thousands of paths has its own small graph.
    """
    # Only stops in the corridor are given a cost, so no other is ever entered.
    cost, came_by = np.full(len(around.starts), -1), np.full(len(around.starts), -1)
    is_goal = np.zeros(len(around.starts), np.bool_)
    queue = [(0, 0) for _ in range(0)]
    for stop in path:
        for near in range(around.starts[stop], around.starts[stop + 1]):
            other, distance_m = around.target[near], around.cost[near]
            if distance_m <= _TERMINAL_RADIUS_M and stop == path[-1]:
                cost[other] = distance_m
                heapq.heappush(queue, (distance_m, other))
            elif cost[other] < 0:
                cost[other] = 2 * _LONGEST_ROUTE_COST_S
            is_goal[other] |= distance_m <= _TERMINAL_RADIUS_M and stop == path[0]
    way = []
    while queue:
        reached, stop = heapq.heappop(queue)
        if is_goal[stop]:
            while came_by[stop] >= 0:
                way.append(came_by[stop])
                stop = source[came_by[stop]]
            break
        for link in range(links.starts[stop], links.starts[stop + 1]):
            other = links.target[link]
            if reached + links.cost[link] < cost[other]:
                cost[other], came_by[other] = reached + links.cost[link], link
                heapq.heappush(queue, (cost[other], other))
    return np.array(way[::-1])
