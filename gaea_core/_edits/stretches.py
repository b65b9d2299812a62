"""Candidate short turns: buses of their own on part of a route, between those that run it all."""

import numpy as np
from scipy.spatial.distance import cdist

from gaea_core._edits.added_trips import AddedTrips, TurningPoints
from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.infill import Designs
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.routes import BusRoute, Direction
from gaea_core._streets import SAME_PLACE_M
from gaea_core._support import Bools, Floats, Ints, Rows, row_of_item, row_starts

_MULTIPLES = np.array([2, 3, 4])
_SHORTEST_HEADWAY_S = 4 * 60  # Short turns bunch with the through buses at less.
SHORTEST_STRETCH_M = 2000
_LONGEST_STRETCH_M = 10_000
_TURN_SPACING_M = 1100  # Every pair of turning points may be a stretch, so they are kept apart.


class Stretches:
    """`Candidates` that multiply the service between two places where a bus could turn."""

    def __init__(self, network: BusNetwork) -> None:
        self._network = network
        self._routes: list[AddedTrips] = []
        for route in network.routes.routes:
            if len(route.directions) == 2 and (timetables := _short_turns(network, route)):
                self._routes.append(timetables)
        self._starts = row_starts([len(each.offered) for each in self._routes])
        tables = [each.table("stretch_frequency") for each in self._routes]
        self.table = CandidateTable.joined(tables)

    def trips(self, candidate: int) -> TripChanges:
        timetables, design = self._locate(candidate)
        return timetables.trips(design)

    def edit(self, candidate: int) -> Edit:
        timetables, design = self._locate(candidate)
        between = " and ".join(map(self._network.ends.name, timetables.ends(design)))
        return timetables.edit(design, "stretch_frequency", f" between {between}")

    def _locate(self, candidate: int) -> tuple[AddedTrips, int]:
        """Return the timetables of a candidate's route, and its design among those."""
        number = int(np.searchsorted(self._starts, candidate, side="right")) - 1
        timetables = self._routes[number]
        return timetables, int(timetables.offered[candidate - self._starts[number]])


def _short_turns(network: BusNetwork, route: BusRoute) -> AddedTrips | None:
    """Return a design for each multiple, on each stretch of a suitable length."""
    there, back = route.directions
    along_m = _along_m(network, there)
    calls = _turning_calls(network, route, along_m)
    point_m = along_m[calls[0]]
    length_m = point_m - point_m[:, None]  # From the row's turning point to the column's.
    fits = (length_m >= SHORTEST_STRETCH_M) & (length_m <= _LONGEST_STRETCH_M)
    fits &= length_m < along_m[-1]  # The whole route is another kind of edit.
    if not fits.any():
        return None
    ends = np.repeat(np.argwhere(fits), len(_MULTIPLES), axis=0)
    # The direction that heads for a destination leads, since its trips are the ones that count.
    to_destination_m = network.ends.to_destination_m[there.stops[calls[0]]]
    starts_nearer = to_destination_m[ends[:, 0]] < to_destination_m[ends[:, 1]]
    designs = Designs(
        points=ends,
        multiple=np.tile(_MULTIPLES, fits.sum()),
        leading=np.where(starts_nearer, 1, 0),
    )
    points = TurningPoints(calls, [_passes_s(there, calls[0]), _passes_s(back, calls[1])])
    return AddedTrips(network, route, points, designs, _SHORTEST_HEADWAY_S)


def _along_m(network: BusNetwork, way: Direction) -> Floats:
    """Return how far along the main pattern each stop is, by straight lines from stop to stop."""
    steps_m = np.diff(network.city.stops.xy_m[way.stops], axis=0)
    return np.append(0, np.cumsum(np.hypot(*steps_m.T)))


def _turning_calls(network: BusNetwork, route: BusRoute, along_m: Floats) -> Ints:
    """Choose where buses may turn, as `TurningPoints.calls`. `along_m` is of the way there."""
    there, back = route.directions
    ends = network.ends
    xy_m = network.city.stops.xy_m
    apart_m = cdist(xy_m[there.stops], xy_m[back.stops])
    has_opposite: Bools = apart_m.min(axis=1) <= SAME_PLACE_M

    # Try the route's own ends, and then the places that it passes, the most important first.
    passed = np.flatnonzero(ends.passed(there.stops, np.zeros_like(there.stops)))
    by_importance = passed[np.argsort(ends.place_of[there.stops[passed]])]
    wanted = [0, len(along_m) - 1, *by_importance.tolist()]
    chosen_m: dict[int, float] = {}
    for call, call_m in zip(wanted, along_m[wanted].tolist(), strict=True):
        is_spaced = all(abs(call_m - other_m) >= _TURN_SPACING_M for other_m in chosen_m.values())
        if has_opposite[call] and is_spaced:
            chosen_m[call] = call_m

    call_there = np.array(sorted(chosen_m), np.int64)
    call_back = apart_m[call_there].argmin(axis=1)
    # The way back must pass them in reverse order.
    least_so_far = np.minimum.accumulate(np.r_[len(back.stops), call_back])[:-1]
    in_order = call_back < least_so_far
    return np.array([call_there[in_order], call_back[in_order]])


def _passes_s(way: Direction, at: Ints) -> Rows:
    """Return when buses of any pattern leave each of some calls of the main pattern."""
    calls = way.calls
    trip = row_of_item(calls.starts)
    leaves = np.flatnonzero(trip[:-1] == trip[1:])  # Every call but a trip's last.
    stops = calls.stop[leaves]
    onward = calls.stop[leaves + 1]
    times_s = []
    for call in at.tolist():
        own = stops == way.stops[call]
        # At a stop that is passed twice, only the buses that go this way from it.
        if (way.stops == way.stops[call]).sum() > 1 and call + 1 < len(way.stops):
            own &= onward == way.stops[call + 1]
        times_s.append(np.sort(calls.departure_s[leaves[own]]))
    return Rows.of(times_s)
