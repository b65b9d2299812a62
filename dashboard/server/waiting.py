"""What the browser shows, and gets ready, until the city is open."""

import json
import threading
from pathlib import Path
from urllib.parse import urlsplit

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.frame import (
    configure_page,
    make_frame,
    make_heading,
    plan_page,
)
from dashboard.map_element import show_map
from dashboard.server.kept_screen import Screen
from dashboard.server.opening import Opening

# Streamlit fetches an element's code only on meeting it, and the map's is 3 MB.
_FIRST_SCREEN = ("DeckGlJsonChart", "Selectbox", "Slider", "ButtonGroup", "PageLink")
_LOOK_EVERY_S = 0.5


def wait_for(opening: Opening) -> bool:
    """Show the kept first screen or else each stage, and return whether the page may be drawn."""
    place = st.empty()  # On every run, since moving what follows would reset the map.
    screen = opening.screen if _wants_the_defaults() else None
    if (opening.has_plan if screen else opening.is_open).is_set():
        return True
    configure_page()
    if screen is None:
        box = place.container()
        stage = box.empty()
        box.html(_fetching_ahead(), unsafe_allow_javascript=True)
        is_open = _wait(opening, opening.is_open, stage)
        if is_open:
            place.empty()
        return is_open
    if _wait(opening, opening.may_draw, place):
        st.html(screen.style_sheet)
        stage = make_heading().navigation.empty()
        st.navigation(
            [plan_page(lambda: _stand_in(opening, screen, stage))], position="hidden"
        ).run()
    return False


def _wants_the_defaults() -> bool:
    return not st.query_params and urlsplit(st.context.url or "").path in {"", "/"}


def _wait(opening: Opening, step: threading.Event, stage: DeltaGenerator) -> bool:
    while not step.is_set():
        stage.text(str(opening.error or f"{opening.stage}..."))
        if opening.error:
            return False
        step.wait(_LOOK_EVERY_S)
    return True


def _stand_in(opening: Opening, screen: Screen, stage: DeltaGenerator) -> None:
    frame = make_frame()
    if screen.banner:
        frame.banner.html(screen.banner)
    frame.controls.html('<p class="opening">The controls follow in a moment.</p>')
    frame.title.html(screen.title)
    frame.finding.html(screen.finding)
    frame.summary.html(screen.figures)
    with frame.atlas:
        show_map(screen.map, on_pick=lambda *_: None)
    opening.is_drawn.set()
    if _wait(opening, opening.has_plan, stage):
        st.rerun()


def _fetching_ahead() -> str:
    scripts = Path(st.__file__).parent / "static" / "static" / "js"
    names = [path.name for element in _FIRST_SCREEN for path in scripts.glob(f"{element}.*.js")]
    return (
        f"<script>for (const name of {json.dumps(names)}) "
        "import(new URL(`static/js/${name}`, document.baseURI)).catch(() => {});"
        "document.createElement('canvas').getContext('webgl2');</script>"
    )
