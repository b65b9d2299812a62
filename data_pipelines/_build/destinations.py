"""Choosing and placing destinations."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from data_pipelines._build.geography import NEARBY_M, Geography
from data_pipelines._build.inputs import Inputs, display_names, locations
from data_pipelines._city_file import DestinationsSection, Join
from data_pipelines._errors import FileError
from data_pipelines._readers.table import Table
from data_pipelines._report import Step
from gaea_core._arrays import Bools, Texts
from gaea_core._city import Criterion, Destinations, Places

# For each filtered column, its values and whether each passes.
_Filters = dict[str, tuple[Texts, Bools]]


def build_destinations(
    inputs: Inputs, section: DestinationsSection, geography: Geography
) -> Destinations:
    """Keep the rows that pass the filters and have a place near the city."""
    step = inputs.report.begin(section.title)
    table = inputs.table(section.source, [section.name, *section.location_columns], step)
    if not len(table):
        raise FileError(f"{table.name} has no rows. It needs one for each {section.singular}.")
    names = display_names(table, section.name)
    filters = _filter(inputs, section, table, names, step)
    kept = _passing(filters, len(table))
    upgradable = _passing(filters, len(table), {section.upgrade}) & ~kept
    places = _placed(section, table.where(kept), names[kept], geography, step, "")
    if not len(places.name):
        raise FileError(
            f"No {section.singular} in {table.name} has a place near the city. Check "
            f"{' and '.join(section.location_columns)}, and that latitude and longitude are not "
            "swapped."
        )
    others = _placed(
        section, table.where(upgradable), names[upgradable], geography, step, "sites to upgrade, "
    )
    step.result = f"{len(places.name):,} of {len(table):,} rows"
    if section.upgrade:
        step.result += f"; {len(others.name):,} more could be upgraded"
    return Destinations(
        **vars(places),
        title=section.title,
        singular=section.singular,
        definition=section.definition,
        note=section.note,
        upgradable=others,
        **_adjustable(section, table, names, filters, geography),
    )


def _adjustable(
    section: DestinationsSection,
    table: Table,
    names: Texts,
    filters: _Filters,
    geography: Geography,
) -> dict[str, Any]:
    """Return the places that other choices of what counts could bring in, and the criteria."""
    rows = np.flatnonzero(_passing(filters, len(table), section.adjustable) & bool(section.adjustable))
    xy_m = geography.projection.to_metres(locations(table.where(rows), section))
    rows, xy_m = rows[geography.is_nearby(xy_m)], xy_m[geography.is_nearby(xy_m)]
    criteria = []
    for column, title in section.adjustable.items():
        values, passes = filters[column][0][rows], filters[column][1][rows]
        values = np.where(values == "", "Not stated", values)
        criteria.append(Criterion(title=title, counted=tuple(sorted({*values[passes]})), values=values))
    return {"pool": Places(name=names[rows], xy_m=xy_m), "criteria": tuple(criteria)}


def _passing(filters: _Filters, count: int, waived: Collection[str | None] = ()) -> Bools:
    passes = [passes for column, (_, passes) in filters.items() if column not in waived]
    return np.asarray(np.all([np.ones(count, np.bool_), *passes], axis=0))


def _placed(
    section: DestinationsSection,
    table: Table,
    names: Texts,
    geography: Geography,
    step: Step,
    kind: str,
) -> Places:
    lon_lat = locations(table, section)
    xy_m = geography.projection.to_metres(lon_lat)
    placed, nearby = ~np.isnan(lon_lat).any(axis=1), geography.is_nearby(xy_m)
    step.leave_out(names[~placed], f"{kind}no coordinates")
    step.leave_out(names[placed & ~nearby], f"{kind}placed over {NEARBY_M // 1000} km from the city")
    return Places(name=names[nearby], xy_m=xy_m[nearby])


def _filter(
    inputs: Inputs, section: DestinationsSection, table: Table, names: Texts, step: Step
) -> _Filters:
    """Apply the filters in turn, reporting what each leaves out."""
    kept, passes_others = np.ones(len(table), np.bool_), np.ones(len(table), np.bool_)
    found_in: _Filters = {}
    filters = [(True, *item) for item in section.keep.items()]
    filters += [(False, *item) for item in section.drop.items()]
    for is_keep, column, listed in filters:
        if section.join is None or table.has(column):
            values = table.text(column)
        else:
            values = _joined(inputs, section.join, table, column, names, passes_others, step)
        wanted = {value.casefold() for value in listed}
        passes = np.array([value.casefold() in wanted for value in values]) == is_keep
        rule = f"{column} is {'not ' * is_keep}{' or '.join(value or 'empty' for value in listed)}"
        if not (kept & passes).any():
            common = Counter(values[kept]).most_common(6)
            found = ", ".join(f"{value or 'empty'} ({count})" for value, count in common)
            raise FileError(
                f"{table.name} has no {section.singular}: in every row left, {rule}. That column "
                f"holds: {found}. Change the filter, or use a file that has such rows."
            )
        step.leave_out(names[kept & ~passes], rule)
        kept &= passes
        found_in[column] = (values, passes & found_in.get(column, (values, passes))[1])
        if not (is_keep and column == section.upgrade):
            passes_others &= passes
    return found_in


def _joined(
    inputs: Inputs, join: Join, table: Table, column: str, names: Texts, kept: Bools, step: Step
) -> Texts:
    """Return a column of the joined table for each row of `table`, empty where none matches."""
    other = inputs.table(join.source, [join.on, column], step)
    other.require_unique(other.text(join.on), join.on)
    row = pd.Index(other.text(join.on)).get_indexer(pd.Index(table.text(join.on)))
    if (row < 0).all():
        raise FileError(
            f"{table.name} and {other.name} have no {join.on} in common. Join on a column that "
            "both write the same way."
        )
    if (unmatched := kept & (row < 0)).any():
        step.notes.append(
            f"{other.name} has no row for {', '.join(names[unmatched])}, so their {column} "
            "counts as empty."
        )
    return np.where(row < 0, "", other.text(column)[row])
