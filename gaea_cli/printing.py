"""Results as text for a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from data_pipelines import StoredCity
from data_pipelines._presentation import dates_basis, wording
from gaea_cli.console import results
from gaea_core import Access, Benefit, Plan, Reach
from gaea_core._planning import Proposal


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a column of names and columns of figures."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for place, title in enumerate(header):
        table.add_column(title, justify="right" if place else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    results.print(table)


def print_question(city: StoredCity, access: Access) -> None:
    """Print a heading that says what was asked."""
    title = access.measure.words.title
    count = wording.counted(len(access.measure.places.name), "place")
    results.print(
        f"{wording.city_label(city)}: {title[:1].lower()}{title[1:]} ({count}), "
        f"{wording.when(access.question)}",
        style="bold",
    )


def print_access(access: Access) -> None:
    """Print each group, and the measures of inequality."""
    words = access.measure.words
    print_table(
        ["Group", *map(wording.capitalized, (words.people, words.noun)), words.beyond],
        (
            [
                g.name,
                f"{g.population:,.0f}",
                words.number(g.mean, 1),
                f"{g.share_beyond_threshold:.1%}",
            ]
            for g in access.distinct_rows
        ),
    )
    print_indices(access)


def print_comparison(plan: Proposal) -> None:
    """Print each group and the Gini index, before and after."""
    measure = plan.before.measure
    words = measure.words
    print_table(
        ["Group", "Today", "With plan", wording.capitalized(words.gained), words.beyond],
        (
            [
                old.name,
                *(
                    words.number(x, 1)
                    for x in (old.mean, new.mean, measure.gain(old.mean, new.mean))
                ),
                f"{old.share_beyond_threshold:.1%} -> {new.share_beyond_threshold:.1%}",
            ]
            for old, new in plan.comparison
        ),
    )
    print_indices(plan.before, plan.after)


def print_indices(*states: Access) -> None:
    """Print the measures of inequality, from one state to the next."""
    for title, key in wording.index_titles(states[0].measure.words).items():
        values = (getattr(access, key) for access in states)
        text = " -> ".join("none" if value is None else f"{value:.4f}" for value in values)
        results.print(f"{title}: {text}")


def print_reach(*states: Reach) -> None:
    """Print the k-th nearest and the number within the threshold, from one state to the next."""
    threshold_min = states[0].access.question.travel.threshold_min
    groups = [each.access.distinct_rows for each in states]
    print_table(
        [
            "Group",
            f"Minutes to the {wording.ordinal(states[0].rank)} nearest",
            f"Within {threshold_min:g} min",
        ],
        (
            [
                group.name,
                " -> ".join(f"{each[place].mean_min:.2f}" for each in groups),
                " -> ".join(f"{each.mean_counts[place]:.2f}" for each in states),
            ]
            for place, group in enumerate(groups[0])
        ),
    )


def print_plan(
    city: StoredCity, plan: Plan, reaches: Sequence[Reach], *, with_scorecard: bool
) -> None:
    """Print a plan whole, with what it rests on."""
    print_question(city, plan.before)
    results.print(f"\n{wording.finding(plan)}\n{wording.outcome(plan)}")
    print_comparison(plan)
    if reaches:
        print_reach(*reaches)
    if plan.edits:
        _print_edits(plan)
    if with_scorecard:
        header = ["Question", "Worst off", "Today", "Change", "For everyone", "Helped"]
        print_table(header, map(wording.score_line, plan.scorecard.scores))
        results.print(
            f"{wording.who_is_helped(plan.scorecard.scores)} {wording.timing_luck(plan)}\n"
        )
    for line in (
        wording.against_more_buses(plan),
        plan.bound and wording.bound_basis(plan.bound, plan.before.measure.words),
    ):
        if line:
            results.print(f"{line}\n")
    thins = any(edit.takes_service_away for edit in plan.edits)
    print_basis(
        city,
        plan.before,
        wording.cost_basis(plan.service),
        dates_basis(plan),
        wording.THINNING_CAVEAT * thins,
    )


def _print_edits(plan: Plan) -> None:
    """Print each edit and their total, then anything that must be said about one."""

    def row(name: str, buses: int, cost_usd: float, benefit: Benefit) -> list[str]:
        helped = wording.about(benefit.people_helped)
        return [name, str(buses), plan.service.money(cost_usd), helped]

    rows = [
        row(f"{number}. {edit.name}", edit.buses, edit.cost_usd, alone)
        for number, edit, alone in plan.numbered_edits
    ]
    rows.append(row("All together", plan.buses, plan.cost_usd, plan.benefit))
    people = wording.capitalized(plan.before.measure.words.people)
    print_table(["Edit", "Buses", "Cost a year", f"{people} helped"], rows)
    for notice in plan.numbered_notices:
        results.print(f"{notice}\n", style="yellow")


def print_basis(city: StoredCity, access: Access, *more: str) -> None:
    """Print what the figures rest on."""
    question = access.question
    places = access.measure.places
    notes = [
        f"{places.definition} {access.measure.note}".strip(),
        city.groupings[question.groups].note,
    ]
    data = "; ".join(f"{each.title}, {each.year}" for each in city.report.sources_for(question))
    for line in (
        wording.travel_basis(city, access),
        *more,
        *notes,
        f"Data: {data}.",
    ):
        if line:
            results.print(line, style="dim")
    for notice in (*access.notices, *city.report.caveats):
        results.print(notice, style="yellow")
