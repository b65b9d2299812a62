"""Porto Alegre's travel times, with walking on streets, beside cafein's."""

import datetime as dt
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from cafein import TransportNetwork

from benchmarks.timing import Rows
from data_pipelines import FileError, StoredCity
from data_pipelines._building import Recipe
from data_pipelines._cities import build_into, load_feed
from data_pipelines._gtfs import format_time, zip_feed
from data_pipelines._sources import SourceFinder, check_city_file
from data_pipelines._support import Projection
from gaea_core import Planner, Question, TravelRules
from gaea_core._support import Floats, Texts, row_of_item

_RULES = TravelRules(transfer_s=1)  # cafein has no transfer margin.
_FAR_APART_MIN = 5
_SAMPLE = slice(None, None, 6)  # Of the origins: cafein takes minutes for them all.


def rows() -> Rows:
    """Compare the mean over all departure minutes, from some origins to each job centre."""
    files = Path(os.environ.get("GAEA_SHARED", ""), "porto_alegre")
    if not files.is_dir():
        raise FileError("set GAEA_SHARED to the folder that holds porto_alegre.")
    with tempfile.TemporaryDirectory() as scratch:
        city = _build(files, Path(scratch))
        question = Planner(city).ask(travel=_RULES)
        ours = _our_minutes(city, question)
        # 96% of the bus times are blank. cafein spaces them by stops, and GAEA by distance.
        as_published, timed = (
            _cafeins_minutes(feeds, files / "poa_osm.pbf", city, question)
            for feeds in (sorted(files.glob("*.zip")), [_with_our_times(city, Path(scratch))])
        )
        nearest_only = replace(question, travel=replace(_RULES, streets_joined=1))
        yield f"Porto Alegre, {len(ours)} origins x {ours.shape[1]} destinations", ""
        origins = city.origins.id[_SAMPLE]
        yield from _differences("On the feeds as published", origins, ours, as_published)
        yield from _differences("With the same stop times", origins, ours, timed)
        yield from _differences(
            "And with origins that join one street, as in cafein",
            origins,
            _our_minutes(city, nearest_only),
            timed,
        )


def _differences(title: str, origins: Texts, ours: Floats, theirs: Floats) -> Rows:
    gap = abs(ours - theirs)
    yield f"  {title}", f"{ours.mean():.2f} min; cafein {theirs.mean():.2f} min"
    yield "    mean and median difference", f"{gap.mean():.2f}, {np.median(gap):.2f} min"
    yield f"    over {_FAR_APART_MIN} min apart", f"{(gap > _FAR_APART_MIN).mean():.1%}"
    for origin in np.argsort(-gap.mean(axis=1))[:3]:
        yield (
            f"    from {origins[origin]}",
            f"{ours[origin].mean():.1f} min; cafein {theirs[origin].mean():.1f} min",
        )


def _with_our_times(city: StoredCity, scratch: Path) -> Path:
    timetable, calls, path = city.timetable, city.timetable.calls, scratch / "timed.zip"
    stop_times = {
        "trip_id": timetable.trips.id[row_of_item(calls.starts)],
        "stop_id": timetable.stops.id[calls.stop],
        "stop_sequence": np.arange(len(calls.stop)),
        "arrival_time": [*map(format_time, calls.arrival_s.tolist())],
        "departure_time": [*map(format_time, calls.departure_s.tolist())],
    }
    tables = {name: [table.frame] for name, table in load_feed(city).tables.items()}
    path.write_bytes(zip_feed({**tables, "stop_times": [pd.DataFrame(stop_times).astype(str)]}, {}))
    return path


def _build(files: Path, scratch: Path) -> StoredCity:
    recipe = Recipe(
        name="Porto Alegre",
        feeds=sorted(files.glob("*.zip")),
        zones=files / "poa_hexgrid.csv",
        zone_id="id",
        population="population",
        destinations=files / "poa_hexgrid.csv",
        keep=["jobs>=4000"],
        streets=files / "poa_osm.pbf",
        question={"date": dt.date(2019, 5, 13), "window": "13:00-15:00"},
    )
    city_file = check_city_file(recipe.name, recipe.document())
    return build_into(scratch / "city", city_file, SourceFinder([files], scratch), lambda _: None)


def _our_minutes(city: StoredCity, question: Question) -> Floats:
    places, columns = city.destinations[question.destinations], []
    for row in range(len(places.name)):
        one = replace(places, name=places.name[[row]], xy_m=places.xy_m[[row]])
        planner = Planner(replace(city, destinations={question.destinations: one}))
        columns.append(planner.access(question).minutes[_SAMPLE])
    return np.column_stack(columns)


def _cafeins_minutes(
    feeds: list[Path], streets: Path, city: StoredCity, question: Question
) -> Floats:
    import geopandas as gpd

    def points(xy_m: Floats) -> gpd.GeoDataFrame:
        lon, lat = Projection(city.epsg).to_degrees(xy_m).T
        geometry = gpd.points_from_xy(lon, lat, crs=4326)
        return gpd.GeoDataFrame({"id": np.arange(len(xy_m)).astype(str)}, geometry=geometry)

    network = TransportNetwork.from_gtfs(
        feeds,
        osm_pbf=streets,
        walking_speed_kmph=_RULES.walk_speed_kmh,
        max_walking_time=_RULES.max_transfer_walk_min,
    )
    window = question.window
    # One percentile for each departure minute gives back all of their times.
    seconds = network.travel_time_matrix(
        points(city.origins.xy_m[_SAMPLE]),
        dt.datetime.combine(question.date, dt.time()) + dt.timedelta(seconds=window.start_s),
        destinations=points(city.destinations[question.destinations].xy_m),
        departure_time_window=window.minutes,
        percentiles=(100 * (np.arange(window.minutes) + 0.5) / window.minutes).tolist(),
        walking_speed_kmph=_RULES.walk_speed_kmh,
        max_walking_time=_RULES.max_stop_walk_min,
    )
    return np.asarray(np.minimum(seconds / 60, _RULES.cap_min).mean(axis=2))
