import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.builders import write_feed
from tests.cli.conftest import gaea, gaea_afresh  # noqa: F401

ZONES = "zone,lat,lon,population,white,black\n"
CITY = """
format_version = 2
name = "Town"
timetable = { source = "feed" }
zones = { source = "zones", id = "zone", population = "population" }

[destinations.schools]
source = "places"
title = "Schools"
singular = "school"

[sources]
feed = { file = "gtfs.zip" }
zones = { file = "zones.csv" }
places = { file = "places.csv" }
"""


@pytest.fixture
def town(tmp_path, monkeypatch):
    """The working folder, with two zones, two places and a city file."""
    monkeypatch.chdir(tmp_path)
    write_feed(tmp_path / "gtfs.zip")
    (tmp_path / "zones.csv").write_text(
        f"{ZONES}60600,38.5,-39.001,2750,300,2400\n60601,38.51,-39.001,1000,400,500\n"
    )
    (tmp_path / "places.csv").write_text(
        "name,kind,lat,lon\nElm,school,38.541,-39\nYard,depot,38.5,-39.01\n"
    )
    (tmp_path / "city.toml").write_text(CITY)
    return tmp_path


@pytest.fixture
def build(gaea, town):  # noqa: F811
    """Build the town from flags, into the folder `built`."""
    flags = "--gtfs gtfs.zip --zones zones.csv --zone-id zone --group-columns white,black"
    return lambda *more: gaea(
        "build", *flags.split(), "--destinations", "places.csv", "--out", "built", *more
    )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append((self.path, self.headers["User-Agent"]))
        reply = self.server.replies.get(self.path, 404)
        reply = reply() if callable(reply) else reply
        self.send_response(reply if isinstance(reply, int) else 200)
        self.end_headers()
        self.wfile.write(b"" if isinstance(reply, int) else reply)

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


@pytest.fixture
def site(monkeypatch):
    """A server whose `replies` give each path a body, a status, or a function that returns one."""
    monkeypatch.setenv("GAEA_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.asked, server.replies = [], {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
