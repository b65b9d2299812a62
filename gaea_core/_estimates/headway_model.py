"""A first guess at what each candidate gains, for 32 destinations at once.

A rider walks to the candidate, waits anything up to a headway, rides, and goes on as an average
rider from that stop would. It is quick enough to make for every candidate. It is for ranking, and
is never reported.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaea_core._estimates.candidate_trips import CandidateTrips
from gaea_core._routing import Counting, Departures, LaneWalks, alighting, counted
from gaea_core._support import (
    FULL,
    Ints,
    LaneTable,
    Links,
    any_less,
    compiled_in_place,
    in_every_lane,
    inlined,
    least,
    minus,
    plus,
    row_of,
    set_row,
    weighted_sum,
    widened,
)

SAMPLES = 12  # How many moments of the window, and how many waits, stand for all of them.
# Sample `n` has wait number `n * _STRIDE % SAMPLES`. The two numbers have no common factor, so
# each wait is used once, and later minutes do not all get the longer waits.
_STRIDE = 5
_TYPICAL_FIRST_RIDE_S = 600  # Riders alight about this long after they set out.


class Averages(NamedTuple):
    """One block of destinations, as the headway model sees it."""

    origins_near: Links
    onward_s: LaneTable  # From alighting at each stop.
    samples: LaneTable  # For each origin, what its journeys count for at SAMPLES minutes.
    worst: LaneTable  # The most of those.
    weights: LaneTable
    counting: Counting


@compiled_in_place
def fill_onward(
    departures: Departures,
    transfers: Links,
    walks: LaneWalks,
    waiting_s: LaneTable,
    window_s: int,
    longest_s: int,
    out: LaneTable,
) -> None:
    """Add up, for each stop, the time still to go after alighting there at SAMPLES moments.

    No sample counts for more than `longest_s`.
    """
    for stop in range(len(out)):
        total = row_of(out, stop)
        for sample in range(SAMPLES):
            now_s = min(_TYPICAL_FIRST_RIDE_S, longest_s // 4) + window_s * sample // SAMPLES
            best_s = alighting(departures, transfers, walks, waiting_s, stop, now_s)
            left_s = least(minus(best_s, in_every_lane(now_s)), in_every_lane(longest_s))
            total = plus(total, widened(left_s))
        set_row(out, stop, total)


@compiled_in_place
def add_rough_gains(
    block: Averages,
    trips: CandidateTrips,
    among: Ints,
    trip_s: LaneTable,
    helped: Ints,
    out: NDArray[np.float32],
) -> None:
    """Add to `out`, which has a row for each of `among`.

    `trip_s` and `helped` are working space for `_time_trips`. `trip_s` begins and ends as FULL.
    """
    count = 0
    for row, candidate in enumerate(among):
        # Neighbours are often one route at different headways, and then share their trip times.
        before = among[max(row - 1, 0)]
        same_there = trips.pattern[candidate, 0] == trips.pattern[before, 0]
        same_back = trips.pattern[candidate, 1] == trips.pattern[before, 1]
        if row == 0 or not (same_there and same_back):
            _forget(trip_s, helped, count)
            count = _time_trips(block, trips, candidate, trip_s, helped)
        step_s = int(trips.headway_s[candidate, 0]) // SAMPLES
        for origin in helped[:count]:
            without_wait_s = row_of(trip_s, origin)
            gained = in_every_lane(0)
            for sample in range(SAMPLES):
                wait_s = step_s * (sample * _STRIDE % SAMPLES) + step_s // 2
                after = counted(plus(without_wait_s, in_every_lane(wait_s)), 0, block.counting)
                today = row_of(block.samples, origin * SAMPLES + sample)
                gained = plus(gained, minus(today, after))
            out[row, origin] += weighted_sum(gained, block.weights, origin) / SAMPLES
    _forget(trip_s, helped, count)


@inlined
def _forget(trip_s: LaneTable, helped: Ints, count: int) -> None:
    for origin in helped[:count]:
        set_row(trip_s, origin, in_every_lane(FULL))


@compiled_in_place
def _time_trips(
    block: Averages, trips: CandidateTrips, candidate: int, trip_s: LaneTable, helped: Ints
) -> int:
    """List in `helped` the origins that could gain by a candidate, and return how many they are.

    Their rows of `trip_s` get the time of the journey by it, without the wait.
    """
    near = block.origins_near
    never = in_every_lane(FULL)
    count = 0
    for way in range(2):
        times = trips.departures[candidate, way]
        if trips.times_s.starts[times] == trips.times_s.starts[times + 1]:  # No trip this way.
            continue
        pattern = trips.pattern[candidate, way]
        last_call = trips.starts[pattern + 1] - 1
        # Ride backwards. `left_s` is the time still to go for someone aboard.
        left_s = never
        next_call_s = trips.departure_s[last_call]
        for call in range(last_call, trips.starts[pattern] - 1, -1):
            stop = trips.stop[call]
            now_s = trips.departure_s[call]
            left_s = plus(left_s, in_every_lane(min(next_call_s - now_s, FULL)))
            next_call_s = now_s
            if trips.can_board[call] and any_less(left_s, row_of(block.onward_s, stop)):
                for link in range(near.starts[stop], near.starts[stop + 1]):
                    origin = near.target[link]
                    total_s = plus(left_s, in_every_lane(near.cost[link]))
                    if any_less(counted(total_s, 0, block.counting), row_of(block.worst, origin)):
                        known_s = row_of(trip_s, origin)
                        is_listed = any_less(known_s, never)
                        if not is_listed:
                            helped[count] = origin
                            count += 1
                        set_row(trip_s, origin, least(known_s, total_s))
            if trips.can_alight[call]:
                left_s = least(left_s, row_of(block.onward_s, stop))
    return count
