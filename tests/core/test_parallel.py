import threading

from gaea_core._support import LruCache, abandoned_on, in_parallel


def test_abandoned_work_stops_in_every_thread_and_can_be_done_again():
    outdated, cache, done = threading.Event(), LruCache(1), []

    def inner(item):
        outdated.set()
        done.append(item)

    def work():
        return in_parallel(lambda _: in_parallel(inner, range(100)), range(2))

    with abandoned_on(outdated):
        cache.get("key", work)
    assert 0 < len(done) < 100
    assert cache.get("key", work) == [[None] * 100] * 2
