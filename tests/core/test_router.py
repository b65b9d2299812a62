import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaea_core import TravelRules, Window
from gaea_core._estimates.candidate_trips import CandidateTrips
from gaea_core._measures.nearest import _Baseline
from gaea_core._model.timetable import NO_TRANSFER, Transfers
from gaea_core._routing.router import Router
from gaea_core._routing.walking import Walker
from gaea_core._support.arrays import Rows
from tests.builders import calls_of

WINDOW = Window(600, 1200)
# A metre a second, and short walks, so that most trips need a bus or two.
RULES = TravelRules(
    walk_speed_kmh=3.6, walk_detour=1, max_stop_walk_min=3, max_transfer_walk_min=2, cap_min=40
)
STOPS = 6
NONE = np.zeros(0, np.int64)


def route(trips, stops, origins, destinations, rules=RULES, listed=None):
    walker = Walker(np.array(origins, float), np.array(stops, float), rules, listed)
    walks = walker.walks(np.array(destinations, float))
    return Router(calls_of(trips), walks, WINDOW, rules.cap_min)


def times(router, added=None):
    return router.travel_times(scanned(router, added).arrival_s)


def scanned(router, added=None):
    return (router if added is None else router.changed(NONE, added)).journeys()


def forward_search(trips, stops, origin, destinations, leave_s):
    """Ride everything that can be boarded until nothing improves. Shares no code with the scan."""

    def walk(a, b, longest_min=math.inf):
        return round(math.dist(a, b)) if math.dist(a, b) <= longest_min * 60 else math.inf

    ready = [leave_s + walk(origin, stop, RULES.max_stop_walk_min) for stop in stops]
    best = leave_s + min(walk(origin, place) for place in destinations)
    previous = None
    while previous != ready:
        previous = list(ready)
        for trip in trips:
            aboard = False
            for stop, arrival, departure, can_board, can_alight in trip:
                if aboard and can_alight:
                    for place in destinations:
                        best = min(
                            best, arrival + walk(stops[stop], place, RULES.max_stop_walk_min)
                        )
                    for other, point in enumerate(stops):
                        change = walk(stops[stop], point, RULES.max_transfer_walk_min)
                        ready[other] = min(ready[other], arrival + change + RULES.transfer_s)
                aboard = aboard or (can_board and ready[stop] <= departure)
    return min(best - leave_s, RULES.cap_min * 60)


@st.composite
def trip(draw):
    # Half-minute steps make ties, and rides of no length, common.
    time_s, calls = 30 * draw(st.integers(15, 55)), []
    mostly = st.sampled_from([True, True, True, True, False])
    for stop in draw(st.lists(st.integers(0, STOPS - 1), min_size=2, max_size=5)):
        dwell_s = draw(st.sampled_from([0, 0, 30]))
        calls.append((stop, time_s, time_s + dwell_s, draw(mostly), draw(mostly)))
        time_s += dwell_s + 30 * draw(st.integers(0, 5))
    return calls


