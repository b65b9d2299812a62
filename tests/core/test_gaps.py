"""Which pauses in a made-up timetable are gaps, and what is said about them."""

import datetime as dt
import itertools

import pandas as pd
import pytest

from gaea_core import Question, TravelRules, Window
from gaea_core._measures.gap_notices import gap_notices
from gaea_core._model import clock_time, gaps_in
from tests.builders import read_timetable
from tests.towns import Coding, Line, Town, street

WEDNESDAY = dt.date(2026, 5, 13)
MAIN_STREET = street((0, 0), (5000, 0))
LOOP = street((0, 0), (2000, 0), (2000, 2000), (0, 2000), (0, 0))
EAST = 0  # The direction of the way out along MAIN_STREET.


def every(headway_min, hours):
    """Return departures in minutes, from the first time to the last, both included."""
    first_min, last_min = (60 * int(time[:2]) + int(time[3:]) for time in hours.split("-"))
    return [*range(first_min, last_min + 1, headway_min)]


ALL_DAY = every(10, "05:00-22:00")
WITH_A_GAP = every(10, "05:00-06:50") + every(10, "08:00-22:00")


def line(leaves_min, points=MAIN_STREET, name="1"):
    return Line(name, points, leaves_min=tuple(leaves_min))


def without(hours, direction=EAST):
    """Return a change that removes one direction of the round trips that start in some hours."""
    ids = [f"1-WK-{minute}-{direction}" for minute in every(1, hours)]

    def change(tables):
        for name in ("trips", "stop_times"):
            tables[name] = tables[name][~tables[name].trip_id.isin(ids)]

    return change


def as_one_route(tables):
    tables["trips"]["route_id"] = "1"


@pytest.fixture
def timetable_of(tmp_path):
    def read(*lines, change=None, **town):
        feed = Town(list(lines), [], [], **town).write(tmp_path / "feed.zip", change)
        return read_timetable(feed)[0]

    return read


def found(timetable, window="07:00-09:00"):
    """Return each gap's quoted stop and its times there, sorted."""
    return sorted(
        (
            timetable.stops.name[gap.stop[gap.quoted]],
            clock_time(gap.start_s[gap.quoted]),
            clock_time(gap.end_s[gap.quoted]),
        )
        for gap in gaps_in(timetable, WEDNESDAY, Window.parse(window))
    )


def notices(timetable, window="07:00-09:00"):
    question = Question(
        destinations="",
        groups="",
        date=WEDNESDAY,
        window=Window.parse(window),
        travel=TravelRules(),
    )
    return gap_notices(timetable, question)


@pytest.mark.parametrize(
    ("paired_stops", "direction_ids"), [*itertools.product([True, False], repeat=2)]
)
def test_one_direction_has_a_gap_however_it_is_coded(timetable_of, paired_stops, direction_ids):
    coding = Coding(paired_stops=paired_stops, direction_ids=direction_ids)
    timetable = timetable_of(line(ALL_DAY), change=without("07:00-07:50"), coding=coding)
    (notice,) = notices(timetable)
    assert notice.startswith(
        "Gap in the timetable: route 1 towards 5000 & 0 has no departure from 0 & 0 between "
        "06:50 and 08:00, though it usually runs every 10 min. Check the published timetable"
    )


def test_each_direction_has_a_gap_of_its_own(timetable_of):
    assert found(timetable_of(line(WITH_A_GAP))) == [
        ("0 & 0", "06:50", "08:00"),
        ("5000 & 0", "07:05", "08:15"),
    ]


@pytest.mark.parametrize("points", [MAIN_STREET, LOOP])
def test_a_round_trip_has_one_gap_and_is_told_by_its_next_stop(timetable_of, points):
    coding = Coding(paired_stops=False, whole_round_trips=True, direction_ids=False)
    (notice,) = notices(timetable_of(line(WITH_A_GAP, points), coding=coding))
    assert "route 1 (next stop 500 & 0) has no departure from 0 & 0 between 06:50 and" in notice


@pytest.mark.parametrize(("missing", "count"), [("07:10-07:20", 0), ("07:10-07:30", 1)])
def test_a_gap_is_over_three_headways(timetable_of, missing, count):
    assert len(found(timetable_of(line(ALL_DAY), change=without(missing)))) == count


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        ("05:00-06:50", []),
        ("05:00-07:00", [("0 & 0", "06:50", "08:00")]),
        ("07:20-07:40", [("0 & 0", "06:50", "08:00")]),
        # The gap has left the first stops by now. Buses take 90 s from one to the next.
        ("08:00-09:00", [("2500 & 0", "06:57", "08:07")]),
        ("08:15-09:00", []),
    ],
)
def test_a_gap_counts_if_it_reaches_into_the_window(timetable_of, window, expected):
    timetable = timetable_of(line(ALL_DAY), change=without("07:00-07:50"))
    assert found(timetable, window) == expected


def test_hours_without_service_are_a_gap_while_buses_run_the_other_way(timetable_of):
    timetable = timetable_of(line(ALL_DAY), change=without("06:40-14:00"))
    assert found(timetable) == [("0 & 0", "06:30", "14:10")]


def test_three_hours_missing_both_ways_from_an_all_day_route_are_gaps(timetable_of):
    timetable = timetable_of(line(every(10, "05:00-06:30") + every(10, "09:30-22:00")))
    assert len(found(timetable)) == 2


