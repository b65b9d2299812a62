"""What a candidate would gain on the timetable but without a scan, for 32 destinations at once.

It follows journeys backwards from the candidate's trips: to those who walk to it, and to those who
reach it by one ride on today's service. Each of those journeys could really be made, so the result
is a close lower bound on the exact gain.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaea_core._estimates.candidate_trips import CandidateTrips
from gaea_core._routing import (
    Connections,
    Counting,
    Departures,
    LaneWalks,
    Small,
    alighting,
    counted,
)
from gaea_core._support import (
    FULL,
    Ints,
    Lanes,
    LaneTable,
    Links,
    Rows,
    any_less,
    compiled_in_place,
    in_every_lane,
    inlined,
    lane_table,
    least,
    minus,
    plus,
    row_of,
    set_row,
    weighted_sum,
    widened,
)


class TodaysRides(NamedTuple):
    """Today's rides, as seen from where they arrive. The same for every block of destinations."""

    rides: Connections
    previous: Small  # For each ride, the one before it on its trip, or -1.
    into: Rows  # For each stop, the rides that can be left there, in order of arrival.
    into_s: Ints  # Their arrivals.
    departures: Departures
    transfers: Links
    transfers_to: Links
    origins_near: Links
    start_s: int
    minutes: int
    first_meeting: int  # Stops from here on are the meeting points of guaranteed connections.


class Scanned(NamedTuple):
    """One block of destinations, on today's timetable."""

    walks: LaneWalks
    waiting_s: LaneTable
    today: LaneTable  # What each journey counts for: for each origin in turn, a row a minute.
    weights: LaneTable
    counting: Counting


class Improved(NamedTuple):
    """The rides, or the origins, that one candidate gives an earlier arrival.

    Each takes the next free slot in `arrival_s`. A ride's slot is one row, and an origin's is a row
    for each minute.
    """

    slot_of: Small  # For each ride or origin, or -1.
    owner: Small  # The ride or origin in each slot.
    used: Small  # One number: how many slots are taken. It is an array so that it can change.
    arrival_s: LaneTable

    @staticmethod
    def empty(count: int, rows_each: int) -> "Improved":
        return Improved(
            slot_of=np.full(count, -1, np.int32),
            owner=np.zeros(count, np.int32),
            used=np.zeros(1, np.int32),
            arrival_s=lane_table(count * rows_each),
        )


@compiled_in_place
def add_gains(
    net: TodaysRides,
    block: Scanned,
    trips: CandidateTrips,
    among: Ints,
    rides: Improved,
    origins: Improved,
    out: NDArray[np.float32],
) -> None:
    """Add to `out`, which has a row for each of `among`.

    `rides` and `origins` are working space. They begin and end empty.
    """
    for row, candidate in enumerate(among):
        for way in range(2):
            pattern = trips.pattern[candidate, way]
            times = trips.departures[candidate, way]
            for trip in range(trips.times_s.starts[times], trips.times_s.starts[times + 1]):
                shift_s = trips.times_s.item[trip] + trips.offset_s[candidate, way] - net.start_s
                _ride_backwards(net, block, trips, pattern, shift_s, rides, origins)
        _improve_through_meetings(net, block, rides)

        # Today's rides that now lead somewhere sooner help those who can walk to them.
        for slot in range(rides.used[0]):
            ride = rides.owner[slot]
            if net.rides.can_board[ride]:
                stop = net.rides.from_stop[ride]
                departure_s = net.rides.departure_s[ride]
                _improve_origins(
                    net, block, origins, stop, departure_s, row_of(rides.arrival_s, slot)
                )
            rides.slot_of[ride] = -1
        rides.used[0] = 0

        for slot in range(origins.used[0]):
            origin = origins.owner[slot]
            best_s = in_every_lane(FULL)
            gained = widened(in_every_lane(0))
            # The latest minute first, since someone who sets out earlier can wait for its journey.
            for minute in range(net.minutes - 1, -1, -1):
                best_s = least(best_s, row_of(origins.arrival_s, slot * net.minutes + minute))
                today = row_of(block.today, origin * net.minutes + minute)
                after = counted(best_s, 60 * minute, block.counting)
                gained = plus(gained, widened(minus(today, after)))
            out[row, origin] += weighted_sum(gained, block.weights, origin) / net.minutes
            origins.slot_of[origin] = -1
        origins.used[0] = 0


