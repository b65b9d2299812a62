"""Which ride can follow which. That is the same for every destination, so it is worked out once.

Edits are laid over the finished graph: added trips only add links, and a withdrawn trip is one
that nobody can get off.
"""

from typing import NamedTuple

import numpy as np

from gaea_core._model import Window
from gaea_core._routing.connections import Connections
from gaea_core._routing.departures import Boardings, Small, boardings_of, changes_to, departures_of
from gaea_core._routing.router import Router
from gaea_core._support import Bools, Ints, row_starts


class RideGraph(NamedTuple):
    """Rides in order of departure, with times counted from the start of a window.

    Each ride has a row in a scan's table, after row 0, which is for no ride. Ride `r` can change
    to the rows `changes[change_starts[r]:change_starts[r + 1]]`.
    """

    trip: Small
    alight_stop: Small  # -1 where nobody may alight.
    arrival_s: Small
    row: Small
    next_departure: Small  # The row of the next from the same stop; -1 where nobody may board.
    change_starts: Small
    changes: Small
    boardings: tuple[Boardings, Boardings]  # Of the timetable's rides, and of added ones.
    origin_order: Ints  # Neighbours together, since they read the same rows.
    minutes: int


class LinkedRides:
    """The rides of the journeys that leave in a window of up to 256 minutes, and their graph."""

    def __init__(self, router: Router, window: Window) -> None:
        self.window, self.walks, self._cap_s = window, router.walks, 60 * router.cap_min
        self.rides = rides = self._timed(router.rides)
        self.departures, following = departures_of(rides, len(self.walks.from_stop_s), 1)
        counts, changes = changes_to(self.departures, rides, self.walks.transfers, 1)
        boardings = boardings_of(self.departures, self.walks.to_stops, window.minutes)
        none = Boardings(np.zeros_like(boardings.starts), boardings.row[:0], boardings.minute[:0])
        self.graph = RideGraph(
            *_columns(rides, 1, following),
            row_starts(counts).astype(np.int32),
            changes,
            (boardings, none),
            self.walks.origin_order,
            window.minutes,
        )

    def edited(self, is_withdrawn: Bools, added: Connections) -> RideGraph:
        """Return the graph without the trips that are marked, and with some more rides."""
        graph, walks, added = self.graph, self.walks, self._timed(added)
        added = added._replace(trip=added.trip + len(is_withdrawn))
        if is_withdrawn.any():
            graph = graph._replace(
                alight_stop=np.where(is_withdrawn[graph.trip], np.int32(-1), graph.alight_stop)
            )
        first_row, stop_count = 1 + len(graph.trip), len(walks.from_stop_s)
        departures, following = departures_of(added, stop_count, first_row)
        is_served = np.bincount(added.from_stop, minlength=stop_count) > 0
        transfers, to_stops = walks.transfers.only_to(is_served), walks.to_stops.only_to(is_served)
        feeding = np.flatnonzero((np.diff(transfers.starts) > 0)[self.rides.to_stop])
        fed, onto = changes_to(
            departures, Connections._make(column[feeding] for column in self.rides), transfers
        )
        places = np.searchsorted(self.rides.departure_s, added.departure_s, "right")
        counts = np.diff(graph.change_starts)
        counts[feeding] += fed
        onward = [
            changes_to(each, added, walks.transfers) for each in (self.departures, departures)
        ]
        # Each new change goes before the old ones of a ride: that of its own, or the next after it.
        owner = np.concatenate([feeding.repeat(fed), *(places.repeat(n) for n, _ in onward)])
        turn = np.concatenate(
            [
                np.full(len(onto), len(places)),
                *(np.arange(len(places)).repeat(n) for n, _ in onward),
            ]
        )
        order = np.argsort(owner * (len(places) + 1) + turn, kind="stable")
        rows = np.concatenate([onto, *(rows for _, rows in onward)])[order]
        columns = zip(graph[:5], _columns(added, first_row, following), strict=True)
        return RideGraph._make(
            [
                *(np.insert(old, places, new) for old, new in columns),
                row_starts(np.insert(counts, places, sum(n for n, _ in onward))).astype(np.int32),
                np.insert(graph.changes, graph.change_starts[owner[order]], rows),
                (graph.boardings[0], boardings_of(departures, to_stops, graph.minutes)),
                graph.origin_order,
                graph.minutes,
            ]
        )

    def _timed(self, rides: Connections) -> Connections:
        start_s, last_s = self.window.start_s, self.window.end_s + self._cap_s
        kept = np.flatnonzero((rides.departure_s >= start_s) & (rides.arrival_s <= last_s))
        rides = Connections._make(column[kept] for column in rides)
        return rides._replace(
            departure_s=rides.departure_s - start_s, arrival_s=rides.arrival_s - start_s
        )


def _columns(
    rides: Connections, first_row: int, following: Small
) -> tuple[Small, Small, Small, Small, Small]:
    return (
        rides.trip.astype(np.int32),
        np.where(rides.can_alight, rides.to_stop, -1).astype(np.int32),
        rides.arrival_s.astype(np.int32),
        np.arange(first_row, first_row + len(following), dtype=np.int32),
        following,
    )
