"""The source files of one build."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from data_pipelines._city_file import CityFile, Located
from data_pipelines._readers.delimited import read_table
from data_pipelines._readers.locations import lon_lat_from_columns, lon_lat_from_text
from data_pipelines._readers.table import Table
from data_pipelines._report import BuildReport, Step
from gaea_core._arrays import Floats, Texts

_CENSUS_PREFIX = re.compile(r"^\d{7}US")
_KEEPS_CAPITALS = re.compile(r"HS|ES|MS|[IVX]{2,4}|[B-DF-HJ-NP-TV-XZ]{3,}")


@dataclass(frozen=True)
class Inputs:
    """A city file, the path of each of its sources, and the report being written."""

    city_file: CityFile
    paths: Mapping[str, Path]
    report: BuildReport

    def table(self, source: str, columns: Collection[str], step: Step) -> Table:
        """Read a source as a table, and take its year from it if the city file says to."""
        table = read_table(self.paths[source], columns, step, self.city_file.sources[source].encoding)
        if year_column := self.city_file.sources[source].year_column:
            years = sorted(set(table.text(year_column)) - {""})
            self.report.sources[source].year = ", ".join(years) or "year not stated"
        return table


def locations(table: Table, section: Located) -> Floats:
    """Return each row's longitude and latitude, NaN where it has none."""
    if section.latitude and section.longitude:
        return lon_lat_from_columns(table, longitude=section.longitude, latitude=section.latitude)
    return lon_lat_from_text(table, section.location_columns[0])


def area_ids(table: Table, *columns: str) -> Texts:
    """Run `columns` together into ids, less the prefix of a census GEO_ID (1400000US)."""
    first, *others = columns
    ids = table.convert(first, lambda text: _CENSUS_PREFIX.sub("", text), object, "an id")
    for column in others:
        ids = ids + table.text(column)
    return ids


def display_names(table: Table, column: str) -> Texts:
    """Return names on one line each, in title case if the whole column is in capitals."""
    shouts = " ".join(table.text(column)).isupper()
    names = table.convert(column, _on_one_line, object, "a name")
    return np.array([_title_case(name) for name in names], object) if shouts else names


def _on_one_line(name: str) -> str:
    return re.sub(r"[\s\x00-\x1f\x7f]+", " ", name).strip() or "(no name)"


def _title_case(name: str) -> str:
    """Capitalise each word, except abbreviations.

    >>> _title_case("O'TOOLE-MCNAIR'S II HS")
    "O'Toole-McNair's II HS"
    """
    words = re.sub(
        r"[^\W\d_]+",
        lambda word: word[0] if _KEEPS_CAPITALS.fullmatch(word[0]) else word[0].capitalize(),
        name,
    )
    words = re.sub(r"\bMc([a-z])", lambda name: f"Mc{name[1].upper()}", words)
    return re.sub(r"'S\b|(?<=\d)(St|Nd|Rd|Th)\b", lambda ending: ending[0].lower(), words)
