"""An edit's timetable, bus by bus."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaea_core._edits.cost import AddedService
from gaea_core._edits.edit import Edit
from gaea_core._model import City, Window
from gaea_core._streets import place_name


@dataclass(frozen=True, kw_only=True)
class BusTrip:
    """One line of a bus's duty. Times are in seconds, and buses are counted from 1."""

    period: Window
    bus: int
    leave_s: int
    start: str
    arrive_s: int
    end: str
    wait_s: int | None  # Until the bus's next trip of this edit; None after its last.


def bus_trips(city: City, edit: Edit, service: AddedService) -> list[BusTrip]:
    """Return the trips that an edit adds, extends or moves, in order of period, bus and time."""
    calls = edit.trips.calls
    bus = edit.trips.bus
    leave_s = calls.first_departure_s
    arrive_s = calls.last_arrival_s
    first = calls.stop[calls.starts[:-1]]
    last = calls.stop[calls.starts[1:] - 1]
    names = {stop: place_name(city, stop) for stop in np.union1d(first, last).tolist()}
    period = service.nearest_span(leave_s)
    order = np.lexsort((leave_s, bus, period)).tolist()
    wait_s = {}
    for trip, following in pairwise(order):
        if period[following] == period[trip] and bus[following] == bus[trip]:
            wait_s[trip] = int(leave_s[following] - arrive_s[trip])
    return [
        BusTrip(
            period=service.hours[period[trip]],
            bus=int(bus[trip]) + 1,
            leave_s=int(leave_s[trip]),
            start=names[first[trip]],
            arrive_s=int(arrive_s[trip]),
            end=names[last[trip]],
            wait_s=wait_s.get(trip),
        )
        for trip in order
    ]


def block_names(edit: Edit, service: AddedService) -> list[str]:
    """Name the block of each of an edit's trips by its period and its bus, like 0600-bus-2."""
    periods = service.nearest_span(edit.trips.calls.first_departure_s).tolist()
    starts = [str(span)[:5].replace(":", "") for span in service.hours]
    return [
        f"{starts[period]}-bus-{bus + 1}"
        for period, bus in zip(periods, edit.trips.bus, strict=True)
    ]
