"""The streets that new routes may use."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import shapely

from data_pipelines._build.geography import Geography
from data_pipelines._build.inputs import Inputs
from data_pipelines._errors import FileError
from data_pipelines._readers.layers import read_lines
from gaea_core._arrays import Geometries
from gaea_core._city import Destinations, Places
from gaea_core._streets.building import build_network
from gaea_core._streets.network import StreetNetwork
from gaea_core._timetable import Timetable


def build_streets(
    inputs: Inputs, geography: Geography, timetable: Timetable, sets: Collection[Destinations]
) -> StreetNetwork:
    """Build the network, and report how much of the street layer is in it."""
    step, layer = inputs.report.begin("Streets"), _read_layer(inputs, geography)
    landmarks = Places(
        name=np.concatenate([each.name + f" ({each.singular})" for each in sets]),
        xy_m=np.concatenate([each.xy_m for each in sets]),
    )
    network = build_network(timetable, layer, landmarks)
    stops, step.result = network.new_stops, "those that buses use now"
    if len(layer):
        is_new = network.hops.from_stop >= len(timetable.stops.id)
        added_km = shapely.length(network.hops.line[is_new]).sum() / 2000
        step.result += f", and {added_km:,.0f} km more with room for {len(stops.id):,} new stops"
        step.notes.append(
            f"The rest of the layer's {shapely.length(layer).sum() / 1000:,.0f} km has buses "
            "already, is in short pieces, or runs beside another line as an expressway does."
        )
    # Where an exported feed will put them, so that it gives the same walks to the second.
    projection = geography.projection
    exported_xy_m = projection.to_metres(projection.coordinates(shapely.MultiPoint(stops.xy_m)))
    return replace(network, new_stops=replace(stops, xy_m=exported_xy_m))


def _read_layer(inputs: Inputs, geography: Geography) -> Geometries:
    if inputs.city_file.streets is None:
        return np.zeros(0, np.object_)
    layer = read_lines(inputs.paths[inputs.city_file.streets.source])
    lines = geography.projection.geometries_to_metres(layer.shapes)
    is_nearby = geography.is_nearby(shapely.get_coordinates(shapely.centroid(lines)))
    if not is_nearby.any():
        raise FileError(
            f"No street in {layer.table.name} is near {inputs.city_file.name}. Check that it is "
            "this city's layer, and that its coordinate system is the one that it names."
        )
    return lines[is_nearby]
