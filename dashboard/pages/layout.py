"""The first screen, and the parts that the pages have in common."""

import mimetypes
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import html
from dashboard.frame import Frame, make_frame
from dashboard.pages.controls import show_assumptions, show_choosers, show_limits
from dashboard.state.choices import bound, current
from dashboard.state.workspace import Workspace
from data_pipelines._presentation import View
from gaea_core._planning import Proposal
from gaea_core._support import Progress

_PROGRESS_EVERY_S = 0.5
_DOWNLOADS_IN_A_ROW = 5


def show_banner(workspace: Workspace) -> None:
    """Say so if the city is made up."""
    if workspace.city.fictional:
        html.show("banner", city=workspace.city, why_not_chicago=workspace.why_not_chicago)


def lay_out(workspace: Workspace, *, with_limits: bool) -> Frame:
    """Draw the title and every control that does not depend on the answer."""
    city, choices = workspace.city, current()
    measure = workspace.measure(workspace.subject(choices))
    views = {
        view: html.plain(measure.words.gain_title) if view == View.SAVED else view for view in View
    }
    frame = make_frame()
    with frame.banner:
        show_banner(workspace)
    with frame.title:
        html.show("title", city=city)
    with frame.controls:
        show_choosers(workspace)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="views"):
            st.segmented_control(
                "Map",
                views,
                format_func=views.__getitem__,
                required=True,
                label_visibility="collapsed",
                **bound("view"),
            )
            with st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
                show_assumptions(workspace)
                if with_limits:
                    show_limits(workspace)
        with st.container(key="group"):
            if choices.view == View.RESIDENTS:
                names = [each.name for each in measure.groups]
                chosen = bound("group", names[workspace.group_number(choices)], names)
                st.selectbox("Group", names, width=190, label_visibility="collapsed", **chosen)
    return frame


@contextmanager
def working(message: str, where: DeltaGenerator | None = None) -> Iterator[Progress]:
    """Show a message, and then a bar, if the work takes long enough to notice."""
    with where or st.container(), st.spinner(message):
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


def offer_downloads(descriptions: Mapping[str, str], content: Callable[[str], bytes]) -> None:
    """Draw a button for each file. Its content takes time, so is made only on a click."""
    html.show("heading", text="Downloads")
    for number, (name, description) in enumerate(descriptions.items()):
        if number % _DOWNLOADS_IN_A_ROW == 0:
            columns = st.columns(_DOWNLOADS_IN_A_ROW)
        column = columns[number % _DOWNLOADS_IN_A_ROW]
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


def show_method(workspace: Workspace, proposal: Proposal, limit: str) -> None:
    """Draw the foot of a page."""
    html.show("method", city=workspace.city, plan=proposal, limit=limit)
    html.show("build_report", city=workspace.city)
