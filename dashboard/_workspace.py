"""The open city, shared by all visitors, and the parts that its pages have in common."""

import mimetypes
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import _html as html
from dashboard._ahead import WorkAhead
from dashboard._map import Overlay, View, proposal_map, shading
from dashboard._map_base import MapBase, prepare_map
from data_pipelines import StoredCity, open_city
from gaea_core import Planner, Question
from gaea_core._planning.plan import Proposal

_OBJECTIVES = {
    "equity": "Worst-off group first",
    "efficiency": "Most time saved",
    "gini": "Shorter, more equal trips",
    "parity": "Groups level",
}
_METHODS = {"search": "Search", "gaea": "GAEA (the paper's)", "geci": "GECI (its baseline)"}
_MAP_HEIGHT_PX, _BANNER_HEIGHT_PX = 710, 80
_PROGRESS_EVERY_S = 0.5


@dataclass(frozen=True, eq=False)
class Workspace:
    """A city, with what is prepared for it once."""

    city: StoredCity
    planner: Planner
    base: MapBase
    why_not_chicago: str
    ahead: WorkAhead = field(default_factory=WorkAhead)


@dataclass(frozen=True)
class Choices:
    """What the choosers above the map are set to."""

    question: Question
    objective: str
    method: str


@dataclass(frozen=True)
class Frame:
    """The places on the first screen."""

    finding: DeltaGenerator
    summary: DeltaGenerator
    atlas: DeltaGenerator


@st.cache_resource(show_spinner="Opening the city...")
def open_workspace(folder: Path, why_not_chicago: str) -> Workspace:
    """Open a built city."""
    city = open_city(folder)
    return Workspace(city, Planner(city), prepare_map(city, _map_height_px(city)), why_not_chicago)


def lay_out(workspace: Workspace) -> tuple[Frame, Choices]:
    """Draw the banner, the title and the choosers."""
    city = workspace.city
    if city.fictional:
        html.show("banner", city=city, why_not_chicago=workspace.why_not_chicago)
    summary, atlas = st.columns([5, 8], gap="medium")
    with summary:
        html.show("title", city=city)
    choosers = {
        "Destinations": {name: places.title for name, places in city.destinations.items()},
        "Compare by": {name: grouping.title for name, grouping in city.groupings.items()},
        "Objective": _OBJECTIVES,
        "Method": _METHODS,
    }
    destinations, groups, objective, method = (
        column.selectbox(
            label, titles, format_func=titles.__getitem__, key=label, persist_state="session"
        )
        for column, (label, titles) in zip(
            atlas.columns(4, gap="xsmall"), choosers.items(), strict=True
        )
    )
    question = workspace.planner.ask(destinations=destinations, groups=groups)
    return Frame(summary.container(key="finding"), summary, atlas), Choices(
        question, objective, method
    )


@contextmanager
def working(where: DeltaGenerator, message: str) -> Iterator[Callable[[float], None]]:
    """Show a message, and then a bar, if the work takes long enough to notice."""
    # In a container of its own: a message that moved the map would also reset its zoom.
    with where.container(key="working"), st.spinner(message):
        bar, shown_at = st.empty(), time.monotonic()

        def progress(done: float) -> None:
            nonlocal shown_at
            if time.monotonic() - shown_at > _PROGRESS_EVERY_S:
                bar.progress(min(done, 1.0))
                shown_at = time.monotonic()

        try:
            yield progress
        finally:
            bar.empty()


def show_results(
    workspace: Workspace,
    frame: Frame,
    proposal: Proposal,
    overlay: Overlay,
    *,
    finding: str,
    outcome: str,
) -> None:
    """Fill the first screen with the finding, the figures and the map."""
    city = workspace.city
    with frame.finding:
        html.show("finding", finding=finding)
    with frame.summary:
        html.show("groups", plan=proposal, outcome=outcome)
        html.show("basis", city=city, question=proposal.before.question)
    with frame.atlas:
        _show_map(workspace, proposal, overlay)


def offer_downloads(descriptions: Mapping[str, str], content: Callable[[str], bytes]) -> None:
    """Draw a button for each file. Its content takes time, so is made only on a click."""
    st.subheader("Downloads", anchor=False)
    for column, (name, description) in zip(st.columns(5), descriptions.items(), strict=False):
        column.download_button(
            name,
            partial(content, name),
            file_name=name,
            mime=mimetypes.guess_type(name)[0],
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )
        column.caption(description)


def _map_height_px(city: StoredCity) -> int:
    return _MAP_HEIGHT_PX - _BANNER_HEIGHT_PX * city.fictional


def _show_map(workspace: Workspace, proposal: Proposal, overlay: Overlay) -> None:
    city, question = workspace.city, proposal.before.question
    with st.container(horizontal=True, vertical_alignment="center", key="views"):
        view = View(
            st.segmented_control(
                "Map",
                list(View),
                default=View.WITH_PLAN,
                required=True,
                label_visibility="collapsed",
            )
        )
        group = 0
        if view is View.RESIDENTS:
            names = [each.name for each in city.groupings[question.groups].groups]
            group = names.index(
                st.selectbox("Group", names, width=200, label_visibility="collapsed")
            )
    shade, shown = (
        shading(city, proposal, view, group),
        Overlay() if view is View.TODAY else overlay,
    )
    with st.container(key="atlas"):
        st.pydeck_chart(
            proposal_map(city, workspace.base, proposal, shade, shown),
            height=_map_height_px(city),
            key="map",
            alt="Map of travel times and proposed changes. The tables give the same figures.",
        )
        places = city.destinations[question.destinations]
        html.show("legend", city=city, scale=shade.scale, places=places, overlay=shown)