@st.composite
def town(draw):
    """Stops in three clusters; people near the first two, and destinations near the last."""

    def near(cluster):
        return 1500 * cluster + draw(st.integers(0, 150)), draw(st.integers(0, 150))

    stops = [near(number // 2) for number in range(STOPS)]
    return stops, [near(0), near(0), near(1)], [near(2), near(2)]


@settings(max_examples=400)
@given(st.lists(trip(), min_size=4, max_size=14), town())
def test_the_scan_equals_a_plain_forward_search(trips, places):
    stops, origins, destinations = places
    router = route(trips, *places)
    journeys = router.journeys()
    leaves_s = range(WINDOW.start_s, WINDOW.end_s, 60)
    expected_s = np.array(
        [[forward_search(trips, stops, o, destinations, at) for at in leaves_s] for o in origins]
    )
    np.testing.assert_array_equal(router.within_cap(journeys.arrival_s) - leaves_s, expected_s)
    np.testing.assert_allclose(times(router).minutes, expected_s.mean(axis=1) / 60)


@settings(max_examples=200)
@given(st.lists(trip(), max_size=10), st.lists(trip(), min_size=1, max_size=4), town())
def test_added_service_never_lengthens_a_trip(trips, added, places):
    router = route(trips, *places)
    after = scanned(router, calls_of(added))
    assert (after.arrival_s <= router.journeys().arrival_s).all()
    np.testing.assert_array_equal(
        after.arrival_s, route(trips + added, *places).journeys().arrival_s
    )


@settings(max_examples=400)
@given(st.lists(trip(), max_size=12), st.lists(trip(), min_size=1, max_size=4), town())
def test_scanning_only_the_improvements_equals_scanning_afresh(trips, added, places):
    router = route(trips, *places)
    improved_s = router.with_changes(router.journeys(), NONE, calls_of(added))
    np.testing.assert_array_equal(improved_s, scanned(router, calls_of(added)).arrival_s)


@settings(max_examples=200)
@given(st.lists(trip(), min_size=4, max_size=14), town(), st.integers(0, 3200))
def test_so_does_adding_a_destination(trips, places, east_m):
    stops, origins, destinations = places
    router, afresh = (
        route(trips, stops, origins, d) for d in (destinations, [*destinations, (east_m, 0)])
    )
    walks = route(trips, stops, origins, [(east_m, 0)]).walks
    improved_s = router.with_destination(router.journeys(), walks)
    np.testing.assert_array_equal(improved_s, afresh.journeys().arrival_s)


@settings(max_examples=200)
@given(
    st.lists(trip(), max_size=12),
    st.lists(trip(), min_size=1, max_size=2),
    town(),
    st.dictionaries(
        st.tuples(*[st.integers(0, STOPS - 1)] * 2),
        st.sampled_from([NO_TRANSFER, 0, 200]),
        min_size=1,
    ),
)
def test_the_shortcuts_hold_where_transfers_differ_by_direction(trips, added, places, rules):
    from_stop, to_stop = np.array([*rules]).T
    listed = Transfers(from_stop=from_stop, to_stop=to_stop, seconds=np.array([*rules.values()]))
    router = route(trips, *places, listed=listed)
    improved_s = router.with_changes(router.journeys(), NONE, calls_of(added))
    np.testing.assert_array_equal(improved_s, scanned(router, calls_of(added)).arrival_s)
    exact = times(router).minutes - router.travel_times(improved_s).minutes
    assert (estimate(router, added) <= exact + 1e-5).all()


def estimate(router, added):
    """Estimate a candidate that runs one or two trips, one in each direction."""
    trips = CandidateTrips(
        pattern=np.array([[0, len(added) - 1]]),
        departures=np.zeros((1, 2), int),
        offset_s=np.zeros((1, 2), int),
        headway_s=np.ones((1, 2)),
        times_s=Rows.of([np.array([0])]),
        **vars(calls_of(added)),
    )
    estimator = _Baseline(router, least_gain=1e-6).estimator
    return estimator.gains(trips, np.array([0])).toarray()[0]


@settings(max_examples=400)
@given(st.lists(trip(), max_size=12), st.lists(trip(), min_size=1, max_size=2), town())
def test_estimated_savings_never_exceed_the_exact_ones(trips, added, places):
    router = route(trips, *places)
    exact = times(router).minutes - times(router, calls_of(added)).minutes
    assert (estimate(router, added) <= exact + 1e-5).all()


@settings(max_examples=200)
@given(st.lists(trip(), min_size=3, max_size=12), st.lists(trip(), max_size=2), town())
def test_withdrawing_trips_equals_a_timetable_without_them(trips, added, places):
    router = route(trips, *places)
    changed = router.changed(np.array([0, 2]), calls_of(added))
    afresh = route([trips[1], *trips[3:], *added], *places)
    np.testing.assert_array_equal(changed.journeys().arrival_s, afresh.journeys().arrival_s)


@settings(max_examples=300)
@given(st.lists(trip(), min_size=1, max_size=8), town(), st.data())
def test_the_shortcut_never_lets_a_withdrawn_trip_run(trips, places, data):
    """The copy of the withdrawn trip is the same, or else differs in just one way."""
    old = trips[0]
    at = data.draw(st.integers(0, len(old) - 1))
    stop, arrival_s, departure_s, *_ = old[at]
    copies = {
        "the same": [old],
        "later": [[(s, a + 60, d + 60, on, off) for s, a, d, on, off in old]],
        "with one stop closed": [[*old[:at], (stop, arrival_s, departure_s, 0, 0), *old[at + 1 :]]],
        "in two parts": [part for part in (old[: at + 1], old[at:]) if len(part) > 1],
        "none": [],
    }
    added = copies[data.draw(st.sampled_from(list(copies)))]
    router = route(trips, *places)
    np.testing.assert_array_equal(
        router.with_changes(router.journeys(), np.array([0]), calls_of(added)),
        route([*trips[1:], *added], *places).journeys().arrival_s,
    )


LINE = [(0, 0), (3000, 0), (6000, 0)], [(60, 0)], [(6000, 120)]
TO_MIDDLE = [(0, 1200, 1200, 1, 1), (1, 1500, 1500, 1, 1)]


def onward(departure_s):
    return [(1, departure_s, departure_s, 1, 1), (2, 1800, 1800, 1, 1)]


def test_a_trip_is_walk_wait_ride_transfer_ride_and_walk():
    journeys = times(route([TO_MIDDLE, onward(1560)], *LINE))
    # All arrive at 1,920 s, having left at 870 s on average.
    assert journeys.minutes == pytest.approx([17.5])
    assert not journeys.capped.any()


def test_a_transfer_one_second_short_is_missed_and_the_origin_is_capped_not_dropped():
    journeys = times(route([TO_MIDDLE, onward(1559)], *LINE))
    assert journeys.minutes == pytest.approx([RULES.cap_min])
    assert journeys.capped.all()


def test_the_estimate_is_exact_for_a_transfer_from_the_edit_or_onto_it():
    assert estimate(route([onward(1560)], *LINE), [TO_MIDDLE]) == pytest.approx([40 - 17.5])
    assert estimate(route([TO_MIDDLE], *LINE), [onward(1560)]) == pytest.approx([40 - 17.5])


def test_the_estimate_does_not_count_a_transfer_that_is_one_second_short():
    late_feeder = [TO_MIDDLE[0], (1, 1501, 1501, 1, 1)]
    assert estimate(route([onward(1560)], *LINE), [late_feeder]) == pytest.approx([0])
    assert estimate(route([late_feeder], *LINE), [onward(1560)]) == pytest.approx([0])


def test_default_walking_is_4_8_kmh_over_1_3_times_the_straight_line():
    journeys = times(route([], [(0, 0)], [(0, 0)], [(4000, 0)], TravelRules()))
    assert journeys.minutes == pytest.approx([65])
