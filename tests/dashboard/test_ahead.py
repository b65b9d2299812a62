import queue
import threading

from dashboard._ahead import WorkAhead


def test_a_new_request_ends_the_last_and_a_repeated_one_is_ignored():
    ahead, done, release = WorkAhead(), queue.Queue(), threading.Event()

    def slow():
        done.put("old 1")
        release.wait(10)

    ahead.start("old", [slow, lambda: done.put("old 2")])
    assert done.get(timeout=10) == "old 1"
    ahead.start("old", [lambda: done.put("repeat")])
    ahead.start("new", [release.set, *[lambda: None] * 5, lambda: done.put("new")])
    assert done.get(timeout=10) == "new"
    assert done.empty()
