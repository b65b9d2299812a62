"""gaea optimize."""

from pathlib import Path
from typing import Annotated

import typer

from data_pipelines import StoredCity, open_city
from data_pipelines.exports import PLAN_FILES, write_plan
from data_pipelines.exports._documents import as_json, plan_document
from gaea_cli import _options as options
from gaea_cli._console import progress_bar, results, show_progress, status
from gaea_cli._printing import print_basis, print_comparison, print_question, print_table
from gaea_core import Plan, Planner, _wording


def optimize(
    city_name: options.CityName,
    budget: Annotated[
        str, typer.Option(metavar="DOLLARS", help="A year, like 10M or 750k.")
    ] = "10M",
    objective: options.Objective = "equity",
    method: options.Method = "search",
    seed: options.Seed = 0,
    device: options.Device = "cpu",
    destinations: options.Destinations = None,
    groups: options.Groups = None,
    date: options.Date = None,
    window: options.Departures = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help=f"Write {', '.join(PLAN_FILES)} here.")
    ] = None,
    sources: options.Sources = None,
    json: options.AsJson = False,
) -> None:
    """Propose bus edits within a budget, with access before and after."""
    budget_usd = options.parse_budget(budget)
    city = open_city(city_name, sources=sources, progress=show_progress)
    planner = Planner(city)
    question = options.ask(planner, destinations, groups, date, window)
    with progress_bar("Searching for edits") as progress:
        plan = planner.propose(
            question,
            budget_usd=budget_usd,
            objective=objective,
            method=method,
            seed=seed,
            device=device,
            progress=progress,
        )
    if out is not None:
        with status.status("Writing the plan..."):
            write_plan(city, plan, out)
        status.print(f"Wrote {', '.join(PLAN_FILES)} to {out}", soft_wrap=True)
    if json:
        print(as_json(plan_document(city, plan)))
    else:
        _print_plan(city, plan)


def _print_plan(city: StoredCity, plan: Plan) -> None:
    print_question(city, plan.before.question)
    results.print(f"\n{_wording.finding(city, plan)}\n{_wording.outcome(plan)}")
    print_comparison(plan)
    if plan.edits:
        rows = [
            [
                edit.name,
                str(edit.buses),
                _wording.dollars(edit.cost_usd),
                _wording.about(gain.people_helped),
            ]
            for _, edit, gain in plan.numbered_edits
        ]
        total = _wording.dollars(plan.cost_usd), _wording.about(plan.benefit.people_helped)
        print_table(
            ["Edit", "Buses", "Cost a year", "People helped"],
            [*rows, ["All together", str(plan.buses), *total]],
        )
    print_basis(city, plan.before, _wording.cost_basis(plan.service))
