"""Candidate frequency increases: trips put between a route's existing ones, none of them moved."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaea_core._edits.added_trips import AddedTrips, TurningPoints
from gaea_core._edits.blocks import are_one_terminal
from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.infill import Wishes
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.routes import BusRoute, Direction
from gaea_core._support import Floats, Ints, Rows

MULTIPLES = (2, 3)
SHORTEST_HEADWAY_S = 3 * 60
_WHOLE_SHARE = 0.75  # Added trips that make fewer of a route's calls are a short turn.


@dataclass(frozen=True, eq=False)
class Increase:
    """A whole route's service, multiplied."""

    timetables: AddedTrips
    wish: int

    @property
    def buses(self) -> int:
        return int(self.timetables.buses[self.wish])


class FrequencyIncreases:
    """`Candidates` that double or treble the service of a whole bus route."""

    def __init__(self, network: BusNetwork) -> None:
        routes = [
            *filter(None, (_multiplied(network, r, MULTIPLES) for r in network.routes.routes))
        ]
        self.increases = [Increase(each, wish) for each in routes for wish in each.offered.tolist()]
        self.table = CandidateTable.joined([each.table("more_frequency") for each in routes])

    def trips(self, candidate: int) -> TripChanges:
        chosen = self.increases[candidate]
        return chosen.timetables.trips(chosen.wish)

    def edit(self, candidate: int) -> Edit:
        return more_frequency(self.increases[candidate])


def increase(network: BusNetwork, route: BusRoute, multiple: int) -> Increase | None:
    """Return a route's service multiplied, if buses could run that for most of their hours."""
    trips = _multiplied(network, route, [multiple])
    return Increase(trips, 0) if trips and len(trips.offered) else None


def more_frequency(chosen: Increase) -> Edit:
    """Return an increase in full."""
    return chosen.timetables.edit(chosen.wish, "more_frequency")


def _multiplied(
    network: BusNetwork, route: BusRoute, multiples: Sequence[int]
) -> AddedTrips | None:
    ways, never = route.directions, np.zeros(0, np.int64)
    if (calls := _terminal_calls(ways, network.city.stops.xy_m)) is None:
        return None
    # Each direction leaves from its own one of the two terminals.
    leaves = [_leaves_s(route, way, calls[d, d]) for d, way in enumerate(ways)]
    passes_s = [Rows.of([never, own] if d else [own, never]) for d, own in enumerate(leaves)]
    points = TurningPoints(calls, passes_s)
    # The busier direction leads, since it sets the fleet.
    busier = np.nan_to_num(points.headways_s(network).diagonal(), nan=np.inf).argmin()
    count = len(multiples)
    wishes = Wishes(np.tile([0, 1], (count, 1)), np.array(multiples), np.full(count, busier))
    return AddedTrips(network, route, points, wishes, SHORTEST_HEADWAY_S)


def _terminal_calls(ways: Sequence[Direction], xy_m: Floats) -> Ints | None:
    """Return where added buses turn. If one direction runs on past the other, they stop short."""
    there, back = ways[0].stops, ways[-1].stops
    if len(ways) == 1:
        return np.array([[0, len(there) - 1]])
    last = np.array([len(there), len(back)]) - 1
    if are_one_terminal(xy_m[there[[0, -1]]], xy_m[back[[-1, 0]]]).all():
        return np.array([[0, last[0]], [last[1], 0]])
    meetings = np.argwhere(are_one_terminal(xy_m[there, None], xy_m[back]))
    if not len(meetings):
        return None
    calls = meetings[np.argsort(meetings @ (1, -1), kind="stable")[[0, -1]]].T
    return calls if (np.diff(calls)[:, 0] * (1, -1) >= _WHOLE_SHARE * last).all() else None


def _leaves_s(route: BusRoute, way: Direction, call: int) -> Ints:
    """Return when each bus would have left a call of the main pattern, had it made them all."""
    calls = route.legs.calls
    first = calls.starts[way.main_trips]
    passes_s = calls.departure_s[first + way.busiest_call]
    before = (np.searchsorted(passes_s, way.pass_s, side="right") - 1).clip(0)
    return np.sort(way.pass_s - (passes_s - calls.departure_s[first + call])[before])
