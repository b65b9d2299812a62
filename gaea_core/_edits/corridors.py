"""Paths for new routes. Corridor `c` is the rows 2c, the way there, and 2c + 1, the way back."""

from typing import NamedTuple

import numpy as np

from gaea_core._edits.ends import spread
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.winding import winding_corridors
from gaea_core._streets import (
    OPPOSITE_SHARE,
    Roads,
    are_direct,
    first_stops,
    follow,
    last_stops,
    nearest_targets,
    ways_back,
    ways_onward,
)
from gaea_core._support import (
    Floats,
    Ints,
    Links,
    Rows,
    in_shares,
    least_of_each,
    links_within,
    row_of_item,
    row_starts,
)

SHORTEST_ROUTE_M = 2500
# Limits on the cost of a way, which is its seconds and its penalties.
_TO_DESTINATION, _TO_STATION, _ONWARD = 3000, 1500, 1100
_DESTINATIONS_PER_END, _STATIONS_PER_END = 4, 2
_TO_NEXT_ANCHOR, _NEXT_ANCHORS = 1800, 4
_TOO_NEAR_TO_COUNT = 2  # So many more targets are found, since the nearest may be too near.
_WALK_PENALTY_S_PER_M = 1.0
_NEED_WITHIN_M = 500
_NEED_DISCOUNT = 0.75  # A street with the most need counts for this much less of its run time.
_NEEDIEST_SHARE = 0.4
_GRID_SHARE = 0.6  # Winding routes are tried unless this share of the ends has a direct one.
_WINDING_COST = 2  # Turns are costly, so their ways may cost this many times as much.
_LOOP_SPACING_M = 600


class _Targets(NamedTuple):
    """Places to draw routes to."""

    stops: Links  # For each, the stops that serve it, by their distance.
    per_end: int  # How many each end is joined to.
    most_cost: int


def first_corridors(network: BusNetwork) -> Rows:
    """Join every end to the destinations and the stations nearest to it by bus."""
    ends, roads = network.ends, network.graph.roads
    every, cost = Rows(ends.around.starts, ends.around.target), roads.links.cost
    stations = _Targets(ends.at_stations, _STATIONS_PER_END, _TO_STATION)
    targets = (_destinations(network, _DESTINATIONS_PER_END), stations)
    ways = Rows.joined([_ways_to(network, cost, every, each) for each in targets])
    direct = _completed(network, ways, Rows.of([]))
    joined = np.unique(ends.place_of[first_stops(roads, direct)[::2]])
    if len(joined) >= _GRID_SHARE * every.size:
        return direct
    # The streets wind, or buses use them one way only, so direct two-way routes are too few.
    further = [each._replace(most_cost=_WINDING_COST * each.most_cost) for each in targets]
    on_street = np.flatnonzero(network.graph.is_on_street)
    # A loop does not stop to turn, so it may be drawn through any stop.
    through = on_street[spread(roads.xy_m[on_street], _LOOP_SPACING_M)]
    from_ends, from_any = (
        Rows.joined([_ways_to(network, cost, places, each) for each in further])
        for places in (every, Rows(np.arange(len(through) + 1), through))
    )
    both = Rows.joined([direct, winding_corridors(network.graph, from_ends, from_any)])
    signature = both.totals(_marks(roads)).reshape(-1, 2).sum(axis=1)
    once = np.sort(np.unique(signature, return_index=True)[1])
    return both.take((2 * once[:, None] + np.arange(2)).ravel())


def further_corridors(network: BusNetwork, need: Floats, chosen: Rows, known: Rows) -> Rows:
    """Return corridors not yet `known`: through the origins in `need`, and `chosen` ones recut."""
    graph, ends = network.graph, network.ends
    near = links_within(graph.roads.xy_m, network.city.origins.xy_m, _NEED_WITHIN_M)
    at_stop = np.bincount(row_of_item(near.starts), need[near.target], len(graph.roads.xy_m))
    at_stop = np.minimum(at_stop / max(np.percentile(at_stop, 97), 1e-12), 1)
    discount_s = _NEED_DISCOUNT * at_stop[graph.roads.source] * graph.run_s
    neediest = np.argsort(-at_stop[ends.stop], kind="stable")
    neediest = neediest[: round(_NEEDIEST_SHARE * len(neediest))]
    cost = graph.roads.links.cost - discount_s.astype(np.int64)
    targets = _destinations(network, _DESTINATIONS_PER_END - 1)
    through_need = _ways_to(network, cost, Rows(*ends.around[:2]).take(neediest), targets)
    recut = [_trimmed(network, chosen), _extended(network, chosen)]
    if network.chains_anchors:
        recut += [_chained(network, chosen), _chained(network, through_need)]
    ways = Rows.joined([through_need, *recut])
    return _completed(network, ways, known)


def with_ways_back(roads: Roads, there: Rows, home: Ints) -> tuple[Rows, Ints]:
    """Return the corridors of the ways that are direct both there and back, and which those are."""

    def complete(share: Ints) -> tuple[Rows, Ints]:
        share = share[are_direct(roads, there.take(share))]
        back = ways_back(roads, there.take(share), home[share], OPPOSITE_SHARE)
        direct = np.flatnonzero(are_direct(roads, back))
        return Rows.alternating(there.take(share[direct]), back.take(direct)), share[direct]

    corridors, kept = zip(*in_shares(complete, np.arange(there.size)), strict=True)
    return Rows.joined(corridors), np.concatenate(kept)


