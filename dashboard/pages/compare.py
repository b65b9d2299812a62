"""Compare: two plans or proposed timetables, side by side in figures and on the map."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard import html
from dashboard.map_element import show_map
from dashboard.pages.layout import show_banner, working
from dashboard.pages.maps import draw_map
from dashboard.state.choices import bound, choose, current
from dashboard.state.plan_editor import more_buses_alone, open_editor
from dashboard.state.saved_plans import (
    MORE_BUSES,
    WORKING_PLAN,
    delete_plan,
    free_name,
    save_plan,
    saved_plan,
    saved_plans,
    work_on,
)
from dashboard.state.workspace import Workspace
from data_pipelines._plans import parse_plan, score_feed_file
from data_pipelines._presentation import wording
from data_pipelines._presentation.deck import Overlay, edits_overlay, gain_shading
from data_pipelines._support import write_file
from data_pipelines.exports import plan_file
from gaea_core import GaeaError, Plan
from gaea_core._workbench import FeedProposal

_FEEDS = "feeds"
_Shown = tuple[Plan | FeedProposal, list[str]]  # With what a reader must know about it.


def show_compare_page(workspace: Workspace, go_to_plan_page: Callable[[], None]) -> None:
    """Draw the page."""
    show_banner(workspace)
    with st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    ):
        html.show("compare_title", city=workspace.city)
        uploader = st.popover(
            "Load a plan or a proposed timetable", icon=":material/upload:", key="load"
        )
    with uploader:
        _show_uploader(workspace)
    choices, saved = current(), saved_plans(workspace)
    names = [*dict.fromkeys([WORKING_PLAN, MORE_BUSES, *saved, *_feeds()])]
    chosen = {
        "left": choices.left if choices.left in names else MORE_BUSES,
        "right": choices.right if choices.right in names else WORKING_PLAN,
    }
    for column, (side, name) in zip(st.columns(2, gap="large"), chosen.items(), strict=True):
        with column, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            st.selectbox(f"On the {side}", names, **bound(side, name, names))
            _show_actions(workspace, side, name or "", name in saved, go_to_plan_page)
    shown = [_shown(workspace, name or "") for name in chosen.values()]
    html.show("comparison", names=[*chosen.values()], proposals=[proposal for proposal, _ in shown])
    with_losses = any(proposal.benefit.people_worse_off for proposal, _ in shown)
    for column, side, each in zip(st.columns(2, gap="large"), chosen, shown, strict=True):
        with column:
            _show_side(workspace, side, *each, with_losses)


def _feeds() -> dict[str, _Shown]:
    feeds: dict[str, _Shown] = st.session_state.setdefault(_FEEDS, {})
    return feeds


def _shown(workspace: Workspace, name: str) -> _Shown:
    if name in _feeds():
        return _feeds()[name]
    with working("Scoring the plan...") as progress:
        if name == WORKING_PLAN:
            return open_editor(workspace, progress).plan, []
        if name == MORE_BUSES:
            return more_buses_alone(open_editor(workspace, progress)), []
        loaded = saved_plan(workspace, name)
    differences = [f"{each} Its figures are worked out afresh." for each in loaded.differences]
    return loaded.plan, [*differences, *loaded.corrections]


def _show_actions(
    workspace: Workspace, side: str, name: str, is_saved: bool, go: Callable[[], None]
) -> None:
    def delete() -> None:
        try:
            if _feeds().pop(name, None) is None:
                delete_plan(workspace, name)
        except GaeaError as error:
            st.toast(html.plain(str(error)))

    if is_saved and st.button("Work on it", key=f"open_{side}"):
        work_on(workspace, saved_plan(workspace, name))
        go()
    if is_saved or name in _feeds():
        with st.popover("Delete", key=f"deleting_{side}_{name}"):
            st.button("Delete it for good", key=f"forget_{side}", on_click=delete)


def _show_side(
    workspace: Workspace,
    side: str,
    proposal: Plan | FeedProposal,
    notes: list[str],
    with_losses: bool,
) -> None:
    city = workspace.city
    shade = gain_shading(proposal.before, proposal.after, with_losses=with_losses)
    overlay = edits_overlay(workspace.base, proposal) if isinstance(proposal, Plan) else Overlay()
    show_map(draw_map(workspace, proposal, overlay, shade), key=f"map_{side}")
    for note in notes if isinstance(proposal, Plan) else ():
        html.show("problem", message=note)
    if isinstance(proposal, FeedProposal):
        html.show("finding", finding=wording.feed_finding(proposal))
        outcome = f"{wording.who_gains(proposal)} {wording.who_loses(proposal)}"
        html.show(
            "groups",
            plan=proposal,
            outcome=outcome,
            usual=" ".join([wording.feed_basis(proposal), *proposal.after.notices, *notes]),
        )
    else:
        html.show("finding", finding=wording.finding(proposal))
        html.show("groups", plan=proposal, outcome=wording.outcome(proposal), usual="")
        html.show("edit_names", plan=proposal)
        st.download_button(
            "plan.json",
            partial(plan_file, city, proposal, "plan.json"),
            "plan.json",
            "application/json",
            key=f"save_{side}",
            on_click="ignore",
            icon=":material/download:",
        )
    html.show("basis", city=city, access=proposal.before)


def _show_uploader(workspace: Workspace) -> None:
    # A new key empties the uploader, so that a file is taken once.
    uploads = st.session_state.setdefault("uploads", 0)
    file = st.file_uploader(
        "A plan.json, or a whole GTFS feed as a zip file", ["json", "zip"], key=f"upload_{uploads}"
    )
    st.caption(
        "A feed is scored on the destinations, groups and assumptions of the Bus edits page."
    )
    if file is None:
        return
    try:
        with st.spinner("Reading and scoring it..."):
            _take(workspace, Path(file.name).name, file.getvalue())
    except GaeaError as error:
        html.show("problem", message=str(error))
        return
    st.session_state["uploads"] = uploads + 1
    st.rerun()


def _take(workspace: Workspace, name: str, content: bytes) -> None:
    city, planner, choices = workspace.city, workspace.planner, current()
    if name.lower().endswith(".json"):
        parse_plan(city, name, content, planner)
        save_plan(workspace, name, content)
        return
    with tempfile.TemporaryDirectory() as folder:
        write_file(path := Path(folder, name), content)
        scored = score_feed_file(
            city, planner, path, workspace.question(choices), workspace.costs(choices)
        )
    name = free_name(name, [WORKING_PLAN, MORE_BUSES, *saved_plans(workspace), *_feeds()])
    _feeds()[name] = scored
    choose(left=name)
