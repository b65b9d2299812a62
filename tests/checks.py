"""What must hold of any plan, on any city."""

import itertools
import math

import gtfs_guru
import numpy as np
import pytest
import shapely

from data_pipelines import open_city
from data_pipelines.exports import plan_file
from gaea_core import Planner


def check_plan(city, plan):
    assert plan.cost_usd <= plan.budget_usd
    assert plan.cost_usd == pytest.approx(sum(edit.cost_usd for edit in plan.edits))
    assert (plan.after.minutes <= plan.before.minutes).all()
    for edit in plan.edits:
        calls = edit.trips.calls
        for leave_s in calls.first_departure_s:
            assert any(span.start_s <= leave_s < span.end_s for span in plan.service.hours)
        driven_h = (calls.last_arrival_s - calls.first_departure_s).sum() / 3600
        # A route's present fleet was rounded up, and can lend what that left spare.
        spare_buses = edit.kind == "more_frequency"
        assert driven_h <= (edit.buses + spare_buses) * plan.service.hours_per_day
        if edit.kind == "new_route":
            _check_new_route(city, edit)


def _check_new_route(city, edit):
    assert edit.headway_min >= 5
    assert 60 % edit.headway_min == 0
    assert edit.buses == math.ceil(round(edit.round_trip_min * 1.1 / edit.headway_min, 9))
    assert set(edit.trips.direction) == {0, 1}
    assert _buses_to_run(edit) <= edit.buses
    assert 8 < 2 * edit.length_m / 1000 / (edit.round_trip_min / 60) < 36

    timetable, (there, back) = city.timetable, edit.paths
    assert shapely.Point(there.coords[-1]).distance(shapely.Point(back.coords[0])) < 200
    assert shapely.Point(back.coords[-1]).distance(shapely.Point(there.coords[0])) < 200
    by_bus = timetable.routes.is_bus[timetable.trips.route]
    streets = shapely.STRtree(timetable.shapes[np.unique(timetable.trips.shape[by_bus])])
    for direction, path in enumerate(edit.paths):
        points = shapely.points(shapely.get_coordinates(path.segmentize(50)))
        assert streets.query_nearest(points, return_distance=True)[1].max() < 25
        trip = np.argmax(edit.trips.direction == direction)
        stops = edit.trips.calls.stop[edit.trips.calls.of_trip(trip)]
        assert path.distance(shapely.points(timetable.stops.xy_m[stops])).max() < 60


def _buses_to_run(edit):
    """Send out a new bus whenever a trip leaves an end at which none is waiting."""
    calls, direction = edit.trips.calls, edit.trips.direction
    events = itertools.chain(
        zip(calls.last_arrival_s, itertools.repeat(0), 1 - direction),
        zip(calls.first_departure_s, itertools.repeat(1), direction),
    )
    waiting, buses, most, previous_s = [0, 0], 0, 0, 0
    for time_s, is_departure, end in sorted(events):
        if time_s - previous_s > 2 * 3600:  # The buses went back to the garage.
            waiting, buses = [0, 0], 0
        previous_s = time_s
        if not is_departure:
            waiting[end] += 1
        elif waiting[end]:
            waiting[end] -= 1
        else:
            buses += 1
        most = max(most, buses)
    return most


def check_round_trip(city, plan, city_file, feed_path, known_errors=frozenset()):
    """Export the feed over the city's own, validate it, rebuild, and compare with "after"."""
    feed_path.write_bytes(plan_file(city, plan, "gtfs.zip"))
    assert {notice.code for notice in gtfs_guru.validate(str(feed_path)).errors()} <= known_errors
    edited = open_city(city_file, sources=feed_path.parent)
    read_back = Planner(edited).access(plan.after.question)
    np.testing.assert_array_equal(read_back.minutes, plan.after.minutes)
    assert (read_back.groups, read_back.gini) == (plan.after.groups, plan.after.gini)
    assert set(city.timetable.trips.id) <= set(edited.timetable.trips.id)
    return edited
