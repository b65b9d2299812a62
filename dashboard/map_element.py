"""Putting a map on the page."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass

import pydeck as pdk
import streamlit as st

from dashboard.layer_data import LayerData


@dataclass(frozen=True, kw_only=True)
class ReadyMap:
    """A map that is ready to send. Visitors share it, so nothing in it may be changed."""

    deck: pdk.Deck
    layer_data: list[LayerData]  # What the deck's addresses lead to.
    legend_html: str
    height_px: int


def show_map(
    ready: ReadyMap, *, on_pick: Callable[[str, str], None] | None = None, key: str = "map"
) -> None:
    """Put a map on the page. `on_pick` is given the kind and the name of whatever is clicked."""
    picks = st.session_state.get("picks", 0)

    def pick() -> None:
        for rows in st.session_state[key].selection.objects.values():
            st.session_state["picks"] = picks + 1
            kind, _, name = str(rows[0].get("pick")).partition(":")
            if on_pick is not None:
                on_pick(kind, name)

    # The browser fetches the layers after this run, so the session keeps them served.
    st.session_state[f"{key}_layer_data"] = ready.layer_data
    with st.container(key=f"atlas_{key}"):
        st.pydeck_chart(
            _without_selection(ready.deck, picks),
            height=ready.height_px,
            key=key,
            on_select="ignore" if on_pick is None else pick,
            alt="Map of travel times and proposed changes. The tables give the same figures.",
        )
        st.html(ready.legend_html)


def _without_selection(deck: pdk.Deck, picks: int) -> pdk.Deck:
    """Return a copy whose clickable layers have new ids after each pick.

    Streamlit fades everything but the picked object, until its layer's id changes.
    """
    renamed = copy(deck)
    renamed.layers = [copy(layer) for layer in deck.layers]
    for layer in renamed.layers:
        if layer.pickable:
            layer.id = f"{layer.id}-{picks}"
    return renamed
