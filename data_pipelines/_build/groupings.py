"""Dividing each origin's residents into groups, by the shares that a census table gives."""

import numpy as np
import pandas as pd

from data_pipelines._build.geography import Geography
from data_pipelines._build.inputs import Inputs, area_ids
from data_pipelines._city_file import GroupingSection
from data_pipelines._errors import FileError
from data_pipelines._readers.table import Table
from data_pipelines._report import Step
from gaea_core._arrays import Floats
from gaea_core._city import Group, Grouping

_NOT_KNOWN = Group(name="Not known", people="residents of no known group", optimized=False)
_NOT_LISTED = Group(name="Not listed", people="residents of no listed group", optimized=False)


def build_grouping(inputs: Inputs, section: GroupingSection, geography: Geography) -> Grouping:
    """Share out every resident: those whom the table says nothing of form a group of their own."""
    step, origins = inputs.report.begin(section.title), geography.origins
    table = inputs.table(section.source, [section.id, section.total], step)
    by_zone = section.level == "zone"
    counts, groups = _read_counts(
        table, section, pd.Index(geography.zones.id if by_zone else origins.id), step
    )
    if by_zone:
        counts = counts[origins.zone]
    else:
        counts = _borrow_from_zones(counts, geography, step)

    totals = counts.sum(axis=1)
    unknown = totals == 0
    shares = np.column_stack([counts / np.where(unknown, 1, totals)[:, None], unknown])
    residents = shares * origins.population[:, None]
    groups.append(_NOT_KNOWN)
    if unknown.any():
        step.notes.append(
            f"{table.name} counts nobody where {origins.population[unknown].sum():,.0f} "
            f"residents live. They are shown as '{_NOT_KNOWN.name}'."
        )

    present = residents.sum(axis=0) > 0
    empty = [group for group, has in zip(groups, present, strict=True) if not has]
    step.leave_out((g.name for g in empty if g not in (_NOT_KNOWN, _NOT_LISTED)), "empty groups")
    kept = tuple(group for group in groups if group not in empty)
    if not any(group.optimized for group in kept):
        raise FileError(
            f"{table.name} puts no resident in a group that plans may aim at. Check the columns "
            f"and the optimized flags of the grouping {section.title!r}."
        )
    residents = residents[:, present]
    sizes = zip(kept, residents.sum(axis=0), strict=True)
    step.result = "; ".join(f"{group.name} {size:,.0f}" for group, size in sizes)
    return Grouping(title=section.title, note=section.note, groups=kept, residents=residents)


def _read_counts(
    table: Table, section: GroupingSection, wanted: "pd.Index[str]", step: Step
) -> tuple[Floats, list[Group]]:
    """Return a row of counts for each wanted area (zeros if it has none), and their groups."""
    ids = area_ids(table, section.id)
    area = wanted.get_indexer(pd.Index(ids))
    if (area < 0).all():
        raise FileError(
            f"No {section.id} in {table.name} is the id of one of the city's {section.level}s, "
            f"which look like {wanted[0]!r}. Check the column, the level, and leading zeros."
        )
    step.leave_out(ids[area < 0], "rows for other areas")
    table, ids, area = table.where(area >= 0), ids[area >= 0], area[area >= 0]
    table.require_unique(ids, section.id)
    step.notes += _missing_rows_note(table, wanted.delete(area).tolist())

    groups = [Group(**group.model_dump(exclude={"columns"})) for group in section.groups]
    counted = np.zeros((len(table), len(groups) + 1))
    remainder = len(groups)
    for place, group in enumerate(section.groups):
        if group.columns is None:
            remainder = place
        for column in group.columns or ():
            counted[:, place] += table.counts(column)
    totals = table.counts(section.total)
    rest = (totals - counted.sum(axis=1)).round(6)
    if (rest < 0).any():
        row = int(np.argmax(rest < 0))
        raise table.error(
            row,
            f"the groups add up to {counted[row].sum():,.0f}, more than {section.total} "
            f"({totals[row]:,.0f}). Use columns of counts that do not overlap.",
        )
    counted[:, remainder] = rest
    counts = np.zeros((len(wanted), counted.shape[1]))
    counts[area] = counted
    return counts, [*groups, _NOT_LISTED]


def _missing_rows_note(table: Table, missing: list[str]) -> list[str]:
    if not missing:
        return []
    return [f"{table.name} has no row for {len(missing):,} of the areas, such as {missing[0]}."]


def _borrow_from_zones(counts: Floats, geography: Geography, step: Step) -> Floats:
    """Give an origin in which the table counts nobody the shares of the rest of its zone."""
    origins = geography.origins
    zone_counts = np.column_stack([origins.zone_totals(column) for column in counts.T])
    borrows = (counts.sum(axis=1) == 0) & (zone_counts.sum(axis=1)[origins.zone] > 0)
    if borrows.any():
        step.notes.append(
            f"{borrows.sum():,} origins with no count, home to "
            f"{origins.population[borrows].sum():,.0f} residents, take the shares of their zone."
        )
    return np.where(borrows[:, None], zone_counts[origins.zone], counts)
