"""Cities from the files that planners have: the same result in every form, or the cause."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data_pipelines import FileError
from data_pipelines._building.guesses import guess_counts, guess_id
from data_pipelines._building.recipe import Recipe
from data_pipelines._cities.opening import build_into
from data_pipelines._readers.any_table import read_table
from data_pipelines._readers.locations import points_of, shapes_of
from data_pipelines._readers.table import Hints
from data_pipelines._sources.city_file import check_city_file
from data_pipelines._sources.finder import SourceFinder
from data_pipelines._support.build_log import Step
from gaea_core import Planner
from tests.builders import write_feed
from tests.pipelines.forms import FORMS

TRACTS = [f"06001{4000 + n:04}00" for n in range(8)]


def eight_tracts():
    """Eight tracts along the one bus of tests.builders.FEED."""
    points = gpd.points_from_xy(np.full(8, -39.001), 38.497 + 0.005 * np.arange(8))
    table = {"geoid": TRACTS, "total": 2000, "blue": 150 * np.arange(8), "green": 700}
    return gpd.GeoDataFrame(table, geometry=points.buffer(0.002).envelope, crs=4326)


def two_places():
    points = gpd.points_from_xy([-39.002, -39.03], [38.541, 38.5])
    return gpd.GeoDataFrame(
        {"name": ["École", "Depot"], "kind": ["school", "x"]}, geometry=points, crs=4326
    )


def build_in(folder, zones, places, zones_as="layer.geojson", places_as="plain.csv", **more):
    def saved(name, layer, form):
        FORMS[form](layer, path := folder / f"{name}-{form}")
        return path

    arguments = {
        "name": "Test",
        "feeds": [write_feed(folder / "feed.zip")],
        "zones": saved("zones", zones, zones_as),
        "zone_id": "geoid",
        "population": "total",
        "group_columns": ["blue", "green"],
        "destinations": saved("places", places, places_as),
        "keep": ["kind=school"],
    }
    city_file = check_city_file("test", Recipe(**{**arguments, **more}).document())
    return build_into(folder / "city", city_file, SourceFinder([folder], folder), lambda _: None)


@pytest.fixture
def zones():
    return eight_tracts()


@pytest.fixture
def places():
    return two_places()


@pytest.fixture
def build(tmp_path, zones, places):
    def build(zones=zones, places=places, **more):
        return build_in(tmp_path, zones, places, **more)

    return build


def result(city):
    access = Planner(city).access(Planner(city).ask())
    groups = [(group.population, group.mean_min) for group in access.groups]
    return pytest.approx([*access.minutes, *np.ravel(groups)], abs=0.02)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """The result from files with nothing odd about them."""
    return result(build_in(tmp_path_factory.mktemp("clean"), eight_tracts(), two_places()))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("as_points", [False, True], ids=["polygons", "points"])
def test_every_form_gives_the_clean_files_result(build, zones, clean, form, as_points):
    if as_points:
        zones = zones.set_geometry(
            gpd.points_from_xy(*points_of(zones.geometry.to_numpy()).T), crs=4326
        )
    city = build(zones=zones, zones_as=form, places_as=form)
    assert result(city).expected == clean
    assert list(city.zones.id) == TRACTS
    assert list(city.destinations["destinations"].name) == ["École"]


def census_download(table, path):
    table = table.assign(geoid="1400000US" + table.geoid).rename(columns={"geoid": "GEO_ID"})
    header, *rows = table.to_csv(index=False).splitlines()
    path.write_text(
        "\n".join([header, "Geography,Estimate!!Total,A,B", *rows, "0400000US06,9,1,1"]),
        "utf-8-sig",
    )
    return "GEO_ID"


def census_api(table, path):
    rows = [[*map(str, counts), id_[:2], id_[2:5], id_[5:]] for id_, *counts in table.to_numpy()]
    path.write_text(json.dumps([["total", "blue", "green", "state", "county", "tract"], *rows]))
    return "GEOID"


def lost_zeros(table, path):
    table.astype({"geoid": float})[::-1].to_csv(path, index=False)
    return "geoid"


@pytest.mark.parametrize("save", [census_download, census_api, lost_zeros])
def test_counts_may_come_from_a_table_of_their_own(build, zones, tmp_path, save):
    clean = result(build())
    counts_id = save(pd.DataFrame(zones.drop(columns="geometry")), tmp_path / "counts")
    city = build(
        zones=zones[["geoid", "geometry"]], counts=tmp_path / "counts", counts_id=counts_id
    )
    assert result(city).expected == clean


def test_the_census_codes_for_no_value_are_never_counts(build, zones, tmp_path):
    table = pd.DataFrame(zones.drop(columns="geometry"))
    table.loc[2, ["total", "blue", "green"]] = -666666666
    census_api(table, tmp_path / "counts")
    city = build(zones=zones[["geoid", "geometry"]], counts=tmp_path / "counts", counts_id="GEOID")
    assert (city.origins.population.sum(), TRACTS[2] in city.zones.id) == (14_000, False)
    assert "1 rows of zones-layer.geojson have no population" in city.report.caveats[0]


def test_one_group_is_enough(build):
    city = build(group_columns=[])
    plan = Planner(city).propose(Planner(city).ask(), budget_usd=1e6)
    assert [before.name for before, _ in plan.comparison] == ["Everyone"]
    assert plan.before.gini > 0


def swapped(layer):
    return layer.set_geometry(layer.geometry.transform(lambda xy: xy[:, ::-1]))


def with_total(layer, label):
    total = {"geoid": [label], **{name: [layer[name].sum()] for name in ("total", "blue", "green")}}
    return pd.concat(
        [layer, gpd.GeoDataFrame(total, geometry=layer.geometry[:1].to_numpy(), crs=4326)]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda z, p: {"zones": swapped(z)},
            "zones-layer.geojson.*Latitude and longitude are swapped",
        ),
        (
            lambda z, p: {"places": swapped(p)},
            "places-plain.csv.*Latitude and longitude are swapped",
        ),
        (
            lambda z, p: {"zones": pd.concat([z[:7], swapped(z[7:])])},
            "row 8: its latitude and longitude are swapped",
        ),
        (
            lambda z, p: {"places": p.set_geometry(p.scale(-1, 1, origin=(0, 0)))},
            "lacks a minus sign",
        ),
        (lambda z, p: {"zones": z.set_geometry(z.translate(5, 0))}, "do not overlap"),
        (lambda z, p: {"places": p.to_crs(32624)}, "not degrees.*Give its crs"),
        (
            lambda z, p: {
                "zones": z.to_crs(32624).set_crs(32616, allow_override=True),
                "zones_as": "layer.gpkg",
            },
            "its coordinate system",
        ),
        (
            lambda z, p: {"zones": z.set_crs(None, allow_override=True), "zones_as": "layer.shp"},
            "names no coordinate system",
        ),
        (lambda z, p: {"zones": with_total(z, "TOTAL")}, "row 9: it is a total"),
        (lambda z, p: {"zones": with_total(z, "Alameda County")}, "row 9: it is a total"),
        (lambda z, p: {"zones": z.assign(blue=37.5, green=62.5)}, "percentages or shares"),
        (
            lambda z, p: {"zones": z.assign(blue=0.25, green=0.75), "population": None},
            "percentages or shares",
        ),
        (lambda z, p: {"zones": z.assign(blue=12.3, green=40.1)}, "percentages or shares"),
        (lambda z, p: {"zones": z.assign(blue="12%")}, "row 1: blue is '12%', a percentage"),
        (lambda z, p: {"zones": z.assign(geoid="6.0014E+09")}, "A spreadsheet has rounded it"),
        (
            lambda z, p: {"keep": ["kind=library"]},
            r"kind is not library. That column holds: school \(1\)",
        ),
        (lambda z, p: {"zone_id": "tract"}, "has no column 'tract'.*geoid, total"),
    ],
)
@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_a_mistake_is_caught_and_named(build, zones, places, change, message):
    with pytest.raises(FileError, match=message):
        build(**change(zones, places))


def test_a_stated_crs_places_projected_columns(build, places, tmp_path):
    clean = result(build())
    city = build(places=places.to_crs(32624), crs={tmp_path / "places-plain.csv": "EPSG:32624"})
    assert result(city).expected == clean


def test_tracts_of_one_census_are_not_joined_to_counts_of_another(build, zones, tmp_path):
    table = pd.DataFrame(zones.drop(columns="geometry"))
    split = [table[6:].assign(geoid=table.geoid[6:].str[:-1] + part) for part in "12"]
    pd.concat([table[:6], *split]).to_csv(tmp_path / "counts.csv", index=False)
    with pytest.raises(FileError, match=r"different censuses.*2 tracts were split or merged"):
        build(zones=zones[["geoid", "geometry"]], counts=tmp_path / "counts.csv")


def test_columns_are_guessed(zones, tmp_path):
    FORMS["titled.csv"](zones.assign(green=1900 - zones.blue, jobs=5000), tmp_path / "t.csv")
    table = read_table(tmp_path / "t.csv", [], Step(title=""))
    assert (guess_id(table), *guess_counts(table, "GEOID")) == ("GEOID", "TOTAL", ["BLUE", "GREEN"])


def has_utf8_reading(name):
    """In Windows-1252, a few pairs of signs are also UTF-8, and no reader can tell which."""
    return not name.encode("cp1252").decode(errors="ignore").isascii()


NAMES = st.text(
    st.characters(codec="cp1252", exclude_categories=["C", "Z"]), min_size=1, max_size=9
).filter(lambda name: not has_utf8_reading(name))
PLACES = st.lists(
    st.tuples(NAMES.map("n{}".format), st.floats(-40, -39), st.floats(38, 39)),
    min_size=2,
    max_size=4,
)


@settings(max_examples=120)
@given(PLACES, st.sampled_from(sorted(FORMS)))
def test_any_names_and_places_are_read_back_from_any_form(tmp_path_factory, rows, form):
    names, *lon_lat = zip(*rows, strict=True)
    path = tmp_path_factory.mktemp("form") / form
    FORMS[form](
        gpd.GeoDataFrame({"name": names}, geometry=gpd.points_from_xy(*lon_lat), crs=4326), path
    )
    table = read_table(path, ["name"], Step(title=""))
    assert tuple(table.text("name")) == names
    np.testing.assert_allclose(points_of(shapes_of(table)), np.transpose(lon_lat), atol=1e-6)


@pytest.fixture(scope="module")
def contents(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms")
    layer = gpd.GeoDataFrame(
        {"name": ["a", "b"]}, geometry=gpd.points_from_xy([1, 2], [3, 4]).buffer(1, 1), crs=4326
    )
    for form, save in FORMS.items():
        save(layer, folder / form)
    return {form: (folder / form).read_bytes() for form in FORMS}


@settings(max_examples=400)
@given(
    st.sampled_from(sorted(FORMS)),
    st.floats(0, 1),
    st.integers(0, 40) | st.just(10**6),
    st.binary(max_size=3),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(
    tmp_path_factory, contents, form, where, lost, junk
):
    content, path = contents[form], tmp_path_factory.getbasetemp() / "damaged"
    at = int(where * len(content))
    path.write_bytes(content[:at] + junk + content[at + lost :])
    try:
        table = read_table(path, ["name"], Step(title=""))
        assert len(shapes_of(table)) == len(table)
    except FileError as error:
        assert "damaged" in str(error)  # noqa: PT017


def test_columns_of_people_are_guessed_and_coordinates_are_not(tmp_path):
    path = tmp_path / "zones.csv"
    path.write_text("id,population,lat,latino,other,lon\na,90,4,50,40,3\nb,70,5,10,60,2\n")
    table = read_table(path, [], Step(title=""), Hints())
    assert guess_counts(table, "id") == ("population", ["latino", "other"])
