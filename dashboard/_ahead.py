"""Work done before it is asked for, so that the slider answers at once."""

import threading
from collections.abc import Callable, Hashable, Iterable

_PAUSE_S = 0.02  # Lets a visitor's own request take the planner's lock first.


class WorkAhead:
    """One background worker. Only the latest request matters, so a new one ends the last."""

    def __init__(self) -> None:
        self._key: Hashable = None
        self._cancelled = threading.Event()
        self._lock = threading.Lock()

    def start(self, key: Hashable, tasks: Iterable[Callable[[], object]]) -> None:
        """Run `tasks` in turn, unless those of the same `key` were the last to be started."""
        with self._lock:
            if key != self._key:
                self._cancelled.set()
                self._key, self._cancelled = key, threading.Event()
                threading.Thread(target=_run, args=(tasks, self._cancelled), daemon=True).start()


def _run(tasks: Iterable[Callable[[], object]], cancelled: threading.Event) -> None:
    for task in tasks:
        if cancelled.wait(_PAUSE_S):
            return
        task()
