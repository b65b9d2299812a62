"""Tiny made-up graphs."""

import itertools

from hypothesis import strategies as st

from gaea_core import Graph


@st.composite
def graphs(draw, most_nodes=6):
    """Any shape, dead ends and loops included, with two groups that weigh edges differently."""
    nodes = range(draw(st.integers(3, most_nodes)))
    pairs = list(itertools.product(nodes, repeat=2))
    edges = draw(st.lists(st.sampled_from(pairs), min_size=2, max_size=12, unique=True))
    weights = st.lists(st.integers(1, 4), min_size=len(edges), max_size=len(edges))
    people = st.dictionaries(st.sampled_from(nodes), st.integers(1, 3), min_size=1)
    return Graph.from_edges(
        nodes,
        edges,
        rewards=[0],
        groups={"a": draw(people), "b": draw(people)},
        weights={"a": draw(weights), "b": draw(weights)},
    )


def toy():
    """The paper's example: purple walks 1-2-3 to the school, and red 4-1-2-3."""
    return Graph.from_edges(
        [1, 2, 3, 4],
        [(4, 1), (1, 2), (2, 3)],
        rewards=[3],
        groups={"purple": {1: 1}, "red": {4: 1}},
    )
