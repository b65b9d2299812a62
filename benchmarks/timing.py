"""How every benchmark is timed."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

Rows = Iterator[tuple[str, str]]


class Cost(NamedTuple):
    """Median seconds, and the peak memory of a process that did nothing else."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def elapsed_s(work: Callable[[], object]) -> float:
    """Return the seconds of one run."""
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def median_s(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median seconds of `work`, after one run to warm up."""
    work()
    return statistics.median(elapsed_s(work) for _ in range(repeats))


def in_own_processes(prepare: Callable[[], Callable[[], object]], repeats: int = 3) -> Cost:
    """Time the work that `prepare` returns, once in each of a few new processes."""
    costs = []
    for _ in range(repeats):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            costs.append(process.submit(_measure, prepare).result())
    return Cost._make(map(statistics.median, zip(*costs, strict=True)))


def _measure(prepare: Callable[[], Callable[[], object]]) -> Cost:
    seconds = elapsed_s(prepare())
    if sys.platform == "linux":  # There, getrusage counts the parent's peak too.
        status = dict(
            line.split(":") for line in Path("/proc/self/status").read_text().splitlines()
        )
        return Cost(seconds, int(status["VmHWM"].split()[0]) / 1024)
    return Cost(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20)
