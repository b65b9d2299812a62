"""Work done before it is asked for, so that the slider answers at once."""

import contextlib
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator

from gaea_core import GaeaError

_MOST_WAITING = 4
_QUIET_S = 0.4  # Lets the browser draw a page before the work goes on.
_Task = Callable[[], object]


class BackgroundWorker:
    """One background worker. It serves the latest request first, and forgets all but a few."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, Iterator[_Task]] = {}
        self._lock = threading.Condition()
        self._visitors, self._quiet_from = 0, 0.0

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Begin no task while a visitor is waiting for a page."""
        self._count_visitors(1)
        try:
            yield
        finally:
            self._count_visitors(-1)

    def go_on_for(self, seconds: float) -> None:
        """Within `paused`, leave some time to the tasks."""
        self._count_visitors(-1)
        try:
            time.sleep(seconds)
        finally:
            self._count_visitors(1)

    def _count_visitors(self, more: int) -> None:
        with self._lock:
            self._visitors += more
            self._quiet_from = time.monotonic() + _QUIET_S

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

    def stop(self) -> None:
        """Drop every task that has not begun."""
        with self._lock:
            self._waiting.clear()

    def _run(self) -> None:
        try:
            while task := self._next():
                # A visitor who asks for the same will be told of the problem.
                with contextlib.suppress(GaeaError):
                    task()
        except BaseException:
            with self._lock:
                self._waiting.clear()
            raise

    def _next(self) -> _Task | None:
        with self._lock:
            while self._visitors or time.monotonic() < self._quiet_from:
                self._lock.wait(_QUIET_S / 4)
            for key, tasks in reversed([*self._waiting.items()]):
                if task := next(tasks, None):
                    return task
                del self._waiting[key]
        return None
