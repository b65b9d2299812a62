"""Stops for streets that have none: in pairs, about 400 m apart, and named for what is near."""

import itertools
import re

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.ops import substring

from gaea_core._model import City, DistanceUnit, Hops, Places, Stops, length_text
from gaea_core._streets import polylines
from gaea_core._support import Bools, Floats, Geometries, Texts

_SPACING_M = 400
_CLOSEST_M = 280
_BEFORE_THE_CORNER_M, _KERB_M = 20, 7
_AT_M, _NEAR_M = 60, 150  # How far a stop may be from what it is named "at", or "near".
_COMPASS = ("east", "northeast", "north", "northwest", "west", "southwest", "south", "southeast")
_DIRECTION_SUFFIX = re.compile(r"\s*\((north|south|east|west)bound\)$", re.IGNORECASE)
# What `_name` calls a stop that is near nothing, after its street if that has a name.
_OFFSET_NAME = re.compile(rf"(?:(.+) \()?[\d.]+ mi? (?:{'|'.join(_COMPASS)}) of (.+?)(?(1)\))")
_WALKING_DISTANCE_M = 800


def place_stops(
    streets: Geometries,
    is_one_way: Bools,
    bus_lines: Geometries,
    existing: Stops,
    landmarks: Places,
    unit: DistanceUnit = "km",
) -> tuple[Stops, Hops]:
    """Put stops where `streets` end and cross, and evenly between. Return them and their hops."""
    others = np.r_[streets, bus_lines]
    crossed = shapely.STRtree(others)
    centres, kerbs = [np.zeros((0, 2))], [np.zeros((0, 2))]
    from_stop: list[int] = []
    lines, count = [], len(existing.id)
    for street, one_way in zip(streets, is_one_way, strict=True):
        crossings = shapely.intersection(street, others[crossed.query(street, "crosses")])
        corners = shapely.points(shapely.get_coordinates(crossings))
        at_m = _spaced(shapely.line_locate_point(street, corners), street.length)
        ways = [(street, at_m), (street.reverse(), street.length - at_m[::-1])]
        for line, along_m in ways[:1] if one_way else ways:
            centres.append(shapely.get_coordinates(shapely.line_interpolate_point(line, along_m)))
            kerbs.append(_kerbs(line, along_m))
            lines += [substring(line, *ends) for ends in itertools.pairwise(along_m)]
            from_stop += range(count, count + len(along_m) - 1)
            count += len(along_m)
    names = _names(np.concatenate(centres), existing, landmarks, unit)
    stops = Stops(id=_unused_ids(existing.id, len(names)), name=names, xy_m=np.concatenate(kerbs))
    first = np.array(from_stop, np.int64)
    return stops, Hops(from_stop=first, to_stop=first + 1, line=np.array(lines, np.object_))


def place_name(city: City, stop: int) -> str:
    """Return what to call a route that ends at a stop. Nobody rides to "700 m north of" a place."""
    stops, known = city.stops, len(city.timetable.stops.id)
    if stop < known or not (offset := _OFFSET_NAME.fullmatch(stops.name[stop])):
        return str(stops.name[stop])
    street, other = offset.groups()
    away_m = np.hypot(*(stops.xy_m - stops.xy_m[stop]).T)
    for each in np.argsort(away_m)[: (away_m <= _SPACING_M / 2).sum()].tolist():
        if each >= known and " & " in stops.name[each] and not _OFFSET_NAME.match(stops.name[each]):
            return str(stops.name[each])
    if street or away_m[:known].min() <= _WALKING_DISTANCE_M:
        return f"{street} near {other}" if street else f"near {other}"
    inside = np.flatnonzero(shapely.contains_xy(city.districts.outline, *stops.xy_m[stop]))
    has_district = len(inside) and len(city.districts.name) > 1
    return str(city.districts.name[inside[0]] if has_district else stops.name[stop])


def _spaced(corners_m: Floats, length_m: float) -> Floats:
    """Return how far along a street its stops are.

    >>> _spaced(np.array([100.0, 800.0]), 2000)
    array([   0.,  400.,  800., 1200., 1600., 2000.])
    """
    fixed = [0.0]
    for corner_m in np.sort(corners_m).tolist():
        if fixed[-1] + _CLOSEST_M <= corner_m <= length_m - _CLOSEST_M:
            fixed.append(corner_m)
    between = (
        np.linspace(start, end, max(1, round((end - start) / _SPACING_M)), endpoint=False)
        for start, end in itertools.pairwise([*fixed, length_m])
    )
    return np.concatenate([*between, [length_m]])


def _kerbs(line: shapely.LineString, along_m: Floats) -> Floats:
    """Move each stop out of its junction, and to the right of the centre line."""
    clear_m = np.abs(along_m - _BEFORE_THE_CORNER_M)
    heading = polylines.headings(np.full(len(clear_m), line), clear_m, arriving=False)
    centres = shapely.get_coordinates(shapely.line_interpolate_point(line, clear_m))
    return np.asarray(centres + _KERB_M * np.column_stack([np.sin(heading), -np.cos(heading)]))


def _names(xy_m: Floats, existing: Stops, landmarks: Places, unit: DistanceUnit) -> Texts:
    """Prefer a stop, whose name says where it is, to a landmark that is not close by."""
    known_xy_m, known = np.r_[existing.xy_m, landmarks.xy_m], np.r_[existing.name, landmarks.name]
    distance_m, nearest = KDTree(known_xy_m).query(xy_m)
    nearest = np.where(distance_m <= _NEAR_M, nearest, KDTree(existing.xy_m).query(xy_m)[1])
    offsets = zip(known[nearest], (xy_m - known_xy_m[nearest]).tolist(), strict=True)
    names = [_name(name, east_m, north_m, unit) for name, (east_m, north_m) in offsets]
    return np.array(names, np.object_)


def _name(nearest: str, east_m: float, north_m: float, unit: DistanceUnit) -> str:
    """Name a stop by how it lies from the nearest stop or landmark.

    >>> [_name("Elm & 5th", east_m, 0, "km") for east_m in (30, 100, -390)]
    ['Elm & 5th', 'Near Elm & 5th', '400 m west of Elm & 5th']
    >>> _name("Elm & 5th", 0, 390, "mi")
    '0.2 mi north of Elm & 5th'
    """
    nearest, distance_m = _DIRECTION_SUFFIX.sub("", nearest), np.hypot(east_m, north_m)
    if distance_m <= _NEAR_M:
        return nearest if distance_m <= _AT_M else f"Near {nearest}"
    side = _COMPASS[round(np.arctan2(north_m, east_m) / (np.pi / 4)) % len(_COMPASS)]
    away = f"{50 * round(distance_m / 50)} m" if unit == "km" else length_text(distance_m, unit)
    return f"{away} {side} of {nearest}"


def _unused_ids(taken: Texts, count: int) -> Texts:
    """Return ids that differ from those of a feed that was itself exported."""
    known = set(taken)
    ids = (id_ for n in itertools.count(1) if (id_ := f"gaea-stop-{n}") not in known)
    return np.array(list(itertools.islice(ids, count)), np.object_)
