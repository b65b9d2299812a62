"""Timetables for new routes: even headways from the start of each service period."""

import numpy as np
import shapely

from gaea_core._edits.blocks import Fleets, Runs, fleets, layovers_s
from gaea_core._edits.charges import charged
from gaea_core._edits.cost import AddedService
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.legs import far_end
from gaea_core._edits.network import BusNetwork
from gaea_core._model import Calls
from gaea_core._support import Floats, Ints, Rows, row_of_item

HEADWAYS_S = (60 * np.array([5, 6, 7.5, 10, 12, 15, 20, 30, 60])).astype(np.int64)
NEW_ROUTE_TITLES = {
    "new_route": "New route",
    "limited_stop": "Limited-stop route",
    "feeder": "Feeder",
}
_REPEATS_SHARE = 0.5


def new_route(
    network: BusNetwork,
    kind: str,
    paths: tuple[shapely.LineString, ...],
    patterns: Calls,
    headway_s: int,
) -> Edit:
    """Return the edit that runs two patterns, there and back, or one round a loop."""
    stops = tuple(patterns.stop[patterns.of_trip(way)] for way in range(patterns.trip_count))
    route_name = _route_name(network, stops)
    share, route = network.routes.most_shared(Rows(patterns.starts[[0, -1]], patterns.stop))
    names = network.city.timetable.routes.name
    edit = Edit(
        kind=kind,
        name=f"{NEW_ROUTE_TITLES[kind]}: {route_name}, every {headway_s / 60:g} min",
        route_name=route_name,
        route_id=None,
        headway_min=headway_s / 60,
        headway_before_min=None,
        round_trip_min=int(patterns.last_arrival_s.sum()) / 60,
        repeats_route=names[route[0]] if share[0] >= _REPEATS_SHARE else None,
        paths=paths,
        stops=stops,
        trips=new_trips(network.service, patterns, headway_s),
    )
    return charged(network, edit)


def new_trips(service: AddedService, patterns: Calls, headway_s: int) -> TripChanges:
    """Return the trips of patterns that leave at time 0, through the service hours."""
    run_s = np.append(patterns.last_arrival_s, 0)[None, :2]
    offsets = offsets_s(service, run_s, np.array([headway_s]))[0, : patterns.trip_count]
    leave_s = Rows.of([departures_s(service, headway_s, offset_s) for offset_s in offsets])
    direction = row_of_item(leave_s.starts)
    return TripChanges(
        calls=patterns.take(direction, leave_s.item),
        direction=direction,
        copy_of=np.full(len(direction), -1),
        onward_copy_of=np.full(len(direction), -1),
    )


def departures_s(service: AddedService, headway_s: int, offset_s: int) -> Ints:
    """Return when one direction's trips leave."""
    return np.concatenate(
        [np.arange(span.start_s + offset_s, span.end_s, headway_s) for span in service.hours]
    )


def buses_in_rotation(service: AddedService, run_s: Ints, headway_s: Ints) -> Ints:
    """Return the buses that keep up a headway. `run_s` has a column each way, a loop's second 0."""
    cycle_s = (run_s + layovers_s(run_s, service.layover_share)).sum(axis=1)
    return np.asarray(-(-cycle_s // headway_s))


def offsets_s(service: AddedService, run_s: Ints, headway_s: Ints) -> Ints:
    """Time the way back so that each end has its layover, and about half of the time to spare."""
    needed_s = run_s + layovers_s(run_s, service.layover_share)
    spare_s = buses_in_rotation(service, run_s, headway_s) * headway_s - needed_s.sum(axis=1)
    back_s = needed_s[:, 0] + spare_s // 2
    back_s -= np.where(back_s % 60 <= spare_s // 2, back_s % 60, 0)
    return np.column_stack([np.zeros_like(back_s), back_s % headway_s])


def fleets_of(service: AddedService, run_s: Ints, headway_s: Ints) -> Fleets:
    """Chain the trips of many routes, each given as for `buses_in_rotation`."""
    starts_s, ends_s = np.array([(span.start_s, span.end_s) for span in service.hours]).T
    # One row for each route, direction and period.
    first_s = offsets_s(service, run_s, headway_s)[..., None] + starts_s
    count = -((first_s - ends_s) // headway_s[:, None, None]).clip(max=0) * (run_s > 0)[..., None]
    starts = np.append(0, count.cumsum())
    row = row_of_item(starts)
    route, way, period = np.unravel_index(row, count.shape)
    leave_s = first_s.ravel()[row] + (np.arange(len(row)) - starts[row]) * headway_s[route]
    # Only whether a trip ends where it began matters, so two made-up terminals will do.
    last = (1 - way) * (run_s[route, 1] > 0)
    terminals_xy_m: Floats = np.array([[0, 0], [1e6, 0]])
    runs = Runs(leave_s, leave_s + run_s[route, way], way, last, period)
    return fleets(runs, starts[:: 2 * len(starts_s)].copy(), terminals_xy_m, service.layover_share)


def _route_name(network: BusNetwork, stops: tuple[Ints, ...]) -> str:
    ends = network.ends
    if len(stops) == 1:
        far = far_end(stops[0], network.city.stops.xy_m)
        return f"{ends.name(far)} to {ends.name(stops[0][0])} loop"
    # A route is said to run to the more important of its ends.
    start, end = sorted(
        stops[0][[0, -1]], key=lambda at: (ends.destination_of[at] >= 0, ends.station_of[at] >= 0)
    )
    return f"{ends.name(start)} to {ends.name(end)}"
