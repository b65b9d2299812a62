"""A timetable as rides from one stop to the next, in order of departure."""

from typing import NamedTuple

import numpy as np

from gaea_core._model import Calls
from gaea_core._support import Bools, Ints, Rows, row_of_item, row_starts

NEVER = 10**9  # Later than any arrival, yet two of them still fit in 32 bits.
_STOP_BITS = 22  # Room for four million stops.


class Connections(NamedTuple):
    """Rides from one stop to the next, in order of departure."""

    trip: Ints
    from_stop: Ints
    to_stop: Ints
    departure_s: Ints
    arrival_s: Ints
    can_board: Bools
    can_alight: Bools

    def take(self, rides: Ints | Bools) -> "Connections":
        return Connections._make(column[rides] for column in self)


def connections_of(calls: Calls, start_s: int, end_s: int) -> Connections:
    """Return the rides in `calls` that lie between `start_s` and `end_s`."""
    return rides_from(calls, calls_leaving(calls, start_s, end_s))


def calls_leaving(calls: Calls, start_s: int, end_s: int) -> Ints:
    """Return the calls that begin a ride between `start_s` and `end_s`, in order of departure."""
    is_ride = calls.departure_s >= start_s
    is_ride[:-1] &= calls.arrival_s[1:] <= end_s
    is_ride[calls.starts[1:] - 1] = False
    call = np.flatnonzero(is_ride)
    # Stable, so that a trip's rides within one second stay in the order it makes them.
    return call[Rows.by_key(calls.departure_s[call] - start_s, end_s - start_s + 1).item]


def rides_from(calls: Calls, call: Ints) -> Connections:
    """Return the ride from each `call` to the next."""
    return Connections(
        trip=row_of_item(calls.starts)[call],
        from_stop=calls.stop[call],
        to_stop=calls.stop[1:][call],
        departure_s=calls.departure_s[call],
        arrival_s=calls.arrival_s[1:][call],
        can_board=calls.can_board[call],
        can_alight=calls.can_alight[1:][call],
    )


def merge_connections(existing: Connections, added: Connections) -> Connections:
    """Return both in order of departure, with the added trips numbered after the existing."""
    added = added._replace(trip=added.trip + existing.trip.max(initial=-1) + 1)
    places = np.searchsorted(existing.departure_s, added.departure_s)
    return Connections._make(
        np.insert(old, places, new) for old, new in zip(existing, added, strict=True)
    )


def runs_all_of(added: Connections, withdrawn: Connections) -> bool:
    """Return whether, for each withdrawn trip, one added trip makes every one of its rides.

    Then nobody needs the withdrawn trips, and it makes no difference whether they run.
    """
    if not len(added.trip):
        return not len(withdrawn.trip)
    added_key = _leaving_key(added)
    withdrawn_key = _leaving_key(withdrawn)
    order = np.argsort(added_key)
    place = np.searchsorted(added_key[order], withdrawn_key).clip(max=len(order) - 1)
    twin = added.take(order[place])  # For each withdrawn ride, the added one that may match it.
    is_made = (
        (_leaving_key(twin) == withdrawn_key)
        & (twin.arrival_s == withdrawn.arrival_s)
        & (twin.can_board | ~withdrawn.can_board)
        & (twin.can_alight | ~withdrawn.can_alight)
    )
    pairs_of_trips = np.unique(withdrawn.trip * NEVER + twin.trip)
    each_has_one_twin_trip = len(pairs_of_trips) == len(np.unique(withdrawn.trip))
    return bool(is_made.all()) and each_has_one_twin_trip


def _leaving_key(rides: Connections) -> Ints:
    """Pack into one number when each ride leaves, from which stop, and for which."""
    when_and_where = (rides.departure_s << _STOP_BITS) + rides.from_stop
    return (when_and_where << _STOP_BITS) + rides.to_stop


def rides_into(rides: Connections, stop_count: int) -> Rows:
    """Return, for each stop, the rides that can be left there, in order of arrival."""
    into = np.flatnonzero(rides.can_alight)
    into = into[np.argsort(rides.to_stop[into] * NEVER + rides.arrival_s[into])]
    return Rows(row_starts(np.bincount(rides.to_stop[into], minlength=stop_count)), into)
