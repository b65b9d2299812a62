"""Between longitude and latitude, which files hold, and the metres that the core works in."""

from functools import cache

import numpy as np
import shapely
from pyproj import Transformer

from gaea_core._support import Floats, Geometries

WGS84 = 4326


class Projection:
    """One UTM zone."""

    def __init__(self, epsg: int) -> None:
        self.epsg = epsg
        self._transformer = _transformer(epsg)

    @classmethod
    def around(cls, longitude: float, latitude: float) -> "Projection":
        """Return the UTM zone that holds a point."""
        zone = int((longitude + 180) // 6) % 60 + 1
        return cls((32600 if latitude >= 0 else 32700) + zone)

    def to_metres(self, lon_lat: Floats) -> Floats:
        return np.column_stack(self._transformer.transform(*lon_lat.T))

    def to_degrees(self, xy_m: Floats) -> Floats:
        east, north = xy_m.T
        return np.column_stack(self._transformer.transform(east, north, direction="INVERSE"))

    def geometries_to_metres(self, geometries: Geometries) -> Geometries:
        return shapely.transform(geometries, self.to_metres)

    def coordinates(self, line: shapely.Geometry, decimals: int = 6) -> Floats:
        """Return a line's points in degrees. Six decimals are about 10 cm, and five about 1 m."""
        return self.to_degrees(shapely.get_coordinates(line)).round(decimals)


@cache
def _transformer(epsg: int) -> Transformer:
    return Transformer.from_crs(WGS84, epsg, always_xy=True)
