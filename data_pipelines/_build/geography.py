"""Where people live: districts, the origins inside them, and those origins' zones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from data_pipelines._build.inputs import Inputs, area_ids, display_names, locations
from data_pipelines._errors import FileError
from data_pipelines._projection import Projection
from data_pipelines._readers.layers import read_outlines
from data_pipelines._readers.table import Table
from gaea_core._arrays import Bools, Floats, Ints
from gaea_core._city import Districts, Origins, Zones

# Further than anyone could walk within the cap, so what lies beyond is a wrong coordinate.
NEARBY_M = 20_000


@dataclass(frozen=True, eq=False)
class Geography:
    """The parts of a city that the other parts are placed in."""

    projection: Projection
    districts: Districts
    zones: Zones
    origins: Origins

    def is_nearby(self, xy_m: Floats) -> Bools:
        """Return whether each point is within NEARBY_M of the study area's bounding box."""
        bounds = shapely.total_bounds(self.districts.outline)
        return np.asarray(((bounds[:2] - NEARBY_M < xy_m) & (xy_m < bounds[2:] + NEARBY_M)).all(1))


def build_geography(inputs: Inputs) -> Geography:
    """Keep the populated origins inside the districts, and the zones that they belong to."""
    section = inputs.city_file.districts
    layer = read_outlines(inputs.paths[section.source])
    west, south, east, north = shapely.total_bounds(layer.shapes)
    projection = Projection.around((west + east) / 2, (south + north) / 2)
    districts = Districts(
        name=display_names(layer.table, section.name),
        outline=projection.geometries_to_metres(layer.shapes),
    )
    inputs.report.begin("Study area").result = f"{len(districts.name):,} districts"
    table, xy_m, district = _read_origins(inputs, districts, projection)
    return _with_zones(inputs, table, xy_m, district, districts, projection)


def _read_origins(
    inputs: Inputs, districts: Districts, projection: Projection
) -> tuple[Table, Floats, Ints]:
    """Return the rows of the origins to keep, with the place and the district of each."""
    section, step = inputs.city_file.origins, inputs.report.begin("Origins")
    columns = [*section.id, section.population, *section.location_columns]
    table = inputs.table(section.source, columns, step)
    ids, population = area_ids(table, *section.id), table.counts(section.population)
    table.require_unique(ids, "the id")
    lon_lat = locations(table, section)
    unplaced = np.isnan(lon_lat).any(axis=1) & (population > 0)
    if unplaced.any():
        problem = "it has residents but no coordinates. Fill them in."
        raise table.error(int(np.argmax(unplaced)), problem)
    xy_m = projection.to_metres(lon_lat)
    point, holder = shapely.STRtree(districts.outline).query(shapely.points(xy_m), "intersects")
    district = np.full(len(table), -1)
    district[point] = holder
    outside, kept = district < 0, (district >= 0) & (population > 0)
    if not kept.any():
        raise FileError(
            f"No point with residents in {table.name} lies inside the districts. Check that both "
            "files cover the same city, and that latitude and longitude are not swapped."
        )
    residents_outside = f"{population[outside].sum():,.0f} residents"
    step.leave_out(ids[outside], f"points outside the study area, with {residents_outside}")
    step.leave_out(ids[~outside & ~kept], "points with no residents")
    step.result = f"{kept.sum():,} points with {population[kept].sum():,.0f} residents"
    return table.where(kept), xy_m[kept], district[kept]


def _with_zones(
    inputs: Inputs,
    table: Table,
    xy_m: Floats,
    district: Ints,
    districts: Districts,
    projection: Projection,
) -> Geography:
    section, origins_section = inputs.city_file.zones, inputs.city_file.origins
    step = inputs.report.begin("Zones")
    layer = read_outlines(inputs.paths[section.source])
    layer_ids = area_ids(layer.table, section.id)
    layer.table.require_unique(layer_ids, section.id)
    wanted = area_ids(table, *origins_section.zone_id)
    ids, first_origin, zone = np.unique(wanted, return_index=True, return_inverse=True)
    feature = pd.Index(layer_ids).get_indexer(pd.Index(ids))
    if (feature < 0).any():
        missing = int(np.argmax(feature < 0))
        raise table.error(
            int(first_origin[missing]),
            f"its {section.noun} {ids[missing]!r} is not in {layer.table.name}, whose ids look "
            f"like {layer_ids[0]!r}. Check for lost leading zeros, and that both files are of "
            "the same census.",
        )
    step.leave_out(np.delete(layer_ids, feature), "zones with no residents in the study area")
    step.result = f"{len(ids):,} {section.noun}s"
    population = table.counts(origins_section.population)
    residents = np.zeros((len(ids), len(districts.name)))
    np.add.at(residents, (zone, district), population)
    outline = projection.geometries_to_metres(layer.shapes[feature])
    return Geography(
        projection,
        districts,
        Zones(id=ids, district=residents.argmax(axis=1), outline=outline),
        Origins(id=area_ids(table, *origins_section.id), zone=zone, xy_m=xy_m, population=population),
    )
