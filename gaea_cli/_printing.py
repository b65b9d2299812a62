"""Results as text for a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.table import Table

from data_pipelines import StoredCity
from gaea_cli._console import results
from gaea_core import Access, Question, _wording
from gaea_core._planning.plan import Proposal


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a column of names and columns of figures."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for place, title in enumerate(header):
        table.add_column(title, justify="right" if place else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    results.print(table)


def print_question(city: StoredCity, question: Question) -> None:
    """Print a heading that says what was asked."""
    places = city.destinations[question.destinations]
    results.print(
        f"{_wording.city_label(city)}: minutes to the nearest {places.singular} "
        f"(of {len(places.name):,}), {_wording.when(question)}",
        style="bold",
    )


def print_comparison(plan: Proposal) -> None:
    """Print each group and the Gini index, before and after."""
    before, after = plan.before, plan.after
    print_table(
        [
            "Group",
            "Today",
            "With plan",
            "Saved",
            f"Over {before.question.travel.threshold_min:g} min",
        ],
        (
            [
                old.name,
                f"{old.mean_min:.2f}",
                f"{new.mean_min:.2f}",
                f"{old.mean_min - new.mean_min:.2f}",
                f"{old.share_beyond_threshold:.1%} -> {new.share_beyond_threshold:.1%}",
            ]
            for old, new in plan.comparison
        ),
    )
    results.print(f"Gini index of minutes: {before.gini:.4f} -> {after.gini:.4f}")


def print_basis(city: StoredCity, access: Access, *more: str) -> None:
    """Print what the figures rest on."""
    question = access.question
    notes = [city.destinations[question.destinations].note, city.groupings[question.groups].note]
    data = "; ".join(f"{each.title}, {each.year}" for each in city.report.sources_for(question))
    for line in (
        _wording.travel_basis(access),
        *more,
        *notes,
        f"Data: {data}.",
        *city.report.caveats,
    ):
        if line:
            results.print(line, style="dim")
