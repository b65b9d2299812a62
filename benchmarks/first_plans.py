"""A first $10M plan for each of Chicago's questions, in turn with the release, for three seeds."""

import json
import statistics
import subprocess
from collections.abc import Sequence

from benchmarks import one_plan
from benchmarks.one_plan import PLANS, Made
from benchmarks.release import Version, comparison, versions
from benchmarks.timing import Rows
from data_pipelines import open_city

_SEEDS = (0, 1, 2)


def rows() -> Rows:
    """Each plan is made in a new process."""
    open_city("chicago")
    with versions() as compared:
        for version in compared:
            _made(version, "seats", seed=0)  # Builds the cities, and compiles.
        for name in PLANS:
            by_seed = [[_made(version, name, seed) for version in compared] for seed in _SEEDS]
            by_version = list(zip(*by_seed, strict=True))
            times_s = [[made.seconds for made in plans] for plans in by_version]
            yield f"A first $10M plan: {name}", comparison(*times_s)
            yield "  its memory", "; the release's ".join(map(_memory, by_version))
            yield "  its gain in the objective", "; the release's ".join(map(_gains, by_version))


def _made(version: Version, name: str, seed: int) -> Made:
    command = version.python(one_plan.__file__, name, str(seed))
    printed = subprocess.run(command, env=version.environment, capture_output=True, check=True)
    return Made._make(json.loads(printed.stdout))


def _memory(plans: Sequence[Made]) -> str:
    return f"{statistics.median(made.megabytes for made in plans):,.0f} MB"


def _gains(plans: Sequence[Made]) -> str:
    return ", ".join(f"{made.objective_gain:,.5g}" for made in plans)
