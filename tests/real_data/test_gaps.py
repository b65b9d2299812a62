"""Published timetables raise no false alarm, and holes that are cut into one are found."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from gaea_core import Window
from gaea_core._model import Trips, gaps_in
from tests.builders import read_timetable

DAYTIME = Window.parse("07:00-22:00")


def test_chicago_has_no_gap_on_its_default_day(chicago):
    assert gaps_in(chicago.timetable, chicago.date, DAYTIME) == ()


@pytest.mark.parametrize(
    ("feed", "near", "date"),
    [
        ("gtfs_quirks/caltrain-2017-07-24.zip", (-122, 37), "2017-07-18"),
        ("gtfs_quirks/cairns_gtfs.zip", (146, -17), "2014-05-27"),
        ("gtfs_quirks/nyc_subway_gtfs.zip", (-74, 41), "2024-12-17"),
        ("gtfs_quirks/ber_gtfs.zip", (13, 52), "2020-11-19"),
        ("gtfs_quirks/region-nord-v2", (10, 63), "2019-01-02"),
    ],
)
def test_peak_only_routes_and_school_trips_are_no_gaps(shared, feed, near, date):
    timetable, _ = read_timetable(shared / feed, near)
    assert gaps_in(timetable, dt.date.fromisoformat(date), DAYTIME) == ()


def test_holes_cut_into_chicago_are_found(chicago):
    timetable = chicago.timetable
    calls = timetable.calls
    north_m = timetable.stops.xy_m[calls.stop, 1]
    is_northbound = north_m[calls.starts[1:] - 1] > north_m[calls.starts[:-1]]
    route_id = timetable.routes.id[timetable.trips.route]

    def leaves_in(hours):
        span = Window.parse(hours)
        return (span.start_s < calls.first_departure_s) & (calls.first_departure_s < span.end_s)

    is_cut = (route_id == "34") & is_northbound & leaves_in("06:50-08:00")
    is_cut |= (route_id == "9") & ~is_northbound & leaves_in("06:30-09:30")
    kept = np.flatnonzero(~is_cut)
    trips = Trips(**{name: column[kept] for name, column in vars(timetable.trips).items()})
    with_holes = replace(timetable, trips=trips, calls=calls.take(kept))

    gaps = gaps_in(with_holes, chicago.date, chicago.window)
    assert [timetable.routes.id[gap.route] for gap in gaps] == ["9", "34"]
    assert [gap.length_s / 60 for gap in gaps] == pytest.approx([180, 70], abs=15)
