"""A plan: edits, what they cost, and access before and after."""

import datetime as dt
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gaea_core._edits import AddedService, Edit, Thinning
from gaea_core._measures import Access, GroupAccess, question_line
from gaea_core._planning.filled_gaps import edit_notices
from gaea_core._support import Bools, Floats, Lazy, Summarized, Summary, counted


@dataclass(frozen=True, kw_only=True)
class Benefit:
    """Who gains. A citywide mean hides this, since few people live near any one edit.

    Attributes:
        people_helped: Those who gain at least a minute, or the measure's like amount.
        mean_gain: What they gain on average, in the measure's unit; 0 if there are none.
        people_brought_within_threshold: Those beyond the threshold before, and not after.
        people_worse_off: Those who lose, however little.
        mean_loss: What they lose on average; 0 if there are none.
        most_loss: The most that anyone loses.
        people_pushed_beyond_threshold: Those within the threshold before, and not after.
        mean_saved_min: `mean_gain` if it is in minutes, or else NaN.
        mean_lost_min: Likewise `mean_loss`.
        most_lost_min: Likewise `most_loss`.
    """

    people_helped: float
    mean_saved_min: float = field(compare=False)
    people_brought_within_threshold: float
    people_worse_off: float
    mean_lost_min: float = field(compare=False)
    most_lost_min: float = field(compare=False)
    people_pushed_beyond_threshold: float
    mean_gain: float
    mean_loss: float
    most_loss: float


def benefit(today: Access, after: Floats) -> Benefit:
    """Compare each origin's figure before and after."""
    measure = today.measure
    people = measure.people
    gain = measure.gain(today.values, after).round(9)
    helped = gain >= measure.words.least_gain
    worse_off = (gain < 0) & (people > 0)
    was_beyond = measure.is_beyond(today.values)
    is_beyond = measure.is_beyond(after)

    def mean_change(among: Bools) -> float:
        return abs(float(people[among] @ gain[among] / (people[among].sum() or 1)))

    mean_gain = mean_change(helped)
    mean_loss = mean_change(worse_off)
    most_loss = abs(float(gain[worse_off].min(initial=0)))
    return Benefit(
        people_helped=float(people[helped].sum()),
        people_brought_within_threshold=float(people[was_beyond & ~is_beyond].sum()),
        people_worse_off=float(people[worse_off].sum()),
        people_pushed_beyond_threshold=float(people[is_beyond & ~was_beyond].sum()),
        mean_gain=mean_gain,
        mean_loss=mean_loss,
        most_loss=most_loss,
        mean_saved_min=measure.in_minutes(mean_gain),
        mean_lost_min=measure.in_minutes(mean_loss),
        most_lost_min=measure.in_minutes(most_loss),
    )


class GroupChange(NamedTuple):
    """The same people's figures, without a proposal and with it."""

    before: GroupAccess
    after: GroupAccess


@dataclass(frozen=True, kw_only=True, eq=False)
class Proposal:
    """What a plan of edits and a choice of sites have in common."""

    objective: str
    method: str
    seed: int
    before: Access
    after: Access

    @cached_property
    def benefit(self) -> Benefit:
        return benefit(self.before, self.after.values)

    @property
    def comparison(self) -> tuple[GroupChange, ...]:
        """The figures before and after: everyone's, then each group's if there are several."""
        pairs = zip(self.before.distinct_rows, self.after.distinct_rows, strict=True)
        return tuple(GroupChange(before, after) for before, after in pairs)

    def _summary_lines(self) -> list[str]:
        """Say what was asked, and how many people gain and lose."""
        words = self.before.measure.words
        effect = (
            f"{self.benefit.people_helped:,.0f} {words.people} {words.gains} at least "
            f"{words.least_gain_text}"
        )
        if self.benefit.people_worse_off:
            effect += f", and {self.benefit.people_worse_off:,.0f} {words.lose}"
        return [question_line(self.before), f"{effect}. The objective is {self.objective}."]

    def _group_table(self) -> list[list[str]]:
        """Return a header, then each group's figures before and after."""
        measure = self.before.measure
        words = measure.words
        rows = [
            [
                before.name,
                f"{before.population:,.0f}",
                words.number(before.mean, 1),
                words.number(after.mean, 1),
                words.number(measure.gain(before.mean, after.mean), 1),
            ]
            for before, after in self.comparison
        ]
        return [["Group", "People", "Before", "After", words.gain_title], *rows]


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
class Siting(Proposal, Summarized):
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

    def _summary(self) -> Summary:
        """Say what the sites do for each group, and where they are."""
        site_rows = [
            [f"{number}. {site.name}", f"{site.benefit.people_helped:,.0f}"]
            for number, site in enumerate(self.sites, 1)
        ]
        return Summary(
            headline=f"{self.before.measure.city_label}: {counted(len(self.sites), 'site')}",
            lines=self._summary_lines(),
            tables=[self._group_table(), [["Site", "People helped"], *site_rows]],
        )

    def _notices(self) -> tuple[str, ...]:
        return self.before.notices


