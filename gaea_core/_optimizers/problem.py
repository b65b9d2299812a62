"""All that an optimizer knows of the thing that it improves."""

from typing import Protocol

from gaea_core._arrays import Floats, Ints

Selection = frozenset[int]


class Problem(Protocol):
    """Candidates, numbered from 0, that raise the utilities of groups.

    Utilities are vectors: everyone's first, then one for each group. Higher is better.
    """

    @property
    def costs(self) -> Ints:
        """What each candidate costs, in whole units, so that budgets add up exactly."""

    def rivals(self, candidate: int) -> Ints:
        """Return the candidates that cannot be selected together with this one."""

    def utilities(self, selection: Selection) -> Floats:
        """Return the exact utilities of a selection."""

    def marginal_gains(self, selection: Selection, among: Ints) -> Floats:
        """Estimate what each candidate in `among` would add to the utilities, one row each."""

    def relaxation(self, gates: Floats) -> tuple[Floats, Floats]:
        """Estimate the utilities if each candidate were selected with the chance in `gates`.

        Returns the utilities and their derivatives, one row for each gate.
        """
