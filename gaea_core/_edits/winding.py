"""Paths for new routes in towns whose streets wind, or are served in one direction only."""

import numpy as np

from gaea_core._edits.legs import TWO_WAY_SHARE
from gaea_core._streets import StreetGraph, first_stops, last_stops, ways_back, ways_between
from gaea_core._support import Bools, Rows, row_of_item

_MOST_DETOUR = 2.0  # Of the way there, over the straight line.
_MOST_LOOP_DETOUR = 2.5  # Of a loop, over the straight line to its far end and back.
_LONGEST_LOOP_S = 54 * 60  # One bus can run it every hour.
_MOST_COST = 3 * _LONGEST_LOOP_S  # Seconds and penalties.


def winding_corridors(graph: StreetGraph, from_ends: Rows, from_anywhere: Rows) -> Rows:
    """Bring ways back along their own streets if they can be, or else by others, as loops.

    Only ways from places where a bus can turn make two-way routes.
    """
    roads = graph.roads
    ways = Rows.joined([from_ends, from_anywhere])
    can_turn = np.arange(ways.size) < from_ends.size
    first = first_stops(roads, ways)
    last = last_stops(roads, ways)
    straight_m = np.hypot(*(roads.xy_m[first] - roads.xy_m[last]).T)
    fit = np.flatnonzero(ways.totals(roads.length_m) <= _MOST_DETOUR * straight_m)
    # In order of where they end, so that one search serves all the ways back from a stop.
    fit = fit[np.argsort(last[fit], kind="stable")]
    back = ways_back(roads, ways.take(fit), first[fit], TWO_WAY_SHARE)
    has_way_back = np.diff(back.starts) > 0
    kept = np.flatnonzero(has_way_back & can_turn[fit])
    two_way = Rows.alternating(ways.take(fit[kept]), back.take(kept))

    one_way = fit[~has_way_back]
    around = ways_between(roads, last[one_way], first[one_way], _MOST_COST)
    closed = np.flatnonzero(np.diff(around.starts) > 0)
    there = ways.take(one_way[closed])
    around = around.take(closed)
    # One stop id for both sides of a street does not mean that a bus can turn there.
    comes_from = roads.source[around.item[around.starts[1:] - 1]]
    goes_on_to = roads.links.target[there.item[there.starts[:-1]]]
    is_drivable = (comes_from != goes_on_to) | can_turn[one_way[closed]]
    loops = Rows.alternating(there, around)
    is_offered = _are_compact(graph, loops) & is_drivable
    return Rows.joined([two_way, loops.take(np.flatnonzero(np.repeat(is_offered, 2)))])


def _are_compact(graph: StreetGraph, loops: Rows) -> Bools:
    """Return whether each pair of ways is short, and mostly spent in getting somewhere."""
    roads = graph.roads
    whole = Rows(loops.starts[::2], loops.item)
    loop = row_of_item(whole.starts)
    terminal_xy_m = roads.xy_m[last_stops(roads, loops)[::2]]
    away_m = np.hypot(*(roads.xy_m[roads.source[whole.item]] - terminal_xy_m[loop]).T)
    furthest_m = np.zeros(whole.size)
    np.maximum.at(furthest_m, loop, away_m)
    is_short = np.bincount(loop, graph.run_s[whole.item], whole.size) <= _LONGEST_LOOP_S
    is_direct = whole.totals(roads.length_m) <= _MOST_LOOP_DETOUR * 2 * furthest_m
    return np.asarray(is_short & is_direct)
