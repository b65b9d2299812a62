import itertools

import numpy as np
import pytest
import torch

from gaea_core import SettingError, augment_graph
from gaea_core._graphs import problems
from gaea_core._graphs.candidates import candidate_edges
from gaea_core._graphs.problems import EdgeProblem, RewardProblem
from gaea_core._graphs.synthetic import synthetic_graph
from gaea_core._graphs.walk import Walk
from gaea_core._optimizers.methods import METHODS, Approach
from gaea_core._optimizers.objectives import Objective
from gaea_core._optimizers.schedule import PRESETS
from gaea_core._optimizers.training import gumbel_sigmoid
from gaea_core._support.progress import no_progress
from tests.graphs.small import toy


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_toy_example(method):
    """One edge brings red level with purple. Two, freely chosen, take both to the school."""
    options = {"model": "hops", "method": method, "objective": "parity", "candidates": [(4, 2)]}
    one = augment_graph(toy(), budget=1, **options)
    assert (one.edges, one.after.inequity) == (((4, 2),), 0)
    two = augment_graph(toy(), budget=2, **{**options, "candidates": "all", "objective": "equity"})
    assert two.after.utilities == {"purple": 1, "red": 1}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("aim", ["equity", "efficiency", "gini"])
@pytest.mark.parametrize("kind", ["edges", "rewards"])
def test_methods_come_near_brute_force_on_tiny_graphs(method, aim, kind):
    objective, walk = Objective(aim), Walk(4, 0.9)
    for seed in range(1 if method == "gaea" else 4):
        graph = synthetic_graph("PA", "low-degree", seed, nodes=11)
        problem = RewardProblem(graph, walk, objective)
        if kind == "edges":
            problem = EdgeProblem(graph, walk, objective, *candidate_edges(graph, "two-hop"))
        pairs = itertools.combinations(range(len(problem.costs)), 2)
        best = max(objective.score(problem.utilities(set(pair))) for pair in pairs)
        chosen = (
            Approach(objective=objective, method=method).optimizer(problem).select(2, no_progress)
        )
        before, after = (objective.score(problem.utilities(s)) for s in (set(), chosen.selection))
        assert len(chosen.selection) <= 2
        assert after - before >= {"search": 0.999, "gaea": 0.9, "geci": 0.75}[method] * (
            best - before
        )


@pytest.fixture(scope="module")
def graph():
    return synthetic_graph("PA", "high-degree", 0, nodes=60)


@pytest.fixture(scope="module")
def trained(graph):
    return augment_graph(graph, budget=20, method="gaea", objective="parity", seed=1)


def test_gaea_levels_the_groups_within_its_budget(trained):
    assert 0 < len(trained.edges) <= 20
    assert trained.after.mean_utility > trained.before.mean_utility
    assert trained.after.inequity < trained.before.inequity / 5


def test_training_tightens_the_budget_and_then_cools(trained):
    first, *_, last = history = trained.history
    assert max(epoch.spent for epoch in history[:200]) > 30
    assert np.mean([epoch.spent for epoch in history[-100:]]) == pytest.approx(20, abs=2)
    assert (first.temperature, last.temperature < 0.5) == (1, True)


@pytest.mark.slow
def test_gaea_is_seeded(graph, trained):
    again, other = (
        augment_graph(graph, budget=20, method="gaea", objective="parity", seed=s) for s in (1, 2)
    )
    assert (again.edges, again.history) == (trained.edges, trained.history)
    assert other.history != trained.history


def test_a_hard_gate_opens_with_the_chance_of_its_logit():
    gates = gumbel_sigmoid(torch.full([100_000], -1.0), 0.01, torch.Generator().manual_seed(0))
    assert gates.mean().item() == pytest.approx(1 / (1 + np.e), abs=0.005)


@pytest.mark.parametrize("preset", PRESETS)
def test_the_papers_schedules_give_edits_within_budget(graph, preset):
    result = augment_graph(graph, budget=10, method="gaea", preset=preset)
    assert len(result.history) == PRESETS[preset].epochs
    assert len(result.edges) == 10
    assert min(result.after.utilities.values()) > min(result.before.utilities.values())


def test_a_gpu_is_used_if_there_is_one_and_its_absence_is_explained(graph):
    if torch.cuda.is_available():
        assert augment_graph(graph, budget=5, method="gaea", device="cuda").edges
    else:
        with pytest.raises(SettingError, match="no CUDA device"):
            augment_graph(graph, budget=5, method="gaea", device="cuda")


@pytest.mark.parametrize("method", METHODS)
def test_a_shortlist_loses_little(graph, method, monkeypatch):
    def gain():
        result = augment_graph(
            graph, budget=30, candidates="all", method=method, objective="efficiency"
        )
        return result.after.mean_utility - result.before.mean_utility

    with_all = gain()
    monkeypatch.setattr(problems, "_SHORTLIST", 300)
    assert gain() > 0.97 * with_all


@pytest.mark.parametrize("method", METHODS)
def test_no_budget_or_no_candidates_adds_nothing(method):
    assert augment_graph(toy(), budget=0, method=method).edges == ()
    assert augment_graph(toy(), budget=3, candidates=[], method=method).edges == ()


@pytest.mark.parametrize(
    "wrong",
    [
        {"budget": -1},
        {"budget": 1.5},
        {"horizon": 0},
        {"discount": 2},
        {"candidates": 100},
        {"preset": "x"},
    ],
)
def test_a_bad_setting_is_refused(wrong):
    with pytest.raises(SettingError):
        augment_graph(toy(), **{"budget": 1, **wrong})
