from dataclasses import replace

import numpy as np
import pytest

from gaea_core import Planner, SettingError, Window


def test_the_kth_nearest_and_the_count_match_asking_about_each_destination(sample):
    # In a one-minute window, an origin's minutes are one journey's.
    planner, places = Planner(sample), sample.destinations["libraries"]
    question = planner.ask(destinations="libraries", window=Window.parse("08:00-08:01"))
    each = []
    for one in range(len(places.name)):
        only = {"libraries": replace(places, name=places.name[[one]], xy_m=places.xy_m[[one]])}
        each.append(Planner(replace(sample, destinations=only)).access(question).minutes)
    for rank in (1, 3, len(each)):
        reach = planner.reach(question, rank=rank)
        np.testing.assert_array_equal(reach.access.minutes, np.sort(each, axis=0)[rank - 1])
    counts = (np.array(each) <= 30).sum(axis=0)
    np.testing.assert_array_equal(reach.counts, counts)
    assert reach.mean_counts[0] == pytest.approx(
        np.average(counts, weights=sample.origins.population)
    )


def test_with_a_plan_the_nearest_is_the_plans_own_figure(planner, plan):
    today, after = (planner.reach(planner.ask(), rank=1, edits=e) for e in ((), plan.edits))
    np.testing.assert_array_equal(after.access.minutes, plan.after.minutes)
    assert after.mean_counts[0] > today.mean_counts[0]


@pytest.mark.parametrize("rank", [0, 99])
def test_a_rank_beyond_the_destinations_is_refused(planner, rank):
    with pytest.raises(SettingError, match="Choose from 1 to"):
        planner.reach(planner.ask(), rank=rank)
