"""Ways to turn utilities into the one score that an optimizer raises."""

from collections.abc import Callable

from gaea_core._arrays import Floats

# Takes utilities along the last axis, everyone's first.
Objective = Callable[[Floats], Floats]

# Between two edits that do the same for the worst-off, prefer the one that helps others too.
_TIE_BREAK = 1e-3


def everyone(utilities: Floats) -> Floats:
    """Score by the utility of all residents together."""
    return utilities[..., 0]


def worst_off(utilities: Floats) -> Floats:
    """Score by the lowest utility of any group."""
    lowest: Floats = utilities[..., 1:].min(axis=-1)
    return lowest + _TIE_BREAK * everyone(utilities)
