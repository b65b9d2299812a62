"""Putting a map on the page. It imports nothing slow."""

import json
from collections.abc import Callable
from types import SimpleNamespace

import streamlit as st
from streamlit import runtime

from dashboard.ready_map import ReadyMap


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

    layers = [dict(layer) for layer in ready.deck["layers"]]
    for layer in layers:
        if isinstance(name := layer["data"], str):
            layer["data"] = _served(f"{key}.{name}", ready.layers[name])
        # Streamlit fades all but a picked object, until its layer is replaced by one of another id.
        if layer["pickable"]:
            layer["id"] += f"-{picks}"
    spec = json.dumps({**ready.deck, "layers": layers}, separators=(",", ":"))
    with st.container(key=f"atlas_{key}"):
        st.pydeck_chart(
            SimpleNamespace(to_json=lambda: spec, _tooltip=ready.tooltip),  # All it asks of a deck.
            height=ready.height_px,
            key=key,
            on_select="ignore" if on_pick is None else pick,
            alt="Map of travel times and proposed changes. The tables give the same figures.",
        )
        st.html(ready.legend)


def _served(place: str, rows_json: str) -> object:
    """Return an address for a layer's rows, which lasts while this visitor's page uses it.

    Streamlit sends a deck whole on each run, and the browser reads it with a slow JSON5 parser. A
    layer with an address is read natively, and only when the address, a hash of it, changes.
    """
    if not runtime.exists():
        return json.loads(rows_json)
    files = runtime.get_instance().media_file_mgr
    # Relative, so that it holds behind a proxy too.
    return "." + files.add(rows_json.encode(), "application/json", place)
