"""Results in plain words, the same on the page, on the command line and in exports."""

from collections.abc import Sequence
from typing import NamedTuple

from gaea_core import Access, Bound, City, CostRules, Plan, Question, Score, Siting
from gaea_core._edits import AddedService
from gaea_core._measures import Measure, Words
from gaea_core._model import Places, speed_text
from gaea_core._planning import Proposal
from gaea_core._workbench import FeedProposal

_MOST_DRAWN = 400
DAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")
THINNING_CAVEAT = (
    "Losses are counted only on trips to these destinations. A thinned route's other riders, and "
    "crowding, are not counted: check its ridership before cutting it."
)
EDITS_LIMIT = (
    "New routes keep to streets that can carry a bus, at the scheduled speeds of buses on or near "
    "them. Turns, one-way rules on streets with no bus, stop sites and places to turn round need "
    "a check on site."
)


def about(people: float) -> str:
    """Round a number of people to three figures: the data supports no more.

    >>> about(437_980), about(36.2)
    ('438,000', '36')
    """
    return f"{float(f'{people:.3g}'):,.0f}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Put a count before its noun.

    >>> counted(1, "edit"), counted(2, "bus", "buses")
    ('1 edit', '2 buses')
    """
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"


def index_titles(words: Words) -> dict[str, str]:
    """Return the title of each index of inequality, and the attribute of `Access` that holds it."""
    return {
        f"Gini index of {words.noun}": "gini",
        "Palma ratio": "palma",
        "Theil index between groups": "theil_between",
        "Theil index within groups": "theil_within",
    }


def city_label(city: City) -> str:
    """Name a city so that a made-up one cannot pass for real."""
    return city.label


def when(question: Question) -> str:
    """Say when people travel."""
    date = question.date
    return f"{date:%A} {date.day} {date:%B %Y}, leaving {question.window}"


def finding(plan: Plan) -> str:
    """Say in one sentence who is worst served today, and what the plan does for them."""
    cost = (
        f"costing {plan.service.money(plan.cost_usd)} a year"
        if plan.buses > 0
        else "at no added cost"
    )
    change = f"{counted(len(plan.edits), 'bus edit')} {cost}"
    return _finding(plan, change if plan.edits else None)


def siting_finding(siting: Siting) -> str:
    """Say the same of new destinations."""
    count = len(siting.sites)
    change = f"opening {count} more where they help most"
    if siting.among == "existing":
        change = f"raising {counted(count, 'other')} to that standard"
    return _finding(siting, change if siting.sites else None)


def feed_finding(proposal: FeedProposal) -> str:
    """Say the same of another timetable."""
    return _finding(proposal, f"the timetable in {proposal.name}")


def feed_basis(proposal: FeedProposal) -> str:
    """Say what another timetable was compared on, and roughly what it costs."""
    hours, service = proposal.added_bus_hours, proposal.service
    cost = service.money(abs(float(f"{proposal.cost_usd:.3g}")))
    return (
        f"The proposal is scored on {when(proposal.after.question)}. Its buses drive "
        f"{abs(hours):,.0f} {'fewer' if hours < 0 else 'more'} hours that day, which with layover "
        f"is roughly {cost} a year {'less' if hours < 0 else 'more'}. Rail is not costed."
    )


def _finding(proposal: Proposal, change: str | None) -> str:
    measure, (best, *_, worst) = proposal.before.measure, _best_to_worst(proposal.before) * 2
    words, groups = measure.words, measure.groups
    before, after = (each.groups[worst].mean for each in (proposal.before, proposal.after))
    today = f"{capitalized(groups[worst].people)} {words.say(words.today, before)}"
    # From the rounded means, so that a reader who subtracts them gets the same.
    if gap := abs(words.rounded(before) - words.rounded(proposal.before.groups[best].mean)):
        today += f", {words.say(words.gap, gap)} than {groups[best].people}"
    if change is None:
        return f"{today}."
    gain = measure.gain(words.rounded(before), words.rounded(after))
    effect = words.better if gain > 0 else words.worse if gain else words.same
    return f"{today}; {change} would {words.say(effect, after)}."


def _best_to_worst(access: Access) -> list[int]:
    """Return the places of the groups that a plan may aim at."""
    compared = (place for place, group in enumerate(access.measure.groups) if group.optimized)
    return sorted(compared, key=lambda place: -access.measure.sign * access.groups[place].mean)


def capitalized(text: str) -> str:
    """Raise the first letter, and leave the rest as they are."""
    return text[:1].upper() + text[1:]


def who_gains(proposal: Proposal) -> str:
    """Say how many gain, and by how much."""
    benefit, words = proposal.benefit, proposal.before.measure.words
    within = benefit.people_brought_within_threshold
    if not benefit.people_helped:
        return f"Nobody {words.gains}s as much as {words.least_gain_text}."
    return (
        f"About {about(benefit.people_helped)} {words.people} {words.gains} at least "
        f"{words.least_gain_text} ({words.number(benefit.mean_gain)} on average)"
        + (f", and {about(within)} {words.brought_within}." if within else ".")
    )


def who_loses(proposal: Proposal) -> str:
    """Say how many lose, and by how much."""
    benefit, words = proposal.benefit, proposal.before.measure.words
    if not benefit.people_worse_off:
        return words.no_loss
    return (
        f"About {about(benefit.people_worse_off)} {words.lose}: "
        f"{words.amount(benefit.mean_loss, 1)} on average, and "
        f"{words.number(benefit.most_loss, 1)} at most."
    )


def group_aimed_at(plan: Proposal) -> tuple[int, str]:
    """Return the place in `comparison`, and the name, of those whom a plan is most for."""
    if plan.objective != "equity" or len(plan.comparison) == 1:
        return 0, "everyone"
    worst = _best_to_worst(plan.before)[-1]
    return 1 + worst, plan.before.measure.groups[worst].people


def against_more_buses(plan: Plan) -> str:
    """Compare a plan with the best use of the same money on existing routes alone."""
    if not (plan.edits and plan.alternative.edits):
        return ""
    rival, (place, who), measure = plan.alternative, group_aimed_at(plan), plan.before.measure
    words, today = measure.words, plan.before.rows[place].mean
    ours, theirs = (measure.gain(today, each.after.rows[place].mean) for each in (plan, rival))
    return (
        f"The best plan found that only adds buses to existing routes, for "
        f"{plan.service.money(rival.cost_usd)}, would {words.gains} {who} "
        f"{words.amount(theirs, 1)}, "
        f"against {words.number(ours, 1)} with this one."
    )


def timing_luck(plan: Plan) -> str:
    """Say how much of a plan's gain stays if the timetable is not quite as published."""
    card, (place, who), words = plan.scorecard, group_aimed_at(plan), plan.before.measure.words
    if not (gains := [each[place] for each in card.shifted_gains]):
        return ""
    return (
        f"Part of a gain can be lucky timing: with each existing route moved at random by up to "
        f"{card.shift_min:g} min, it is {words.number(min(gains), 1)} to "
        f"{words.amount(max(gains), 1)} "
        f"for {who}, in {len(gains)} seeded draws."
    )


