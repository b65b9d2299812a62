"""Edits that free buses: a frequent route loses one trip in a few, and the rest are respaced."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gaea_core._edits.charges import charged
from gaea_core._edits.edit import Edit, headway_change
from gaea_core._edits.listed import ListedEdits
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.replacing import replacing
from gaea_core._edits.routes import BusRoute, Direction, busy_headway_s
from gaea_core._model import require_between
from gaea_core._support import Bools, Ints

ONE_IN = (4, 3, 2)


@dataclass(frozen=True, kw_only=True)
class Thinning:
    """Pay for a plan by running fewer buses on frequent routes.

    Attributes:
        longest_headway_min: The floor on service: no gap that thinning opens is longer.
        most_loss_min: The most that any origin's mean trip may lengthen.
    """

    longest_headway_min: float = 15
    most_loss_min: float = 1

    def __post_init__(self) -> None:
        require_between(self, "longest_headway_min", 1, 120)
        require_between(self, "most_loss_min", 0, 120)


@dataclass(frozen=True, eq=False)
class _Batch:
    """Trips between two that stay as they are. The last is dropped, and the others are shifted."""

    trips: Ints
    shift_s: Ints


def frequency_cuts(network: BusNetwork, thinning: Thinning) -> ListedEdits:
    """Return the `Candidates` that thin a route."""
    return ListedEdits(network, thinnings(network, 60 * thinning.longest_headway_min))


def thinnings(network: BusNetwork, longest_headway_s: float) -> Iterator[Edit]:
    """Yield each way to thin a route that frees a bus, and opens no gap longer than is allowed."""
    for route in network.routes.routes:
        cuts = (thinned(network, route, one_in, longest_headway_s) for one_in in ONE_IN)
        yield from (cut for cut in cuts if cut and cut.buses)


def thinned(
    network: BusNetwork, route: BusRoute, one_in: int, longest_headway_s: float
) -> Edit | None:
    """Drop one trip in `one_in`, as many each way. A bus must be spared in all the hours."""
    calls, names = route.legs.calls, network.city.timetable.routes
    batches: list[_Batch] = []
    for number in range(len(network.service.hours)):
        is_in_span = network.service.span_of(calls.first_departure_s) == number
        each_way = [
            _batches(route, way, is_in_span[way.trips], one_in, longest_headway_s)
            for way in route.directions
        ]
        if not (count := min(map(len, each_way))):
            return None
        own = [batch for way in each_way for batch in way[:count]]
        batches += own
        if number == network.shown_span:
            gaps_s = (np.diff(way.pass_s)[is_in_span[way.trips[1:]]] for way in route.directions)
            before_min = max(1.0, min(map(busy_headway_s, gaps_s))) / 60
            run_s = (calls.last_arrival_s - calls.first_departure_s)[[b.trips[-1] for b in own]]
            round_trip_min = int(run_s.sum()) / count / 60
    after_min = before_min * one_in / (one_in - 1)
    if 60 * after_min > longest_headway_s:
        return None
    moved = np.concatenate([batch.trips[:-1] for batch in batches])
    shift_s = np.concatenate([batch.shift_s for batch in batches])
    dropped = np.array([batch.trips[-1] for batch in batches])
    edit = Edit(
        kind="less_frequency",
        name=f"Fewer buses on {names.name[route.route]}: {headway_change(before_min, after_min)}",
        route_name=names.name[route.route],
        route_id=names.id[route.route],
        headway_min=after_min,
        headway_before_min=before_min,
        round_trip_min=round_trip_min,
        paths=tuple(map(route.path, route.directions)),
        stops=tuple(way.stops for way in route.directions),
        trips=replacing(route, moved, calls.take(moved, shift_s), dropped),
    )
    edit = charged(network, edit)
    # Moved trips may miss the buses that ran them, and so need more than before.
    return edit if edit.buses <= 0 else None


def _batches(
    route: BusRoute, way: Direction, is_in_span: Bools, one_in: int, longest_headway_s: float
) -> list[_Batch]:
    """Touch only the main pattern's trips, so that no branch loses its few."""
    is_main = np.isin(way.trips, way.main_trips)
    may_change = is_main & route.can_change[way.trips] & is_in_span
    batches, first = [], 0
    while (last := first + one_in) < len(way.trips):
        inner = slice(first + 1, last)
        if may_change[inner].all() and is_main[first] and is_main[last]:
            even_s = np.linspace(way.pass_s[first], way.pass_s[last], one_in)
            shift_s = even_s[1:-1].astype(np.int64) - way.pass_s[inner][:-1]
            staying = way.trips[[*range(first, last - 1), last]]
            kept = route.legs.calls.take(staying, np.r_[0, shift_s, 0])
            # Measured at every stop, since one trip may be slower than the next.
            if np.diff(kept.departure_s.reshape(one_in, -1), axis=0).max() <= longest_headway_s:
                batches.append(_Batch(way.trips[inner], shift_s))
                first = last - 1
        first += 1
    return batches
