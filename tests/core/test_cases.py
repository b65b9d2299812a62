"""A search on weighted cases: several timetables, several questions, or both."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from gaea_core import Limits, Planner, Thinning, TravelRules
from gaea_core._optimizers.ladder import Ladder
from gaea_core._optimizers.objectives import OBJECTIVES, Objective
from gaea_core._optimizers.problem import Selection
from gaea_core._planning.cache import PlannerCache
from gaea_core._planning.cases import Case
from gaea_core._planning.searches import Searches
from gaea_core._routing.draws import draw_for
from gaea_core._support.progress import no_progress
from tests.towns import Line, Town, street

BUSES = 10


@pytest.fixture(scope="module")
def searches(sample):
    return Searches(PlannerCache(sample))


@pytest.fixture(scope="module")
def schools(planner):
    return planner.ask()


@pytest.fixture(scope="module")
def jobs(planner):
    return planner.ask(destinations="jobs")


def problem_for(searches, cases, objective="equity", thinning=None):
    network = searches.cache.network(list(dict.fromkeys(case.question for case in cases)), None)
    return searches.problem(cases, network, Objective(objective), Limits(), thinning)


def edits_for(searches, cases, thinning=None):
    problem = problem_for(searches, cases, thinning=thinning)
    outcome = Ladder(problem, problem.utility.objective, 0).select(BUSES, no_progress)
    return [problem.edit(candidate) for candidate in outcome.selection]


def one_of_each_kind(problem):
    best_first = np.argsort(-abs(problem.rough_gains).sum(axis=1))[::7].tolist()
    kinds = problem._offer.table.kind
    return {kinds[candidate]: candidate for candidate in reversed(best_first)}


def test_timetables_are_averaged_by_their_weights(searches, schools):
    cases = [Case(schools, draw=1, weight=3), Case(schools, draw=2, weight=1)]
    both, first, second = (problem_for(searches, each) for each in (cases, cases[:1], cases[1:]))
    among = np.array(sorted(one_of_each_kind(both).values()))
    selection = Selection(among[:2].tolist())
    assert not np.allclose(first.values(selection), second.values(selection))
    np.testing.assert_allclose(
        both.values(selection), 0.75 * first.values(selection) + 0.25 * second.values(selection)
    )
    gains = [each.gains(Selection(), among).toarray() for each in (both, first, second)]
    np.testing.assert_allclose(gains[0], 0.75 * gains[1] + 0.25 * gains[2], atol=1e-5)


def test_on_a_draw_each_kind_is_estimated_and_scored_at_the_same_times(searches, schools):
    thinning = Thinning(longest_headway_min=20, most_loss_min=120)
    problem = problem_for(searches, [Case(schools, draw=1)], thinning=thinning)
    candidates = one_of_each_kind(problem)
    assert {"new_route", "extension", "stretch_frequency", "less_frequency"} <= candidates.keys()
    for kind, candidate in candidates.items():
        exact = problem.values(Selection()) - problem.values(Selection({candidate}))
        estimated = problem.gains(Selection(), np.array([candidate])).toarray()[0]
        assert (estimated <= exact + 1e-4).all(), kind
        assert estimated.sum() == pytest.approx(exact.sum(), rel=0.15), kind


@pytest.mark.slow
def test_a_plan_made_on_several_timetables_does_better_on_others(searches, jobs):
    unseen = [searches.cache.baseline(Case(jobs, draw=seed)) for seed in range(100, 108)]
    utility = searches.cache.utility(jobs, Objective("equity"))

    def gain_on_unseen(edits):
        trips = [edit.trips for edit in edits]
        return np.mean([utility.gain(each.figures_with(trips).values) for each in unseen])

    on_the_published = edits_for(searches, [Case(jobs)])
    on_draws = edits_for(searches, [Case(jobs, draw=seed) for seed in range(4)])
    assert gain_on_unseen(on_draws) > gain_on_unseen(on_the_published)


@pytest.mark.slow
def test_one_plan_serves_two_questions_as_their_weights_say(
    sample, planner, searches, schools, jobs
):
    def gains_of(*cases):
        edits = edits_for(searches, cases)
        return np.array([planner.evaluate(q, edits).objective_gain for q in (schools, jobs)])

    for_schools, for_jobs = gains_of(Case(schools)), gains_of(Case(jobs))
    best = np.array([for_schools[0], for_jobs[1]])
    even = gains_of(Case(schools), Case(jobs)) / best
    assert even.min() > max((for_schools / best).min(), (for_jobs / best).min())
    mostly_jobs = gains_of(Case(schools), Case(jobs, weight=3)) / best
    assert mostly_jobs[1] > even[1]
    assert mostly_jobs[0] < even[0]


def test_a_move_for_two_questions_keeps_the_limit_of_each(sample, planner, searches, schools):
    libraries = planner.ask(destinations="libraries")
    thinning = Thinning(longest_headway_min=20, most_loss_min=2)
    edits = edits_for(searches, [Case(schools, draw=1), Case(libraries)], thinning)
    assert sum(edit.buses for edit in edits) <= 0
    for question in (schools, libraries):
        plan = planner.evaluate(question, edits)
        assert plan.objective_gain > 0
        assert 0 < plan.benefit.most_loss <= 2


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_packages_model_is_exact_for_the_relief_that_it_is_made_at(
    planner, searches, schools, objective
):
    libraries = planner.ask(destinations="libraries")
    problem = problem_for(searches, [Case(schools), Case(libraries, weight=2)], objective)
    selection = Selection({one_of_each_kind(problem)["new_route"]})
    before, after = problem.values(Selection()), problem.values(selection)
    model = problem.linear_model(selection)
    relief = problem.utility.relief(csr_array((before - after)[None]), before).toarray()[0]
    utilities = problem.utilities(selection)
    assert model.unrelieved + relief @ model.weights == pytest.approx(utilities)
    assert problem.utility.gain(before) == 0 < problem.utility.gain(after)


def test_routes_that_meet_in_a_pulse_move_together_and_still_meet(tmp_path):
    spokes = {"w": (-4000, 0), "e": (4000, 0), "n": (0, 4000)}
    lines = [Line(name, street((0, 0), end), 30, hop_s=105) for name, end in spokes.items()]
    apart = Line("far", street((9000, 9000), (12_000, 9000)), 30)
    city = Town([*lines, apart], homes=[(-4000, 0)], places=[(4000, 0)]).build(tmp_path)
    # With so long a margin, only the pulse makes the change at the hub.
    question = Planner(city).ask(travel=TravelRules(transfer_s=600, walk_speed_kmh=1))
    cache = PlannerCache(city)
    shifts_s = np.array([draw_for(city.timetable, question, n).route_shift_s for n in range(5)])
    by_name = dict(zip(city.timetable.routes.name, shifts_s.T.tolist(), strict=True))
    assert by_name["w"] == by_name["e"] == by_name["n"] != by_name["far"]
    assert 0 < abs(shifts_s).max() <= 300
    for seed in range(5):
        on_draw = cache.baseline(Case(question, draw=seed)).figures_with(()).values
        assert on_draw == pytest.approx(cache.figures(question).values, abs=1)