def rests_on_timing(plan: Plan) -> bool:
    """Return whether even the luckiest of those draws loses a fifth of the plan's gain."""
    place, _ = group_aimed_at(plan)
    gain = plan.before.measure.gain(plan.before.rows[place].mean, plan.after.rows[place].mean)
    return bool(
        max((each[place] for each in plan.scorecard.shifted_gains), default=gain) < 0.8 * gain
    )


class ScoreLine(NamedTuple):
    """One question of a scorecard, for the group that is worst off by it."""

    title: str
    who: str
    today: str
    gain: str
    everyones_gain: str
    helped: str


def score_line(score: Score) -> ScoreLine:
    """Put a score in words."""
    measure, words = score.before.measure, score.before.measure.words
    worst = _best_to_worst(score.before)[-1]

    def change(place: int) -> str:
        difference = score.after.rows[place].mean - score.before.rows[place].mean
        return "+" * (round(difference, 9) > 0) + words.amount(difference, 1)

    return ScoreLine(
        title=score.title,
        who=capitalized(measure.groups[worst].people),
        today=words.amount(score.before.groups[worst].mean),
        gain=change(1 + worst),
        everyones_gain=change(0),
        helped=f"{about(score.benefit.people_helped)} {words.people}",
    )


def who_is_helped(scores: Sequence[Score]) -> str:
    """Say what counts as being helped."""
    least = dict.fromkeys(each.before.measure.words.least_gain_text for each in scores)
    return f"Helped means a gain of at least {' or '.join(least)}."


