"""Plans for Chicago, over the whole range of the slider."""

import shutil
import statistics

from benchmarks.timing import Rows, elapsed_s
from data_pipelines import open_city
from data_pipelines._plans import PlanCache
from data_pipelines._support import cache_folder
from gaea_core import Planner
from gaea_core._planning import PlanRequest


def rows() -> Rows:
    """Every run starts with a new `Planner`, so nothing is reused but compiled code."""
    city = open_city("chicago")
    request = PlanRequest(question=Planner(city).ask(), costs=city.costs)
    Planner(city).propose(request.question, budget_usd=10e6)  # Loads the compiled code.

    def every_budget() -> None:
        plans = PlanCache(city, Planner(city))
        for millions in range(51):
            plans.plan(request, millions * 1e6)

    def afresh() -> None:
        shutil.rmtree(cache_folder() / "plans", ignore_errors=True)
        every_budget()

    range_s = statistics.median(elapsed_s(afresh) for _ in range(3))
    yield "Plans for the whole slider range, written to disk", f"{range_s:.1f} s"
    yield "  read back and scored again", f"{elapsed_s(every_budget):.1f} s"
