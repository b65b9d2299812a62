"""Streets from OpenStreetMap, on a made-up town beside the one bus of tests.builders.FEED."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import osmium
import osmnx
import pytest
import shapely

from data_pipelines import FileError
from data_pipelines._building.recipe import Recipe
from data_pipelines._cities.opening import build_into
from data_pipelines._presentation import wording
from data_pipelines._readers.osm import read_osm
from data_pipelines._sources.city_file import check_city_file
from data_pipelines._sources.finder import SourceFinder
from gaea_core import Planner
from gaea_core._routing.router import Router
from tests.builders import write_feed

METRES_PER_DEGREE = np.array([87_220, 111_010])
# The school is 400 m east of home, but the only footbridge is 1,000 m to the north.
WAYS = [
    ([(0, -1000), (0, 0), (0, 1000), (0, 4500)], {"highway": "residential"}),
    ([(0, 1000), (400, 1000)], {"highway": "footway"}),
    ([(400, 1000), (400, 0)], {"highway": "secondary", "oneway": "yes", "name": "River Road"}),
    ([(0, 0), (400, 0)], {"highway": "motorway"}),
    ([(0, 0), (200, -50), (400, 0)], {"highway": "service", "access": "private"}),
    ([(-200, -1000), (-200, -950)], {"highway": "path"}),
]
HOMES = {"home": (0, 0), "by a fragment": (-200, -1000), "far from streets": (1200, 0)}


def lon_lat(point):
    return (np.add((-39, 38.5), point / METRES_PER_DEGREE)).round(7).tolist()


def elements():
    ids = {point: n for n, point in enumerate(dict.fromkeys(p for way, _ in WAYS for p in way), 1)}
    nodes = [
        {"type": "node", "id": n, **dict(zip(("lon", "lat"), lon_lat(p), strict=True))}
        for p, n in ids.items()
    ]
    ways = [
        {"type": "way", "id": n, "nodes": [ids[p] for p in way], "tags": tags}
        for n, (way, tags) in enumerate(WAYS, 1)
    ]
    return nodes, ways


def write_streets(path):
    if path.suffix == ".graphml":
        osmnx.save_graphml(
            osmnx.graph_from_xml(
                write_streets(path.with_suffix(".osm")), simplify=False, retain_all=True
            ),
            path,
        )
        return path
    nodes, ways = elements()
    with osmium.SimpleWriter(str(path)) as writer:
        for node in nodes:
            writer.add_node(
                osmium.osm.mutable.Node(id=node["id"], location=(node["lon"], node["lat"]))
            )
        for way in ways:
            writer.add_way(
                osmium.osm.mutable.Way(id=way["id"], nodes=way["nodes"], tags=way["tags"])
            )
    return path


def build(folder, **streets):
    rows = "".join("{},100,{},{}\n".format(name, *lon_lat(at)) for name, at in HOMES.items())
    (folder / "homes.csv").write_text(f"id,people,lon,lat\n{rows}")
    (folder / "school.csv").write_text("name,lon,lat\nSchool,{},{}\n".format(*lon_lat((400, 0))))
    recipe = Recipe(
        name="Test", feeds=[write_feed(folder / "feed.zip")], zones=folder / "homes.csv",
        zone_id="id", population="people", destinations=folder / "school.csv", **streets,
    )  # fmt: skip
    finder = SourceFinder([folder], folder / "downloads")
    return build_into(
        folder / "city", check_city_file("test", recipe.document()), finder, lambda _: None
    )


def check_town(city):
    planner = Planner(city)
    question = planner.ask()
    walked_m = 80 * Router.for_question(planner.city, question).walks.all_the_way_s / 60
    assert walked_m == pytest.approx([2400, 200 + 3400, 1.3 * 800], rel=0.005)
    assert "Walks follow streets at 4.8 km/h" in wording.travel_basis(
        city, planner.access(question)
    )
    assert "1 origins (with 100 residents)" in city.report.caveats[0]
    assert "cut off from the other streets, such as by a fragment" in " ".join(
        city.report.steps[-1].notes
    )

    new = city.streets.hops.line[city.streets.hops.from_stop >= len(city.timetable.stops.id)]
    assert shapely.length(new).sum() == pytest.approx(1000, rel=0.01)
    assert all(line.coords[0][1] > line.coords[-1][1] for line in new)
    assert all(name.startswith("River Road (") for name in city.streets.new_stops.name)


@pytest.mark.parametrize("name", ["streets.osm", "streets.osm.pbf", "streets.graphml"])
def test_people_walk_on_streets_and_buses_keep_to_fit_roads_and_their_direction(tmp_path, name):
    check_town(build(tmp_path, streets=write_streets(tmp_path / name)))


def test_a_damaged_extract_is_named(tmp_path):
    path = write_streets(tmp_path / "streets.osm")
    path.write_bytes(path.read_bytes()[:400])
    with pytest.raises(FileError, match=r"Cannot read streets\.osm as OpenStreetMap streets"):
        build(tmp_path, streets=path)


def test_streets_are_downloaded_once_on_request_and_a_web_page_is_refused(tmp_path, monkeypatch):
    replies = [
        b"<html>Busy</html>",
        json.dumps({"elements": [e for es in elements() for e in es]}).encode(),
    ]

    class Overpass(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(replies.pop(0))

    with pytest.raises(FileError, match="GAEA_OFFLINE is set"):
        build(tmp_path, download_streets=True)
    with HTTPServer(("127.0.0.1", 0), Overpass) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("GAEA_OVERPASS_URL", f"http://127.0.0.1:{server.server_port}/api")
        monkeypatch.setenv("GAEA_OFFLINE", "0")
        with pytest.raises(FileError, match="Streets cannot be downloaded"):
            build(tmp_path, download_streets=True)
        city = build(tmp_path, download_streets=True)
        server.shutdown()
    check_town(city)
    monkeypatch.setenv("GAEA_OFFLINE", "1")
    check_town(build(tmp_path, download_streets=True))


@pytest.mark.parametrize(
    ("tags", "for_walking", "for_buses"),
    [
        ({"highway": "proposed", "proposed": "footway", "foot": "designated"}, False, False),
        ({"highway": "construction", "foot": "yes"}, False, False),
        ({"highway": "primary", "construction": "yes"}, False, False),
        ({"highway": "primary", "construction": "minor"}, True, True),
        ({"highway": "primary_link"}, True, True),
        ({"highway": "motorway_link"}, False, False),
        ({"highway": "tertiary", "motor_vehicle": "no"}, True, False),
        ({"highway": "tertiary", "vehicle": "no"}, True, False),
        ({"highway": "tertiary", "motor_vehicle": "no", "psv": "yes"}, True, True),
        ({"highway": "busway", "motor_vehicle": "no"}, False, True),
    ],
)
def test_who_may_use_a_way(tmp_path, monkeypatch, tags, for_walking, for_buses):
    monkeypatch.setitem(globals(), "WAYS", [WAYS[1], ([(0, 0), (400, 0)], tags)])
    streets = read_osm(write_streets(tmp_path / "streets.osm"))
    assert (streets.for_walking[1:].any(), streets.for_buses[1:].any()) == (for_walking, for_buses)


def test_an_origin_joins_its_few_nearest_streets_but_none_far_off(tmp_path, monkeypatch):
    # Three streets that meet only in the far north. The school is on the second.
    ways = [[(x, -1000), (x, 0), (x, 2000)] for x in (300, 400, 900)]
    ways.append([(300, 2000), (400, 2000), (900, 2000)])
    monkeypatch.setitem(globals(), "WAYS", [(way, {"highway": "residential"}) for way in ways])
    monkeypatch.setitem(globals(), "HOMES", {"between": (340, -1000), "by the third": (880, 0)})
    planner = Planner(build(tmp_path, streets=write_streets(tmp_path / "streets.osm")))
    question = planner.ask()
    for minutes in (
        planner.access(question).minutes,
        planner.matrix(question, to="destinations").minutes,
    ):
        assert 80 * minutes.ravel() == pytest.approx([60 + 1000, 20 + 4500], rel=0.01)