def places_to_draw(measure: Measure) -> tuple[Places, str]:
    """Return the destinations that a map has room for, and their label in its key."""
    places, count = measure.places, len(measure.places.name)
    if count <= _MOST_DRAWN or measure.anchors is places:
        return places, f"{places.title} ({count:,})"
    return measure.anchors, f"{places.title}: the {len(measure.anchors.name)} largest centres"


def bound_basis(bound: Bound, words: Words) -> str:
    """Say how near the best a plan is, and the best of what."""
    return (
        f"Counting only each origin's best single edit, this plan improves the objective by "
        f"{words.amount(bound.plan_gain, 2)}, and no choice among the {bound.candidates:,} "
        f"candidates can pass {words.number(bound.most_gain, 2)}: a gap of {bound.gap:.1%}."
    )


def ordinal(number: int) -> str:
    """Write a rank.

    >>> [ordinal(number) for number in (1, 3, 11, 22)]
    ['1st', '3rd', '11th', '22nd']
    """
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{'th' if 11 <= number % 100 <= 13 else ending}"


def outcome(plan: Plan) -> str:
    """Say who gains or, for a plan with no edits, why it has none."""
    if plan.edits:
        return f"{who_gains(plan)} {who_loses(plan)}"
    if plan.thinning is not None:
        return "Within these limits, no buses can be freed that would do more good elsewhere."
    if plan.method == "given":
        return "This plan has no edits."
    if plan.cheapest_edit_usd is None:
        return f"No edit is possible{f': {plan.no_edit_reason}' if plan.no_edit_reason else ''}."
    if plan.budget_usd < plan.cheapest_edit_usd:
        return (
            f"{plan.service.money(plan.budget_usd)} buys no edit: the cheapest costs "
            f"{plan.service.currency}{plan.cheapest_edit_usd:,.2f} a year."
        )
    return "No edit within this budget would improve these trips."


def walking_basis(city: City) -> str:
    """Say in a few words which kind of walking the figures use."""
    return "Walks follow streets." if city.footpaths else "Walks are straight-line estimates."


def travel_basis(city: City, access: Access) -> str:
    """Say what the figures are, and how many people's trips were capped."""
    rules, words = access.question.travel, access.measure.words
    walks = f"are straight lines \N{MULTIPLICATION SIGN} {rules.walk_detour:g}"
    text = (
        f"{words.basis} Walks {'follow streets' if city.footpaths else walks} at "
        f"{speed_text(rules.walk_speed_kmh, city.distance_unit)}: "
        f"up to {rules.max_stop_walk_min:g} min to or from a stop, "
        f"and {rules.max_transfer_walk_min:g} min between stops plus {rules.transfer_s} s"
        f"{', unless the feed gives a time' * bool(len(city.timetable.transfers.seconds))}."
    )
    return f"{text} {capped_trips(access)}" if access.capped_population else text


def capped_trips(access: Access) -> str:
    """Say whose trips count as shorter than they are."""
    cap_min = access.question.travel.cap_min
    return (
        f"About {about(access.capped_population)} {access.measure.words.people} have trips of "
        f"over {cap_min} min, which count as {cap_min}."
    )


def cost_basis(service: AddedService) -> str:
    """Say when edits run and how they are costed."""
    days = "weekdays" if len(service.weekdays) > 1 else DAYS[service.weekdays[0]]
    is_default = service.bus_hour_usd == CostRules.bus_hour_usd
    return (
        f"Edits run on {days}, {' and '.join(map(str, service.hours))}. A bus costs "
        f"{service.hours_per_day:.3g} h \N{MULTIPLICATION SIGN} {service.days_per_year} days "
        f"\N{MULTIPLICATION SIGN} {service.currency}{service.bus_hour_usd:,.2f} = "
        f"{service.money(service.cost_usd(1))} a year to operate; buying it is not included."
    ) + " The hourly rate is the Chicago Transit Authority's for 2024." * is_default