def ways_to_ends(network: BusNetwork, seeds: Links, limit: int) -> tuple[Rows, Ints]:
    """Return the best way from each set of seeds to each end in reach, and each way's set."""
    roads, ends = network.graph.roads, network.ends
    ways, seed = ways_onward(roads, seeds, ends.place_of >= 0, limit)
    last = last_stops(roads, ways)
    cost = ways.totals(roads.links.cost) + _WALK_PENALTY_S_PER_M * ends.gap_m[last]
    best = least_of_each(seed * len(ends.stop) + ends.place_of[last], cost)
    return ways.take(best), seed[best]


def _destinations(network: BusNetwork, count: int) -> _Targets:
    return _Targets(network.ends.at_destinations, count, _TO_DESTINATION)


def _ways_to(network: BusNetwork, link_cost: Ints, stops: Rows, targets: _Targets) -> Rows:
    """Return the ways from each place, a row of `stops`, to its nearest targets."""
    roads, (stops_of, count, limit) = network.graph.roads, targets
    links = np.arange(len(link_cost))
    arriving = Links.from_pairs(roads.links.target, links, link_cost, len(roads.xy_m))
    last_walks = stops_of._replace(cost=(_WALK_PENALTY_S_PER_M * stops_of.cost).astype(np.int64))
    labels = nearest_targets(arriving, roads, last_walks, count + _TOO_NEAR_TO_COUNT, limit)

    # Setting out from the best of a place's stops keeps a route from first driving the wrong way.
    item, slot = np.nonzero(labels.target[stops.item] >= 0)
    place, stop = row_of_item(stops.starts)[item], stops.item[item]
    target, cost = labels.target[stop, slot], labels.cost[stop, slot]
    best = least_of_each(place * len(stops_of.starts) + target, cost)
    best = best[np.lexsort((cost[best], place[best]))]
    ways = follow(roads, labels, stop[best], target[best])
    long_enough = np.flatnonzero(ways.totals(roads.length_m) >= SHORTEST_ROUTE_M)
    place = place[best][long_enough]
    return ways.take(long_enough[np.arange(len(place)) - np.searchsorted(place, place) < count])


def _trimmed(network: BusNetwork, ways: Rows) -> Rows:
    """Cut each way short at every end that it passes."""
    way, stops = row_of_item(ways.starts), network.graph.roads.links.target[ways.item]
    cuts = np.flatnonzero(network.ends.passed(stops, way)).tolist()
    return Rows.of([ways.item[ways.starts[way[cut]] : cut + 1] for cut in cuts])


def _extended(network: BusNetwork, ways: Rows) -> Rows:
    """Run each way on to every end a little beyond it."""
    last = last_stops(network.graph.roads, ways)
    seeds = Links(np.arange(len(last) + 1), last, np.zeros_like(last))
    onward, way = ways_to_ends(network, seeds, _ONWARD)
    both = Rows.alternating(ways.take(way), onward)
    return Rows(both.starts[::2].copy(), both.item)


def _chained(network: BusNetwork, ways: Rows) -> Rows:
    """Run each way on to each of the next few anchors, so that one bus serves two."""
    roads, ends = network.graph.roads, network.ends
    last, start = np.unique(last_stops(roads, ways), return_inverse=True)
    seeds = Links(np.arange(len(last) + 1), last, np.zeros_like(last))
    onward, seed = ways_onward(roads, seeds, ends.destination_of >= 0, _TO_NEXT_ANCHOR)
    anchor, cost = ends.destination_of[last_stops(roads, onward)], onward.totals(roads.links.cost)
    away_m = np.hypot(*(roads.xy_m[last_stops(roads, onward)] - ends.destinations.xy_m[anchor]).T)
    best = least_of_each(
        seed * len(ends.destinations.name) + anchor, cost + _WALK_PENALTY_S_PER_M * away_m
    )
    best = best[anchor[best] != ends.destination_of[last[seed[best]]]]
    best = best[np.lexsort((cost[best], seed[best]))]
    best = best[np.arange(len(best)) - np.searchsorted(seed[best], seed[best]) < _NEXT_ANCHORS]
    of_way = Rows(row_starts(np.bincount(seed[best], minlength=len(last))), best).take(start)
    both = Rows.alternating(ways.take(row_of_item(of_way.starts)), onward.take(of_way.item))
    return Rows(both.starts[::2].copy(), both.item)


def _completed(network: BusNetwork, ways: Rows, known: Rows) -> Rows:
    """Return the corridors of the ways that are new, long enough, direct and go somewhere."""
    roads = network.graph.roads
    marks = _marks(roads)
    signature, first = np.unique(ways.totals(marks), return_index=True)
    ways = ways.take(np.sort(first[~np.isin(signature, known.totals(marks))]))
    ways = ways.take(np.flatnonzero(ways.totals(roads.length_m) >= SHORTEST_ROUTE_M))
    ends = [first_stops(roads, ways), last_stops(roads, ways)]
    has_purpose = (
        (network.ends.station_of[ends] >= 0) | (network.ends.destination_of[ends] >= 0)
    ).any(0)
    has_purpose |= ways.totals(network.ends.destination_of[roads.source] + 1) > 0
    ways = ways.take(np.flatnonzero(has_purpose))
    return with_ways_back(roads, ways, first_stops(roads, ways))[0]


def _marks(roads: Roads) -> Ints:
    """Return a random number for each link. Their sum tells ways apart."""
    return np.random.default_rng(0).integers(2**36, size=len(roads.source))
