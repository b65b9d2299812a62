"""The graph models in torch, with a gate on each candidate edge or reward.

Both are exact where every gate is 0 or 1. A step's work is linear in edges and candidates.
"""

from collections.abc import Callable

import torch
from torch import Tensor

from gaea_core._arrays import Ints
from gaea_core._graphs.graph import Graph
from gaea_core._graphs.hops import NO_PATH, Hops, hops_to_reward
from gaea_core._graphs.walk import Walk

_NEVER_CERTAIN = 1 - 1e-6  # Keeps the logarithm of a miss finite.


def relaxed_values(
    model: Walk | Hops, graph: Graph, edges: tuple[Ints, Ints], rewards: Ints, device: str
) -> Callable[[Tensor], Tensor]:
    """Return each node's value to each group, given gates for `edges` and then for `rewards`."""
    whole = graph.with_edges(*edges)
    source, target, gated_nodes = (
        torch.as_tensor(numbers, device=device) for numbers in (whole.source, whole.target, rewards)
    )
    # Groups that weigh edges alike walk alike, so one column serves them all.
    alike = (whole.weight == whole.weight[:, :1]).all()
    weight = torch.as_tensor(whole.weight[:, :1].T if alike else whole.weight.T, device=device)
    is_reward = torch.as_tensor(graph.is_reward, device=device)
    hops = hops_to_reward(graph)
    depth = int(hops[hops < NO_PATH].max(initial=0)) + 1
    if (hops == NO_PATH).any():
        depth = min(len(hops), depth + 10)

    def values(gates: Tensor) -> Tensor:
        edge_gates, reward_gates = gates[: len(edges[0])], gates[len(edges[0]) :]
        is_open = torch.cat([gates.new_ones(len(graph.source)), edge_gates])
        reward = is_reward.to(gates.dtype).index_add(0, gated_nodes, reward_gates)
        if isinstance(model, Hops):
            rows = _hop_values(source, target, is_open, reward, depth)[None]
        else:
            weights = weight.to(gates.dtype) * is_open
            rows = torch.stack([_walk_values(model, source, target, w, reward) for w in weights])
        return rows.T.expand(graph.start.shape)

    return values


def _walk_values(
    walk: Walk, source: Tensor, target: Tensor, weight: Tensor, reward: Tensor
) -> Tensor:
    zeros = torch.zeros_like(reward)
    out_weight = zeros.scatter_add(0, source, weight)
    # At a dead end, a gate that is all but shut must not carry every walker.
    scale = (1 - reward) * walk.discount / (out_weight + 1e-9 * weight.detach().mean())
    value = reward
    for _ in range(walk.horizon - 1):
        value = reward + scale * zeros.scatter_add(0, source, weight * value.gather(0, target))
    return value


def _hop_values(
    source: Tensor, target: Tensor, is_open: Tensor, reward: Tensor, depth: int
) -> Tensor:
    """Sum 1/d over the chance of first being within d hops, taking paths to be independent."""
    within, value = reward, reward
    for hops in range(1, depth + 1):
        misses = torch.log1p(-_NEVER_CERTAIN * is_open * within.gather(0, target))
        all_miss = torch.zeros_like(reward).scatter_add(0, source, misses).exp()
        within, before = 1 - (1 - reward) * all_miss, within
        value = value + (within - before) / hops
    return value
