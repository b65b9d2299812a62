"""Every walk that a trip can include, in whole seconds."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gaea_core._access.scan import NEVER
from gaea_core._arrays import Floats, Ints
from gaea_core._links import Links, links_within
from gaea_core._rules import TravelRules


@dataclass(frozen=True, kw_only=True, eq=False)
class Walks:
    """All that the router knows of walking."""

    to_stops: Links  # From each origin.
    transfers: Links  # From each stop, itself included, with the transfer margin added.
    from_stop_s: Ints  # To the nearest destination; NEVER where that is too far.
    all_the_way_s: Ints  # From each origin to the nearest destination.


def straight_line_walks(
    *, origins_xy_m: Floats, stops_xy_m: Floats, destinations_xy_m: Floats, rules: TravelRules
) -> Walks:
    """Time each walk as the straight line, lengthened by the rules' detour."""
    s_per_m = rules.walk_detour * 3.6 / rules.walk_speed_kmh
    stop_walk_m = rules.max_stop_walk_min * 60 / s_per_m
    destinations = KDTree(destinations_xy_m)
    from_stop_m = np.asarray(destinations.query(stops_xy_m)[0])
    all_the_way_m = np.asarray(destinations.query(origins_xy_m)[0])
    from_stop_s = np.where(from_stop_m <= stop_walk_m, np.rint(from_stop_m * s_per_m), NEVER)
    transfer_walk_m = rules.max_transfer_walk_min * 60 / s_per_m
    transfers = links_within(stops_xy_m, stops_xy_m, transfer_walk_m, s_per_m)
    return Walks(
        to_stops=links_within(origins_xy_m, stops_xy_m, stop_walk_m, s_per_m),
        transfers=transfers._replace(cost=transfers.cost + rules.transfer_s),
        from_stop_s=from_stop_s.astype(np.int64),
        all_the_way_s=np.rint(all_the_way_m * s_per_m).astype(np.int64),
    )
