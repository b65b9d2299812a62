import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaea_core._equity import gini
from gaea_core._planning.plan import benefit


@given(st.lists(st.tuples(st.integers(1, 120), st.integers(1, 9)), min_size=1, max_size=12))
def test_gini_is_the_mean_difference_between_two_people_over_twice_the_mean(origins):
    minutes, people = np.array(origins).T
    each = np.repeat(minutes, people)
    expected = np.abs(each[:, None] - each).mean() / (2 * each.mean())
    assert gini(minutes.astype(float), people.astype(float)) == pytest.approx(expected, abs=1e-12)


def test_gini_of_no_travel_at_all_is_zero():
    assert gini(np.zeros(3), np.ones(3)) == 0


def test_benefit_counts_those_who_save_a_minute_and_those_who_cross_the_threshold():
    before, after = np.array([40, 30.5, 20, 31]), np.array([35, 30, 19, 31])
    result = benefit(before, after, np.array([100.0, 10, 300, 7]), threshold_min=30)
    assert result.people_helped == 400
    assert result.mean_saved_min == 2
    assert result.people_brought_within_threshold == 10
