import math

import networkx as nx
import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from gaea_core import Graph, SettingError, augment_graph, measure_graph, simulate_walks
from gaea_core._graphs.candidates import candidate_edges
from gaea_core._graphs.hops import Hops
from gaea_core._graphs.problems import EdgeProblem, RewardProblem
from gaea_core._graphs.synthetic import FAMILIES, synthetic_graph
from gaea_core._graphs.walk import Walk, step_chances
from gaea_core._optimizers.objectives import Objective
from gaea_core._optimizers.problem import Selection
from tests.graphs.small import graphs, toy

EFFICIENCY = Objective("efficiency")


def problems(graph, model, objective=EFFICIENCY):
    edges = EdgeProblem(graph, model, objective, *candidate_edges(graph, "all"))
    return edges, RewardProblem(graph, model, objective)


def value_by_enumeration(graph, group, node, steps, discount):
    if graph.is_reward[node]:
        return 1
    out = np.flatnonzero(graph.source == node)
    return sum(
        discount
        * graph.weight[edge, group]
        / graph.weight[out, group].sum()
        * value_by_enumeration(graph, group, graph.target[edge], steps - 1, discount)
        for edge in (out if steps else ())
    )


@given(graphs(), st.integers(1, 5), st.sampled_from([1, 0.7]))
def test_the_value_equals_a_sum_over_every_walk(graph, horizon, discount):
    expected = [
        [value_by_enumeration(graph, group, node, horizon - 1, discount) for group in (0, 1)]
        for node in graph.nodes
    ]
    np.testing.assert_allclose(Walk(horizon, discount).values(graph), expected, atol=1e-12)


@pytest.mark.parametrize("family", FAMILIES)
def test_five_thousand_sampled_walks_agree_with_the_exact_value(family):
    graph = synthetic_graph(family, "high-degree", 1)
    sampled = simulate_walks(graph, discount=0.9)
    for group, exact in measure_graph(graph, discount=0.9).utilities.items():
        assert abs(sampled[group] - exact) < 4 * math.sqrt(exact * (1 - exact) / 5000)


@settings(max_examples=30)
@given(graphs())
def test_sampled_walks_agree_on_graphs_with_dead_ends_and_loops(graph):
    assert simulate_walks(graph) == pytest.approx(measure_graph(graph).utilities, abs=0.03)


@given(graphs())
def test_the_shortest_path_utility_matches_networkx(graph):
    drawn = nx.DiGraph(zip(graph.source.tolist(), graph.target.tolist(), strict=True))
    drawn.add_node(0)
    hops = nx.shortest_path_length(drawn, target=0)
    expected = [1 / max(hops[node], 1) if node in hops else 0 for node in graph.nodes]
    assert Hops().values(graph)[:, 0] == pytest.approx(expected)


@given(graphs(), st.sampled_from([Hops(), Walk(2, 0.9)]))
def test_marginal_gains_are_exact_for_hops_and_for_walks_of_one_step(graph, model):
    for problem in problems(graph, model)[: 2 if isinstance(model, Hops) else 1]:
        every = np.arange(len(problem.costs))
        exact = [problem.utilities({each}) - problem.utilities(Selection()) for each in every]
        estimated = problem.marginal_gains(Selection(), every)
        np.testing.assert_allclose(estimated, np.reshape(exact, (-1, 3)), atol=1e-12)


def test_marginal_gains_of_long_walks_are_exact_where_no_node_is_revisited():
    edges, rewards = problems(toy(), Walk(10, 0.5))
    forward = [n for n in range(len(edges.costs)) if edges.additions(np.array([n]))[0][1] == 2]
    for problem, among in ((edges, forward), (rewards, [0, 1, 2])):
        exact = [problem.utilities({each}) - problem.utilities(Selection()) for each in among]
        np.testing.assert_allclose(problem.marginal_gains(Selection(), np.array(among)), exact)


@settings(max_examples=40)
@given(
    graphs(),
    st.sampled_from([Hops(), Walk(5, 0.9)]),
    st.sampled_from(["gini", "equity"]),
    st.randoms(),
)
def test_the_relaxation_is_exact_at_whole_gates(graph, model, objective, random):
    for problem in problems(graph, model, Objective(objective)):
        gates = torch.tensor([float(random.random() < 0.3) for _ in problem.costs]).double()
        relaxed = problem.relaxation(np.arange(len(gates)), "cpu")(gates)
        exact = problem.utilities(set(gates.nonzero().ravel().tolist()))
        assert relaxed[0].item() == pytest.approx(exact[0], abs=1e-4)


