"""A proposal's map, on a live page and for the kept first screen."""

from collections.abc import Callable

import pydeck as pdk
import streamlit as st
from pydantic import TypeAdapter
from streamlit import runtime

from dashboard import html
from dashboard.frame import MAIN_MAP, place_map, serve_layer
from dashboard.state.choices import current
from dashboard.state.workspace import Workspace
from data_pipelines._presentation import wording
from data_pipelines._presentation.deck import Overlay, Row, Shading, proposal_map, shading
from gaea_core._planning import Proposal

_ROWS = TypeAdapter(list[Row])  # Several times as quick as the json module.


def show_map(
    workspace: Workspace,
    proposal: Proposal,
    overlay: Overlay,
    *,
    shade: Shading | None = None,
    on_pick: Callable[[str, str], None] | None = None,
    key: str = MAIN_MAP,
) -> None:
    """Draw the map. `on_pick` is given the kind and the name of whatever is clicked."""
    picks = st.session_state.get("picks", 0)
    shade = shade or shading(proposal, current().view, workspace.group_number(current()))

    def pick() -> None:
        for rows in st.session_state[key].selection.objects.values():
            st.session_state["picks"] = picks + 1
            kind, _, name = str(rows[0].get("pick")).partition(":")
            if on_pick is not None:
                on_pick(kind, name)

    def serve(layer: str, rows_json: bytes) -> str | None:
        return serve_layer(key, layer, rows_json) if runtime.exists() else None

    deck, legend = draw_map(workspace, proposal, overlay, shade, serve, picks)
    place_map(key, deck, legend, workspace.map_height_px, pick if on_pick else None)


def draw_map(
    workspace: Workspace,
    proposal: Proposal,
    overlay: Overlay,
    shade: Shading,
    serve: Callable[[str, bytes], str | None],
    picks: int = 0,
) -> tuple[pdk.Deck, str]:
    """Return the deck and its legend's HTML. `serve` may give an address to each large layer."""

    def publish(layer: str, rows: list[Row]) -> list[Row] | str:
        return (serve(layer, _ROWS.dump_json(rows)) if rows else None) or rows

    city = workspace.city
    legend = html.render(
        "legend",
        city=city,
        scale=shade.scale,
        places_label=wording.places_to_draw(proposal.before.measure)[1],
        overlay=overlay,
    )
    return proposal_map(city, workspace.base, proposal, shade, overlay, picks, publish), legend
