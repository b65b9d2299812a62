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


class Feeders(NamedTuple):
    """Today's rides, as seen from where they arrive. The same for every block of destinations."""

    rides: Connections
    previous: Small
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
    """The rides, or the origins, that one candidate does better for. Each has a slot of rows."""

    slot_of: Small  # -1 for none.
    owner: Small  # Of each slot. One more entry, the last, holds how many are in use.
    arrival_s: LaneTable

    @staticmethod
    def empty(count: int, rows_each: int) -> "Improved":
        return Improved(
            np.full(count, -1, np.int32),
            np.zeros(count + 1, np.int32),
            lane_table(count * rows_each),
        )


@compiled_in_place
def add_gains(
    net: Feeders,
    block: Scanned,
    trips: CandidateTrips,
    among: Ints,
    scratch: tuple[Improved, Improved],
    out: NDArray[np.float32],
) -> None:
    """Add to `out`, which has a row for each of `among`. The scratch is left as it was found."""
    rides, origins = scratch
    for row, candidate in enumerate(among):
        for way in range(2):
            times = trips.departures[candidate, way]
            for trip in range(trips.times_s.starts[times], trips.times_s.starts[times + 1]):
                shift_s = trips.times_s.item[trip] + trips.offset_s[candidate, way] - net.start_s
                _ride_backwards(net, block, trips, trips.pattern[candidate, way], shift_s, scratch)
        _feed_meetings(net, block, rides)
        for slot in range(rides.owner[-1]):
            ride = rides.owner[slot]
            if net.rides.can_board[ride]:
                stop, departure_s = net.rides.from_stop[ride], net.rides.departure_s[ride]
                _offer(net, block, origins, stop, departure_s, row_of(rides.arrival_s, slot))
            rides.slot_of[ride] = -1
        for slot in range(origins.owner[-1]):
            origin, best_s, gained = (
                origins.owner[slot],
                in_every_lane(FULL),
                widened(in_every_lane(0)),
            )
            for minute in range(net.minutes - 1, -1, -1):
                best_s = least(best_s, row_of(origins.arrival_s, slot * net.minutes + minute))
                today = row_of(block.today, origin * net.minutes + minute)
                gained = plus(
                    gained, widened(minus(today, counted(best_s, 60 * minute, block.counting)))
                )
            out[row, origin] += weighted_sum(gained, block.weights, origin) / net.minutes
            origins.slot_of[origin] = -1
        rides.owner[-1] = origins.owner[-1] = 0


@compiled_in_place
def _ride_backwards(
    net: Feeders,
    block: Scanned,
    trips: CandidateTrips,
    pattern: int,
    shift_s: int,
    scratch: tuple[Improved, Improved],
) -> None:
    """Ride one trip from its last stop to its first, and pass on each boarding that beats today."""
    horizon_s, best_s = block.counting.free_s + block.counting.most_s, in_every_lane(FULL)
    for call in range(trips.starts[pattern + 1] - 1, trips.starts[pattern] - 1, -1):
        stop, now_s = trips.stop[call], trips.arrival_s[call] + shift_s
        if not 0 <= now_s < 60 * net.minutes + horizon_s:
            continue
        here_s = alighting(net.departures, net.transfers, block.walks, block.waiting_s, stop, now_s)
        if trips.can_board[call] and any_less(best_s, _worth_beating(block, here_s, now_s)):
            departure_s = trips.departure_s[call] + shift_s
            _offer(net, block, scratch[1], stop, departure_s, best_s)
            _feed(net, block, scratch[0], stop, departure_s, best_s)
        if trips.can_alight[call]:
            best_s = least(best_s, here_s)


@compiled_in_place
def _feed_meetings(net: Feeders, block: Scanned, better: Improved) -> None:
    """Carry the improved rides back through their guaranteed connections."""
    slot = 0
    while slot < better.owner[-1]:
        ride = better.owner[slot]
        stop = net.rides.from_stop[ride]
        if stop >= net.first_meeting:
            best_s = row_of(better.arrival_s, slot)
            _feed(net, block, better, stop, net.rides.departure_s[ride], best_s)
        slot += 1


@inlined
def _worth_beating(block: Scanned, arrival_s: Lanes, now_s: int) -> Lanes:
    """An arrival that is too late to count is no gain, however much sooner it is."""
    return least(
        arrival_s, in_every_lane(min(now_s + block.counting.free_s + block.counting.most_s, FULL))
    )


@inlined
def _feed(
    net: Feeders, block: Scanned, better: Improved, boarded: int, departure_s: int, best_s: Lanes
) -> None:
    """Improve today's rides that can change to a departure, back along each of their trips."""
    links, into = net.transfers_to, net.into
    for link in range(links.starts[boarded], links.starts[boarded + 1]):
        stop, latest_s = links.target[link], departure_s - links.cost[link]
        place = into.starts[stop + 1] - 1
        while place >= into.starts[stop] and net.into_s[place] > latest_s:
            place -= 1
        # The bus before gains only if this one does, since its riders could wait for this one.
        while place >= into.starts[stop] and _improve(net, block, better, into.item[place], best_s):
            place -= 1


@inlined
def _improve(net: Feeders, block: Scanned, better: Improved, last: int, best_s: Lanes) -> bool:
    ride: Any = np.int64(last)
    while ride >= 0:
        slot, known_s = better.slot_of[ride], in_every_lane(FULL)
        if slot >= 0:
            known_s = row_of(better.arrival_s, slot)
        elif net.rides.can_board[ride]:
            known_s = row_of(block.waiting_s, ride + 1)
        known_s = _worth_beating(block, known_s, net.rides.departure_s[ride])
        if not any_less(best_s, known_s):
            break
        set_row(
            better.arrival_s, slot if slot >= 0 else _new_slot(better, ride), least(known_s, best_s)
        )
        ride = np.int64(net.previous[ride])
    return bool(ride != last)


@inlined
def _offer(
    net: Feeders, block: Scanned, better: Improved, stop: int, departure_s: int, best_s: Lanes
) -> None:
    """Improve the last minute of each origin that can walk to a departure."""
    near = net.origins_near
    for link in range(near.starts[stop], near.starts[stop + 1]):
        origin, minute = (
            near.target[link],
            min((departure_s - near.cost[link]) // 60, net.minutes - 1),
        )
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
    slot: int = better.owner[-1]
    better.slot_of[owner], better.owner[slot], better.owner[-1] = slot, owner, slot + 1
    return slot
