"""Seats, the school attended and jobs in Chicago: one evaluation, and a first plan."""

from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.timing import Rows, in_own_processes, median_s
from data_pipelines import open_city
from gaea_core import City, Planner, Question
from gaea_core._measures import measure_of
from gaea_core._planning import Changes

QUESTIONS: dict[str, dict[str, Any]] = {
    "seats": {"measure": "within"},
    "the school attended": {"destinations": "high_schools_attended"},
    "jobs": {"destinations": "jobs"},
}


def rows() -> Rows:
    """An evaluation is of today's timetable with the $10M plan for the default question."""
    city = open_city("chicago")
    planner = Planner(city)
    plan = planner.propose(planner.ask(), budget_usd=10e6)
    changes = Changes.of([edit.trips for edit in plan.edits])
    for name, asked in QUESTIONS.items():
        question = planner.ask(**asked)
        evaluate = partial(measure_of(city, question).baseline(city).figures_with, *changes)
        yield f"One exact evaluation: {name}", f"{median_s(evaluate):.3f} s"
        yield (
            "  with finding the walks and linking the rides",
            f"{median_s(partial(_afresh, city, question), 3):.2f} s",
        )
        yield (
            "  a first $10M plan, in a new process",
            str(in_own_processes(partial(_first_plan, name), 1)),
        )


def _afresh(city: City, question: Question) -> None:
    Planner(city).access(question)


def _first_plan(name: str) -> Callable[[], object]:
    sample, planner = Planner(open_city("sample")), Planner(open_city("chicago"))
    sample.propose(sample.ask(measure="within"), budget_usd=5e6)  # Loads the compiled code.
    return lambda: planner.propose(planner.ask(**QUESTIONS[name]), budget_usd=10e6)
