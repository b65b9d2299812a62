"""The empty places on a page. It imports nothing slow.

The kept first screen and the live page both fill these. The map is then at one place in both, so
the browser keeps what it has painted.
"""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

# As a picture, since Streamlit takes a tenth of a second to check an emoji.
_ICON = (
    "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 20'>"
    "<text y='17' font-size='17'>%F0%9F%9A%8C</text></svg>"
)


@dataclass(frozen=True)
class Heading:
    """The places at the top of every page."""

    navigation: DeltaGenerator
    notices: DeltaGenerator


@dataclass(frozen=True)
class Frame:
    """The places on the first screen. What is added to a column comes below its other places."""

    banner: DeltaGenerator
    title: DeltaGenerator
    finding: DeltaGenerator
    summary: DeltaGenerator
    controls: DeltaGenerator
    busy: DeltaGenerator
    atlas: DeltaGenerator


def configure_page() -> None:
    """Name the window, and use its whole width."""
    st.set_page_config(page_title="GAEA", page_icon=_ICON, layout="wide")


def plan_page(draw: Callable[[], None]) -> st.Page:
    """Return the page that opens first. An element's identity depends on its page's."""
    return st.Page(draw, title="Bus edits", url_path="bus", default=True)


def make_heading() -> Heading:
    """Make the places at the top."""
    return Heading(
        st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"),
        st.container(key="notices"),
    )


def make_frame() -> Frame:
    """Make the places below the heading. Anything that moved the map would also reset its zoom."""
    banner = st.container(key="banner")
    summary, atlas = st.columns([5, 7], gap="medium")
    return Frame(
        banner=banner,
        title=summary.empty(),
        finding=summary.container(key="finding"),
        summary=summary,
        controls=atlas.container(key="controls"),
        busy=atlas.container(key="working"),
        atlas=atlas,
    )
