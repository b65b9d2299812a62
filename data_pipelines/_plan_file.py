"""Reading plan.json back, on the city that it was made for or on another version of it."""

import datetime as dt
import json
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel, Field, ValidationError, model_validator
from scipy.spatial import KDTree

from data_pipelines._city_file import describe_problem
from data_pipelines._errors import FileError
from data_pipelines._projection import Projection
from data_pipelines._store import StoredCity
from data_pipelines.exports._documents import PLAN_FORMAT_VERSION
from gaea_core import (
    CostRules,
    Edit,
    GaeaError,
    Plan,
    Planner,
    Question,
    Thinning,
    TravelRules,
    Window,
)
from gaea_core._arrays import Ints, row_starts
from gaea_core._edits.cost import AddedService, added_service
from gaea_core._edits.kinds import Kind, TripChanges
from gaea_core._timetable import Calls

_SAME_STOP_M = 60
_Seconds = Annotated[int, Field(ge=-86_400, le=14 * 86_400)]
_Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_LonLat = tuple[Annotated[float, Field(ge=-180, le=180)], Annotated[float, Field(ge=-90, le=90)]]


class _Source(BaseModel):
    title: str
    sha256_by_file: dict[str, str]


class _City(BaseModel):
    name: str
    fingerprint: str
    sources: list[_Source]


class _Question(BaseModel):
    destinations: str
    groups: str
    date: dt.date
    window: str
    travel: TravelRules


class _Service(BaseModel):
    hours: list[str]
    weekdays: list[int]
    days_per_year: int
    bus_hour_usd: float
    layover_share: float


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
        if (np.diff(np.ravel([self.arrival_offsets_s, self.departure_offsets_s], "F")) < 0).any():
            raise ValueError("times must not run backwards")
        return self


class _Trip(BaseModel):
    pattern: Annotated[int, Field(ge=0)]
    departure: Annotated[str, Field(pattern=r"^\d\d:[0-5]\d:[0-5]\d$")]
    like_trip_id: str | None


class _Edit(BaseModel):
    name: str
    kind: Kind
    route_name: str
    route_id: str | None
    headway_min: _Amount
    headway_before_min: _Amount | None
    round_trip_min: _Amount
    buses: Annotated[int, Field(ge=-10_000, le=10_000)]
    paths: Annotated[list[Annotated[list[_LonLat], Field(min_length=2)]], Field(min_length=1)]
    stop_ids: list[Annotated[list[str], Field(min_length=2)]]
    patterns: list[_Pattern]
    trips: list[_Trip]
    withdrawn_trip_ids: list[str]

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if any(trip.pattern >= len(self.patterns) for trip in self.trips):
            raise ValueError("a trip names a pattern that is not there")
        is_new = self.kind in {"new_route", "limited_stop", "feeder"}
        adds_streets = is_new or self.kind == "extension"
        if len(self.stop_ids) != len(self.paths) or (adds_streets and len(self.paths) != 2):
            raise ValueError("paths and stop_ids need one entry for each direction")
        if is_new != (self.route_id is None) or adds_streets != (self.headway_before_min is None):
            raise ValueError(f"route_id or headway_before_min does not suit the kind {self.kind}")
        if self.withdrawn_trip_ids and self.kind not in {"extension", "less_frequency"}:
            raise ValueError(f"an edit of the kind {self.kind} withdraws no trips")
        return self


class _NewStop(BaseModel):
    stop_id: str
    name: str
    longitude: Annotated[float, Field(ge=-180, le=180)]
    latitude: Annotated[float, Field(ge=-90, le=90)]


class _PlanFile(BaseModel):
    city: _City
    question: _Question
    objective: str
    method: str
    seed: int
    budget_usd: _Amount
    cheapest_edit_usd: _Amount | None
    compared_usd: _Amount
    service: _Service
    thinning: Thinning | None
    new_stops: list[_NewStop]
    edits: list[_Edit]


@dataclass(frozen=True, kw_only=True, eq=False)
class LoadedPlan:
    """A saved plan, scored afresh.

    Attributes:
        plan: Its edits and settings, with figures from the city that it was loaded on.
        costs: The cost rules that it was made with.
        differences: How that city differs from the one that it was made for, a sentence each.
    """

    plan: Plan
    costs: CostRules
    differences: tuple[str, ...]


def load_plan(
    city: StoredCity, path: str | os.PathLike[str], *, planner: Planner | None = None
) -> LoadedPlan:
    """Read a plan.json and score it on a city.

    Args:
        city: The city, which may have been built from other data than the plan's.
        path: The file.
        planner: One for `city`, to share work with.

    Raises:
        FileError: The file is no plan, or uses stops, routes or trips that the city lacks.
    """
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error
    return parse_plan(city, Path(path).name, content, planner or Planner(city))


def parse_plan(city: StoredCity, name: str, content: bytes, planner: Planner) -> LoadedPlan:
    """Do as `load_plan` does with the content of a file called `name`."""
    file = _validated(name, content)
    differences = _differences(city, file.city)
    try:
        asked = {**dict(file.question), "window": Window.parse(file.question.window)}
        question, costs = planner.ask(**asked), _costs(file.service)
        edits = _edits(city, file, question, costs)
        plan = planner.evaluate(
            question, edits, budget_usd=file.compared_usd, objective=file.objective, costs=costs
        )
    except GaeaError as error:
        raise FileError(
            " ".join([f"{name} does not fit {city.name}.", *differences, str(error)])
        ) from error
    recorded = ("budget_usd", "method", "seed", "cheapest_edit_usd", "thinning")
    plan = replace(plan, **{key: getattr(file, key) for key in recorded})
    return LoadedPlan(plan=plan, costs=costs, differences=differences)


