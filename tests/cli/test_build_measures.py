"""Sizes and trips by the flags of gaea build."""

import shlex

import numpy as np
import pytest

from data_pipelines import open_city
from data_pipelines._building import Recipe
from data_pipelines._sources import check_city_file

CITY = (
    "--gtfs transit.zip --zones tracts.geojson --zone-id tract --counts census.csv "
    "--population population --destinations schools.csv --where level=high --out built "
)


@pytest.fixture
def build(gaea, files, monkeypatch):
    monkeypatch.chdir(files)
    return lambda flags: gaea("build", *shlex.split(CITY + flags))


def test_a_size_makes_within_the_default(build, sample):
    result = build(
        "--destination-id name --sizes enrolment.csv --size seats --threshold 40 --miles"
    )
    assert result.status == 0, result.err
    (places,) = open_city("built").destinations.values()
    assert (places.measure, places.threshold_min, places.size_words.noun) == ("within", 40, "seats")
    assert open_city("built").distance_unit == "mi"
    assert np.isin(sample.destinations["top_high_schools"].size, places.size).all()


def test_a_trips_table_makes_trips_the_default(build, sample):
    result = build(
        "--destination-id name --trips pupils.csv --trips-from home_zone --trips-to school "
        "--trips-count pupils --trips-people pupils --trips-where pupils>0 "
        "--homes attendance_zones.geojson --homes-id school"
    )
    assert "with 480 pupils, whose home is not one of" in result.out, result.err
    (places,) = open_city("built").destinations.values()
    expected = sample.destinations["high_schools_attended"].trips.count.sum()
    assert (places.measure, places.trips.count.sum()) == ("trips", pytest.approx(expected))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--trips pupils.csv", "--trips needs --destination-id too"),
        ("--sizes enrolment.csv", "--sizes needs --size and --destination-id too"),
        ("--homes wards.geojson", "--homes needs --trips too"),
        ("--size seats", "schools.csv has no column 'seats'"),
    ],
)
def test_a_flag_that_lacks_something_says_what(build, flags, message):
    result = build(flags)
    assert result.status != 0
    assert message in result.err


@pytest.mark.parametrize(
    ("setting", "version"),
    [({}, 1), ({"in_miles": True}, 2), ({"threshold_min": 20}, 2), ({"fictional": True}, 1)],
)
def test_any_one_setting_gives_a_city_file_of_the_oldest_format_that_has_it(
    files, setting, version
):
    recipe = Recipe(
        name="Town",
        feeds=[files / "transit.zip"],
        zones=files / "tracts.geojson",
        zone_id="tract",
        population="population",
        destinations=files / "schools.csv",
        **setting,
    )
    assert check_city_file("town", recipe.document()).format_version == version
