"""Travel times for one question, on today's timetable or with trips added to it."""

from dataclasses import dataclass

import numpy as np

from gaea_core._access.scan import (
    ArrivalsByMinute,
    Profiles,
    arrivals_by_minute,
    connections_of,
    merge_connections,
    scan,
)
from gaea_core._access.walking import Walks, straight_line_walks
from gaea_core._arrays import Bools, Floats
from gaea_core._city import City
from gaea_core._clock import Window
from gaea_core._question import Question
from gaea_core._timetable import Calls


@dataclass(frozen=True, kw_only=True, eq=False)
class Journeys:
    """The fastest journey from every origin at every minute of the window."""

    profiles: Profiles
    arrival_s: ArrivalsByMinute
    minutes: Floats  # Each origin's mean over the window.
    capped: Bools  # Whether the cap shortened any of an origin's journeys.


class Router:
    """Holds what stays the same from one scan to the next: the walks and today's rides."""

    def __init__(self, calls: Calls, walks: Walks, window: Window, cap_min: int) -> None:
        self.walks = walks
        self.window = window
        self.cap_min = cap_min
        self._span_s = (window.start_s, window.end_s + cap_min * 60)
        self._rides = connections_of(calls, *self._span_s)

    @classmethod
    def for_question(cls, city: City, question: Question) -> "Router":
        window, rules = question.window, question.travel
        last_s = window.end_s + rules.cap_min * 60
        walks = straight_line_walks(
            origins_xy_m=city.origins.xy_m,
            stops_xy_m=city.timetable.stops.xy_m,
            destinations_xy_m=city.destinations[question.destinations].xy_m,
            rules=rules,
        )
        running = city.timetable.running(question.date, window.start_s, last_s)
        return cls(running.calls, walks, window, rules.cap_min)

    def journeys(self, added: Calls | None = None) -> Journeys:
        """Scan today's timetable together with the `added` trips."""
        rides, walks, window = self._rides, self.walks, self.window
        if added is not None:
            rides = merge_connections(rides, connections_of(added, *self._span_s))
        profiles = scan(rides, walks.transfers, walks.from_stop_s)
        leave_s = np.arange(window.start_s, window.end_s, 60)
        by_transit_s = arrivals_by_minute(walks.to_stops, profiles, window.start_s, window.minutes)
        uncapped_s = np.minimum(by_transit_s - leave_s, walks.all_the_way_s[:, None])
        duration_s = np.minimum(uncapped_s, self.cap_min * 60)
        return Journeys(
            profiles=profiles,
            arrival_s=(leave_s + duration_s).astype(np.int32),
            minutes=duration_s.mean(axis=1) / 60,
            capped=(uncapped_s > duration_s).any(axis=1),
        )
