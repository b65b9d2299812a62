"""Every walk that a trip can include, in whole seconds."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gaea_core._access.scan import NEVER
from gaea_core._arrays import Floats, Ints
from gaea_core._links import Links, links_within
from gaea_core._rules import TravelRules


@dataclass(frozen=True, kw_only=True, eq=False)
class LastWalks:
    """The walks that end at the nearest destination."""

    from_stop_s: Ints  # NEVER where that is too far.
    all_the_way_s: Ints  # From each origin.
    nearest_to_stop: Ints  # Which destination those walks lead to.
    nearest_to_origin: Ints


@dataclass(frozen=True, kw_only=True, eq=False)
class Walks(LastWalks):
    """All that the router knows of walking."""

    to_stops: Links  # From each origin.
    transfers: Links  # From each stop, itself included, with the transfer margin added.


def straight_line_walks(
    *, origins_xy_m: Floats, stops_xy_m: Floats, destinations_xy_m: Floats, rules: TravelRules
) -> Walks:
    """Time each walk as the straight line, lengthened by the rules' detour."""
    s_per_m = _seconds_per_metre(rules)
    transfer_walk_m = rules.max_transfer_walk_min * 60 / s_per_m
    transfers = links_within(stops_xy_m, stops_xy_m, transfer_walk_m, s_per_m)
    stop_walk_m = rules.max_stop_walk_min * 60 / s_per_m
    return Walks(
        to_stops=links_within(origins_xy_m, stops_xy_m, stop_walk_m, s_per_m),
        transfers=transfers._replace(cost=transfers.cost + rules.transfer_s),
        **vars(last_walks(origins_xy_m, stops_xy_m, destinations_xy_m, rules)),
    )


def last_walks(
    origins_xy_m: Floats, stops_xy_m: Floats, destinations_xy_m: Floats, rules: TravelRules
) -> LastWalks:
    """Time the straight-line walks to the nearest of some destinations."""
    s_per_m, destinations = _seconds_per_metre(rules), KDTree(destinations_xy_m)
    from_stop_m, nearest_to_stop = map(np.asarray, destinations.query(stops_xy_m))
    all_the_way_m, nearest_to_origin = map(np.asarray, destinations.query(origins_xy_m))
    in_reach = from_stop_m <= rules.max_stop_walk_min * 60 / s_per_m
    return LastWalks(
        from_stop_s=np.where(in_reach, np.rint(from_stop_m * s_per_m), NEVER).astype(np.int64),
        all_the_way_s=np.rint(all_the_way_m * s_per_m).astype(np.int64),
        nearest_to_stop=nearest_to_stop,
        nearest_to_origin=nearest_to_origin,
    )


def _seconds_per_metre(rules: TravelRules) -> float:
    return rules.walk_detour * 3.6 / rules.walk_speed_kmh
