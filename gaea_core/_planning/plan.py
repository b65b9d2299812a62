"""A plan: edits, what they cost, and access before and after."""

from dataclasses import dataclass

from gaea_core._access.summary import Access, GroupAccess
from gaea_core._arrays import Bools, Floats
from gaea_core._edits.cost import AddedService
from gaea_core._edits.kinds import Edit

HELPED_MIN = 1.0  # The least saving that counts as being helped.


@dataclass(frozen=True, kw_only=True)
class Benefit:
    """Who gains. A citywide mean hides this, since few people live near any one edit.

    Attributes:
        people_helped: Residents whose mean trip is at least a minute shorter.
        mean_saved_min: What those residents save on average; 0 if there are none.
        people_brought_within_threshold: Residents beyond the threshold before, and not after.
    """

    people_helped: float
    mean_saved_min: float
    people_brought_within_threshold: float


def benefit(before_min: Floats, after_min: Floats, people: Floats, threshold_min: float) -> Benefit:
    """Compare each origin's minutes before and after."""
    saved_min = before_min - after_min
    helped = saved_min.round(9) >= HELPED_MIN
    brought_within: Bools = (before_min > threshold_min) & (after_min <= threshold_min)
    people_helped = float(people[helped].sum())
    return Benefit(
        people_helped=people_helped,
        mean_saved_min=float(people[helped] @ saved_min[helped]) / (people_helped or 1),
        people_brought_within_threshold=float(people[brought_within].sum()),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """Edits proposed within a budget. Every figure is exact on the timetable.

    Attributes:
        budget_usd: The most that the plan could cost a year.
        objective: What it aims at.
        method: How it was found.
        service: When its edits run, and how they are costed.
        edits: The edits, the one that helps the most people first.
        edit_benefits: What each edit would do by itself. These overlap, so they do not add up.
        before: Access today.
        after: Access with all the edits.
        benefit: What all the edits do together.
        cheapest_edit_usd: The least that any edit costs a year; None if none is possible.
    """

    budget_usd: float
    objective: str
    method: str
    service: AddedService
    edits: tuple[Edit, ...]
    edit_benefits: tuple[Benefit, ...]
    before: Access
    after: Access
    benefit: Benefit
    cheapest_edit_usd: float | None

    @property
    def comparison(self) -> tuple[tuple[GroupAccess, GroupAccess], ...]:
        """The figures before and after: everyone's, then each group's."""
        groups = zip(self.before.groups, self.after.groups, strict=True)
        return ((self.before.everyone, self.after.everyone), *groups)

    @property
    def numbered_edits(self) -> tuple[tuple[int, Edit, Benefit], ...]:
        """Each edit, with its number on the map and in exports, and what it would do by itself."""
        return tuple(
            zip(range(1, len(self.edits) + 1), self.edits, self.edit_benefits, strict=True)
        )

    @property
    def buses(self) -> int:
        """The buses that the plan adds."""
        return sum(edit.buses for edit in self.edits)

    @property
    def cost_usd(self) -> float:
        """What the plan costs a year."""
        return self.service.cost_usd(self.buses)
