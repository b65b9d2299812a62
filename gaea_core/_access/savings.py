"""What each of many candidate edits would save each origin, without a scan for each.

Only journeys that begin on the candidate are counted: walk to it, ride it, then walk or transfer
to the service already there. Each is a journey that could really be made, so the result is a
lower bound on the exact saving. It leaves out people who would transfer onto the candidate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from gaea_core._access.router import Journeys, Router
from gaea_core._access.scan import NEVER, ArrivalsByMinute, arrivals_by_minute
from gaea_core._arrays import Bools, Ints, compiled, row_starts
from gaea_core._links import Links
from gaea_core._timetable import Calls, TripCopies

# Bounds the dense block that the kernel fills to a few megabytes.
_CELLS_PER_BLOCK = 2**20


class _Patterns(NamedTuple):
    starts: Ints
    stop: Ints
    arrival_s: Ints
    departure_s: Ints
    can_board: Bools
    can_alight: Bools


class _Today(NamedTuple):
    start_s: int
    origins_near: Links
    from_stop_s: Ints
    by_transfer_s: ArrivalsByMinute  # For someone who alights at a stop by a given minute.
    arrival_s: ArrivalsByMinute


class SavingsEstimator:
    """Estimates savings against one state of the network."""

    def __init__(self, router: Router, journeys: Journeys) -> None:
        start_s, minutes = router.window.start_s, router.window.minutes + router.cap_min
        self._today = _Today(
            start_s,
            router.origins_near,
            router.walks.from_stop_s,
            arrivals_by_minute(router.walks.transfers, journeys.profiles, start_s, minutes),
            router.within_cap(journeys.arrival_s),
        )

    def minutes_saved(self, patterns: Calls, copies: TripCopies, among: Ints) -> csr_array:
        """Return the mean minutes saved: one row for each of `among`, one column an origin."""
        origin_count, minutes = self._today.arrival_s.shape
        arrays = _Patterns._make(getattr(patterns, name) for name in _Patterns._fields)
        scratch_s = self._today.arrival_s.copy()
        cells, saved = [np.zeros(0, np.int64)], [np.zeros(0)]
        block_size = max(1, _CELLS_PER_BLOCK // origin_count)
        for first in range(0, len(among), block_size):
            block = among[first : first + block_size]
            saved_s = np.zeros((len(block), origin_count), np.int32)
            _fill_savings(self._today, arrays, copies, block, scratch_s, saved_s)
            filled = np.flatnonzero(saved_s != 0)
            cells.append(filled + first * origin_count)
            saved.append(saved_s.ravel()[filled] / (60 * minutes))
        row, origin = np.divmod(np.concatenate(cells), origin_count)
        starts = row_starts(np.bincount(row, minlength=len(among)))
        return csr_array((np.concatenate(saved), origin, starts), shape=(len(among), origin_count))


@compiled
def _fill_savings(
    today: _Today,
    patterns: _Patterns,
    copies: TripCopies,
    among: Ints,
    arrival_s: ArrivalsByMinute,
    saved_s: NDArray[np.int32],
) -> None:
    for row in range(len(among)):
        for copy in range(copies.starts[among[row]], copies.starts[among[row] + 1]):
            pattern, shift_s = copies.pattern[copy], copies.shift_s[copy]
            _ride(today, patterns, pattern, shift_s, arrival_s, saved_s[row])
        for origin in range(len(arrival_s)):
            if saved_s[row, origin]:
                for minute in range(arrival_s.shape[1]):
                    arrival_s[origin, minute] = today.arrival_s[origin, minute]


@compiled
def _ride(
    today: _Today,
    patterns: _Patterns,
    pattern: int,
    shift_s: int,
    arrival_s: ArrivalsByMinute,
    saved_s: NDArray[np.int32],
) -> None:
    """Offer one trip, from its last stop to its first, to the origins along it."""
    near, last_minute = today.origins_near, arrival_s.shape[1] - 1
    best_s = NEVER
    for call in range(patterns.starts[pattern + 1] - 1, patterns.starts[pattern] - 1, -1):
        stop, alight_s = patterns.stop[call], patterns.arrival_s[call] + shift_s
        alight_minute = -((today.start_s - alight_s) // 60)  # Rounded up, to stay a lower bound.
        if not 0 <= alight_minute < today.by_transfer_s.shape[1]:
            continue
        by_transfer_s = today.by_transfer_s[stop, alight_minute]
        if patterns.can_board[call] and best_s < by_transfer_s:
            spare_s = patterns.departure_s[call] + shift_s - today.start_s
            for link in range(near.starts[stop], near.starts[stop + 1]):
                origin = near.target[link]
                minute = min((spare_s - near.cost[link]) // 60, last_minute)
                while minute >= 0 and best_s < arrival_s[origin, minute]:
                    saved_s[origin] += arrival_s[origin, minute] - best_s
                    arrival_s[origin, minute] = best_s
                    minute -= 1
        if patterns.can_alight[call]:
            best_s = min(best_s, alight_s + today.from_stop_s[stop], by_transfer_s)
