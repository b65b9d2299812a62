"""Candidate new routes: each corridor, at each headway worth its buses."""

import numpy as np
from scipy.sparse import csr_array

from gaea_core._arrays import Ints, row_of_item, row_starts
from gaea_core._city import City
from gaea_core._edits.corridors import find_corridors
from gaea_core._edits.cost import AddedService, buses_needed
from gaea_core._edits.kinds import AddedTrips, Edit
from gaea_core._edits.streets import BusStreets, bus_streets
from gaea_core._question import Question
from gaea_core._timetable import Calls, TripCopies

HEADWAYS_MIN = np.array([5, 6, 10, 12, 15, 20, 30])
# Routes that share more than this of the shorter one's stops are versions of one idea.
_RIVAL_SHARE_OF_STOPS = 0.5


class NewRoutes:
    """`Candidates` for new routes. Corridor `c` has the patterns 2c, towards, and 2c + 1, back."""

    def __init__(self, city: City, question: Question, service: AddedService) -> None:
        self._stops = city.timetable.stops
        self._destinations = city.destinations[question.destinations]
        self._service = service
        self._streets = bus_streets(city.timetable, question.date, question.window)
        self._corridors = find_corridors(self._streets, self._stops.xy_m, self._destinations.xy_m)
        ways = [way for each in self._corridors for way in (each.towards, each.back)]
        self.patterns = _patterns(self._streets, ways)

        run_s = self.patterns.last_arrival_s.reshape(-1, 2)
        self._round_trip_s = run_s.sum(axis=1)
        buses = buses_needed(self._round_trip_s[:, None], HEADWAYS_MIN * 60, service.layover_share)
        # Of the headways that need the same buses, only the shortest is worth running.
        self._corridor, headway = np.nonzero(np.diff(buses, axis=1, prepend=0))
        self._headway_s = HEADWAYS_MIN[headway] * 60
        self.buses = buses[self._corridor, headway]
        self.copies = self._departures(run_s[self._corridor])

        stops_of = (row_of_item(self.patterns.starts) // 2, self.patterns.stop)
        shape = (len(self._corridors), len(self._stops.id))
        self._serves = csr_array((np.ones(len(self.patterns.stop)), stops_of), shape=shape).sign()

    def rivals(self, candidate: int) -> Ints:
        corridor, stop_counts = self._corridor[candidate], np.diff(self._serves.indptr)
        shared = self._serves @ self._serves[[corridor]].toarray()[0]
        overlaps = shared > _RIVAL_SHARE_OF_STOPS * np.minimum(stop_counts, stop_counts[corridor])
        return np.setdiff1d(np.flatnonzero(overlaps[self._corridor]), candidate)

    def edit(self, candidate: int) -> Edit:
        corridor = self._corridors[self._corridor[candidate]]
        start = self._stops.name[self._streets.source[corridor.towards[0]]]
        route_name = f"{start} to {self._destinations.name[corridor.destination]}"
        headway_min, buses = int(self._headway_s[candidate]) // 60, int(self.buses[candidate])
        pattern, shift_s = self.copies.of_set(candidate)
        return Edit(
            kind="new_route",
            name=f"New route: {route_name}, every {headway_min} min",
            route_name=route_name,
            route_id=None,
            headway_min=headway_min,
            headway_before_min=None,
            round_trip_min=int(self._round_trip_s[self._corridor[candidate]]) / 60,
            buses=buses,
            cost_usd=self._service.cost_usd(buses),
            paths=(self._streets.line(corridor.towards), self._streets.line(corridor.back)),
            trips=AddedTrips(
                calls=self.patterns.take(pattern, shift_s),
                direction=pattern % 2,
                copy_of=np.full(len(pattern), -1),
            ),
        )

    def _departures(self, run_s: Ints) -> TripCopies:
        """Time both directions so that the buses paid for can run them, resting at each end."""
        headway_s = self._headway_s
        rest_s = (self.buses * headway_s - run_s.sum(axis=1)) // 2
        return_s = run_s[:, 0] + rest_s
        return_s -= np.where(rest_s >= 60, return_s % 60, 0)
        first_s = np.column_stack([np.zeros_like(return_s), return_s % headway_s])

        # One row for each candidate, direction and span of hours.
        hours_s = np.array([(span.start_s, span.end_s) for span in self._service.hours])
        first_s = first_s[:, :, None] + hours_s[:, 0]
        counts = np.maximum(0, -((first_s - hours_s[:, 1]) // headway_s[:, None, None]))
        starts = row_starts(counts.ravel())
        row = row_of_item(starts)
        candidate, direction, _ = np.unravel_index(row, counts.shape)
        nth = np.arange(len(row)) - starts[row]
        return TripCopies(
            starts=row_starts(counts.sum(axis=(1, 2))),
            pattern=2 * self._corridor[candidate] + direction,
            shift_s=first_s.ravel()[row] + nth * headway_s[candidate],
        )


def _patterns(streets: BusStreets, ways: list[Ints]) -> Calls:
    """Return a trip along each way that leaves at time 0 and serves every stop."""
    link_starts = row_starts([len(way) for way in ways])
    links = np.concatenate([np.zeros(0, np.int64), *ways])
    first = link_starts[:-1]
    starts = link_starts + np.arange(len(link_starts))
    elapsed_s = np.cumsum(np.insert(streets.run_s[links], first, 0))
    times_s = np.rint(elapsed_s - elapsed_s[starts[row_of_item(starts)]]).astype(np.int64)
    return Calls(
        starts=starts,
        stop=np.insert(streets.links.target[links], first, streets.source[links[first]]),
        arrival_s=times_s,
        departure_s=times_s,
        can_board=np.ones(len(times_s), np.bool_),
        can_alight=np.ones(len(times_s), np.bool_),
    )