def test_a_peak_only_route_can_have_a_gap_within_a_peak(timetable_of):
    leaves = every(10, "06:00-06:50") + every(10, "08:00-09:30") + every(10, "15:00-19:00")
    assert len(found(timetable_of(line(leaves)), "06:00-20:00")) == 2


def test_one_gap_does_not_hide_the_next(timetable_of):
    leaves = every(10, "05:00-06:50") + every(10, "07:40-08:10") + every(10, "09:00-22:00")
    assert len(found(timetable_of(line(leaves)))) == 4


NO_GAPS = {
    "a late start and an early end": every(10, "08:00-15:00"),
    "a stray first and last trip": [270, *every(10, "08:00-15:00"), 1300],
    "peaks only": every(10, "05:30-10:00") + every(10, "13:30-20:00"),
    "school trips": every(5, "07:00-07:20") + every(5, "15:00-15:20"),
    "hourly between the peaks": (
        every(5, "06:00-08:00") + every(60, "09:00-15:00") + every(5, "16:00-18:00")
    ),
    "bunches of three": [hour + late for hour in every(60, "06:00-20:00") for late in (0, 2, 4)],
    "closed for the night": every(10, "04:30-25:00"),
    "closed for two hours of the night": every(10, "00:00-01:30") + every(10, "03:30-23:50"),
    "a wait that is short anyway": every(2, "06:00-07:00") + every(2, "07:08-09:00"),
    "a single trip": [450],
}


@pytest.mark.parametrize("case", NO_GAPS)
def test_planned_service_has_no_gap(timetable_of, case):
    assert found(timetable_of(line(NO_GAPS[case])), "00:00-28:00") == []


def test_a_short_turn_leaves_a_gap_only_beyond_its_end(timetable_of):
    short_turns = line(every(10, "07:00-07:50"), MAIN_STREET[:6], "short")
    coding = Coding(paired_stops=False)
    timetable = timetable_of(line(WITH_A_GAP), short_turns, change=as_one_route, coding=coding)
    gaps = gaps_in(timetable, WEDNESDAY, Window.parse("7-9"))
    assert [len(gap.stop) for gap in gaps] == [5, 5]
    assert found(timetable) == [("2500 & 0", "06:57", "08:07"), ("5000 & 0", "07:05", "08:15")]


def test_a_branch_has_a_gap_but_not_for_running_only_in_the_peaks(timetable_of):
    branch = street((0, 0), (2500, 0), (2500, 3000))
    peaks = every(10, "06:05-09:05") + every(10, "15:05-18:05")
    planned = timetable_of(line(ALL_DAY), line(peaks, branch, "b"), change=as_one_route)
    assert found(planned, "05:00-22:00") == []
    leaves = [minute + 5 for minute in WITH_A_GAP]
    broken = timetable_of(line(ALL_DAY), line(leaves, branch, "b"), change=as_one_route)
    assert found(broken) == [("2500 & 0", "07:02", "08:12"), ("2500 & 3000", "07:11", "08:21")]


@pytest.mark.parametrize(
    "points",
    [
        [*MAIN_STREET[:5], (2500, 100), *MAIN_STREET[6:]],  # One stop is moved.
        [*MAIN_STREET[:5], (2250, 900), *MAIN_STREET[5:]],  # A side trip.
    ],
)
def test_trips_that_differ_by_a_stop_leave_no_gap(timetable_of, points):
    others = line(every(10, "07:00-07:50"), points, "other")
    assert found(timetable_of(line(WITH_A_GAP), others, change=as_one_route)) == []


def test_routes_of_one_name_are_one_route(timetable_of):
    def same_name(tables):
        tables["routes"]["route_short_name"] = "1"

    lines = line(WITH_A_GAP), line(every(10, "07:00-07:50"), name="2")
    assert len(found(timetable_of(*lines))) == 2
    assert found(timetable_of(*lines, change=same_name)) == []


def test_a_train_between_two_stations_given_by_frequencies(timetable_of):
    def change(tables):
        tables["routes"]["route_type"] = 2
        tables["frequencies"] = pd.DataFrame(
            {
                "trip_id": "1-WK-300-0",
                "start_time": ["05:00:00", "08:00:00"],
                "end_time": ["07:00:00", "22:00:00"],
                "headway_secs": 600,
            }
        )

    timetable = timetable_of(line([300], [(0, 0), (5000, 0)]), change=change)
    assert found(timetable) == [("0 & 0", "06:50", "08:00")]


@pytest.mark.parametrize(
    ("window", "times"),
    [
        ("23:00-25:00", "between 23:20 and 24:40"),
        ("00:00-01:00", "between 23:20 the day before and 00:40"),
    ],
)
def test_a_gap_over_midnight_is_found_from_either_day(timetable_of, window, times):
    timetable = timetable_of(line(every(10, "04:00-27:50")), change=without("23:30-24:30"))
    (notice,) = notices(timetable, window)
    assert times in notice


def test_the_longest_gaps_are_named_and_the_rest_counted(timetable_of):
    lines = [
        line(every(10, "05:00-06:50") + every(10, f"08:{n}0-22:00"), name=f"R{n}") for n in range(4)
    ]
    *named, rest = notices(timetable_of(*lines))
    assert [notice.split()[5] for notice in named] == ["R3", "R3", "R2"]
    assert rest.startswith("The window has 5 more gaps, on 3 routes. Check")
