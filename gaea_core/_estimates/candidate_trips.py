"""Candidates' trips as the estimates need them."""

from typing import NamedTuple

from gaea_core._support import Bools, Floats, Ints, Rows


class CandidateTrips(NamedTuple):
    """The trips of many candidates, in the form that kernels take.

    In direction `d`, candidate `c` runs the stops and times of `pattern[c, d]` once for each time
    in row `departures[c, d]` of `times_s`, later by that time plus `offset_s[c, d]`.
    """

    pattern: Ints
    departures: Ints
    offset_s: Ints
    headway_s: Floats
    times_s: Rows
    # The patterns, as in `Calls`.
    starts: Ints
    stop: Ints
    arrival_s: Ints
    departure_s: Ints
    can_board: Bools
    can_alight: Bools
