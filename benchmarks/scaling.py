"""Chicago against ten Chicagos side by side: ten times the stop times, origins and streets."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from benchmarks.reading import chicago_feed
from benchmarks.timing import Cost, Rows, in_own_processes
from data_pipelines import open_city
from data_pipelines._cities import load_feed
from data_pipelines._gtfs import zip_feed
from data_pipelines._support import Projection
from gaea_core import Planner
from gaea_core._support import Floats

_ID_COLUMNS = {"stop_id", "parent_station", "route_id", "trip_id", "shape_id"}
_TILED_TABLES = ("stops", "routes", "trips", "stop_times", "shapes")
_NORTH_DEGREES = 0.6  # More than the city is long.
_CITY_FILE = """
format_version = 1
name = "Chicago, repeated"
fictional = true
timetable = { source = "feed" }
streets = { source = "streets" }
districts = { source = "area", name = "name" }
zones = { source = "area", id = "name" }
origins = { source = "homes", id = "id", zone_id = "zone", population = "all", latitude = "lat", longitude = "lon" }
destinations.schools = { source = "schools", title = "Schools", singular = "school", name = "id", latitude = "lat", longitude = "lon" }
groupings.race = { source = "homes", title = "Race", id = "id", level = "origin", total = "all", groups = [
    { name = "Black", people = "Black residents", columns = "black" }, { name = "Other", people = "other residents" },
] }
"""  # noqa: E501
_FILES = {
    "feed": "feed.zip",
    "streets": "streets.geojson",
    "area": "area.geojson",
    "homes": "homes.csv",
    "schools": "schools.csv",
}


def rows() -> Rows:
    """Each figure is from new processes, whose memory includes loading the city."""
    with tempfile.TemporaryDirectory() as scratch:
        files = [_write_city(Path(scratch, str(copies)), copies) for copies in (1, 10)]
        for title, prepare, repeats in (
            ("Build", _builder, 1),
            ("Evaluate", _evaluator, 11),
            ("Plan for $10M", _planner, 1),
        ):
            # In turn, so that a busy spell on the machine slows both sizes alike.
            runs = np.array(
                [
                    [in_own_processes(partial(prepare, file), 1) for file in files]
                    for _ in range(repeats)
                ]
            )
            one, ten = np.median(runs, axis=0)
            time, memory = ten / one
            growth = f"{time:.1f} x the time, {memory:.1f} x the memory"
            yield f"{title}, at ten times the size", f"{Cost(*ten)} ({growth})"
            if repeats > 1:
                ratios = runs[:, 1, 0] / runs[:, 0, 0]
                yield f"  in {repeats} pairs of runs", f"{ratios.min():.1f} to {ratios.max():.1f} x"


def _builder(city_file: Path) -> Callable[[], object]:
    return partial(open_city, city_file, rebuild=True)


def _evaluator(city_file: Path) -> Callable[[], object]:
    city = open_city(city_file)
    question = Planner(city).access(Planner(city).ask()).question
    return partial(Planner(city).access, question)


def _planner(city_file: Path) -> Callable[[], object]:
    sample, planner = Planner(open_city("sample")), Planner(open_city(city_file))
    sample.propose(sample.ask(), budget_usd=10e6)  # Loads the compiled code.
    return lambda: planner.propose(planner.ask(), budget_usd=10e6)


def _write_city(folder: Path, copies: int) -> Path:
    import geopandas as gpd

    city = open_city("chicago")
    projection, shifts = Projection(city.epsg), _NORTH_DEGREES * np.arange(copies)
    folder.mkdir()

    def repeated(xy_m: Floats, **columns: Floats) -> pd.DataFrame:
        lon, lat = projection.to_degrees(xy_m).T
        parts = [
            pd.DataFrame({"lon": lon, "lat": lat + shift, "zone": "all", **columns})
            for shift in shifts
        ]
        return pd.concat(parts, ignore_index=True).rename_axis("id")

    people = {
        "all": city.origins.population,
        "black": city.groupings["race"].residents[:, 1].round(),
    }
    homes = repeated(city.origins.xy_m, **people)
    homes.to_csv(folder / "homes.csv")
    repeated(city.destinations["top_high_schools"].xy_m).to_csv(folder / "schools.csv")
    area = shapely.MultiPoint(homes[["lon", "lat"]].to_numpy()).envelope.buffer(0.01)
    gpd.GeoDataFrame({"name": ["all"]}, geometry=[area], crs=4326).to_file(folder / "area.geojson")
    streets = gpd.read_file(chicago_feed().with_name("Major_Streets.shp")).to_crs(4326).geometry
    gpd.GeoSeries(pd.concat([streets.translate(0, shift) for shift in shifts])).to_file(
        folder / "streets.geojson"
    )

    tables = {name: [table.frame] for name, table in load_feed(city).tables.items()}
    for name in _TILED_TABLES:
        tables[name] = [_moved(tables[name][0], copy) for copy in range(copies)]
    (folder / "feed.zip").write_bytes(zip_feed(tables, {}))
    sources = (
        f"sources.{name} = {{ file = '{file}', title = '{name}', publisher = 'Made up' }}\n"
        for name, file in _FILES.items()
    )
    (folder / "city.toml").write_text(_CITY_FILE + "".join(sources))
    return folder / "city.toml"


def _moved(table: pd.DataFrame, copy: int) -> pd.DataFrame:
    changes: dict[str, Any] = {
        column: table[column].cat.rename_categories(lambda id_: id_ and f"{copy}-{id_}")
        for column in _ID_COLUMNS & {*table.columns}
    }
    for column in {"stop_lat", "shape_pt_lat"} & {*table.columns}:
        changes[column] = (table[column].astype(float) + copy * _NORTH_DEGREES).round(6)
    return table.assign(**changes)
