"""Seats, the school attended and jobs in Chicago: one evaluation of each."""

from functools import partial
from typing import Any

from benchmarks.timing import Rows, median_s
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


def _afresh(city: City, question: Question) -> None:
    Planner(city).access(question)
