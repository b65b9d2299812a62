"""What the map shows whatever the plan, prepared once for a city."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from data_pipelines._presentation.deck.styles import Row, segments, tip
from data_pipelines._presentation.labels import DistrictName, district_names
from data_pipelines._support import Projection
from gaea_core import City
from gaea_core._model import DAY_S
from gaea_core._support import Floats, Geometries

Points = list[list[float]]

_SIMPLIFY_M = 12
_GAP_PX = 0.5
_DECIMALS = 5
_WORLD_WIDTH_M, _WORLD_WIDTH_PX = 40_075_017, 512  # At the equator, at zoom 0.
_MARGIN = 1.06
_SURROUNDINGS_M, _BEYOND_STOPS_M = 700, 3000
_MAP_WIDTH_PX, _LEGEND_WIDTH_PX = 520, 130  # What a laptop has room for, side by side.


@dataclass(frozen=True, eq=False)
class Framing:
    """A view of the map, its scale, and the ground that it surely shows."""

    view: dict[str, float]
    metres_per_px: float
    shown: shapely.Geometry


@dataclass(frozen=True, kw_only=True, eq=False)
class MapBase:
    """Shapes in degrees, simplified to keep each redraw small."""

    projection: Projection
    whole: Framing
    height_px: int
    zone_parts: list[tuple[int, list[Points]]]  # Each polygon's zone and rings.
    district_borders: list[Row]  # These and the routes are in straight pieces.
    district_names: list[DistrictName]
    bus_routes: list[Row]
    rail_routes: list[Row]

    @property
    def view(self) -> dict[str, float]:
        return self.whole.view

    @property
    def metres_per_px(self) -> float:
        return self.whole.metres_per_px

    def points(self, geometry: shapely.Geometry) -> Points:
        return _points(self.projection, geometry)

    def line(self, geometry: shapely.Geometry) -> Points:
        return self.points(shapely.simplify(geometry, _SIMPLIFY_M / 3))

    def framing(self, focus: shapely.Geometry | None) -> Framing:
        """Frame a shape with its surroundings or, with None, the whole city."""
        if focus is None:
            return self.whole
        bounds = np.add(shapely.bounds(focus), _SURROUNDINGS_M * np.array([-1, -1, 1, 1]))
        return _framed(self.projection, bounds, self.height_px)


def prepare_map(city: City, height_px: int) -> MapBase:
    """Simplify a city's shapes, and frame it in a map of the given height."""
    projection = Projection(city.epsg)
    whole = _framed(projection, _first_bounds(city), height_px)
    zones = _set_apart(city.zones.outline, min(_SIMPLIFY_M, _GAP_PX / 2 * whole.metres_per_px))
    polygons, zone = shapely.get_parts(zones, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    zone_parts: list[tuple[int, list[Points]]] = [(number, []) for number in zone.tolist()]
    for part, ring in zip(polygon, _points_of_each(projection, rings), strict=True):
        zone_parts[part][1].append(ring)
    buses, rail = _route_lines(
        city, projection, max(2 * _SIMPLIFY_M, _GAP_PX * whole.metres_per_px)
    )
    return MapBase(
        projection=projection,
        whole=whole,
        height_px=height_px,
        zone_parts=zone_parts,
        district_borders=segments(_borders(projection, city.districts.outline)),
        district_names=district_names(city),
        bus_routes=segments(buses),
        rail_routes=segments(rail),
    )


def _first_bounds(city: City) -> Floats:
    """Return the city's bounds or, where it is mostly countryside, those of the part with stops."""
    whole = shapely.box(*shapely.total_bounds(city.districts.outline))
    stops = shapely.envelope(shapely.multipoints(city.timetable.stops.xy_m))
    served = shapely.intersection(whole, shapely.buffer(stops, _BEYOND_STOPS_M))
    is_rural = 0 < shapely.area(served) < whole.area / 4
    return np.asarray(shapely.bounds(served if is_rural else whole))


def _framed(projection: Projection, bounds: Floats, height_px: int) -> Framing:
    """Return the view that fits `bounds` beside the legend."""
    west, south, east, north = bounds
    metres_per_px = _MARGIN * max((east - west) / _MAP_WIDTH_PX, (north - south) / height_px)
    middle = np.array([west + east, south + north]) / 2
    centre = middle - (_LEGEND_WIDTH_PX * metres_per_px / 2, 0)
    longitude, latitude = _points(projection, shapely.Point(centre))[0]
    parallel_m = _WORLD_WIDTH_M * math.cos(math.radians(latitude))
    zoom = math.log2(parallel_m / _WORLD_WIDTH_PX / metres_per_px)
    half_m = np.array([_MAP_WIDTH_PX + _LEGEND_WIDTH_PX, height_px]) / 2 * metres_per_px
    view = {"longitude": longitude, "latitude": latitude, "zoom": zoom}
    return Framing(view, metres_per_px, shapely.box(*(middle - half_m), *(middle + half_m)))


def _points(projection: Projection, geometry: shapely.Geometry) -> Points:
    points: Points = projection.coordinates(geometry, _DECIMALS).tolist()
    return points


def _points_of_each(projection: Projection, lines: Geometries) -> list[Points]:
    points = _points(projection, shapely.GeometryCollection([*lines]))
    ends = np.cumsum(shapely.get_num_coordinates(lines)).tolist()
    return [points[start:end] for start, end in pairwise([0, *ends])]


def _set_apart(outlines: Geometries, by_m: float) -> Geometries:
    """Shrink zones, so that the gaps are their borders: lines would take far longer to draw."""
    simple = shapely.simplify(outlines, by_m)
    shrunk = shapely.buffer(simple, -by_m, join_style="mitre")
    return np.where(shapely.area(shrunk) > shapely.area(simple) / 2, shrunk, simple)


def _borders(projection: Projection, outlines: Geometries) -> list[Row]:
    """Return each border once. Without a graphics card, lines take most of the time to draw."""
    merged = shapely.line_merge(shapely.union_all(shapely.boundary(outlines), grid_size=1))
    lines = shapely.simplify(shapely.get_parts(merged), 2 * _SIMPLIFY_M, preserve_topology=False)
    return [{"path": path} for path in _points_of_each(projection, lines)]


def _route_lines(
    city: City, projection: Projection, within_m: float
) -> tuple[list[Row], list[Row]]:
    """Draw the bus routes and the others, each by its longest trip of a typical weekday."""
    timetable = city.timetable
    running = timetable.running(city.date, 0, DAY_S)
    longest_first = running.trip[np.argsort(-np.diff(running.calls.starts), kind="stable")]
    routes, first = np.unique(timetable.trips.route[longest_first], return_index=True)
    buses, others = list[Row](), list[Row]()
    for route, trip in zip(routes, longest_first[first], strict=True):
        line = shapely.LineString(timetable.path_xy_m(trip))
        path = _points(projection, line.simplify(within_m, preserve_topology=False))
        is_bus = timetable.routes.is_bus[route]
        detail = "Existing bus route" if is_bus else "Existing line; plans leave it as it is"
        (buses if is_bus else others).append(
            {"path": path, **tip(timetable.routes.name[route], detail)}
        )
    return buses, others
