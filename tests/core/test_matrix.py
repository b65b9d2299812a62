"""The scan for many destinations at once, against the plain forward search."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaea_core import Window
from gaea_core._estimates.candidate_trips import CandidateTrips
from gaea_core._estimates.estimator import Block, Estimator
from gaea_core._model.timetable import NO_TRANSFER, Transfers
from gaea_core._routing.lane_scan import Counting, total_lanes
from gaea_core._routing.matrix import MatrixRouter, lane_walks
from gaea_core._routing.router import Router
from gaea_core._routing.walking import Walker
from gaea_core._support.arrays import Rows
from tests.builders import calls_of
from tests.core.test_router import (
    LINE,
    RULES,
    STOPS,
    TO_MIDDLE,
    WINDOW,
    forward_search,
    onward,
    town,
    trip,
)

CAP_S = 60 * RULES.cap_min
MINUTES = Counting(0, CAP_S)


def lanes(trips, stops, origins, destinations, rules=RULES, window=WINDOW, listed=None):
    walker = Walker(np.array(origins, float), np.array(stops, float), rules, listed)
    xy_m = np.array(destinations, float)
    router = Router(calls_of(trips), walker.walks(xy_m), window, rules.cap_min)
    return MatrixRouter(router), lane_walks(walker, xy_m, 60 * rules.cap_min)


def searched_s(trips, stops, origins, destinations):
    """By origin, minute and destination."""
    leaves_s = range(WINDOW.start_s, WINDOW.end_s, 60)
    return np.array(
        [
            [[forward_search(trips, stops, o, [d], at) for d in destinations] for at in leaves_s]
            for o in origins
        ]
    )


@settings(max_examples=200)
@given(st.lists(trip(), max_size=14), town(), st.integers(60, 1500))
def test_every_lane_equals_a_plain_forward_search(trips, places, threshold_s):
    stops, origins, destinations = places
    destinations = [*destinations, origins[0], origins[2]]
    matrix, walks = lanes(trips, stops, origins, destinations)
    expected_s = searched_s(trips, stops, origins, destinations)
    (by_minute_s,) = matrix.by_minute(walks, MINUTES)
    np.testing.assert_array_equal(by_minute_s[..., :4], expected_s)
    np.testing.assert_array_equal(
        matrix.totals(walks, MINUTES).counted[:, :4], expected_s.sum(axis=1)
    )
    too_long = matrix.totals(walks, Counting(threshold_s, 1)).counted[:, :4]
    np.testing.assert_array_equal(too_long, (expected_s > threshold_s).sum(axis=1))


@settings(max_examples=200)
@given(
    st.lists(trip(), min_size=3, max_size=12), st.lists(trip(), max_size=4), town(), st.booleans()
)
def test_edits_laid_over_the_graph_equal_a_timetable_that_has_them(trips, added, places, withdraws):
    matrix, walks = lanes(trips, *places)
    withdrawn = np.array([0, 2] * withdraws, int)
    edited = matrix.edited(withdrawn, calls_of(added)).totals(walks, MINUTES)
    staying = [each for number, each in enumerate(trips) if number not in withdrawn]
    np.testing.assert_array_equal(
        edited.counted[:, :2], searched_s(staying + added, *places).sum(axis=1)
    )


@settings(max_examples=150)
@given(
    st.lists(trip(), min_size=4, max_size=14),
    town(),
    st.dictionaries(
        st.tuples(*[st.integers(0, STOPS - 1)] * 2),
        st.sampled_from([NO_TRANSFER, 0, 200]),
        min_size=1,
    ),
)
def test_it_equals_the_scan_for_one_destination_under_the_feeds_own_transfers(trips, places, rules):
    from_stop, to_stop = np.array([*rules]).T
    listed = Transfers(from_stop=from_stop, to_stop=to_stop, seconds=np.array([*rules.values()]))
    matrix, walks = lanes(trips, *places[:2], places[2][:1], listed=listed)
    times, totals = (
        matrix.router.travel_times(matrix.router.journeys().arrival_s),
        matrix.totals(walks, MINUTES),
    )
    np.testing.assert_array_equal(totals.counted[:, 0] / (60 * WINDOW.minutes), times.minutes)
    np.testing.assert_array_equal(totals.longest_s[:, 0] > CAP_S, times.capped)


def test_a_window_and_a_cap_too_long_for_16_bits():
    trips = [
        [
            (0, at_s, at_s, 1, 1),
            (1, at_s + 500, at_s + 500, 1, 1),
            (2, at_s + 900, at_s + 900, 1, 1),
        ]
        for at_s in (3_000, 41_234, 66_000, 99_999, 130_000)
    ]
    far = [(0, 0), (100_000, 0), (200_000, 0)], [(60, 0)], [(200_000, 120)]
    rules, window = replace(RULES, cap_min=720), Window.parse("00:00-28:00")
    matrix, walks = lanes(trips, *far, rules, window)
    leaves_s = np.arange(0, window.end_s, 60)
    departures_s = np.array([each[0][1] for each in trips])
    expected_s = departures_s[np.searchsorted(departures_s, leaves_s + 60)] + 1020 - leaves_s
    counting = Counting(0, 43_200)
    assert matrix.totals(walks, counting).counted[0, 0] == expected_s.sum()
    by_minute_s = np.concatenate([*matrix.by_minute(walks, counting)], axis=1)
    np.testing.assert_array_equal(by_minute_s[0, :, 0], expected_s)


def test_the_kernel_works_on_whole_vectors():
    matrix, walks = lanes([TO_MIDDLE], *LINE)
    matrix.totals(walks, MINUTES)
    afresh = numba.njit(_nrt=False)(total_lanes.py_func)  # Code from the cache cannot be inspected.
    afresh.compile(total_lanes.signatures[0])
    assert "@llvm.umin.v32i16" in afresh.inspect_llvm(total_lanes.signatures[0])


def estimated_and_exact(trips, added, places, counting):
    matrix, walks = lanes(trips, *places)
    candidate = CandidateTrips(
        pattern=np.array([[0, len(added) - 1]]),
        departures=np.zeros((1, 2), int),
        offset_s=np.zeros((1, 2), int),
        headway_s=np.ones((1, 2)),
        times_s=Rows.of([np.array([0])]),
        **vars(calls_of(added)),
    )
    count = len(places[2])
    estimator = Estimator(matrix, [Block(walks, np.ones((1, count)))], counting, 1e-6)
    before, after = (
        each.totals(walks, counting).counted[:, :count].sum(axis=1) / WINDOW.minutes
        for each in (matrix, matrix.edited(np.zeros(0, int), calls_of(added)))
    )
    return estimator.gains(candidate, np.array([0])).toarray()[0], before - after


@settings(max_examples=200)
@given(
    st.lists(trip(), max_size=12),
    st.lists(trip(), min_size=1, max_size=2),
    town(),
    st.sampled_from([MINUTES, Counting(900, 1)]),
)
def test_estimated_gains_never_exceed_the_exact_ones(trips, added, places, counting):
    estimated, exact = estimated_and_exact(trips, added, places, counting)
    assert (estimated <= exact + 1e-3).all()


@pytest.mark.parametrize("order", [1, -1])
def test_the_estimate_is_exact_for_a_transfer_from_the_edit_or_onto_it(order):
    today, added = [[onward(1560)], [TO_MIDDLE]][::order]
    estimated, exact = estimated_and_exact(today, added, LINE, MINUTES)
    assert estimated == pytest.approx(exact)
    assert exact == pytest.approx([CAP_S - 17.5 * 60])
