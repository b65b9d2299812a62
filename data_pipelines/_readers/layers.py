"""Shapes with attributes, from GeoJSON, a shapefile or any other format that GDAL reads."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio.errors
import shapely

from data_pipelines._errors import FileError
from data_pipelines._projection import WGS84
from data_pipelines._readers.table import Table
from gaea_core._arrays import Geometries


@dataclass(frozen=True, eq=False)
class Layer:
    """One shape, in longitude and latitude, for each row of `table`."""

    table: Table
    shapes: Geometries


def read_outlines(path: Path) -> Layer:
    """Read a layer of polygons, and mend those that cross themselves."""
    layer = _read_layer(path, "polygon", ["Polygon", "MultiPolygon"])
    valid = shapely.make_valid(layer.shapes, method="structure", keep_collapsed=False)
    return Layer(layer.table, valid)


def read_lines(path: Path) -> Layer:
    """Read a layer of lines."""
    return _read_layer(path, "line", ["LineString", "MultiLineString"])


def _read_layer(path: Path, noun: str, types: list[str]) -> Layer:
    """Read a layer whose rows are its features, counted from 1."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks; checks follow.
            layer = gpd.read_file(path)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError) as error:
        raise FileError(
            f"Cannot read {path.name} as a map layer. Save it as GeoJSON in UTF-8, or as a "
            "shapefile with its .shx, .dbf and .prj beside it."
        ) from error
    if not isinstance(layer, gpd.GeoDataFrame) or layer.empty:
        raise FileError(f"{path.name} has no features. It needs at least one {noun}.")
    if layer.crs is None:
        raise FileError(f"{path.name} names no coordinate system. Put its .prj file beside it.")
    attributes = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    text = attributes.map(_as_text).astype(str).astype("category")
    table = Table(path.name, text.set_axis(pd.RangeIndex(1, len(text) + 1)))
    fits = layer.geom_type.isin(types) & ~layer.is_empty
    if not fits.all():
        raise table.error(int(np.argmin(fits)), f"it is no {noun}. Draw it or remove it.")
    shapes = shapely.force_2d(layer.geometry.to_crs(WGS84).to_numpy())
    if not (np.abs(shapely.total_bounds(shapes)) <= (180, 90, 180, 90)).all():
        raise FileError(
            f"{path.name} has coordinates that are not degrees, and no coordinate system that "
            "explains them. Export it again as WGS 84 (EPSG:4326)."
        )
    return Layer(table, shapes)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.15g}"
    return "" if value is None else str(value).strip()
