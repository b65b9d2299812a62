"""The choosers above the map, and the settings that stay out of the way until wanted."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.html import plain
from dashboard.state.choices import bound, choose, current, question_choices, with_limits
from dashboard.state.workspace import Workspace, subject_key
from data_pipelines._support import amount_text, parse_amount
from gaea_core import City, Question, SettingError
from gaea_core._edits import EDIT_KINDS, harmless_kinds
from gaea_core._model import KM_PER_UNIT, SPEED_UNITS

_METHODS = {"search": "Search", "gaea": "GAEA (the paper's)", "geci": "GECI (its baseline)"}
_HOUR_COST_PROBLEM = "hour_cost_problem"
_ASSUMPTIONS = (
    "counting",
    "date",
    "window",
    "walk_speed",
    "threshold",
    "hour_cost",
    "service_hours",
    "method",
)
_LIMITS = ("kinds", "leave_alone", "operators", "neutral", "longest_headway", "most_loss")


def show_choosers(workspace: Workspace) -> None:
    """Draw the three choosers that a first visit needs."""
    city, subject, subjects = (
        workspace.city,
        workspace.subject(current()),
        workspace.subjects(current()),
    )
    questions = {key: workspace.measure(each).words.title for key, each in subjects.items()}
    groupings = {name: each.title for name, each in city.groupings.items()}
    objectives = {
        "equity": "Worst-off group first",
        "efficiency": f"Most {workspace.measure(subject).words.gain_title.lower()}",
        "gini": "Better and more equal",
        "parity": "Groups level",
    }
    asked, groups, objective = st.columns([8, 5, 4], gap="xsmall")
    asked.selectbox(
        "Question",
        **_titled(questions),
        **bound("question", subject_key(subject), questions, lambda key: _ask(city, subjects[key])),
    )
    groups.selectbox(
        "Compare by",
        **_titled(groupings),
        **bound(
            "groups",
            subject.groups,
            groupings,
            lambda name: _ask(city, replace(subject, groups=name)),
        ),
    )
    objective.selectbox("Objective", **_titled(objectives), **bound("objective"))


def _titled(titles: Mapping[str, str]) -> dict[str, Any]:
    return {"options": titles, "format_func": titles.__getitem__}


def _ask(city: City, subject: Question) -> None:
    now, asked = current(), question_choices(city, subject)
    counting = now.counting if subject.destinations == now.destinations else {}
    choose(
        **asked
        | {"counting": counting, "group": now.group if asked["groups"] == now.groups else ""}
    )


def show_assumptions(workspace: Workspace) -> None:
    """Draw the button that opens the assumptions."""
    city, dates = workspace.city, workspace.city.timetable.trips_by_date[0]
    subject = workspace.subject(current())

    def take_threshold(minutes: float | None) -> None:
        if minutes is not None:
            _ask(city, replace(subject, travel=replace(subject.travel, threshold_min=minutes)))

    with _popover(workspace, "Assumptions", _ASSUMPTIONS) as is_open:
        if not is_open:
            return
        _show_counting(city)
        left, right = st.columns(2)
        left.date_input(
            "Day",
            value=None,
            min_value=dates[0].item(),
            max_value=dates[-1].item(),
            format="YYYY-MM-DD",
            **bound("date"),
        )
        left.caption("Whose timetable is used.")
        right.text_input("Leaving between (HH:MM-HH:MM)", **bound("window"))
        right.caption("Trips are averaged over every minute of this.")
        with left:
            _show_walking_speed(city)
        left.caption("For every walk. Lower it for young children.")
        right.number_input(
            "Threshold (minutes)",
            step=5.0,
            **with_limits("threshold", subject.travel.threshold_min, take_threshold),
        )
        right.caption("A longer trip counts as too long.")
        currency = plain(city.costs.currency.strip())
        left.text_input(
            f"Cost of a bus ({currency} an hour)",
            **bound("hour_cost", amount_text(current().hour_cost), take=_take_hour_cost),
        )
        if problem := st.session_state.get(_HOUR_COST_PROBLEM):
            left.caption(f":red[{plain(problem)}]")
        left.caption("Operating cost, with no vehicle purchase.")
        right.text_input("Service hours (HH:MM-HH:MM, ...)", **bound("service_hours"))
        right.caption("When edits run. Widened to cover the trips.")
        left.selectbox("Method", **_titled(_METHODS), **bound("method"))
        _show_reset(workspace, "Restore the default assumptions", _ASSUMPTIONS)


def show_limits(workspace: Workspace) -> None:
    """Draw the button that opens the limits on the search."""
    routes = workspace.city.timetable.routes
    names = dict(zip(routes.id[routes.is_bus], routes.name[routes.is_bus], strict=True))
    with _popover(workspace, "Limits", _LIMITS) as is_open:
        if not is_open:
            return
        st.multiselect(
            "Kinds of edit allowed",
            harmless_kinds(),
            format_func=lambda kind: EDIT_KINDS[kind].title,
            wrap=True,
            **bound("kinds"),
        )
        if len(routes.bus_operators) > 1:
            st.multiselect(
                "Operators whose routes may change",
                routes.bus_operators,
                placeholder="All",
                select_all=False,
                **bound("operators"),
            )
        st.multiselect(
            "Routes to leave alone",
            names,
            format_func=names.__getitem__,
            placeholder="None",
            select_all=False,
            **bound("leave_alone"),
        )
        st.toggle("Cost nothing: thin frequent routes to pay for the edits", **bound("neutral"))
        st.caption("The slider is then the most that may be moved. Those who lose are shown.")
        left, right = st.columns(2)
        is_off, words = not current().neutral, workspace.measure(workspace.subject(current())).words
        left.number_input(
            "Longest gap to open (minutes)",
            step=1.0,
            disabled=is_off,
            **with_limits("longest_headway"),
        )
        left.caption("No thinned route runs less often than this.")
        right.number_input(
            plain(f"Most that anyone may lose, in steps of {words.least_gain_text}"),
            step=0.5,
            disabled=is_off,
            **with_limits("most_loss"),
        )
        right.caption("On average, from any one origin.")
        _show_reset(workspace, "Remove these limits", _LIMITS)


def _show_walking_speed(city: City) -> None:
    """Ask in the city's unit. The choice, and so the address, is always in km/h."""
    per_unit = KM_PER_UNIT[city.distance_unit]

    def take(speed: float | None) -> None:
        if speed is not None:
            choose(walk_speed=round(speed * per_unit, 3))

    tied = with_limits("walk_speed", round(current().walk_speed / per_unit, 2), take)
    limits = {key: round(tied[key] / per_unit, 2) for key in ("min_value", "max_value")}
    st.number_input(f"Walking speed ({SPEED_UNITS[city.distance_unit]})", step=0.2, **tied | limits)


