"""Pulses: routes that are timed to meet at a hub, which few feeds say in transfers.txt."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from gaea_core._model.timetable import Running, Timetable

SAME_TERMINAL_M = 200
_LONGEST_LAYOVER_S = 180  # One that is longer leaves time for an ordinary transfer.
_LULL_S = 600


def pulse_pairs(timetable: Timetable, running: Running) -> Iterator[tuple[int, int]]:
    """Yield each running trip that ends in a pulse, with each that begins in it.

    In a pulse, several routes end at a terminal together and several leave it together. Two
    routes must do both, or three do each, and fewer may arrive in the ten minutes after. Anything
    less happens by chance at a busy terminal.
    """
    calls, xy_m = running.calls, timetable.stops.xy_m
    route = timetable.trips.route[running.trip]
    ends_m, begins_m = xy_m[calls.stop[calls.starts[1:] - 1]], xy_m[calls.stop[calls.starts[:-1]]]
    arrive_s, leave_s = calls.last_arrival_s, calls.first_departure_s
    # With time as a third axis, only those of one second are near.
    arrivals = KDTree(np.column_stack([ends_m, 2.0 * SAME_TERMINAL_M * arrive_s]))
    with_it: dict[int, set[int]] = defaultdict(set)
    for one, other in arrivals.query_pairs(SAME_TERMINAL_M):
        if route[one] != route[other]:
            with_it[one].add(other)
            with_it[other].add(one)
    ending, beginning = (
        KDTree(each).query_ball_point(ends_m[[*with_it]], SAME_TERMINAL_M)
        for each in (ends_m, begins_m)
    )
    for (trip, others), ends, begins in zip(with_it.items(), ending, beginning, strict=True):
        after_s = arrive_s[ends] - arrive_s[trip]
        if ((after_s > 0) & (after_s <= _LULL_S)).sum() > len(others):
            continue
        wait_s = leave_s[begins] - arrive_s[trip]
        arriving = {*route[[trip, *others]]}
        for each_s in np.unique(wait_s[(wait_s >= 0) & (wait_s <= _LONGEST_LAYOVER_S)]):
            together = np.array(begins)[wait_s == each_s]
            leaving = {*route[together]}
            if len(arriving & leaving) >= 2 or min(len(arriving), len(leaving)) >= 3:
                yield from ((trip, onward) for onward in together.tolist() if onward != trip)