def _validated(name: str, content: bytes) -> _PlanFile:
    advice = "Use a plan.json as GAEA wrote it."
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{name} is not JSON ({error}). {advice}") from error
    if not isinstance(document, dict) or document.get("format") != "gaea-plan":
        raise FileError(f"{name} is not a plan. {advice}")
    if (version := document.get("format_version")) != PLAN_FORMAT_VERSION:
        raise FileError(f"{name} has format_version {version}. Upgrade GAEA to read it.")
    try:
        return _PlanFile.model_validate(document)
    except ValidationError as error:
        raise FileError(f"{name}: {describe_problem(error.errors()[0])}. {advice}") from error
    except GaeaError as error:
        raise FileError(f"{name}: {error}") from error


def _differences(city: StoredCity, then: _City) -> tuple[str, ...]:
    if then.fingerprint == city.fingerprint:
        return ()
    if then.name != city.name:
        return (f"It was made for {then.name}.",)
    before, now = (
        {source.title: sorted(source.sha256_by_file.values()) for source in sources}
        for sources in (then.sources, list(city.report.sources.values()))
    )
    changed = [title for title in {**before, **now} if before.get(title) != now.get(title)]
    if changed:
        return (f"It was made with other data for: {'; '.join(changed)}.",)
    return ("It was made from the same data, with other settings in the city file.",)


def _costs(service: _Service) -> CostRules:
    days = {"weekdays_per_year": service.days_per_year} if len(service.weekdays) > 1 else {}
    return CostRules(
        bus_hour_usd=service.bus_hour_usd,
        service_hours=tuple(map(Window.parse, service.hours)),
        layover_share=service.layover_share,
        **days,
    )


def _edits(city: StoredCity, file: _PlanFile, question: Question, costs: CostRules) -> list[Edit]:
    service, timetable = added_service(costs, question.date, question.window), city.timetable
    stops = dict(zip(timetable.stops.id.tolist(), range(len(timetable.stops.id)), strict=True))
    # New stops are found by place, since another build may number them otherwise.
    places = np.reshape([(stop.longitude, stop.latitude) for stop in file.new_stops], (-1, 2))
    xy_m = np.nan_to_num(Projection(city.epsg).to_metres(places), posinf=0, neginf=0)
    for stop, away_m, nearest in zip(
        file.new_stops, *KDTree(city.stops.xy_m).query(xy_m), strict=True
    ):
        stops.pop(stop.stop_id, None)
        if away_m <= _SAME_STOP_M:
            stops[stop.stop_id] = int(nearest)
    return [_edit(city, edit, stops, service, question.date) for edit in file.edits]


def _edit(
    city: StoredCity, edit: _Edit, stops: dict[str, int], service: AddedService, date: dt.date
) -> Edit:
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
    clock = np.array([trip.departure.split(":") for trip in edit.trips], np.int64).reshape(-1, 3)
    directions = [-1 if each.direction_id is None else each.direction_id for each in edit.patterns]
    copy_of, withdrawn = _trip_rows(city, edit, date)
    projection = Projection(city.epsg)
    return Edit(
        **edit.model_dump(exclude={"paths", "stop_ids", "patterns", "trips", "withdrawn_trip_ids"}),
        cost_usd=service.cost_usd(edit.buses),
        paths=tuple(shapely.LineString(projection.to_metres(np.array(p))) for p in edit.paths),
        stops=tuple(map(stop_rows, edit.stop_ids)),
        trips=TripChanges(
            calls=patterns.take(pattern, clock @ (3600, 60, 1)),
            direction=np.array(directions, np.int64)[pattern],
            copy_of=copy_of,
            withdrawn=withdrawn,
        ),
    )


def _trip_rows(city: StoredCity, edit: _Edit, date: dt.date) -> tuple[Ints, Ints]:
    """Return the rows of the trips that are copied, and of those that are withdrawn."""
    if edit.route_id is None:
        return np.full(len(edit.trips), -1), np.zeros(0, np.int64)
    timetable = city.timetable
    own = np.flatnonzero((timetable.routes.id == edit.route_id)[timetable.trips.route])
    if not len(own):
        raise FileError(f"“{edit.name}” changes the route {edit.route_id}, which is not here.")
    own = own[~pd.Index(timetable.trips.id[own]).duplicated()]
    ids = pd.Index(timetable.trips.id[own])
    copied = ids.get_indexer(pd.Index([trip.like_trip_id for trip in edit.trips], dtype=object))
    withdrawn = ids.get_indexer(pd.Index(edit.withdrawn_trip_ids, dtype=object))
    runs = timetable.calendar.running(date)[timetable.trips.service[own[withdrawn]]]
    if (withdrawn < 0).any() or not runs.all():
        raise FileError(f"“{edit.name}” changes trips that this timetable does not run.")
    # A copied trip only lends its labels, so any of the route's will do.
    return own[copied.clip(0)], own[withdrawn]
