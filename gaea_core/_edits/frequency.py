"""Candidate frequency increases: trips put between a route's existing ones, none of them moved."""

from dataclasses import dataclass

import numpy as np
import shapely

from gaea_core._arrays import Ints, row_of_item, row_starts
from gaea_core._city import City
from gaea_core._clock import Window
from gaea_core._edits.cost import AddedService, buses_needed
from gaea_core._edits.kinds import AddedTrips, Edit
from gaea_core._question import Question
from gaea_core._timetable import Calls, TripCopies

_MULTIPLES = (2, 3)
_SHORTEST_HEADWAY_S = 3 * 60
_LONGEST_GAP_S = 2 * 3600  # A longer one is a break in service, not a headway.
_LOOP_CLOSES_WITHIN_M = 400


@dataclass(frozen=True, kw_only=True, eq=False)
class _Gaps:
    """In one direction: each trip that another follows, and how much later that one comes."""

    trip: Ints
    gap_s: Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class _Increase:
    route: int
    multiple: int
    headway_before_s: float
    round_trip_s: float
    buses: int
    trip: Ints
    shift_s: Ints
    direction: Ints


class FrequencyIncreases:
    """`Candidates` that double or treble the service of a whole bus route."""

    def __init__(self, city: City, question: Question, service: AddedService) -> None:
        self._timetable = timetable = city.timetable
        self._service = service
        running = timetable.running(
            question.date,
            service.hours[0].start_s - _LONGEST_GAP_S,
            service.hours[-1].end_s + _LONGEST_GAP_S,
        )
        self._timetable_trip, self.patterns = running.trip, running.calls
        route_of_trip = timetable.trips.route[running.trip]
        self._increases: list[_Increase] = []
        for route in np.unique(route_of_trip[timetable.routes.is_bus[route_of_trip]]).tolist():
            directions = self._directions(np.flatnonzero(route_of_trip == route))
            gaps = [_gaps(self.patterns, trips) for trips in directions]
            for multiple in _MULTIPLES if gaps else ():
                if increase := self._increase(route, gaps, multiple, question.window):
                    self._increases.append(increase)

        none = np.zeros(0, np.int64)
        self.buses = np.array([each.buses for each in self._increases], np.int64)
        self.copies = TripCopies(
            starts=row_starts([len(each.trip) for each in self._increases]),
            pattern=np.concatenate([none, *(each.trip for each in self._increases)]),
            shift_s=np.concatenate([none, *(each.shift_s for each in self._increases)]),
        )

    def rivals(self, candidate: int) -> Ints:
        routes = np.array([each.route for each in self._increases])
        rivals = np.flatnonzero(routes == routes[candidate])
        return np.setdiff1d(rivals, candidate)

    def edit(self, candidate: int) -> Edit:
        increase, timetable = self._increases[candidate], self._timetable
        route_name = timetable.routes.name[increase.route]
        before_min = increase.headway_before_s / 60
        after_min = before_min / increase.multiple
        copy_of = self._timetable_trip[increase.trip]
        stop_counts = np.diff(self.patterns.starts)[increase.trip]
        longest = [
            copy_of[np.argmax(stop_counts * (increase.direction == direction))]
            for direction in np.unique(increase.direction)
        ]
        return Edit(
            kind="more_frequency",
            name=f"More buses on {route_name}: every {after_min:.0f} min, from {before_min:.0f}",
            route_name=route_name,
            route_id=timetable.routes.id[increase.route],
            headway_min=after_min,
            headway_before_min=before_min,
            round_trip_min=increase.round_trip_s / 60,
            buses=increase.buses,
            cost_usd=self._service.cost_usd(increase.buses),
            paths=tuple(shapely.LineString(timetable.path_xy_m(trip)) for trip in longest),
            trips=AddedTrips(
                calls=self.patterns.take(increase.trip, increase.shift_s),
                direction=timetable.trips.direction[copy_of],
                copy_of=copy_of,
            ),
        )

    def _directions(self, trips: Ints) -> list[Ints]:
        """Split a route's trips in two. A loop has one direction; a one-way route is given none."""
        calls, xy_m = self.patterns, self._timetable.stops.xy_m
        span_m = (
            xy_m[calls.stop[calls.starts[trips + 1] - 1]] - xy_m[calls.stop[calls.starts[trips]]]
        )
        straight_m = np.hypot(*span_m.T)
        is_loop = np.median(straight_m) <= _LOOP_CLOSES_WITHIN_M
        direction = self._timetable.trips.direction[self._timetable_trip[trips]]
        if (direction < 0).any():
            direction = (span_m @ span_m[straight_m.argmax()] < 0) * (not is_loop)
        directions = [trips[direction == each] for each in np.unique(direction)]
        return directions if len(directions) == 2 or is_loop else []

    def _increase(
        self, route: int, gaps: list[_Gaps], multiple: int, window: Window
    ) -> _Increase | None:
        """Split each gap evenly. Hours in which a direction has no gap to fill get no trips."""
        nth = np.arange(1, multiple)
        trip = np.concatenate([np.repeat(each.trip, len(nth)) for each in gaps])
        gap_s = np.concatenate([np.repeat(each.gap_s, len(nth)) for each in gaps])
        direction = row_of_item(row_starts([len(each.trip) * len(nth) for each in gaps]))
        shift_s = gap_s * np.resize(nth, len(trip)) // multiple
        first_s = self.patterns.first_departure_s[trip]
        leave_s, run_s = first_s + shift_s, self.patterns.last_arrival_s[trip] - first_s

        added, buses, shown = np.zeros(len(trip), np.bool_), 1, None
        for span in self._service.hours:
            in_span = (span.start_s <= leave_s) & (leave_s < span.end_s)
            each_way = [in_span & (direction == each) for each in range(len(gaps))]
            if not all(way.any() for way in each_way):
                continue
            # The busier direction sets the fleet. Long gaps before a peak would inflate a mean.
            headway_s = min(float(f(gap_s[way])) for way in each_way for f in (np.mean, np.median))
            round_trip_s = sum(float(run_s[way].mean()) for way in each_way)
            if headway_s / multiple < _SHORTEST_HEADWAY_S:
                continue
            before, after = buses_needed(
                round_trip_s, [headway_s, headway_s / multiple], self._service.layover_share
            )
            added |= in_span
            buses = max(buses, int(after - before))
            if span.start_s <= window.start_s < span.end_s:
                shown = (headway_s, round_trip_s)
        if shown is None:
            return None
        return _Increase(
            route=route,
            multiple=multiple,
            headway_before_s=shown[0],
            round_trip_s=shown[1],
            buses=buses,
            trip=trip[added],
            shift_s=shift_s[added],
            direction=direction[added],
        )


def _gaps(calls: Calls, trips: Ints) -> _Gaps:
    """Measure the gaps at the stop that most trips share, so that short turns fall in order."""
    own = calls.take(trips)
    trip = row_of_item(own.starts)
    shared = np.flatnonzero(own.stop == own.stop[np.bincount(own.stop)[own.stop].argmax()])
    passing, first_visit = np.unique(trip[shared], return_index=True)
    pass_s = own.departure_s[shared[first_visit]]
    order = np.argsort(pass_s, kind="stable")
    gap_s = np.diff(pass_s[order])
    fillable = (gap_s > 0) & (gap_s <= _LONGEST_GAP_S)
    return _Gaps(trip=trips[passing[order[:-1]]][fillable], gap_s=gap_s[fillable])
