"""The tabs below the map. Only the open one is worked out."""

from typing import get_args

import streamlit as st

from dashboard import _html as html
from dashboard._choices import Choices, bound, current, with_limits
from dashboard._desk import Desk, has_budget_range, plan_for
from dashboard._layout import working
from gaea_core._question import destinations_of
from gaea_core._workbench.by_area import screening

_TITLES = get_args(Choices.model_fields["tab"].annotation)


def show_analysis(desk: Desk) -> None:
    """Draw the tabs."""
    shows = (_show_edits, _show_charts, _show_measures, _show_screening)
    for title, tab, show in zip(_TITLES, st.tabs(_TITLES, **bound("tab")), shows, strict=True):
        if title == current().tab:
            with tab:
                show(desk)


def _show_edits(desk: Desk) -> None:
    html.show("edits", plan=desk.plan)


def _show_charts(desk: Desk) -> None:
    with st.spinner("Drawing..."):
        from data_pipelines._figures import charts  # Its library would slow the first map.

    def show_row(titled: dict[str, charts.Chart]) -> None:
        for column, (title, chart) in zip(st.columns(3, gap="large"), titled.items(), strict=True):
            with column:
                html.show("chart_title", text=title)
                st.altair_chart(chart, height=290, alt=title)

    workspace, plan = desk.workspace, desk.plan
    show_row(
        {
            "Average minutes by group": charts.groups(plan),
            "Residents by length of trip": charts.spread(workspace.city, plan),
            "Lorenz curves: the dashed line is equality": charts.lorenz(plan),
        }
    )
    if not has_budget_range(desk.request):
        st.caption("To chart every budget, let the search or GECI spend the rest of the budget.")
        return
    plans, budgets = [], workspace.budgets_millions
    with working("Planning for every budget...") as progress:
        for number, millions in enumerate(budgets):
            progress(number / len(budgets))
            if (
                millions * 1e6 >= sum(edit.cost_usd for edit in desk.draft.keep)
                or millions == budgets[-1]
            ):
                plans.append(plan_for(workspace, desk.request, millions))
    show_row(charts.against_budget(workspace.city, plans, plan))


def _show_measures(desk: Desk) -> None:
    plan, question = desk.plan, desk.request.question
    left, right = st.columns(2, gap="large")
    with left:
        html.show("indices", plan=plan)
    with right:
        places = destinations_of(desk.workspace.city, question)
        rank = min(current().rank, len(places.name))
        st.number_input(
            "Which nearest destination to measure",
            1,
            len(places.name),
            width=260,
            **bound("rank", rank),
        )
        with working("Measuring the trip to each destination...") as progress:
            today, after = (
                desk.workspace.planner.reach(question, rank=rank, edits=edits, progress=progress)
                for edits in ((), plan.edits)
            )
        html.show("reach", today=today, after=after, places=places)


def _show_screening(desk: Desk) -> None:
    st.number_input(
        "Threshold (percentage points)", step=1.0, width=260, **with_limits("screening")
    )
    html.show("screening", screened=screening(desk.workspace.city, desk.plan, current().screening))
