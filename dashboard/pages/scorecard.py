"""A plan's comparison and scorecard. They take seconds, so they are filled in after the rest."""

import threading
import time

import streamlit as st

from dashboard import html
from dashboard.state.workspace import Workspace
from data_pipelines._presentation import wording
from gaea_core import Plan
from gaea_core._support import abandoned_on

# By then the map is drawn, the nearest budgets are ready, and anyone dragging has moved on.
_SETTLE_S = 0.9
_OUTDATED = "scorecard_outdated"
_ONE_AT_A_TIME = threading.Lock()


class ScorecardSlots:
    """Places on the page, which show whatever is ready when they are made."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._comparison, self._card = plan, st.empty(), st.empty()
        self._show()

    def fill(self, workspace: Workspace) -> None:
        """Work out the rest. Call it last: moving any control abandons it, and starts a new run."""
        is_first = _OUTDATED not in st.session_state
        st.session_state[_OUTDATED] = outdated = threading.Event()
        plan = self._plan
        if not plan.edits or (plan.lazy_alternative.is_made and plan.lazy_scorecard.is_made):
            self._show()
            return
        time.sleep(workspace.first_paint_s * is_first)
        workspace.background.go_on_for(_SETTLE_S)
        with _ONE_AT_A_TIME:
            self._show()  # Streamlit stops an outdated run when it is next called.
            plan.lazy_alternative.get()
            self._show()
            with abandoned_on(outdated):
                plan.lazy_scorecard.get()
        self._show()

    def _show(self) -> None:
        plan = self._plan
        if not plan.edits:
            return
        with self._comparison:
            if plan.lazy_alternative.is_made:
                html.show("aside", text=wording.against_more_buses(plan), kind="usual")
            else:
                html.show("aside", text="Comparing it with more buses alone...", kind="pending")
        with self._card:
            if plan.lazy_scorecard.is_made:
                html.show("scorecard", plan=plan, is_brief=True)
            else:
                html.show("aside", text="Scoring it by other questions...", kind="pending")


def abandon_scorecard() -> None:
    """Free the cores from this visitor's last run, which would slow the new one's map."""
    if outdated := st.session_state.get(_OUTDATED):
        outdated.set()
