"""Notebooks written against a release keep working."""

import geopandas as gpd
import pandas as pd

from data_pipelines import load_plan
from data_pipelines.frames import city_from_frames, to_deck
from gaea_core import Planner

from . import observe_frames
from .conftest import each_release_since

pytestmark = each_release_since("v0.2.0")


def assert_has_every_name(today, released):
    missing = {part: {*names} - {*today[part]} for part, names in released.items()}
    assert missing == {part: set() for part in released}


def test_every_table_has_its_columns(surface, city):
    assert_has_every_name(observe_frames.frames(city), surface["frames"])


def test_the_graph_has_its_kinds_and_their_attributes(surface, city):
    assert_has_every_name(observe_frames.network(city), surface["network"])


def test_the_map_has_its_three_views(city):
    plan = load_plan(city, "plan/plan.json").plan
    maps = {to_deck(city, plan, view=view).to_json() for view in ("before", "after", "gain")}
    assert len(maps) == 3


def test_frames_make_a_city_with_sizes_and_trips(release):
    census = pd.read_csv("sources/census.csv", dtype={"tract": str})
    trips = pd.DataFrame({"from_id": ["001", "012"], "to_id": [1, 2], "count": [30, 12]})
    city = city_from_frames(
        "sources/transit.zip",
        gpd.read_file("sources/tracts.geojson").merge(census, on="tract"),
        pd.read_csv("sources/schools.csv"),
        name="Tidemark",
        zone_id="tract",
        population="population",
        groups=["hill", "shore"],
        destination_id="id",
        size="seats",
        trips=trips,
    )
    planner = Planner(city)
    people = {
        measure: round(planner.access(planner.ask(measure=measure)).everyone.population)
        for measure in ("nearest", "within", "trips")
    }
    residents = census.population.sum()
    assert people == {"nearest": residents, "within": residents, "trips": 42}
