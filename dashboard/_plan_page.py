"""The page: choose a question and a budget, see the plan, take its files."""

import mimetypes
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard import _html as html
from dashboard._map import EDIT_COLOURS, View, plan_map, shading
from dashboard._map_base import MapBase, prepare_map
from data_pipelines import StoredCity, open_city
from data_pipelines.exports import plan_file
from gaea_core import GaeaError, Plan, Planner

_OBJECTIVES = {"equity": "Help the worst-off group", "efficiency": "Save everyone the most time"}
_DOWNLOADS = {
    "edits.geojson": "The edits as lines, for a GIS",
    "edits.csv": "The edits, for a spreadsheet",
    "zones.csv": "Minutes before and after, by zone",
    "gtfs.zip": "The whole timetable with the edits applied",
    "plan.json": "The question, the results and every added trip",
}
_MAP_HEIGHT_PX, _BANNER_HEIGHT_PX = 740, 80


def show_plan_page(city_folder: Path, why_not_chicago: str) -> None:
    """Draw the page. A problem that the user can fix is shown as its message."""
    st.set_page_config(page_title="GAEA", page_icon="\N{BUS}", layout="wide")
    html.apply_styles()
    try:
        _show(*_open(city_folder), why_not_chicago)
    except GaeaError as error:
        html.show("problem", message=str(error))


@st.cache_resource(show_spinner="Opening the city...")
def _open(folder: Path) -> tuple[StoredCity, Planner, MapBase]:
    city = open_city(folder)
    return city, Planner(city), prepare_map(city, _map_height_px(city))


def _map_height_px(city: StoredCity) -> int:
    return _MAP_HEIGHT_PX - _BANNER_HEIGHT_PX * city.fictional


def _show(city: StoredCity, planner: Planner, base: MapBase, why_not_chicago: str) -> None:
    if city.fictional:
        html.show("banner", city=city, why_not_chicago=why_not_chicago)
    summary, atlas = st.columns([5, 8], gap="medium")
    with summary:
        html.show("title", city=city)
        finding = st.container(key="finding")
        budget_millions = st.slider("Budget a year", 0, 50, 10, format="$%dM", key="budget")
    with atlas:
        destinations, groups, objective = _choose(city)
    question = planner.ask(destinations=destinations, groups=groups)
    # In a container of its own: a spinner that moved the map would also reset its zoom.
    with atlas.container(key="working"), st.spinner("Searching for the best edits..."):
        plan = planner.propose(question, budget_usd=budget_millions * 1e6, objective=objective)

    with finding:
        html.show("finding", city=city, plan=plan)
    with summary:
        html.show("groups", city=city, plan=plan)
        html.show("basis", city=city, question=question)
    with atlas:
        _show_map(city, base, plan)
    html.show("edits", plan=plan, colours=EDIT_COLOURS)
    _offer_downloads(city, plan)
    html.show("method", city=city, plan=plan)


def _choose(city: StoredCity) -> tuple[str, str, str]:
    choosers = {
        "Destinations": {name: places.title for name, places in city.destinations.items()},
        "Compare by": {name: grouping.title for name, grouping in city.groupings.items()},
        "Objective": _OBJECTIVES,
    }
    destinations, groups, objective = (
        column.selectbox(label, titles, format_func=titles.__getitem__, key=label)
        for column, (label, titles) in zip(st.columns(3), choosers.items(), strict=True)
    )
    return destinations, groups, objective


def _show_map(city: StoredCity, base: MapBase, plan: Plan) -> None:
    question = plan.before.question
    with st.container(horizontal=True, vertical_alignment="center"):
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
            chosen = st.selectbox("Group", names, width=200, label_visibility="collapsed")
            group = names.index(chosen)
    shade, with_edits = shading(city, plan, view, group), view is not View.TODAY
    with st.container(key="atlas"):
        st.pydeck_chart(
            plan_map(city, base, plan, shade, with_edits=with_edits),
            height=_map_height_px(city),
            key="map",
            alt="Map of travel times and proposed bus edits. The tables give the same figures.",
        )
        kinds = {edit.kind for edit in plan.edits if with_edits}
        html.show(
            "legend",
            city=city,
            scale=shade.scale,
            places=city.destinations[question.destinations],
            edit_colours={kind: colour for kind, colour in EDIT_COLOURS.items() if kind in kinds},
        )


def _offer_downloads(city: StoredCity, plan: Plan) -> None:
    st.subheader("Downloads", anchor=False)
    for column, (name, description) in zip(
        st.columns(len(_DOWNLOADS)), _DOWNLOADS.items(), strict=True
    ):
        column.download_button(
            name,
            partial(plan_file, city, plan, name),  # Made when clicked: the feed takes seconds.
            file_name=name,
            mime=mimetypes.guess_type(name)[0],
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )
        column.caption(description)
