"""The constants of the search for bus edits, and what each one trades."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """A tuple, so that compiled code can take it."""

    rung_spacing: float = 0.02
    first_widening: int = 12
    rungs_per_shortlist: int = 8
    shortlisted_per_move: int = 50
    explored_per_move: int = 20
    softness: float = 0.15
    trials: int = 120
    most_dropped: int = 3
    setback: float = 0.3


TUNING = Tuning()
