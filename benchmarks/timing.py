"""How every benchmark is timed."""

import statistics
import time
from collections.abc import Callable


def median_s(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median seconds of `work`, after one run to warm up."""
    work()
    times_s = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - started)
    return statistics.median(times_s)
