"""Work done before it is asked for, so that the slider answers at once."""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator

from gaea_core import GaeaError

_PAUSE_S = 0.02  # Lets a visitor's own request go first.
_MOST_WAITING = 4
_Task = Callable[[], object]


class WorkAhead:
    """One background worker. It serves the latest request first, and forgets all but a few."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, Iterator[_Task]] = {}
        self._lock = threading.Lock()

    def start(self, key: Hashable, tasks: Iterable[_Task]) -> None:
        """Run `tasks` in turn, in place of any that are waiting under the same `key`."""
        with self._lock:
            is_idle = not self._waiting
            self._waiting.pop(key, None)
            self._waiting[key] = iter(tasks)
            if len(self._waiting) > _MOST_WAITING:
                del self._waiting[next(iter(self._waiting))]
        if is_idle:
            threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        try:
            while task := self._next():
                time.sleep(_PAUSE_S)
                # A visitor who asks for the same will be told of the problem.
                with contextlib.suppress(GaeaError):
                    task()
        except BaseException:
            with self._lock:
                self._waiting.clear()
            raise

    def _next(self) -> _Task | None:
        with self._lock:
            for key, tasks in reversed([*self._waiting.items()]):
                if task := next(tasks, None):
                    return task
                del self._waiting[key]
        return None