@compiled_in_place
def _ride_backwards(
    net: TodaysRides,
    block: Scanned,
    trips: CandidateTrips,
    pattern: int,
    shift_s: int,
    rides: Improved,
    origins: Improved,
) -> None:
    """Ride one trip from its last stop to its first, and pass on each boarding that beats today."""
    horizon_s = block.counting.free_s + block.counting.most_s
    best_s = in_every_lane(FULL)  # The arrivals of someone aboard.
    for call in range(trips.starts[pattern + 1] - 1, trips.starts[pattern] - 1, -1):
        stop = trips.stop[call]
        now_s = trips.arrival_s[call] + shift_s
        if not 0 <= now_s < 60 * net.minutes + horizon_s:
            continue
        here_s = alighting(net.departures, net.transfers, block.walks, block.waiting_s, stop, now_s)
        if trips.can_board[call] and any_less(best_s, _to_beat(block, here_s, now_s)):
            departure_s = trips.departure_s[call] + shift_s
            _improve_origins(net, block, origins, stop, departure_s, best_s)
            _improve_rides(net, block, rides, stop, departure_s, best_s)
        if trips.can_alight[call]:
            best_s = least(best_s, here_s)


@compiled_in_place
def _improve_through_meetings(net: TodaysRides, block: Scanned, better: Improved) -> None:
    """Carry the improved rides back through their guaranteed connections."""
    slot = 0
    while slot < better.used[0]:  # More slots may be taken on the way.
        ride = better.owner[slot]
        stop = net.rides.from_stop[ride]
        if stop >= net.first_meeting:
            best_s = row_of(better.arrival_s, slot)
            _improve_rides(net, block, better, stop, net.rides.departure_s[ride], best_s)
        slot += 1


@inlined
def _to_beat(block: Scanned, arrival_s: Lanes, now_s: int) -> Lanes:
    """Return the arrivals to beat for a gain: those known or, if sooner, the last that counts."""
    last_counted_s = min(now_s + block.counting.free_s + block.counting.most_s, FULL)
    return least(arrival_s, in_every_lane(last_counted_s))


@inlined
def _improve_rides(
    net: TodaysRides,
    block: Scanned,
    better: Improved,
    boarded: int,
    departure_s: int,
    best_s: Lanes,
) -> None:
    """Improve today's rides whose riders can change to a departure from the stop `boarded`."""
    links = net.transfers_to
    into = net.into
    for link in range(links.starts[boarded], links.starts[boarded + 1]):
        stop = links.target[link]
        latest_s = departure_s - links.cost[link]
        place = into.starts[stop + 1] - 1
        while place >= into.starts[stop] and net.into_s[place] > latest_s:
            place -= 1
        # Go back through the earlier arrivals, and stop at the first that does not gain. Riders on
        # those before it could wait for it, so they would not gain either.
        while place >= into.starts[stop]:
            if not _improve_trip(net, block, better, into.item[place], best_s):
                break
            place -= 1


@inlined
def _improve_trip(
    net: TodaysRides, block: Scanned, better: Improved, last: int, best_s: Lanes
) -> bool:
    """Improve the ride `last`, and those before it on its trip. Return whether any gained."""
    ride: Any = np.int64(last)
    while ride >= 0:
        slot = better.slot_of[ride]
        known_s = in_every_lane(FULL)
        if slot >= 0:
            known_s = row_of(better.arrival_s, slot)
        elif net.rides.can_board[ride]:
            known_s = row_of(block.waiting_s, ride + 1)
        known_s = _to_beat(block, known_s, net.rides.departure_s[ride])
        if not any_less(best_s, known_s):
            break
        if slot < 0:
            slot = _new_slot(better, ride)
        set_row(better.arrival_s, slot, least(known_s, best_s))
        ride = np.int64(net.previous[ride])
    return bool(ride != last)


@inlined
def _improve_origins(
    net: TodaysRides, block: Scanned, better: Improved, stop: int, departure_s: int, best_s: Lanes
) -> None:
    """Improve each origin that can walk to a departure, at the last minute that would catch it."""
    near = net.origins_near
    for link in range(near.starts[stop], near.starts[stop + 1]):
        origin = near.target[link]
        minute = min((departure_s - near.cost[link]) // 60, net.minutes - 1)
        if minute < 0:
            continue
        slot = better.slot_of[origin]
        if slot < 0:
            today = row_of(block.today, origin * net.minutes + minute)
            if not any_less(counted(best_s, 60 * minute, block.counting), today):
                continue
            slot = _new_slot(better, origin)
            for each in range(net.minutes):
                set_row(better.arrival_s, slot * net.minutes + each, in_every_lane(FULL))
        row = slot * net.minutes + minute
        set_row(better.arrival_s, row, least(row_of(better.arrival_s, row), best_s))


@inlined
def _new_slot(better: Improved, owner: int) -> int:
    slot: int = better.used[0]
    better.used[0] = slot + 1
    better.slot_of[owner] = slot
    better.owner[slot] = owner
    return slot
