"""Larkwater's main streets: every third of the grid. Some have no bus."""

from pathlib import Path

import numpy as np
import shapely

from data_pipelines._sample import land

_SPANS_WEST_AND_EAST = ((3, 18), (21, 36))


def write_streets(folder: Path) -> None:
    """Write streets.geojson."""
    streets = [
        (f"{land.street_name(north)} Street", [(east, north) for east in range(west, end + 1)])
        for north in range(6, 28, 3)
        for west, end in _SPANS_WEST_AND_EAST
    ]
    streets += [
        (f"{land.AVENUES[east]} Avenue", [(east, north) for north in range(6, 28)])
        for east in range(3, 37, 3)
    ]
    lines = [shapely.LineString(land.to_lon_lat(np.array(path, float))) for _, path in streets]
    names = [name for name, _ in streets]
    land.write_layer(folder / "streets.geojson", "name", names, np.array(lines))
