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
class Proposal:
    """What a plan of edits and a choice of sites have in common."""

    objective: str
    method: str
    seed: int
    before: Access
    after: Access
    benefit: Benefit

    @property
    def comparison(self) -> tuple[tuple[GroupAccess, GroupAccess], ...]:
        """The figures before and after: everyone's, then each group's."""
        groups = zip(self.before.groups, self.after.groups, strict=True)
        return ((self.before.everyone, self.after.everyone), *groups)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A place for one more destination.

    Attributes:
        name: The existing place, or the zone.
        benefit: What it would do by itself.
    """

    name: str
    benefit: Benefit
    xy_m: tuple[float, float]


@dataclass(frozen=True, kw_only=True, eq=False)
class Siting(Proposal):
    """Where more destinations would help most. Every figure is exact on the timetable.

    Attributes:
        count: How many were asked for. Fewer are given if more would not help.
        among: "existing" or "zones".
        sites: The sites, the one that helps the most people first.
        objective: What they aim at.
        method: How they were found.
        seed: The seed that the method was given.
        before: Access today.
        after: Access with all the sites.
        benefit: What all the sites do together.
    """

    count: int
    among: str
    sites: tuple[Site, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan(Proposal):
    """Edits proposed within a budget. Every figure is exact on the timetable.

    Attributes:
        budget_usd: The most that the plan could cost a year.
        service: When its edits run, and how they are costed.
        edits: The edits, the one that helps the most people first.
        edit_benefits: What each edit would do by itself. These overlap, so they do not add up.
        cheapest_edit_usd: The least that any edit costs a year; None if none is possible.
        objective: What it aims at.
        method: How it was found.
        seed: The seed that the method was given.
        before: Access today.
        after: Access with all the edits.
        benefit: What all the edits do together.
    """

    budget_usd: float
    service: AddedService
    edits: tuple[Edit, ...]
    edit_benefits: tuple[Benefit, ...]
    cheapest_edit_usd: float | None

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
