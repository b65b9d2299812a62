"""Saved edits: checking them, and finding their stops and trips in a city."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel, Field, field_validator, model_validator
from scipy.spatial import KDTree

from data_pipelines._cities import StoredCity
from data_pipelines._support import FileError, Projection
from gaea_core import Edit
from gaea_core._edits import EDIT_KINDS, BusNetwork, TripChanges, charged
from gaea_core._model import Calls
from gaea_core._support import Ints, row_starts

_SAME_STOP_M = 60  # A saved new stop is taken to be the city's nearest, if that is this close.
_Seconds = Annotated[int, Field(ge=-86_400, le=14 * 86_400)]
Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_LonLat = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]
_Path = Annotated[list[_LonLat], Field(min_length=2)]


class _Pattern(BaseModel):
    direction_id: Literal[0, 1] | None
    stop_ids: Annotated[list[str], Field(min_length=2)]
    arrival_offsets_s: list[_Seconds]
    departure_offsets_s: list[_Seconds]
    no_pickup_at: list[int]
    no_drop_off_at: list[int]

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if not len(self.stop_ids) == len(self.arrival_offsets_s) == len(self.departure_offsets_s):
            raise ValueError("every stop needs one arrival and one departure")
        in_order_s = np.column_stack([self.arrival_offsets_s, self.departure_offsets_s]).ravel()
        if (np.diff(in_order_s) < 0).any():
            raise ValueError("times must not run backwards")
        return self


class _Trip(BaseModel):
    pattern: Annotated[int, Field(ge=0)]
    departure: Annotated[str, Field(pattern=r"^\d\d:[0-5]\d:[0-5]\d$")]
    like_trip_id: str | None
    then_like_trip_id: str | None = None


class SavedEdit(BaseModel):
    """An edit, as `edit_record` writes it. Its `buses` are only what it claims to need."""

    name: str
    kind: str
    route_name: str
    route_id: str | None
    headway_min: Amount
    headway_before_min: Amount | None
    round_trip_min: Amount
    buses: Annotated[int, Field(ge=-10_000, le=10_000)]
    repeats_route: str | None = None
    paths: Annotated[list[_Path], Field(min_length=1, max_length=2)]
    stop_ids: list[Annotated[list[str], Field(min_length=2)]]
    patterns: list[_Pattern]
    trips: list[_Trip]
    withdrawn_trip_ids: list[str]

    @field_validator("kind")
    @classmethod
    def _check_kind(cls, kind: str) -> str:
        if kind not in EDIT_KINDS:
            raise ValueError(f"must be one of {', '.join(EDIT_KINDS)}")
        return kind

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if any(trip.pattern >= len(self.patterns) for trip in self.trips):
            raise ValueError("a trip names a pattern that is not there")
        kind = EDIT_KINDS[self.kind]
        directions = {each.direction_id for each in self.patterns}
        extends_a_route = kind.adds_streets and not kind.is_new_route
        if (
            len(self.stop_ids) != len(self.paths)
            or (extends_a_route and len(self.paths) != 2)
            or (kind.is_new_route and directions != set(range(len(self.paths))))
        ):
            raise ValueError("paths and stop_ids need one entry for each direction")
        has_no_route = self.route_id is None
        has_no_headway_before = self.headway_before_min is None
        if has_no_route != kind.is_new_route or has_no_headway_before != kind.adds_streets:
            raise ValueError(f"route_id or headway_before_min does not suit the kind {self.kind}")
        if self.withdrawn_trip_ids and not kind.withdraws_trips:
            raise ValueError(f"an edit of the kind {self.kind} withdraws no trips")
        return self


class NewStop(BaseModel):
    """A stop that saved edits call at, and the timetable lacks."""

    stop_id: str
    name: str
    longitude: Annotated[float, Field(ge=-180, le=180)]
    latitude: Annotated[float, Field(ge=-90, le=90)]


class _TripRows(NamedTuple):
    """Rows of the timetable's trips, as in `TripChanges`."""

    copy_of: Ints
    onward_copy_of: Ints
    withdrawn: Ints


