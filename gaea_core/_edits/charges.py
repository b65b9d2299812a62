"""The buses that an edit is charged, worked out from its trips alone."""

import math
from dataclasses import replace

import numpy as np

from gaea_core._edits.blocks import Runs, fleet, fleets
from gaea_core._edits.cost import AddedService
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.legs import Legs
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.routes import BusRoute
from gaea_core._model import Calls, Timetable
from gaea_core._support import Floats, Ints


def charged(network: BusNetwork, edit: Edit) -> Edit:
    """Return an edit with its trips given to buses, and with the buses and cost that follow.

    Trips that are only added have buses of their own. An edit that replaces trips is charged the
    change in the least fleet of its route.
    """
    service = network.service
    timetable = network.city.timetable
    xy_m = network.city.stops.xy_m
    trips = edit.trips
    takes_service_away = _loses_departures(timetable, trips)
    if len(trips.withdrawn):
        route = network.routes.get(int(timetable.trips.route[trips.withdrawn[0]]))
        views = _views(route) if takes_service_away else [route]
        changes = [Replacement(view, trips, service) for view in views]
        buses = max(int(change.added_buses(change.added, xy_m)[0]) for change in changes)
        bus = changes[0].bus_of_trips(xy_m)
    else:
        own = fleet(Runs.of(trips.calls, service), xy_m, service.layover_share)
        # Trips far outside the service hours, which only a file can have, are paid for too.
        by_hours = math.ceil(own.driven_s[0] / (3600 * service.hours_per_day))
        buses = max(int(own.buses[0]), by_hours)
        bus = own.bus
    return replace(
        edit,
        trips=replace(trips, bus=bus),
        buses=buses,
        cost_usd=service.cost_usd(buses),
        takes_service_away=takes_service_away,
    )


def _loses_departures(timetable: Timetable, trips: TripChanges) -> bool:
    """Return whether a withdrawn trip leaves some stop at a time when no added trip does."""

    def departures(calls: Calls) -> Ints:
        stop_and_time = (calls.stop << 32) + calls.departure_s
        return np.delete(stop_and_time, calls.starts[1:] - 1)

    withdrawn = timetable.calls.take(trips.withdrawn)
    return not np.isin(departures(withdrawn), departures(trips.calls)).all()


def _views(route: BusRoute) -> list[BusRoute]:
    """Return a route as legs and, if its feed has one trip out and back, as whole trips too.

    Such a trip holds its bus at the far end. So a cut frees a bus only if it does in both views.
    """
    if route.legs.turn is None:
        return [route]
    trips = np.unique(route.legs.trip[route.can_change])
    calls, none = route.timetable.calls.take(trips), np.full_like(trips, -1)
    return [
        route,
        replace(route, legs=Legs(calls=calls, trip=trips, onward_trip=none, direction=none)),
    ]


class Replacement:
    """A route's legs in each service period, before and after some of them are replaced.

    A period has the legs that leave in it, and the replaced ones that are nearest to it.
    """

    def __init__(self, route: BusRoute, changes: TripChanges, service: AddedService) -> None:
        def first_s(trips: Ints) -> Ints:
            return route.timetable.calls.departure_s[route.timetable.calls.starts[trips]]

        self._service, legs = service, route.legs
        today, is_gone = Runs.of(legs.calls, service), np.isin(legs.trip, changes.withdrawn)
        today.period[is_gone] = service.nearest_span(first_s(legs.trip[is_gone]))
        is_in_hours = service.span_of(today.leave_s) >= 0
        self._before = today.take(is_in_hours | is_gone)
        self._staying = today.take(is_in_hours & ~is_gone)
        calls, self._trip = legs.cut(changes.calls)
        # A leg stays in the period of the trip that it replaces, however far it is extended.
        period = service.nearest_span(first_s(changes.copy_of[self._trip]))
        self.added = Runs.of(calls, service)._replace(period=period)

    def added_buses(self, versions: Runs, xy_m: Floats, count: int = 1) -> Ints:
        """Return the change in the least fleet for `count` versions of `added`, laid end to end.

        It is the largest change in any period, with the stated layover or with none: a route that
        is run without layover today has none to give up. Buses are freed only with their hours.
        """
        service, staying, size = self._service, self._staying, len(self.added.leave_s)
        changes = []
        for number, span in enumerate(service.hours):
            before, stays = (runs.take(runs.period == number) for runs in (self._before, staying))
            own = np.flatnonzero(self.added.period == number)
            if not len(own) and len(stays.leave_s) == len(before.leave_s):
                changes.append(np.zeros(count, np.int64))
                continue
            kept = np.arange(len(stays.leave_s))
            rows = [np.tile(kept, (count, 1)), len(kept) + size * np.arange(count)[:, None] + own]
            after = stays.followed_by(versions).take(np.hstack(rows).ravel())
            starts = (len(kept) + len(own)) * np.arange(count + 1)
            for share in (0.0, service.layover_share):
                old, new = fleet(before, xy_m, share), fleets(after, starts, xy_m, share)
                changes.append(new.buses - old.buses)
            worked_s = (new.driven_s - old.driven_s) * (1 + service.layover_share)
            changes.append(np.trunc((worked_s / (60 * span.minutes)).round(9)).astype(np.int64))
        return np.asarray(np.max(changes, axis=0))

    def bus_of_trips(self, xy_m: Floats) -> Ints:
        """Return which bus of the route's least fleet begins each added trip."""
        bus = fleet(self.added.followed_by(self._staying), xy_m, self._service.layover_share).bus
        return bus[np.unique(self._trip, return_index=True)[1]]
