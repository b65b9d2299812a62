"""More buses between two points of a route: their trips, their buses, and the edit they make."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gaea_core._edits.blocks import Runs, fleets
from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.charges import charged
from gaea_core._edits.edit import Edit, TripChanges, headway_change
from gaea_core._edits.infill import Rules, Through, Wishes, fill_gaps
from gaea_core._edits.legs import parts
from gaea_core._edits.network import BusNetwork
from gaea_core._edits.routes import LONGEST_GAP_S, BusRoute, busy_headway_s
from gaea_core._support import Floats, Ints, Rows, row_of_item, row_starts

_NO_BUSES = Through(Rows(np.zeros(3, np.int64), np.zeros(0, np.int64)), *np.zeros((2, 2, 0), int))


class TurningPoints(NamedTuple):
    """Where a route's added buses may turn, in the order of its first direction."""

    calls: Ints  # Each one's place in the main patterns: one row a direction.
    passes_s: Sequence[Rows]  # For each direction, when today's buses leave each one.

    def headways_s(self, network: BusNetwork) -> Floats:
        """Return today's headway at each one in the window's service period, or NaN."""
        headways_s = np.full(self.calls.shape, np.nan)
        span = network.service.hours[network.shown_span]
        for direction, point in np.ndindex(headways_s.shape):
            times_s = self.passes_s[direction].row(point)
            gap_s = np.diff(times_s)
            middle_s = times_s[:-1] + gap_s // 2
            counts = (span.start_s <= middle_s) & (middle_s < span.end_s) & (gap_s > 0)
            if (counts := counts & (gap_s <= LONGEST_GAP_S)).any():
                headways_s[direction, point] = busy_headway_s(gap_s[counts])
        return headways_s