def read_edits(
    city: StoredCity, edits: list[SavedEdit], new_stops: list[NewStop], network: BusNetwork
) -> list[Edit]:
    """Find saved edits' stops and trips in a city, and work out their buses and cost from those."""
    stops = {stop_id: row for row, stop_id in enumerate(city.timetable.stops.id.tolist())}
    # New stops are found by place, since another build may number them otherwise.
    places = np.reshape([(stop.longitude, stop.latitude) for stop in new_stops], (-1, 2))
    xy_m = np.nan_to_num(Projection(city.epsg).to_metres(places), posinf=0, neginf=0)
    distances_m, nearest_stops = KDTree(city.stops.xy_m).query(xy_m)
    for stop, away_m, nearest in zip(new_stops, distances_m, nearest_stops, strict=True):  # type: ignore[arg-type]
        stops.pop(stop.stop_id, None)
        if away_m <= _SAME_STOP_M:
            stops[stop.stop_id] = int(nearest)
    return [_edit(city, edit, stops, network) for edit in edits]


def _edit(city: StoredCity, edit: SavedEdit, stops: dict[str, int], network: BusNetwork) -> Edit:
    def stop_rows(ids: list[str]) -> Ints:
        if missing := [id_ for id_ in ids if id_ not in stops]:
            raise FileError(f"“{edit.name}” calls at the stop {missing[0]}, which is not here.")
        return np.array([stops[id_] for id_ in ids], np.int64)

    patterns = Calls.concatenate(
        [
            Calls(
                starts=row_starts([len(each.stop_ids)]),
                stop=stop_rows(each.stop_ids),
                arrival_s=np.array(each.arrival_offsets_s),
                departure_s=np.array(each.departure_offsets_s),
                can_board=~np.isin(np.arange(len(each.stop_ids)), each.no_pickup_at),
                can_alight=~np.isin(np.arange(len(each.stop_ids)), each.no_drop_off_at),
            )
            for each in edit.patterns
        ]
    )
    pattern = np.array([trip.pattern for trip in edit.trips], np.int64)
    clock = np.array([trip.departure.split(":") for trip in edit.trips], np.int64)
    hours, minutes, seconds = clock.reshape(-1, 3).T
    departure_s = 3600 * hours + 60 * minutes + seconds
    directions = [-1 if each.direction_id is None else each.direction_id for each in edit.patterns]
    rows = _trip_rows(network, edit)
    projection = Projection(city.epsg)
    read = Edit(
        **edit.model_dump(exclude={"paths", "stop_ids", "patterns", "trips", "withdrawn_trip_ids"}),
        paths=tuple(shapely.LineString(projection.to_metres(np.array(p))) for p in edit.paths),
        stops=tuple(map(stop_rows, edit.stop_ids)),
        trips=TripChanges(
            calls=patterns.take(pattern, departure_s),
            direction=np.array(directions, np.int64)[pattern],
            copy_of=rows.copy_of,
            onward_copy_of=rows.onward_copy_of,
            withdrawn=rows.withdrawn,
        ),
    )
    return charged(network, read)


def _trip_rows(network: BusNetwork, edit: SavedEdit) -> _TripRows:
    """Find the trips that an edit names, among those of its route."""
    if edit.route_id is None:
        return _TripRows(
            copy_of=np.full(len(edit.trips), -1),
            onward_copy_of=np.full(len(edit.trips), -1),
            withdrawn=np.zeros(0, np.int64),
        )
    timetable = network.city.timetable
    own = np.flatnonzero((timetable.routes.id == edit.route_id)[timetable.trips.route])
    if not len(own):
        raise FileError(f"“{edit.name}” changes the route {edit.route_id}, which is not here.")
    own = own[~pd.Index(timetable.trips.id[own]).duplicated()]
    ids = pd.Index(timetable.trips.id[own])

    def places_of(trip_ids: Sequence[str | None]) -> Ints:
        """Return each trip's place in `own`, or -1."""
        return ids.get_indexer(pd.Index(trip_ids, dtype=object))

    copied = places_of([trip.like_trip_id for trip in edit.trips])
    onward = places_of([trip.then_like_trip_id for trip in edit.trips])
    withdrawn = places_of(edit.withdrawn_trip_ids)
    runs = timetable.calendar.running(network.date)[timetable.trips.service[own[withdrawn]]]
    if (withdrawn < 0).any() or not runs.all():
        raise FileError(f"“{edit.name}” changes trips that this timetable does not run.")
    if len(withdrawn) and not network.routes.runs(timetable.trips.route[own[0]]):
        raise FileError(f"“{edit.name}” changes trips that do not run in the plan's hours.")
    return _TripRows(
        # A copied trip only lends its labels, so if it is gone, the route's first will do.
        copy_of=own[copied.clip(0)],
        onward_copy_of=np.where(onward >= 0, own[onward], -1),
        withdrawn=own[withdrawn],
    )
