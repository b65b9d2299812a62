"""One table, saved in each of the ways that planners get them."""

import json
import zipfile
from xml.sax.saxutils import escape

import geopandas as gpd
import pandas as pd
import shapely


def _plain(layer):
    """Return a layer as columns: two for points, or WKT."""
    table = pd.DataFrame(layer.drop(columns="geometry"))
    if (layer.geom_type == "Point").all():
        return table.assign(Latitude=layer.geometry.y, Longitude=layer.geometry.x)
    return table.assign(the_geom=shapely.to_wkt(layer.geometry.to_numpy(), -1))


def _csv(**options):
    return lambda layer, path: _plain(layer).to_csv(path, index=False, **options)


def _titled_csv(layer, path):
    header, *rows = _plain(layer).to_csv(index=False).splitlines()
    path.write_text(
        "\r\n".join(["Prepared for the board, 2026", "", header.upper(), "", *rows, ""]), "utf-8"
    )


def _wkt_csv(layer, path):
    layer.to_wkt(rounding_precision=-1).to_csv(path, index=False)


def _workbook(layer, path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"Read me": ["Made up for a test."]}).to_excel(
            book, sheet_name="About", index=False
        )
        _plain(layer).to_excel(book, sheet_name="Data", index=False, startrow=2)
        book.sheets["Data"]["A1"] = "A title"


def _zipped_shapefile(layer, path):
    folder = path.with_suffix("")
    folder.mkdir()
    layer.to_crs(32624).to_file(folder / "layer.shp")
    with zipfile.ZipFile(path, "w") as archive:
        for part in folder.iterdir():
            archive.write(part, f"../export/{part.name}")


def _kml(layer, path):
    def ring(line):
        return f"<coordinates>{' '.join(f'{x},{y},0' for x, y in line.coords)}</coordinates>"

    def shape(part):
        if part.geom_type == "Point":
            return f"<Point>{ring(part)}</Point>"
        return f"<Polygon><outerBoundaryIs><LinearRing>{ring(part.exterior)}</LinearRing></outerBoundaryIs></Polygon>"  # noqa: E501

    marks = [
        "<Placemark><ExtendedData>"
        + "".join(
            f'<Data name="{k}"><value>{escape(str(v))}</value></Data>'
            for k, v in row.items()
            if k != "geometry"
        )
        + f"</ExtendedData><MultiGeometry>{''.join(map(shape, shapely.get_parts(row['geometry'])))}"
        + "</MultiGeometry></Placemark>"
        for row in layer.to_dict("records")
    ]
    path.write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(marks)}</Folder></kml>',
        "utf-8",
    )


def _json_records(layer, path):
    path.write_text(json.dumps(_plain(layer).to_dict("records")))


FORMS = {
    "plain.csv": _csv(),
    "european.csv": _csv(sep=";", decimal=",", encoding="cp1252"),
    "unicode.txt": _csv(sep="\t", encoding="utf-16"),
    "titled.csv": _titled_csv,
    "wkt.csv": _wkt_csv,
    "book.xlsx": _workbook,
    "records.json": _json_records,
    "layer.geojson": gpd.GeoDataFrame.to_file,
    "projected.geojson": lambda layer, path: layer.to_crs(3857).to_file(path),
    "layer.gpkg": lambda layer, path: layer.to_crs(32624).to_file(path),
    "layer.shp": gpd.GeoDataFrame.to_file,
    "shapes.zip": _zipped_shapefile,
    "layer.kml": _kml,
}
