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
    for in_source, in_copy, length in matcher.get_matching_blocks():
        place[in_copy : in_copy + length] = in_source + np.arange(length)
    return place


def source_path_xy_m(timetable: Timetable, sources: Iterable[int], stops: Ints) -> Floats:
    """Return the part of the path of some trips, run end to end, that passes `stops`.

    A source of -1 is skipped. The path is returned whole if it has fewer than two of the stops.
    """
    trips = np.array([each for each in sources if each >= 0])
    path_xy_m = np.concatenate([timetable.path_xy_m(each) for each in trips])
    source_stops = timetable.calls.take(trips).stop
    place = copied_calls(source_stops.tolist(), stops.tolist())
    shared = place[place >= 0]
    if len(shared) < 2:
        return path_xy_m
    first = shared.min()
    last = shared.max()
    if first == 0 and last == len(source_stops) - 1:
        return path_xy_m
    pieces = split_at_stops(path_xy_m, timetable.stops.xy_m[source_stops])
    return np.concatenate(pieces[first:last])


def added_path_xy_m(city: City, edit: Edit, trip: int) -> Floats:
    """Return the points that one of an edit's trips drives through."""
    trips = edit.trips
    if edit.route_id is None:
        return shapely.get_coordinates(edit.paths[trips.direction[trip]])
    stops = trips.calls.stop[trips.calls.of_trip(trip)]
    before_xy_m = np.zeros((0, 2))
    after_xy_m = np.zeros((0, 2))
    if edit.headway_before_min is None:  # No bus of the route runs there today, so it is extended.
        # Take the new parts off the trip's stops, but leave it the terminal, which they share.
        outward, inward = edit.stops
        if np.array_equal(stops[-len(outward) :], outward):
            stops = stops[: 1 - len(outward)]
            after_xy_m = shapely.get_coordinates(edit.paths[0])[1:]
        if np.array_equal(stops[: len(inward)], inward):
            stops = stops[len(inward) - 1 :]
            before_xy_m = shapely.get_coordinates(edit.paths[1])[:-1]
    sources = trips.copy_of[trip], trips.onward_copy_of[trip]
    copied_xy_m = source_path_xy_m(city.timetable, sources, stops)
    return np.concatenate([before_xy_m, copied_xy_m, after_xy_m])
