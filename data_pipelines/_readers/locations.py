"""Points in a table, in two columns or written into one."""

import re

import numpy as np

from data_pipelines._readers.table import Table
from gaea_core._arrays import Floats

_NUMBER = r"([-+]?\d+(?:\.\d+)?)"
_WKT_POINT = re.compile(rf"POINT\s*\(\s*{_NUMBER}\s+{_NUMBER}\s*\)", re.IGNORECASE)
_LAT_LON = re.compile(rf"(?:\(|^)\s*{_NUMBER}\s*,\s*{_NUMBER}\s*(?:\)|$)")


def lon_lat_from_columns(table: Table, *, longitude: str, latitude: str) -> Floats:
    """Return each row's longitude and latitude, NaN where a cell is empty."""
    return np.column_stack([table.numbers(longitude, -180, 180), table.numbers(latitude, -90, 90)])


def lon_lat_from_text(table: Table, column: str) -> Floats:
    """Find `POINT (lon lat)` or `(lat, lon)` in each cell. A cell with neither gives NaN."""
    expected = "'POINT (longitude latitude)' or '(latitude, longitude)', in degrees"
    return table.convert(column, _find_point, (np.float64, 2), expected)


def _find_point(text: str) -> tuple[float, float]:
    if match := _WKT_POINT.search(text):
        longitude, latitude = map(float, match.groups())
    elif match := _LAT_LON.search(text):
        latitude, longitude = map(float, match.groups())
    else:
        return np.nan, np.nan
    if abs(longitude) > 180 or abs(latitude) > 90:
        raise ValueError
    return longitude, latitude
