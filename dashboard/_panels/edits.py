"""Why this edit? The list of edits, and one of them in full."""

from functools import partial

import streamlit as st

from dashboard import _html as html
from dashboard._choices import bound, choose, current
from dashboard._desk import Desk, show_undo
from dashboard._map import Overlay, saved_shading
from dashboard._overlays import edit_in_focus
from gaea_core import Benefit, Edit, _wording
from gaea_core._edits.kinds import minutes_text
from gaea_core._workbench.by_area import area_figures, zones_as_areas

_MOST_ZONES_LISTED = 40


def show_edits(desk: Desk) -> Overlay:
    """Draw the panel."""
    for number, edit, benefit in desk.plan.numbered_edits:
        if edit.fingerprint == current().edit:
            return _show_edit(desk, number, edit, benefit)
    st.caption(
        "Pick an edit, here or on the map." if desk.plan.edits else "This plan has no edits."
    )
    with st.container(key="edit_list", gap="xxsmall"):
        for number, edit, _ in desk.plan.numbered_edits:
            st.button(
                f"**{number}**&ensp;{html.plain(edit.name)}" + " (kept)" * desk.draft.keeps(edit),
                key=f"pick_{number}",
                width="stretch",
                wrap=True,
                on_click=partial(choose, edit=edit.fingerprint),
            )
    show_undo("edits")
    return Overlay()


def headway_label(edit: Edit) -> str:
    """Name one version of an edit among its others."""
    buses = _wording.counted(abs(edit.buses), "bus", "buses")
    return (
        f"Every {minutes_text(edit.headway_min)} min: {buses}{' freed' * edit.takes_service_away}"
    )


def _show_edit(desk: Desk, number: int, edit: Edit, benefit: Benefit) -> Overlay:
    city, draft, effect = desk.workspace.city, desk.draft, desk.contribution(edit)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.button("All edits", icon=":material/arrow_back:", on_click=partial(choose, edit=None))
        show_undo("edit")
        st.toggle("Zoom to it", **bound("zoom"))
    html.show(
        "edit",
        city=city,
        service=desk.plan.service,
        edit=edit,
        number=number,
        is_kept=draft.keeps(edit),
    )
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        _show_headways(desk, edit)
        if draft.keeps(edit):
            st.button(
                "Release",
                help="Let the search drop it again.",
                on_click=partial(desk.change, draft.without(edit)),
            )
        else:
            st.button(
                "Keep",
                help="Hold it, and plan the rest around it.",
                on_click=partial(desk.change, draft.keeping(edit)),
            )
        st.button(
            "Rule out",
            help="Plan again without it, or anything like it.",
            on_click=partial(desk.change, draft.ruling_out(edit), edit=None),
        )
    html.show("contribution", effect=effect, benefit=benefit, is_in_plan=True)

    zones = area_figures(city, effect.today, effect.alone, zones_as_areas(city))
    changed = [zone for zone in zones if abs(zone.saved_min) >= 0.05]
    changed.sort(key=lambda zone: -abs(zone.saved_min))
    html.show(
        "edit_details",
        city=city,
        edit=edit,
        plan=desk.plan,
        changed=len(changed),
        figures=changed[:_MOST_ZONES_LISTED],
    )
    shade = saved_shading(city, effect.today, effect.alone, f"Minutes saved by edit {number} alone")
    return edit_in_focus(city, desk.workspace.base, edit, shade)


def _show_headways(desk: Desk, edit: Edit) -> None:
    request = desk.request
    with st.spinner("Finding its other headways..."):
        versions = desk.workspace.planner.versions_of(request.question, request.costs, edit)
    labelled = {headway_label(each): each for each in versions} | {headway_label(edit): edit}
    key = bound("headway", headway_label(edit))["key"]

    def take() -> None:
        version = labelled[st.session_state[key]]
        desk.change(desk.draft.keeping(version, in_place_of=edit), edit=version.fingerprint)

    st.selectbox(
        "Headway",
        sorted(labelled, key=lambda label: labelled[label].headway_min),
        key=key,
        on_change=take,
        disabled=len(labelled) < 2,
    )
