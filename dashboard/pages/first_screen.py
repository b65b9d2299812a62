"""The default plan's page, less its controls, in a form that can be kept for the next start."""

import json

from dashboard import html
from dashboard.pages.maps import draw_map
from dashboard.server.kept_screen import Screen
from dashboard.state.workspace import Workspace
from data_pipelines._presentation import wording
from data_pipelines._presentation.deck import TOOLTIP, edits_overlay, shading
from gaea_core import Plan


def first_screen(workspace: Workspace, plan: Plan) -> Screen:
    """Draw what a new visitor sees of a plan."""
    city, layers = workspace.city, dict[str, str]()

    def keep(layer: str, rows_json: bytes) -> str:
        layers[layer] = rows_json.decode()
        return layer

    overlay, shade = edits_overlay(workspace.base, plan), shading(plan, workspace.defaults.view, 0)
    deck, legend = draw_map(workspace, plan, overlay, shade, keep)
    figures = {"plan": plan, "access": plan.before, "outcome": wording.outcome(plan), "usual": ""}
    return Screen(
        style_sheet=html.STYLE_SHEET,
        banner=html.render("banner", city=city, why_not_chicago="") if city.fictional else "",
        title=html.render("title", city=city),
        finding=html.render("finding", finding=wording.finding(plan)),
        figures=html.render("kept_figures", city=city, **figures),
        legend=legend,
        deck=json.loads(deck.to_json()),
        layers=layers,
        tooltip=TOOLTIP,
        map_height_px=workspace.map_height_px,
    )
