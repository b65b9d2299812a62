"""Candidate short turns: buses of their own on part of a route, between those that run it all."""

import numpy as np
from scipy.spatial.distance import cdist

from gaea_core._edits.added_trips import AddedTrips, TurningPoints
from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.infill import Wishes
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.routes import BusRoute, Direction
from gaea_core._streets import SAME_PLACE_M
from gaea_core._support import Bools, Floats, Ints, Rows, row_of_item, row_starts

_MULTIPLES = np.array([2, 3, 4])
_SHORTEST_HEADWAY_S = 4 * 60  # Short turns bunch with the through buses at less.
SHORTEST_STRETCH_M, _LONGEST_M = 2000, 10_000
_TURN_SPACING_M = 1100


class Stretches:
    """`Candidates` that multiply the service between two places where a bus could turn."""

    def __init__(self, network: BusNetwork) -> None:
        self._network = network
        two_way = (each for each in network.routes.routes if len(each.directions) == 2)
        self._routes = [*filter(None, (_short_turns(network, route) for route in two_way))]
        self._starts = row_starts([len(each.offered) for each in self._routes])
        self.table = CandidateTable.joined([r.table("stretch_frequency") for r in self._routes])

    def trips(self, candidate: int) -> TripChanges:
        own, wish = self._locate(candidate)
        return own.trips(wish)

    def edit(self, candidate: int) -> Edit:
        own, wish = self._locate(candidate)
        between = " and ".join(map(self._network.ends.name, own.ends(wish)))
        return own.edit(wish, "stretch_frequency", f" between {between}")

    def _locate(self, candidate: int) -> tuple[AddedTrips, int]:
        number = int(np.searchsorted(self._starts, candidate, side="right")) - 1
        own = self._routes[number]
        return own, int(own.offered[candidate - self._starts[number]])


def _short_turns(network: BusNetwork, route: BusRoute) -> AddedTrips | None:
    calls, along_m = _turning_points(network, route)
    length_m = along_m - along_m[:, None]
    fits = (length_m >= SHORTEST_STRETCH_M) & (length_m <= _LONGEST_M)
    fits &= length_m < _length_m(network, route.directions[0])[-1]
    if not fits.any():
        return None
    ends = np.repeat(np.argwhere(fits), len(_MULTIPLES), axis=0)
    # The direction that heads for a destination leads, since its trips are the ones that count.
    away_m = network.ends.to_destination_m[route.directions[0].stops[calls[0]]][ends]
    leading = (away_m[:, 0] < away_m[:, 1]).astype(np.int64)
    passes_s = [_passes_s(way, at) for way, at in zip(route.directions, calls, strict=True)]
    wishes = Wishes(ends, np.tile(_MULTIPLES, fits.sum()), leading)
    return AddedTrips(network, route, TurningPoints(calls, passes_s), wishes, _SHORTEST_HEADWAY_S)


def _length_m(network: BusNetwork, way: Direction) -> Floats:
    steps_m = np.diff(network.city.stops.xy_m[way.stops], axis=0)
    return np.append(0, np.cumsum(np.hypot(*steps_m.T)))


def _turning_points(network: BusNetwork, route: BusRoute) -> tuple[Ints, Floats]:
    """Return each point's place in both main patterns, and how far along the first it is."""
    (there, back), ends, xy_m = route.directions, network.ends, network.city.stops.xy_m
    along_m, apart_m = _length_m(network, there), cdist(xy_m[there.stops], xy_m[back.stops])
    passed = np.flatnonzero(ends.passed(there.stops, np.zeros_like(there.stops)))
    # The route's own ends, then the most important places.
    wanted = [0, len(along_m) - 1, *passed[np.argsort(ends.place_of[there.stops[passed]])].tolist()]
    has_opposite: Bools = apart_m.min(axis=1) <= SAME_PLACE_M
    at_m: dict[int, float] = {}
    for call, call_m in zip(wanted, along_m[wanted].tolist(), strict=True):
        if has_opposite[call] and all(abs(call_m - m) >= _TURN_SPACING_M for m in at_m.values()):
            at_m[call] = call_m
    first = np.array(sorted(at_m), np.int64)
    second = apart_m[first].argmin(axis=1)
    # The way back must pass them in reverse order.
    in_order = second < np.minimum.accumulate(np.r_[len(back.stops), second])[:-1]
    return np.array([first[in_order], second[in_order]]), along_m[first[in_order]]


def _passes_s(way: Direction, at: Ints) -> Rows:
    """Count every bus that leaves a turning point, whatever its pattern."""
    calls, trip = way.calls, row_of_item(way.calls.starts)
    leaves = np.flatnonzero(trip[:-1] == trip[1:])
    stops, onward = calls.stop[leaves], calls.stop[leaves + 1]
    times_s = []
    for call in at.tolist():
        own = stops == way.stops[call]
        # At a stop that is passed twice, only the buses that go this way from it.
        if (way.stops == way.stops[call]).sum() > 1 and call + 1 < len(way.stops):
            own &= onward == way.stops[call + 1]
        times_s.append(np.sort(calls.departure_s[leaves[own]]))
    return Rows.of(times_s)