@dataclass(frozen=True, kw_only=True, eq=False)
class Alternative:
    """The best plan that was found for the same money, if it only adds buses to existing routes.

    Attributes:
        edits: Its edits, the costliest first.
        budget_usd: The money that there was.
        cost_usd: What they cost a year.
        after: Access with them.
        objective_gain: How much they improve the plan's objective.
        objective_gain_min: The same if it is in minutes, or else NaN.
    """

    edits: tuple[Edit, ...]
    budget_usd: float
    cost_usd: float
    after: Access
    objective_gain: float

    @property
    def objective_gain_min(self) -> float:
        return self.after.measure.in_minutes(self.objective_gain)


@dataclass(frozen=True, kw_only=True)
class Bound:
    """How far a plan may be from the best, in a model where each origin counts only its best edit.

    The model leaves out what two edits do together for one origin, so a plan's exact gain can
    exceed the bound. docs/method.md says what else it does and does not bound.

    Attributes:
        candidates: How many edits the bound is over: all that the search could choose from.
        plan_gain: The plan's gain in the objective, in that model.
        most_gain: What no choice of the candidates within the budget can beat, in that model.
        plan_gain_min: `plan_gain` if it is in minutes, or else NaN.
        most_gain_min: Likewise `most_gain`.
    """

    candidates: int
    plan_gain_min: float = field(compare=False)
    most_gain_min: float = field(compare=False)
    plan_gain: float
    most_gain: float

    @property
    def gap(self) -> float:
        """The share of the bound that the plan falls short by."""
        return max(0.0, 1 - self.plan_gain / self.most_gain) if self.most_gain else 0.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Score:
    """What a plan does for one question.

    Attributes:
        title: The question in plain words.
        before: Access today.
        after: Access with the plan.
        benefit: Who gains.
    """

    title: str
    before: Access
    after: Access
    benefit: Benefit


@dataclass(frozen=True, kw_only=True, eq=False)
class Scorecard:
    """A plan held to more than it was made for.

    Attributes:
        scores: Its own question, the city's default one, and each about sizes or real trips.
        shifted_gains: Its gain for everyone and then for each group, in each of a few seeded
            timetables whose existing routes are each moved by up to `shift_min`. Where these are
            below its gain on the real timetable, the difference is lucky timing.
        shift_min: The most that a route is moved, either way.
    """

    scores: tuple[Score, ...]
    shifted_gains: tuple[tuple[float, ...], ...]
    shift_min: float


