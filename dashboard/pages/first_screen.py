"""The default plan's page, less its controls, in a form that can be kept for the next start."""

from dashboard import html
from dashboard.pages.maps import plan_map
from dashboard.server.kept_screen import Screen
from dashboard.state.workspace import Workspace
from data_pipelines._presentation import wording
from gaea_core import Plan


def first_screen(workspace: Workspace, plan: Plan) -> Screen:
    """Draw what a new visitor sees of a plan."""
    city = workspace.city
    figures = {"plan": plan, "access": plan.before, "outcome": wording.outcome(plan), "usual": ""}
    return Screen(
        style_sheet=html.STYLE_SHEET,
        banner=html.render("banner", city=city, why_not_chicago="") if city.fictional else "",
        title=html.render("title", city=city),
        finding=html.render("finding", finding=wording.finding(plan)),
        figures=html.render("kept_figures", city=city, **figures),
        map=plan_map(workspace, workspace.defaults, plan),
    )
