"""The backward connection scan: one pass gives every stop's best arrival for every departure.

This is the profile variant of the Connection Scan Algorithm (Dibbelt, Pajor, Strasser and
Wagner), with all destinations as one target.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaea_core._routing.connections import NEVER, Connections
from gaea_core._routing.profiles import Profiles, best_from, empty_profiles, offer
from gaea_core._support import (
    LANES,
    Ints,
    Links,
    compiled_in_place,
    inlined,
    lane_table,
    prefetch,
)

_NEWEST = 4
_DEPARTURE, _ARRIVAL = 0, 1


class _Changes(NamedTuple):
    """What a change reads, packed small: in a large city, memory sets the scan's speed."""

    starts: Ints
    links: NDArray[np.int32]  # Each transfer's stop and seconds.
    newest: NDArray[np.int32]  # Each stop's last few profile entries, in half a cache line.


def scan(rides: Connections, transfers: Links, from_stop_s: Ints) -> tuple[Profiles, Ints]:
    """Return every stop's profile, and the best arrival for someone aboard each ride."""
    profiles = empty_profiles(np.bincount(rides.from_stop, minlength=len(from_stop_s)))
    aboard_s = np.empty_like(rides.trip)
    staying_on_s = np.full(rides.trip.max(initial=-1) + 1, NEVER)
    tables = lane_table(len(from_stop_s) * 2 * _NEWEST // LANES + 1, NEVER, np.int32)
    newest = tables.reshape(-1, 2, _NEWEST)
    links = np.stack([transfers.target, transfers.cost], axis=1, dtype=np.int32)
    changes = _Changes(transfers.starts, links, newest)
    _fill_profiles(rides, changes, from_stop_s, staying_on_s, aboard_s, profiles)
    return profiles, aboard_s


@compiled_in_place
def _fill_profiles(
    rides: Connections,
    changes: _Changes,
    from_stop_s: Ints,
    staying_on_s: Ints,
    aboard_s: Ints,
    profiles: Profiles,
) -> None:
    """Pass the rides from the latest to the first, so that all that can follow one is settled.

    Someone aboard does the best of three things: stay on, walk to a destination, or change.
    """
    for ride in range(len(rides.trip) - 1, -1, -1):
        _fetch_ahead(rides, ride, changes, from_stop_s, profiles)
        best_s = staying_on_s[rides.trip[ride]]
        if rides.can_alight[ride]:
            stop, now_s = rides.to_stop[ride], rides.arrival_s[ride]
            best_s = min(best_s, now_s + from_stop_s[stop])
            best_s = _best_change(changes, profiles, stop, now_s, best_s)
        staying_on_s[rides.trip[ride]] = aboard_s[ride] = best_s
        stop, departure_s = rides.from_stop[ride], rides.departure_s[ride]
        if rides.can_board[ride] and best_s < changes.newest[stop, _ARRIVAL, 0]:
            _push(changes.newest, stop, departure_s, best_s)
            offer(profiles, stop, departure_s, best_s)


@inlined
def _best_change(changes: _Changes, profiles: Profiles, stop: int, now_s: int, best_s: int) -> int:
    """Do as `best_transfer` does, but read a profile only if its newest entries leave too soon."""
    newest = changes.newest
    for link in range(changes.starts[stop], changes.starts[stop + 1]):
        other, ready_s = changes.links[link, 0], now_s + changes.links[link, 1]
        for entry in range(_NEWEST):
            is_caught = newest[other, _DEPARTURE, entry] >= ready_s
            best_s = min(best_s, newest[other, _ARRIVAL, entry] if is_caught else NEVER)
        if not is_caught and newest[other, _ARRIVAL, _NEWEST - 1] < best_s:
            best_s = best_from(profiles, other, ready_s, best_s)
    return best_s


@inlined
def _push(newest: NDArray[np.int32], stop: int, departure_s: int, arrival_s: int) -> None:
    for entry in range(_NEWEST - 1, 0, -1):
        newest[stop, _DEPARTURE, entry] = newest[stop, _DEPARTURE, entry - 1]
        newest[stop, _ARRIVAL, entry] = newest[stop, _ARRIVAL, entry - 1]
    newest[stop, _DEPARTURE, 0], newest[stop, _ARRIVAL, 0] = departure_s, arrival_s


@inlined
def _fetch_ahead(
    rides: Connections, ride: int, changes: _Changes, from_stop_s: Ints, profiles: Profiles
) -> None:
    """Ask for what the next rides will read, in stages, as each gives the addresses of the next."""
    far, near, next_ = max(ride - 16, 0), max(ride - 8, 0), max(ride - 3, 0)
    prefetch(changes.starts, rides.to_stop[far])
    prefetch(from_stop_s, rides.to_stop[far])
    prefetch(profiles.starts, rides.from_stop[far])
    prefetch(profiles.ends, rides.from_stop[far])
    link, end = changes.starts[rides.to_stop[near]], profiles.ends[rides.from_stop[near]]
    prefetch(changes.links, link)
    prefetch(changes.links, link + 8)
    prefetch(profiles.departure_s, end)
    prefetch(profiles.arrival_s, end - 1)
    stop = rides.to_stop[next_]
    for link in range(changes.starts[stop], changes.starts[stop + 1]):
        prefetch(changes.newest, changes.links[link, 0])
