"""Choosing among cities, keeping an uploaded one, and deleting a kept one."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from dashboard import html
from dashboard.state.own_city import (
    keep_uploaded,
    open_kept,
    own_workspace,
    switch_to,
    uploaded_workspace,
)
from dashboard.state.workspace import Workspace
from data_pipelines._cities import LONGEST_CITY_NAME, KeptCity, delete_city, kept_cities, kept_city
from data_pipelines._presentation import wording
from gaea_core import GaeaError, SettingError

_CHOOSER = "city_chooser"
# The chooser's options. That of a kept city ends with its name.
_SERVED = "served"
_UPLOADED = "uploaded"
_KEPT = "kept:"


def show_city_chooser(served: Workspace) -> None:
    """Draw the chooser, if there is any choice, and the button that keeps an uploaded city."""
    own = own_workspace()
    uploaded = uploaded_workspace()
    titles = {_SERVED: served.kept.name if served.kept else wording.city_label(served.city)}
    titles |= {_KEPT + kept.name: kept.name for kept in kept_cities() if kept != served.kept}
    if uploaded:
        titles[_UPLOADED] = f"{uploaded.city.name} (not kept)"
    if len(titles) < 2:
        return
    now = _option_for(own)
    st.session_state[_CHOOSER] = now if now in titles else _SERVED
    with st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        if uploaded and own is uploaded:
            _show_keep(uploaded)
        st.selectbox(
            "City",
            titles,
            format_func=titles.__getitem__,
            key=_CHOOSER,
            on_change=partial(_telling_problems, _choose),
            label_visibility="collapsed",
            width=230,
        )


def show_kept_cities(served: Workspace) -> None:
    """List the kept cities, each with a button that deletes it."""
    if not (cities := kept_cities()):
        return
    with st.expander(f"Cities kept on this computer ({len(cities)})"):
        for kept in cities:
            is_served = kept == served.kept
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                html.show("kept_city", name=kept.name, is_served=is_served)
                with st.popover("Delete", key=f"deleting_{kept.home.name}", disabled=is_served):
                    st.caption("Its named plans go with it. The files that you uploaded stay.")
                    st.button(
                        "Delete it for good",
                        key=f"delete_{kept.home.name}",
                        on_click=partial(_telling_problems, partial(_delete, kept)),
                    )


def _option_for(own: Workspace | None) -> str:
    if own is None:
        return _SERVED
    return _KEPT + own.kept.name if own.kept else _UPLOADED


def _show_keep(uploaded: Workspace) -> None:
    def keep() -> None:
        kept = keep_uploaded(st.session_state["city_name"])
        st.toast(f"Kept as “{html.plain(kept.name)}”, with its named plans.")

    with st.popover("Keep this city", key="keep_city"), st.form("naming_city", border=False):
        name = uploaded.city.name[:LONGEST_CITY_NAME]
        st.text_input("Keep it as", name, key="city_name", max_chars=LONGEST_CITY_NAME)
        st.caption("Anyone who opens this dashboard on this computer can then see it.")
        st.form_submit_button(
            "Keep on this computer", type="primary", on_click=partial(_telling_problems, keep)
        )


def _choose() -> None:
    chosen = st.session_state.get(_CHOOSER) or _SERVED
    if not chosen.startswith(_KEPT):
        switch_to(uploaded_workspace() if chosen == _UPLOADED else None)
    elif kept := kept_city(chosen.removeprefix(_KEPT)):
        switch_to(open_kept(kept))
    else:
        raise SettingError("That city has been deleted.")


def _delete(kept: KeptCity) -> None:
    if (own := own_workspace()) and own.kept == kept:
        own.background.stop()
        switch_to(None)
    # Since the list was drawn, another city may have been kept under the same name.
    if kept == kept_city(kept.name):
        delete_city(kept)


def _telling_problems(act: Callable[[], None]) -> None:
    try:
        act()
    except GaeaError as error:
        st.toast(html.plain(str(error)), icon=":material/error:", duration="long")
