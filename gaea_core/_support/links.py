"""Which points are near which."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gaea_core._support.arrays import Bools, Floats, Ints, Rows, row_of_item


class Links(NamedTuple):
    """Point `p` leads to `target[starts[p]:starts[p + 1]]`, each at its `cost`.

    A tuple, so that compiled code can take it.
    """

    starts: Ints
    target: Ints
    cost: Ints

    @staticmethod
    def from_pairs(source: Ints, target: Ints, cost: Ints, source_count: int) -> "Links":
        """Group pairs by their source, in order of target."""
        starts, order = Rows.by_key(target, int(target.max(initial=-1)) + 1)
        return Links(starts, source[order], cost[order]).reversed(source_count)

    def only_to(self, is_kept: Bools) -> "Links":
        """Return the links to the targets that are marked."""
        kept = np.flatnonzero(is_kept[self.target])
        return Links(np.searchsorted(kept, self.starts), self.target[kept], self.cost[kept])

    def reversed(self, target_count: int) -> "Links":
        """Return the same links, from their targets to their sources."""
        starts, order = Rows.by_key(self.target, target_count)
        return Links(starts, row_of_item(self.starts)[order], self.cost[order])


def links_within(from_xy_m: Floats, to_xy_m: Floats, radius_m: float, per_m: float = 1) -> Links:
    """Link the points at most `radius_m` apart, at a cost of `per_m` a metre, rounded."""
    pairs = KDTree(from_xy_m).sparse_distance_matrix(
        KDTree(to_xy_m), radius_m, output_type="ndarray"
    )
    cost = np.rint(pairs["v"] * per_m).astype(np.int64)
    return Links.from_pairs(
        pairs["i"].astype(np.int64), pairs["j"].astype(np.int64), cost, len(from_xy_m)
    )


def neighbours_together(xy_m: Floats) -> Ints:
    """Return an order of points in which any run of them lies close together."""
    return np.asarray(KDTree(xy_m, leafsize=2).indices, np.int64) if len(xy_m) else np.arange(0)
