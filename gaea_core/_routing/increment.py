"""The exact effect of a small change, at a fraction of the cost of a new scan.

Added trips or destinations only make journeys better. So this scan follows only the journeys that
beat those of a finished scan, and passes at a glance over the rides of the rest of the city.
"""

import numpy as np

from gaea_core._routing.connections import NEVER, Connections
from gaea_core._routing.profiles import ArrivalsByMinute, Profiles, best_transfer, offer
from gaea_core._support import Ints, Links, compiled, compiled_in_place, inlined


@compiled_in_place
def scan_improvements(
    scanned: tuple[Connections, Ints, Profiles],
    added: Connections,
    walks: tuple[Links, Links, Ints],
    scratch: tuple[Ints, Ints],
    better: Profiles,
) -> None:
    """Fill `better` with the departures that may improve on those of a finished scan.

    Today's rides and the added ones are passed together, the latest first. The scratch begins at
    NEVER: the best arrival aboard each of today's trips and then each added one, and for each stop
    the soonest that any better departure within a transfer of it arrives.
    """
    (rides, aboard_s, known), (transfers, transfers_to, from_stop_s) = scanned, walks
    staying_on_s, soonest_s = scratch
    extra, first_added = len(added.trip) - 1, len(staying_on_s) - len(added.trip)
    for ride in range(len(rides.trip) - 1, -2, -1):
        while extra >= 0 and (ride < 0 or added.departure_s[extra] >= rides.departure_s[ride]):
            trip = first_added + added.trip[extra]
            if added.can_alight[extra]:
                stop, now_s = added.to_stop[extra], added.arrival_s[extra]
                best_s = min(staying_on_s[trip], now_s + from_stop_s[stop])
                best_s = best_transfer(transfers, known, stop, now_s, best_s)
                staying_on_s[trip] = best_transfer(transfers, better, stop, now_s, best_s)
            if added.can_board[extra]:
                stop, leave_s = added.from_stop[extra], added.departure_s[extra]
                _improve(known, better, transfers_to, soonest_s, stop, leave_s, staying_on_s[trip])
            extra -= 1
        if ride < 0:
            return
        trip, stop = rides.trip[ride], rides.to_stop[ride]
        if rides.can_alight[ride]:
            now_s = rides.arrival_s[ride]
            best_s = min(staying_on_s[trip], aboard_s[ride], now_s + from_stop_s[stop])
            if soonest_s[stop] < best_s:
                best_s = best_transfer(transfers, better, stop, now_s, best_s)
            staying_on_s[trip] = best_s
        if staying_on_s[trip] < aboard_s[ride] and rides.can_board[ride]:
            stop, leave_s = rides.from_stop[ride], rides.departure_s[ride]
            _improve(known, better, transfers_to, soonest_s, stop, leave_s, staying_on_s[trip])


@inlined
def _improve(
    known: Profiles,
    better: Profiles,
    transfers_to: Links,
    soonest_s: Ints,
    stop: int,
    departure_s: int,
    arrival_s: int,
) -> None:
    entry = known.starts[stop]
    while entry < known.ends[stop] and known.departure_s[entry] >= departure_s:
        entry += 1
    if arrival_s < (known.arrival_s[entry - 1] if entry > known.starts[stop] else NEVER):
        for link in range(transfers_to.starts[stop], transfers_to.starts[stop + 1]):
            soonest_s[transfers_to.target[link]] = min(
                soonest_s[transfers_to.target[link]], arrival_s
            )
        offer(better, stop, departure_s, arrival_s)


@compiled
def apply_improvements(
    better: Profiles, origins_near: Links, start_s: int, arrival_s: ArrivalsByMinute
) -> None:
    """Lower the arrivals of the origins that can walk to a better departure."""
    last_minute = arrival_s.shape[1] - 1
    for stop in np.flatnonzero(better.ends > better.starts):
        for link in range(origins_near.starts[stop], origins_near.starts[stop + 1]):
            origin, ready_s = origins_near.target[link], start_s + origins_near.cost[link]
            for entry in range(better.ends[stop] - 1, better.starts[stop] - 1, -1):
                minute = min((better.departure_s[entry] - ready_s) // 60, last_minute)
                was_last = minute == last_minute
                while minute >= 0 and better.arrival_s[entry] < arrival_s[origin, minute]:
                    arrival_s[origin, minute] = better.arrival_s[entry]
                    minute -= 1
                if was_last:
                    break
