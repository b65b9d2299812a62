"""What the browser shows until the city is open."""

from html import escape

import streamlit as st

from dashboard.server.opening import Opening

_UPDATE_EVERY_S = 0.5
_STYLE = "margin-top: 30vh; text-align: center; font-size: 1.2rem"


def wait_for(opening: Opening) -> None:
    """Show each stage of the opening, and return as soon as the city is open."""
    place = st.empty()  # Made on every run, since a map that moved would lose its zoom.
    if opening.is_open.is_set():
        return
    st.set_page_config(page_title="GAEA", layout="wide")
    while not opening.is_open.is_set():
        stage = escape(opening.stage)
        place.html(f'<p role="status" style="{_STYLE}"><b>GAEA</b><br>{stage}...</p>')
        opening.is_open.wait(_UPDATE_EVERY_S)
    place.empty()
