"""Results in plain words, the same on the page, on the command line and in exports."""

from gaea_core._access.summary import Access, GroupAccess
from gaea_core._city import City
from gaea_core._edits.cost import AddedService
from gaea_core._planning.plan import HELPED_MIN, Plan, Proposal, Siting
from gaea_core._question import Question

_DAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")


def dollars(usd: float) -> str:
    """Round a sum as one would say it.

    >>> dollars(9_990_961), dollars(10e6), dollars(302_756.4)
    ('$9.99M', '$10M', '$302,756')
    """
    if usd < 1e6:
        return f"${usd:,.0f}"
    return f"${usd / 1e6:,.2f}".removesuffix(".00") + "M"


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


def city_label(city: City) -> str:
    """Name a city so that a made-up one cannot pass for real."""
    return f"{city.name} (fictional)" if city.fictional else city.name


def when(question: Question) -> str:
    """Say when people travel."""
    date = question.date
    return f"{date:%A} {date.day} {date:%B %Y}, leaving {question.window}"


def finding(city: City, plan: Plan) -> str:
    """Say in one sentence who is furthest away today, and what the plan does for them."""
    change = f"{counted(len(plan.edits), 'bus edit')} costing {dollars(plan.cost_usd)} a year"
    return _finding(city, plan, change if plan.edits else None)


def siting_finding(city: City, siting: Siting) -> str:
    """Say the same of new destinations."""
    count = len(siting.sites)
    change = f"opening {count} more where they help most"
    if siting.among == "existing":
        change = f"raising {counted(count, 'other')} to that standard"
    return _finding(city, siting, change if siting.sites else None)


def _finding(city: City, proposal: Proposal, change: str | None) -> str:
    question, before = proposal.before.question, proposal.before.groups
    groups = city.groupings[question.groups].groups
    compared = [place for place, group in enumerate(groups) if group.optimized]
    compared.sort(key=lambda place: before[place].mean_min)
    best, worst = compared[0], compared[-1]
    today = (
        f"{capitalized(groups[worst].people)} need {before[worst].mean_min:.1f} minutes on average "
        f"to reach the nearest {city.destinations[question.destinations].singular}"
    )
    # From the rounded means, so that a reader who subtracts them gets the same.
    gap_min = round(before[worst].mean_min, 1) - round(before[best].mean_min, 1)
    if gap_min > 0:
        today += f", {gap_min:.1f} more than {groups[best].people}"
    if change is None:
        return f"{today}."
    return f"{today}; {change} would {_change(before[worst], proposal.after.groups[worst])}."


def capitalized(text: str) -> str:
    """Raise the first letter, and leave the rest as they are."""
    return text[:1].upper() + text[1:]


def _change(before: GroupAccess, after: GroupAccess) -> str:
    if round(after.mean_min, 1) == round(before.mean_min, 1):
        return "leave their trip about the same"
    return f"cut their trip to {after.mean_min:.1f} minutes"


def who_gains(proposal: Proposal) -> str:
    """Say how many gain, and by how much."""
    benefit, threshold_min = proposal.benefit, proposal.before.question.travel.threshold_min
    if not benefit.people_helped:
        return f"Nobody saves as much as {HELPED_MIN:g} minute."
    return (
        f"About {about(benefit.people_helped)} people save at least {HELPED_MIN:g} minute "
        f"({benefit.mean_saved_min:.1f} on average), and "
        f"{about(benefit.people_brought_within_threshold)} come within {threshold_min:g} minutes."
    )


def outcome(plan: Plan) -> str:
    """Say who gains or, for a plan with no edits, why it has none."""
    if plan.edits:
        return who_gains(plan)
    if plan.cheapest_edit_usd is None:
        return "No edit is possible: too few buses run in this window to build on."
    if plan.budget_usd < plan.cheapest_edit_usd:
        return (
            f"{dollars(plan.budget_usd)} buys no edit: the cheapest costs "
            f"${plan.cheapest_edit_usd:,.2f} a year."
        )
    return "No edit within this budget would shorten these trips."


def travel_basis(access: Access) -> str:
    """Say what the minutes are, and how many residents' were capped."""
    rules = access.question.travel
    text = (
        "Minutes are door to door, exact on the timetable, and averaged over every departure "
        f"minute. Walks are straight lines \N{MULTIPLICATION SIGN} {rules.walk_detour:g} at "
        f"{rules.walk_speed_kmh:g} km/h: up to {rules.max_stop_walk_min:g} min to or from a stop, "
        f"and {rules.max_transfer_walk_min:g} min between stops plus {rules.transfer_s} s."
    )
    if access.capped_population:
        text += (
            f" About {about(access.capped_population)} residents have trips of over "
            f"{rules.cap_min} min, which count as {rules.cap_min}."
        )
    return text


def cost_basis(service: AddedService) -> str:
    """Say when edits run and how they are costed."""
    days = "weekdays" if len(service.weekdays) > 1 else _DAYS[service.weekdays[0]]
    return (
        f"Edits run on {days}, {' and '.join(map(str, service.hours))}. A bus costs "
        f"{service.hours_per_day:.3g} h \N{MULTIPLICATION SIGN} {service.days_per_year} days "
        f"\N{MULTIPLICATION SIGN} ${service.bus_hour_usd:,.2f} = {dollars(service.cost_usd(1))} "
        "a year to operate; buying it is not included."
    )
