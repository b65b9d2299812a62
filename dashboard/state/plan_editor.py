"""The plan that a visitor is working on, and the changes that they make to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from dashboard.state.choices import choose, current
from dashboard.state.workspace import Workspace
from data_pipelines._plans import Draft
from gaea_core import Edit, Plan
from gaea_core._planning import PlanRequest
from gaea_core._support import Progress
from gaea_core._workbench import Contribution

_HISTORY = "history"
_PREPARED_BUDGETS = 7


@dataclass(frozen=True, eq=False)
class PlanEditor:
    """One run of a page's view of the plan: what was asked, what was changed, and the result."""

    workspace: Workspace
    request: PlanRequest
    draft: Draft
    plan: Plan

    def contribution(self, edit: Edit) -> Contribution:
        return self.workspace.planner.contribution(self.request.question, edit, self.plan.edits)

    def change(self, draft: Draft, **choices: object) -> None:
        """Take up another draft, in a way that can be undone."""
        name = self.workspace.drafts.save(draft, self.request.question, self.request.costs)
        change_undoably(draft=name, **choices)

    def plan_other_budgets(self, prepare: Callable[[Plan], object]) -> None:
        """Begin on the slider's other budgets, the nearest first. Those are also `prepare`d."""
        workspace = self.workspace
        now = current().budget

        def plan(rank: int, millions: float) -> None:
            made = plan_for(workspace, self.request, millions)
            if rank < _PREPARED_BUDGETS:
                prepare(made)

        if has_budget_range(self.request):
            budgets = sorted(workspace.budgets_millions, key=lambda millions: abs(millions - now))
            tasks = [partial(plan, *each) for each in enumerate(budgets)]
            workspace.background.start(self.request.key, tasks)

    def finish_next_budgets(self) -> None:
        """Finish what was begun for this budget, and for one step of the slider either way."""
        self.workspace.background.do_now(self.request.key, count=3)


def open_editor(workspace: Workspace, progress: Progress) -> PlanEditor:
    """Work out the plan for the present choices."""
    request, choices = workspace.request(current()), current()
    plan = plan_for(workspace, request, choices.budget, progress)
    return PlanEditor(workspace, request, workspace.draft(choices), plan)


def plan_for(
    workspace: Workspace, request: PlanRequest, millions: float, progress: Progress | None = None
) -> Plan:
    """Return the plan for a budget, which is raised if need be to pay for the kept edits."""
    kept_usd = round(sum(edit.cost_usd for edit in request.limits.keep), 2)
    return workspace.plans.plan(request, max(round(millions * 1e6, 2), kept_usd), progress)


def more_buses_alone(editor: PlanEditor) -> Plan:
    """Return the best use of the same money on existing routes, which the first screen quotes."""
    request, rival = editor.request, editor.plan.alternative
    plan = editor.workspace.planner.evaluate(
        request.question,
        rival.edits,
        budget_usd=rival.budget_usd,
        objective=request.objective,
        costs=request.costs,
    )
    return replace(plan, budget_usd=rival.budget_usd)


def has_budget_range(request: PlanRequest) -> bool:
    """The paper's method starts afresh for each budget, which is too slow to do for them all."""
    return request.method != "gaea" and bool(request.limits.kinds)


def change_undoably(**changes: object) -> None:
    """Change some choices, and remember what they were."""
    before = {name: getattr(current(), name) for name in changes}
    st.session_state.setdefault(_HISTORY, []).append(before)
    choose(**changes)


def show_undo(key: str) -> None:
    """Draw the button that takes back the last such change."""
    history = st.session_state.get(_HISTORY, [])

    def undo() -> None:
        choose(**history.pop() if history else {})

    st.button(
        "Undo", key=f"undo_{key}", icon=":material/undo:", disabled=not history, on_click=undo
    )
