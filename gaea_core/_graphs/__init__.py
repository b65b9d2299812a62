"""The paper's setting: groups of walkers on a directed graph, some of whose nodes reward them."""