@pytest.mark.parametrize("model", [Hops(), Walk(6, 0.9)])
def test_gradients_match_finite_differences(model):
    for problem in problems(synthetic_graph("PA", "low-degree", 0, nodes=12), model):
        among = np.arange(len(problem.costs))
        gates = torch.tensor(
            np.random.default_rng(0).uniform(0.05, 0.5, len(among)), requires_grad=True
        )
        assert torch.autograd.gradcheck(problem.relaxation(among, "cpu"), [gates])


def test_inequity_and_gini_on_the_toy_example():
    access = measure_graph(toy(), model="hops")
    assert access.utilities == pytest.approx({"purple": 1 / 2, "red": 1 / 3})
    assert (access.inequity, access.gini) == pytest.approx((1 / 6, 0.1))
    assert access.gini_by_group == pytest.approx({"purple": 0, "red": 0})


def test_the_convergence_factor_is_that_of_the_nodes_a_group_can_reach():
    edges = [("a", "a"), ("a", "school"), ("b", "b"), ("b", "a"), ("c", "dead end")]
    graph = Graph.from_edges(
        ["a", "b", "c", "dead end", "school"],
        edges,
        rewards=["school"],
        groups={"near": {"a": 1}, "far": {"b": 1}, "lost": {"c": 1}},
        weights={"near": [9, 1, 99, 1, 1], "far": [1, 1, 19, 1, 1]},
    )
    access = measure_graph(graph)
    assert access.convergence_factors == pytest.approx({"near": 0.9, "far": 0.95, "lost": 1})
    assert access.discount_bound == pytest.approx(1 - 1 / (-1 / math.log(0.9) - 1))


def test_the_convergence_factor_of_a_large_graph_is_the_rate_at_which_walkers_are_paid():
    graph = synthetic_graph("ER", "high-degree", 0)
    unpaid = [1 - measure_graph(graph, horizon=t).utilities["red"] for t in (400, 401)]
    assert measure_graph(graph).convergence_factors["red"] == pytest.approx(unpaid[1] / unpaid[0])


def test_black_walkers_favour_busy_nodes_and_red_walkers_shun_them():
    graph = synthetic_graph("PA", "high-degree", 0)
    black, red = np.bincount(graph.source)[graph.target] @ step_chances(graph)[0]
    assert (len(graph.nodes), graph.is_reward.sum()) == (400, 3)
    assert black > 2 * red


def test_candidate_masks():
    line = nx.path_graph("abcd")
    positions = {"a": (0, 0), "b": (100, 0), "c": (900, 0), "d": (150, 0)}
    graph = Graph.from_networkx(line, rewards="d", groups={"all": {"a": 1}}, positions_m=positions)

    def named(rule):
        return ["abcd"[s] + "abcd"[t] for s, t in zip(*candidate_edges(graph, rule), strict=True)]

    assert named("two-hop") == ["ac", "bd", "ca"]
    assert named("all") == ["ac", "ad", "bd", "ca"]
    assert named(160) == ["ad", "bd"]
    assert named([("c", "a"), ("a", "b"), ("c", "a")]) == ["ca"]


def test_networkx_edge_attributes_become_a_groups_weights():
    drawn = nx.DiGraph([("a", "b", {"w": 3}), ("a", "c", {"w": 1})])
    groups = {"weighted": {"a": 1}, "plain": {"a": 1}}
    graph = Graph.from_networkx(drawn, rewards="b", groups=groups, weights={"weighted": "w"})
    assert measure_graph(graph).utilities == {"weighted": 0.75, "plain": 0.5}


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"edges": [(1, 9)]}, "An edge names the node 9"),
        ({"edges": [(1, 2), (1, 2)]}, r"edge \(1, 2\) is listed twice"),
        ({"nodes": [1, 2, 1]}, "node 1 is listed twice"),
        ({"rewards": [9]}, "A reward names the node 9"),
        ({"rewards": []}, "no reward node"),
        ({"groups": {"g": {1: 0}}}, "group 'g' is empty"),
        ({"groups": {"g": {1: -1}}}, "start weight of -1"),
        ({"weights": {"g": [-2]}}, "edge weight of -2"),
    ],
)
def test_a_bad_graph_gets_a_clear_error(wrong, message):
    given = {"nodes": [1, 2], "edges": [(1, 2)], "rewards": [2], "groups": {"g": {1: 1}}, **wrong}
    with pytest.raises(SettingError, match=message):
        augment_graph(Graph.from_edges(**given), budget=1)
