import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.layer_data import layer_route, publish


def fetch(path):
    """Ask the route directly, and return the status and the body."""
    sent = []

    async def send(message):
        sent.append(message)

    request = {"type": "http", "method": "GET", "path": path, "headers": []}
    with ThreadPoolExecutor(1) as thread:  # Playwright may be running a loop in this one.
        thread.submit(asyncio.run, layer_route()(request, None, send)).result()
    start, body = sent
    return start["status"], body["body"]


@pytest.mark.parametrize("base", ["", "/planning/gaea"])
def test_rows_are_served_until_the_last_map_that_has_them_is_gone(base):
    first, second = publish(b'["rows"]'), publish(b'["rows"]')
    assert first.address == second.address != publish(b'["others"]').address
    path = base + first.address.removeprefix(".")
    del first
    assert fetch(path) == (200, b'["rows"]')
    del second
    assert fetch(path) == (404, b"")