class NumberedEdit(NamedTuple):
    """One edit of a plan."""

    number: int  # From 1, as on the map and in exports.
    edit: Edit
    benefit: Benefit  # What it would do by itself.


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan(Proposal, Summarized):
    """Edits proposed within a budget. Every figure is exact on the timetable.

    Attributes:
        budget_usd: The most that the plan could cost a year.
        service: When its edits run, and how they are costed.
        dates: The dates on which it applies: those with the timetable that it was made for.
        edits: The edits, the one that helps the most people first.
        edit_benefits: What each edit would do by itself. These overlap, so they do not add up.
        edit_notices: For each edit, sentences to show with it: the gaps in today's timetable that
            it fills. Most have none.
        cheapest_edit_usd: The least that any edit costs a year; None if none is possible.
        no_edit_reason: Why none is possible, if that is so.
        alternative: What the money would do as more buses on existing routes. It is searched for
            when first read.
        scorecard: What the plan does for the city's other questions. Likewise.
        thinning: The rules by which it thins routes to pay for itself; None if it does not.
        bound: Its gap to the best possible, if that was asked for.
        objective: What it aims at.
        objective_gain: How much it improves that, in the measure's unit as the objective weighs it.
        objective_gain_min: The same if it is in minutes, or else NaN.
        method: How it was found.
        seed: The seed that the method was given.
        before: Access today.
        after: Access with all the edits.
        benefit: What all the edits do together.
    """

    budget_usd: float
    service: AddedService
    dates: tuple[dt.date, ...] = ()
    edits: tuple[Edit, ...]
    edit_benefits: tuple[Benefit, ...]
    objective_gain: float
    lazy_alternative: Lazy[Alternative] = field(repr=False)
    lazy_scorecard: Lazy[Scorecard] = field(repr=False)
    compared_usd: float  # What the alternative may spend.
    cheapest_edit_usd: float | None = None
    no_edit_reason: str | None = None
    thinning: Thinning | None = None
    bound: Bound | None = None

    def _summary(self) -> Summary:
        """Say what the plan costs, what it does for each group, and what its edits are.

        Printing must be quick, so this reads neither `alternative` nor `scorecard`.
        """
        money = self.service.money
        cost = f"costing {money(self.cost_usd)} a year" if self.buses > 0 else "at no added cost"
        lines = self._summary_lines()
        if self.no_edit_reason:
            lines.append(self.no_edit_reason)
        edit_rows = [
            [
                f"{number}. {edit.name}",
                str(edit.buses),
                money(edit.cost_usd),
                f"{alone.people_helped:,.0f}",
            ]
            for number, edit, alone in self.numbered_edits
        ]
        return Summary(
            headline=f"{self.before.measure.city_label}: {counted(len(self.edits), 'edit')} {cost}",
            lines=lines,
            tables=[
                self._group_table(),
                [["Edit", "Buses", "A year", "People helped"], *edit_rows],
            ],
        )

    def _notices(self) -> tuple[str, ...]:
        return (*self.before.notices, *self.numbered_notices)

    @cached_property
    def edit_notices(self) -> tuple[tuple[str, ...], ...]:
        return tuple(edit_notices(self.before, edit) for edit in self.edits)

    @property
    def numbered_notices(self) -> tuple[str, ...]:
        """All the edits' notices, each with its edit's number, to stand apart from the edits."""
        return tuple(
            f"Edit {number}. {notice}"
            for number, notices in enumerate(self.edit_notices, 1)
            for notice in notices
        )

    @property
    def objective_gain_min(self) -> float:
        return self.after.measure.in_minutes(self.objective_gain)

    @property
    def alternative(self) -> Alternative:
        return self.lazy_alternative.get()

    @property
    def scorecard(self) -> Scorecard:
        return self.lazy_scorecard.get()

    @property
    def numbered_edits(self) -> tuple[NumberedEdit, ...]:
        """Each edit, with its number on the map and in exports, and what it would do by itself."""
        pairs = zip(self.edits, self.edit_benefits, strict=True)
        return tuple(
            NumberedEdit(number, edit, alone) for number, (edit, alone) in enumerate(pairs, 1)
        )

    @property
    def buses(self) -> int:
        """The buses that the plan adds, less those that it frees."""
        return sum(edit.buses for edit in self.edits)

    @property
    def cost_usd(self) -> float:
        """What the plan costs a year."""
        return self.service.cost_usd(self.buses)
