"""Make one $10M plan for Chicago, and print what it took and gained: python one_plan.py NAME SEED.

It uses only public names and nothing from this folder, so that the release can run it too.
"""

import json
import resource
import sys
import time
from typing import Any, NamedTuple

from data_pipelines import open_city
from gaea_core import Planner, Thinning


class Asked(NamedTuple):
    """The arguments of `Planner.ask`, and whether the plan must pay for itself."""

    question: dict[str, Any]
    thinning: Thinning | None = None


class Made(NamedTuple):
    """What one plan took, and what it gained."""

    seconds: float
    megabytes: float
    objective_gain: float


PLANS = {
    "the nearest school": Asked({}),
    "seats": Asked({"measure": "within"}),
    "the school attended": Asked({"destinations": "high_schools_attended"}),
    "jobs": Asked({"destinations": "jobs"}),
    "the nearest school, at no cost": Asked({}, Thinning()),
}


def make(asked: Asked, seed: int) -> Made:
    """Plan for the sample city first, so that loading the compiled code is not timed."""
    sample = Planner(open_city("sample"))
    sample.propose(sample.ask(**asked.question), budget_usd=4e6, thinning=asked.thinning)
    planner = Planner(open_city("chicago"))
    started = time.perf_counter()
    question = planner.ask(**asked.question)
    plan = planner.propose(question, budget_usd=10e6, thinning=asked.thinning, seed=seed)
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Made(seconds, megabytes, plan.objective_gain)


if __name__ == "__main__":
    name, seed = sys.argv[1:]
    print(json.dumps(make(PLANS[name], int(seed))))