def _show_counting(city: City) -> None:
    choices = current()
    places = city.destinations[choices.destinations]
    usual = {each.title: [*each.counted] for each in places.criteria}

    def take(title: str, counted: list[str]) -> None:
        counting = {**current().counting, title: sorted(counted)}
        choose(
            counting={
                title: values for title, values in counting.items() if values != usual.get(title)
            }
        )

    for number, criterion in enumerate(places.criteria):
        title, options = criterion.title, sorted({*criterion.values})
        counted = [each for each in choices.counting.get(title, usual[title]) if each in options]
        tied = bound(f"counting_{number}", counted, options, partial(take, title))
        label = plain(f"{title} that count as a {places.singular}")
        st.multiselect(label, options, wrap=True, **tied)


def _changed(workspace: Workspace, names: tuple[str, ...]) -> dict[str, object]:
    defaults = {name: getattr(workspace.defaults, name) for name in names}
    return {name: usual for name, usual in defaults.items() if getattr(current(), name) != usual}


@contextmanager
def _popover(workspace: Workspace, title: str, names: tuple[str, ...]) -> Iterator[bool]:
    """Yield whether it is open: an input that is drawn out of sight never learns its value."""
    popover = st.popover(title, key=title, on_change="rerun")
    if _changed(workspace, names):
        # The colour keeps a changed setting from being forgotten. Another `type` would close it.
        st.html(f"<style>.st-key-{title} button {{ background: #fde9b8; }}</style>")
    with popover, st.container(width=560):
        yield bool(popover.open)


def _show_reset(workspace: Workspace, label: str, names: tuple[str, ...]) -> None:
    changed = _changed(workspace, names)
    st.button(label, on_click=partial(choose, **changed), disabled=not changed)


def _take_hour_cost(text: str | None) -> None:
    """A number input would read 25.000 as 25, and refuse a currency sign."""
    st.session_state[_HOUR_COST_PROBLEM] = ""
    try:
        if text:
            choose(hour_cost=parse_amount(text, "cost of a bus"))
    except SettingError as error:
        st.session_state[_HOUR_COST_PROBLEM] = str(error)
