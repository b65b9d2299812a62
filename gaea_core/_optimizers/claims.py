"""Which candidates are rivals, and so cannot be in one plan."""

from typing import NamedTuple

import numpy as np

from gaea_core._support import Bools, Ints, Rows, compiled

# Two candidates that share more than this of the smaller one's ground are versions of one idea.
_RIVAL_SHARE = 0.5


class Claims(NamedTuple):
    """What candidates compete for. No two in a plan have one owner, or much the same ground.

    For bus edits, the owner is the route that is changed, and the ground is the stops of new
    service.
    """

    owner: Ints  # -1 for none.
    parts: Ints  # For each candidate, two rows of `ground`; -1 for none.
    ground: Rows
    ground_count: int  # How many different items `ground` may hold.


@compiled
def clashes(claims: Claims, owner: int, ground: Ints, among: Ints) -> Bools:
    """Return which of `among` have a given owner, or much the same ground as is given."""
    rows = claims.ground
    is_held = np.zeros(claims.ground_count, np.bool_)
    for item in ground:
        is_held[item] = True
    clash = np.zeros(len(among), np.bool_)
    for place, other in enumerate(among):
        shared = 0
        size = 0
        for side in range(2):
            part = claims.parts[other, side]
            if part >= 0:
                size += rows.starts[part + 1] - rows.starts[part]
                for item in range(rows.starts[part], rows.starts[part + 1]):
                    shared += is_held[rows.item[item]]
        has_same_owner = owner >= 0 and owner == claims.owner[other]
        clash[place] = has_same_owner or shared > _RIVAL_SHARE * min(size, len(ground))
    return clash


@compiled
def rivals_among(claims: Claims, candidate: int, among: Ints) -> Bools:
    """Return which of `among` cannot be in one plan with `candidate`, itself included."""
    rows = claims.ground
    ground = [0][:0]
    for side in range(2):
        part = claims.parts[candidate, side]
        if part >= 0:
            for item in range(rows.starts[part], rows.starts[part + 1]):
                ground.append(rows.item[item])
    return clashes(claims, claims.owner[candidate], np.array(ground), among)
