"""What a scan finds: the departures worth taking at each stop, and so each place's arrivals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaea_core._routing.connections import NEVER
from gaea_core._support import (
    Ints,
    Links,
    compiled_in_place,
    inlined,
)

ArrivalsByMinute = NDArray[np.int32]


class Profiles(NamedTuple):
    """The departures worth taking at each stop, and when each reaches a destination.

    Stop `s` holds the entries `starts[s]` to `ends[s] - 1`, the latest departure first. Each
    arrives sooner than the one before it.
    """

    starts: Ints
    ends: Ints
    departure_s: Ints
    arrival_s: Ints


def empty_profiles(room: Ints) -> Profiles:
    """Return profiles with room for a number of entries at each stop."""
    starts, size = np.cumsum(room) - room, room.sum()
    return Profiles(starts, starts.copy(), np.empty(size, np.int64), np.empty(size, np.int64))


@inlined
def best_transfer(transfers: Links, profiles: Profiles, stop: int, now_s: int, best_s: int) -> int:
    """Return the best arrival by alighting at `stop` to change, or `best_s` if that is sooner."""
    for link in range(transfers.starts[stop], transfers.starts[stop + 1]):
        other, ready_s = transfers.target[link], now_s + transfers.cost[link]
        best_s = best_from(profiles, other, ready_s, best_s)
    return best_s


@inlined
def best_from(profiles: Profiles, stop: int, ready_s: int, best_s: int) -> int:
    """Return the best arrival for someone ready to board at `stop`, or `best_s` if sooner."""
    entry = profiles.ends[stop] - 1
    while entry >= profiles.starts[stop] and profiles.arrival_s[entry] < best_s:
        if profiles.departure_s[entry] >= ready_s:
            best_s = profiles.arrival_s[entry]
        entry -= 1
    return best_s


@inlined
def offer(profiles: Profiles, stop: int, departure_s: int, arrival_s: int) -> None:
    """Keep a departure, no later than any before it, unless waiting for one of those is as good."""
    end = profiles.ends[stop]
    if end == profiles.starts[stop] or arrival_s < profiles.arrival_s[end - 1]:
        profiles.departure_s[end], profiles.arrival_s[end] = departure_s, arrival_s
        profiles.ends[stop] += 1


def arrivals_by_minute(
    walks: Links, profiles: Profiles, start_s: int, minutes: int
) -> ArrivalsByMinute:
    """Return the best arrival by transit for each start of `walks` and each minute of leaving."""
    arrivals_s = np.full((len(walks.starts) - 1, minutes), NEVER, np.int32)
    _fill_arrivals(walks, profiles, start_s, arrivals_s)
    return arrivals_s


@compiled_in_place
def _fill_arrivals(walks: Links, profiles: Profiles, start_s: int, out: ArrivalsByMinute) -> None:
    places, minutes = out.shape
    for place in range(places):
        for link in range(walks.starts[place], walks.starts[place + 1]):
            stop = walks.target[link]
            for entry in range(profiles.ends[stop] - 1, profiles.starts[stop] - 1, -1):
                spare_s = profiles.departure_s[entry] - walks.cost[link] - start_s
                if spare_s >= 0:
                    minute = min(spare_s // 60, minutes - 1)
                    out[place, minute] = min(out[place, minute], profiles.arrival_s[entry])
                    if minute == minutes - 1:
                        break
        # Whoever leaves earlier can wait for the same departure.
        for minute in range(minutes - 2, -1, -1):
            out[place, minute] = min(out[place, minute], out[place, minute + 1])