class AddedTrips:
    """One route's timetables of added trips, numbered as `wishes` are.

    Attributes:
        headway_s: Today's, in each one's leading direction.
        buses: What each one needs.
        offered: Those whose buses would work the hours that they are charged for.
    """

    def __init__(
        self,
        network: BusNetwork,
        route: BusRoute,
        points: TurningPoints,
        wishes: Wishes,
        shortest_headway_s: int,
    ) -> None:
        self._network, self.route, service = network, route, network.service
        both, calls = np.arange(len(route.directions)), route.legs.calls
        leading_point = np.take_along_axis(wishes.points, wishes.leading[:, None], axis=1)[:, 0]
        headway_s = points.headways_s(network)[wishes.leading, leading_point]
        possible = headway_s / wishes.multiple >= shortest_headway_s
        self.wishes = wishes = Wishes._make(column[possible] for column in wishes)
        self.headway_s = headway_s[possible]
        # The places in the main patterns of the first and last calls: one column a direction.
        self._first = points.calls[both, wishes.points[:, both]]
        self._last = points.calls[both, wishes.points[:, 1 - both]]

        through = [_NO_BUSES, _NO_BUSES]
        for number, way in enumerate(route.directions):
            at = calls.starts[way.main_trips] + points.calls[number][:, None]
            passes_s = points.passes_s[number]
            through[number] = Through(passes_s, calls.departure_s[at], calls.arrival_s[at])
        hours_s = np.array([(span.start_s, span.end_s) for span in service.hours])
        rules = Rules(hours_s, float(service.layover_share), shortest_headway_s)
        self._trips = trips = fill_gaps(through[0], through[1], wishes, rules)

        self._wish = row_of_item(trips.starts)
        main = Rows.of([way.main_trips for way in route.directions])
        self._leg = main.item[main.starts[trips.direction] + trips.like]
        self._begin = calls.starts[self._leg] + self._first[self._wish, trips.direction]
        self._end = calls.starts[self._leg] + self._last[self._wish, trips.direction]
        self._period = service.nearest_span(trips.leave_s)
        ends = calls.stop[self._begin], calls.stop[self._end]
        runs = Runs(trips.leave_s, trips.arrive_s, *ends, self._period)
        needed = fleets(runs, trips.starts, network.city.stops.xy_m, service.layover_share)
        self.buses, self._shown = needed.buses, self._shown_departures_s()
        runs_all_ways = (np.diff(self._shown.starts).reshape(-1, 2)[:, both] > 0).all(axis=1)
        self.offered = np.flatnonzero(needed.fill(service) & runs_all_ways)

    def table(self, kind: str) -> CandidateTable:
        """Return those that are offered. A loop's second direction has no departures."""
        offered, calls, ways = self.offered, self.route.legs.calls, self.route.directions
        typical = calls.starts[[way.typical for way in ways]]
        bounds = np.stack([typical + self._first[offered], typical + self._last[offered]])
        keys, pattern = np.unique(bounds[0] * len(calls.stop) + bounds[1], return_inverse=True)
        patterns = parts(calls, *np.divmod(keys, len(calls.stop)))
        pattern = pattern.reshape(-1, len(ways))[:, [0, -1]]
        headway_s = self.headway_s[offered] / (self.wishes.multiple[offered] - 1)
        return CandidateTable(
            buses=self.buses[offered],
            kind=np.full(len(offered), kind),
            route=np.full(len(offered), self.route.route),
            headway_s=np.column_stack([headway_s, headway_s]),
            pattern=pattern,
            departures=2 * offered[:, None] + np.arange(2),
            offset_s=-patterns.first_departure_s[pattern],
            new_ground=np.full_like(pattern, -1),
            patterns=patterns,
            times_s=self._shown,
        )

    def trips(self, wish: int) -> TripChanges:
        """Return the trips of one timetable."""
        own = self._in_order(wish)
        today = parts(self.route.legs.calls, self._begin[own], self._end[own])
        later_s = self._trips.leave_s[own] - today.first_departure_s
        return self.route.copies(self._leg[own], today.take(np.arange(len(own)), later_s))

    def edit(self, wish: int, kind: str, where: str = "") -> Edit:
        """Return one timetable in full. `where` is what its name says of the part that it runs."""
        route, names = self.route, self._network.city.timetable.routes
        before_min = float(self.headway_s[wish]) / 60
        after_min = before_min / int(self.wishes.multiple[wish])
        spans = [*zip(route.directions, self._first[wish], self._last[wish], strict=True)]
        trips = self.trips(wish)
        name = f"More buses on {names.name[route.route]}{where}"
        edit = Edit(
            kind=kind,
            name=f"{name}: {headway_change(before_min, after_min)}",
            route_name=names.name[route.route],
            route_id=names.id[route.route],
            headway_min=after_min,
            headway_before_min=before_min,
            round_trip_min=self._round_trip_s(wish, trips) / 60,
            paths=tuple(route.path(*span) for span in spans),
            stops=tuple(way.stops[first : last + 1] for way, first, last in spans),
            trips=trips,
        )
        return charged(self._network, edit)

    def ends(self, wish: int) -> Ints:
        """Return the stops between which the first direction runs."""
        return self.route.directions[0].stops[[self._first[wish, 0], self._last[wish, 0]]]

    def _in_order(self, wish: int) -> Ints:
        trips, own = self._trips, np.arange(*self._trips.starts[wish : wish + 2])
        return own[np.lexsort((trips.leave_s[own], trips.direction[own]))]

    def _round_trip_s(self, wish: int, trips: TripChanges) -> float:
        own, run_s = (
            self._in_order(wish),
            trips.calls.last_arrival_s - trips.calls.first_departure_s,
        )
        is_shown = self._period[own] == self._network.shown_span
        direction = self._trips.direction[own][is_shown]
        return float((np.bincount(direction, run_s[is_shown]) / np.bincount(direction)).sum())

    def _shown_departures_s(self) -> Rows:
        """Return, for each wish and direction, the departures in the window's service period."""
        shown = np.flatnonzero(self._period == self._network.shown_span)
        row = 2 * self._wish[shown] + self._trips.direction[shown]
        starts = row_starts(np.bincount(row, minlength=2 * len(self.headway_s)))
        return Rows(starts, self._trips.leave_s[shown[np.argsort(row, kind="stable")]])
