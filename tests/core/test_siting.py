import itertools
from dataclasses import replace

import numpy as np
import pytest

from gaea_core import Planner, SettingError
from gaea_core._optimizers.methods import METHODS
from gaea_core._optimizers.objectives import Objective
from gaea_core._planning.siting import SiteProblem
from gaea_core._planning.utility import QuestionUtility
from gaea_core._support.progress import no_progress

EQUITY = Objective("equity")


def access_with(city, question, xy_m):
    """Measure from scratch, with more destinations."""
    places = city.destinations[question.destinations]
    more = replace(places, xy_m=np.concatenate([places.xy_m, xy_m]))
    return Planner(replace(city, destinations={question.destinations: more})).access(question)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("among", ["existing", "zones"])
def test_the_after_figures_are_those_of_a_city_that_has_the_sites(sample, planner, method, among):
    siting = planner.site(planner.ask(), count=3, among=among, method=method)
    assert len(siting.sites) == 3
    expected = access_with(sample, planner.ask(), [site.xy_m for site in siting.sites])
    np.testing.assert_array_equal(siting.after.minutes, expected.minutes)


def test_one_site_is_the_best_of_the_lower_rated_schools(sample, planner):
    question, others = planner.ask(), sample.destinations["top_high_schools"].upgradable
    means = [access_with(sample, question, [xy_m]).everyone.mean_min for xy_m in others.xy_m]
    (site,) = planner.site(question, count=1, objective="efficiency").sites
    assert (len(means), site.name) == (7, others.name[np.argmin(means)])


def test_places_with_nothing_to_upgrade_are_sited_in_zones(planner):
    question = planner.ask(destinations="libraries")
    assert planner.site(question, count=1).among == "zones"
    with pytest.raises(SettingError, match="Choose among zones"):
        planner.site(question, count=1, among="existing")
    with pytest.raises(SettingError, match="0 or more"):
        planner.site(question, count=-1)


def test_search_finds_the_best_pair_for_the_worst_off_group(sample, planner):
    question, others = planner.ask(), sample.destinations["top_high_schools"].upgradable
    today = planner.access(question)
    survey = today.measure.survey(sample, others, no_progress)
    problem = SiteProblem(
        survey, len(others.name), QuestionUtility(today.measure, EQUITY, today.values)
    )
    pairs = map(frozenset, itertools.combinations(range(len(others.name)), 2))
    best = max(pairs, key=lambda pair: EQUITY.score(problem.utilities(pair)))
    chosen = planner.site(question, count=2).sites
    assert {site.name for site in chosen} == set(others.name[list(best)])
