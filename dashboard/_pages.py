"""The pages, and the links between them."""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard import _html as html
from dashboard._plan_page import show_plan_page
from dashboard._sites_page import show_sites_page
from dashboard._workspace import open_workspace
from gaea_core import GaeaError


def show_dashboard(city_folder: Path, why_not_chicago: str) -> None:
    """Draw the page that was asked for. A problem that the user can fix is shown as its message."""
    st.set_page_config(page_title="GAEA", page_icon="\N{BUS}", layout="wide")
    html.apply_styles()
    workspace = partial(open_workspace, city_folder, why_not_chicago)
    pages = [
        st.Page(
            lambda: show_plan_page(workspace()), title="Bus edits", url_path="bus", default=True
        ),
        st.Page(lambda: show_sites_page(workspace()), title="New places", url_path="places"),
        st.Page(_show_paper_page, title="Paper", url_path="paper"),
    ]
    current = st.navigation(pages, position="hidden")
    with st.container(key="navigation", horizontal=True, gap="xsmall"):
        for page in pages:
            st.page_link(page)
    try:
        current.run()
    except GaeaError as error:
        html.show("problem", message=str(error))


def _show_paper_page() -> None:
    from dashboard._paper_page import show_paper_page  # Its libraries would slow the first map.

    show_paper_page()
