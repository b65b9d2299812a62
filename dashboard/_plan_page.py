"""Bus edits: choose a question and a budget, look into the plan, change it, and take it away."""

from functools import partial

import streamlit as st

from dashboard import _html as html
from dashboard._analysis import show_analysis
from dashboard._choices import Panel, View, bound, choose, current
from dashboard._desk import Desk, open_desk
from dashboard._layout import lay_out, offer_downloads, show_map, show_method, working
from dashboard._map import Overlay
from dashboard._overlays import edits_overlay
from dashboard._panels.changes import is_drawing, pick_stop, show_changes
from dashboard._panels.edits import show_edits
from dashboard._panels.places import show_places
from dashboard._shelf import show_keep_plan
from dashboard._workspace import Workspace
from data_pipelines._settings import first_use_note
from data_pipelines.exports import plan_file
from gaea_core import _wording

_DOWNLOADS = {
    "report.html": "A report for the board; print it to PDF",
    "plan.xlsx": "Every table, for Excel",
    "plan.gpkg": "Edits, stops and zones, for a GIS",
    "shapefiles.zip": "The same layers as shapefiles",
    "plan.json": "The whole plan, to load again later",
    "gtfs.zip": "The whole timetable with the edits applied",
    "edits.geojson": "The edits as lines",
    "edits.csv": "The edits as a table",
    "zones.csv": "Minutes before and after, by zone",
}


def show_plan_page(workspace: Workspace) -> None:
    """Draw the page."""
    city, frame = workspace.city, lay_out(workspace, with_limits=True)
    with frame.summary:
        budget_row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
        with budget_row:
            _show_slider(workspace)
        st.segmented_control(
            "Show",
            list(Panel),
            required=True,
            label_visibility="collapsed",
            width="stretch",
            **bound("panel"),
        )
    with working(f"Searching for the best edits{first_use_note()}...", frame.busy) as progress:
        desk = open_desk(workspace, progress)
    plan, choices = desk.plan, current()
    with frame.finding:
        html.show("finding", finding=_wording.finding(city, plan))
    with budget_row:
        show_keep_plan(desk)
    with frame.summary, st.container(key=f"panel_{Panel(choices.panel).name}"):
        if plan.budget_usd > round(choices.budget * 1e6, 2):
            cost = plan.service.money(plan.budget_usd)
            html.show(
                "problem", message=f"The edits that you kept cost {cost}, which is over the budget."
            )
        panels = {
            Panel.RESULTS: _show_results,
            Panel.EDITS: show_edits,
            Panel.PLACES: show_places,
            Panel.CHANGES: show_changes,
        }
        focus = panels[choices.panel](desk)
    with frame.atlas:
        shows_edits = choices.view != View.TODAY
        overlay = (
            edits_overlay(workspace.base, plan, is_faint=bool(focus.lines))
            if shows_edits
            else Overlay()
        )
        show_map(
            workspace,
            plan,
            (overlay + focus).zoomed(choices.zoom),
            shade=focus.shade,
            on_pick=partial(_pick, workspace),
        )
    show_analysis(desk)
    offer_downloads(_DOWNLOADS, partial(plan_file, city, plan, screening_points=choices.screening))
    show_method(workspace, plan, _wording.EDITS_LIMIT)
    desk.work_ahead()


def _show_slider(workspace: Workspace) -> None:
    _, step, *_, most = workspace.budgets_millions
    if current().budget > most:
        choose(budget=most)
    st.slider(
        "Most to move, a year" if current().neutral else "Budget a year",
        min_value=0.0,
        max_value=float(most),
        step=float(step),
        format=f"{workspace.city.costs.currency}%gM",
        **bound("budget", float(current().budget)),
    )


def _show_results(desk: Desk) -> Overlay:
    city, plan = desk.workspace.city, desk.plan
    html.show(
        "groups",
        plan=plan,
        outcome=_wording.outcome(plan),
        usual=_wording.against_the_usual(city, plan),
    )
    html.show("basis", city=city, question=plan.before.question)
    return Overlay()


def _pick(workspace: Workspace, kind: str, name: str) -> None:
    if current().panel == Panel.CHANGES and is_drawing():
        if kind == "stop":
            pick_stop(name)
    elif kind == "edit":
        choose(panel=Panel.EDITS, edit=name)
    elif kind == "zone" and name in workspace.city.zones.id:
        choose(panel=Panel.PLACES, zone=name)
