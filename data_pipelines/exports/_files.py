"""The files of a plan, by name."""

import os
from collections.abc import Callable
from pathlib import Path

from data_pipelines._atomic import write_file
from data_pipelines._store import StoredCity
from data_pipelines.exports._documents import plan_json
from data_pipelines.exports._gtfs import gtfs_zip
from data_pipelines.exports._tables import (
    edits_csv,
    edits_geojson,
    plan_zones_csv,
    sites_csv,
    sites_geojson,
)
from gaea_core import Plan, Siting
from gaea_core._errors import require_choice

_WRITERS: dict[str, Callable[[StoredCity, Plan], bytes]] = {
    "plan.json": plan_json,
    "edits.geojson": edits_geojson,
    "edits.csv": edits_csv,
    "zones.csv": plan_zones_csv,
    "gtfs.zip": gtfs_zip,
}
PLAN_FILES = tuple(_WRITERS)
SITING_WRITERS: dict[str, Callable[[StoredCity, Siting], bytes]] = {
    "sites.geojson": sites_geojson,
    "sites.csv": sites_csv,
    "zones.csv": plan_zones_csv,
}


def plan_file(city: StoredCity, plan: Plan, name: str) -> bytes:
    """Return the content of one of `PLAN_FILES`. The same plan always gives the same bytes."""
    require_choice("export", name, _WRITERS)
    return _WRITERS[name](city, plan)


def write_plan(city: StoredCity, plan: Plan, folder: str | os.PathLike[str]) -> None:
    """Write all of `PLAN_FILES` into a folder, which is made if need be.

    Files of the same names are replaced, and others are left alone.
    """
    contents = {name: plan_file(city, plan, name) for name in PLAN_FILES}
    for name, content in contents.items():
        write_file(Path(folder) / name, content)
