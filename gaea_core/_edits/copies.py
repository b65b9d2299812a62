"""Which part of the feed's trips an added trip is a copy of, and so where it drives."""

from collections.abc import Hashable, Iterable, Sequence
from difflib import SequenceMatcher

import numpy as np
import shapely

from gaea_core._edits.edit import Edit
from gaea_core._model import City, Timetable
from gaea_core._streets import split_at_stops
from gaea_core._support import Floats, Ints


def copied_calls(source_stops: Sequence[Hashable], stops: Sequence[Hashable]) -> Ints:
    """Return each call's place among those of the trip that it is copied from, or -1.

    >>> copied_calls("ABCBA", "XCBA")
    array([-1,  2,  3,  4])
    """
    place = np.full(len(stops), -1)
    matcher = SequenceMatcher(None, source_stops, stops, autojunk=False)
    for source, own, length in matcher.get_matching_blocks():
        place[own : own + length] = source + np.arange(length)
    return place


def source_path_xy_m(timetable: Timetable, sources: Iterable[int], stops: Ints) -> Floats:
    """Return the part of the path of some trips, run end to end, that passes `stops`."""
    trips, calls = np.array([each for each in sources if each >= 0]), timetable.calls
    path_xy_m = np.concatenate([timetable.path_xy_m(each) for each in trips])
    source_stops = calls.take(trips).stop
    place = copied_calls(source_stops.tolist(), stops.tolist())
    first, last = place[place >= 0].min(initial=len(source_stops)), place.max()
    if last - first in {len(source_stops) - 1, 0} or last < 0:
        return path_xy_m
    pieces = split_at_stops(path_xy_m, timetable.stops.xy_m[source_stops])
    return np.concatenate(pieces[first:last])


def added_path_xy_m(city: City, edit: Edit, trip: int) -> Floats:
    """Return the points that one of an edit's trips drives through."""
    trips = edit.trips
    if edit.route_id is None:
        return shapely.get_coordinates(edit.paths[trips.direction[trip]])
    stops = trips.calls.stop[trips.calls.of_trip(trip)]
    before = after = np.zeros((0, 2))
    if edit.kind == "extension":
        # Each begins or ends at the terminal, which the trip's own part has too.
        outward, inward = edit.stops
        if np.array_equal(stops[-len(outward) :], outward):
            stops, after = stops[: 1 - len(outward)], shapely.get_coordinates(edit.paths[0])[1:]
        if np.array_equal(stops[: len(inward)], inward):
            stops, before = stops[len(inward) - 1 :], shapely.get_coordinates(edit.paths[1])[:-1]
    sources = trips.copy_of[trip], trips.onward_copy_of[trip]
    return np.concatenate([before, source_path_xy_m(city.timetable, sources, stops), after])
