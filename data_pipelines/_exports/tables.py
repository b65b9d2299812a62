"""Edits and zones, for a spreadsheet or a GIS."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence

from data_pipelines._cities import StoredCity
from data_pipelines._plans import Document, edit_paths, edit_summary, gain_columns, site_summaries
from data_pipelines._presentation import city_label
from gaea_core import Access, Plan, Siting
from gaea_core._measures import Words
from gaea_core._planning import Proposal
from gaea_core._support import Floats

Columns = dict[str, Iterable[object]]
# Listed, so that a plan with no edits still has a header.
_EDIT_COLUMNS = (
    "edit name kind route_name route_id headway_min headway_before_min round_trip_min length_m "
    "buses cost_usd currency people_helped mean_{gained}{suffix} people_brought_within_threshold "
    "people_worse_off mean_lost{suffix} city notices"
)
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?$)[-=+@\t\r]")  # A negative id is no formula.


def edits_csv(city: StoredCity, plan: Plan) -> bytes:
    """Return one row an edit."""
    return _columns_as_csv(edit_columns(city, plan))


def edits_geojson(city: StoredCity, plan: Plan) -> bytes:
    """Return one feature an edit, with a line for each direction."""
    rows = zip(_edit_rows(city, plan), plan.edits, strict=True)
    return _as_geojson((row, "MultiLineString", edit_paths(city, edit)) for row, edit in rows)


def sites_csv(city: StoredCity, siting: Siting) -> bytes:
    """Return one row a site."""
    rows = ([*row.values(), city_label(city)] for row in site_summaries(city, siting))
    gains = gain_columns(siting.benefit, siting.before.measure.words)
    return as_csv(["site", "name", "longitude", "latitude", *gains, "city"], rows)


def sites_geojson(city: StoredCity, siting: Siting) -> bytes:
    """Return one point a site."""
    return _as_geojson(
        ({**row, "city": city_label(city)}, "Point", [row["longitude"], row["latitude"]])
        for row in site_summaries(city, siting)
    )


def access_zones_csv(city: StoredCity, access: Access) -> bytes:
    """Return one row a zone, with its figure today."""
    return _columns_as_csv(access_zone_columns(city, access))


def access_zone_columns(city: StoredCity, access: Access) -> Columns:
    """Return the columns of that table."""
    return _zone_columns(city, access, {access.measure.words.column: access.values})


def plan_zones_csv(city: StoredCity, plan: Proposal) -> bytes:
    """Return one row a zone, with its figure today and with the plan."""
    return _columns_as_csv(plan_zone_columns(city, plan))


def plan_zone_columns(city: StoredCity, plan: Proposal) -> Columns:
    """Return the columns of zones.csv."""
    before = plan.before.values
    after = plan.after.values
    measure = plan.before.measure
    values = (before, after, measure.gain(before, after))
    figures = dict(zip(change_columns(measure.words), values, strict=True))
    return _zone_columns(city, plan.before, figures)


def change_columns(words: Words) -> list[str]:
    """Return the names of a figure before, after, and its gain."""
    return [f"{words.column}_{state}" for state in ("before", "after", words.gained)]


def edit_columns(city: StoredCity, plan: Plan) -> Columns:
    """Return the columns of edits.csv."""
    rows = _edit_rows(city, plan)
    words = plan.before.measure.words
    return {key: [row[key] for row in rows] for key in _EDIT_COLUMNS.format(**vars(words)).split()}


def _edit_rows(city: StoredCity, plan: Plan) -> list[Document]:
    same = {"currency": plan.service.currency.strip(), "city": city_label(city)}
    return [
        {**edit_summary(plan, number), **same, "notices": " ".join(notices) or None}
        for number, notices in enumerate(plan.edit_notices, 1)
    ]


def _zone_columns(city: StoredCity, today: Access, figures: Mapping[str, Floats]) -> Columns:
    origins = city.origins
    measure = today.measure

    def people(residents: Floats) -> list[float]:
        totals = origins.zone_totals(residents).round(1).tolist()
        return [int(total) if total.is_integer() else total for total in totals]

    def means(values: Floats) -> list[float | None]:
        return [None if math.isnan(x) else x for x in measure.zone_means(values).round(3).tolist()]

    return {
        "zone_id": city.zones.id,
        "population": people(measure.people),
        **{name: means(values) for name, values in figures.items()},
        "capped_population": people(today.capped_people),
        **{
            f"residents_{group.name}": people(residents)
            for group, residents in zip(measure.groups, measure.residents.T, strict=True)
        },
        "district": city.districts.name[city.zones.district],
        "city": [city_label(city)] * len(city.zones.id),
    }


def _columns_as_csv(columns: Columns) -> bytes:
    return as_csv(list(columns), zip(*columns.values(), strict=True))


def _as_geojson(features: Iterable[tuple[Document, str, object]]) -> bytes:
    listed = [
        {"type": "Feature", "properties": row, "geometry": {"type": kind, "coordinates": points}}
        for row, kind, points in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}).encode()


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Return a table that a spreadsheet opens safely."""
    text = io.StringIO()
    csv.writer(text).writerows([header, *([as_text(cell) for cell in row] for row in rows)])
    content = text.getvalue()
    # Excel reads UTF-8 only after a byte-order mark, which plain ASCII is better without.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def as_text(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula.

    >>> [as_text(cell) for cell in ("-1+1", "@x", "-12", "a=b")]
    ["'-1+1", "'@x", '-12', 'a=b']
    """
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
