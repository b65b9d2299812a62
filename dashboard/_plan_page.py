"""Bus edits: choose a question and a budget, see the plan, take its files."""

from functools import partial

from dashboard import _html as html
from dashboard._overlays import EDIT_KINDS, edits_overlay
from dashboard._workspace import Workspace, lay_out, offer_downloads, show_results, working
from data_pipelines.exports import plan_file
from gaea_core import _wording

_MOST_MILLIONS = 50
_DOWNLOADS = {
    "edits.geojson": "The edits as lines, for a GIS",
    "edits.csv": "The edits, for a spreadsheet",
    "zones.csv": "Minutes before and after, by zone",
    "gtfs.zip": "The whole timetable with the edits applied",
    "plan.json": "The question, the results and every added trip",
}


def show_plan_page(workspace: Workspace) -> None:
    """Draw the page."""
    city = workspace.city
    frame, choices = lay_out(workspace)
    budget_millions = frame.summary.slider(
        "Budget a year", 0, _MOST_MILLIONS, 10, format="$%dM", key="budget", persist_state="session"
    )
    propose = partial(
        workspace.planner.propose,
        choices.question,
        objective=choices.objective,
        method=choices.method,
    )
    with working(frame.atlas, "Searching for the best edits...") as progress:
        plan = propose(budget_usd=budget_millions * 1e6, progress=progress)
    # The paper's method starts afresh for each budget, which is too slow to do for them all.
    budgets = [] if choices.method == "gaea" else range(_MOST_MILLIONS + 1)
    nearest_first = sorted(budgets, key=lambda millions: abs(millions - budget_millions))
    workspace.ahead.start(choices, [partial(propose, budget_usd=m * 1e6) for m in nearest_first])
    show_results(
        workspace,
        frame,
        plan,
        edits_overlay(workspace.base, plan),
        finding=_wording.finding(city, plan),
        outcome=_wording.outcome(plan),
    )
    html.show("edits", plan=plan, kinds=EDIT_KINDS)
    offer_downloads(_DOWNLOADS, partial(plan_file, city, plan))
    html.show(
        "method",
        city=city,
        plan=plan,
        limit="New routes keep to the streets and stops that buses use now, at those buses' "
        "scheduled speeds. Turns and places to turn round need a check on site.",
    )
