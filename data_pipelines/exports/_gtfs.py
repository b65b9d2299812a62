"""The whole feed with a plan's edits applied. Rows are only added, so existing ids stand."""

import itertools
from collections import defaultdict

import numpy as np
import pandas as pd

from data_pipelines._gtfs.fields import WEEKDAYS, format_time
from data_pipelines._gtfs.writing import zip_feed
from data_pipelines._readers.feed import Feed
from data_pipelines._store import StoredCity, load_feed
from data_pipelines.exports._documents import edit_paths
from gaea_core import Edit, Plan
from gaea_core._arrays import Texts, row_of_item
from gaea_core._calendar import weekday_of

# A day with fewer trips than this share of the planned day's is a holiday, and gets no edits.
_FULL_DAY_SHARE = 0.8
_Additions = defaultdict[str, list[pd.DataFrame]]


def gtfs_zip(city: StoredCity, plan: Plan) -> bytes:
    """Return gtfs.zip."""
    feed = load_feed(city)
    tables: _Additions = defaultdict(list)
    for name, table in feed.tables.items():
        tables[name].append(table.frame)
    if plan.edits:
        prefix = _unused_prefix(feed)
        _add_service(tables, city, plan, prefix)
        for number, edit in enumerate(plan.edits, 1):
            id_ = f"{prefix}-{number}"
            if edit.route_id is None:
                trips = _add_route(tables, city, feed, edit, id_)
            else:
                trips = _copied_trips(city, feed, edit)
            trip_ids = np.array([f"{id_}-{n}" for n in range(1, len(trips) + 1)], object)
            tables["trips"].append(trips.assign(service_id=prefix, trip_id=trip_ids))
            tables["stop_times"].append(_stop_times(city, feed, edit, trip_ids))
        if (info := feed.rows_of("feed_info")) is not None:
            version = info.with_default("feed_version").text("feed_version")[0]
            marked = f"{version} with edits proposed by GAEA".strip()
            tables["feed_info"] = [info.frame.rename(columns=str.lower).assign(feed_version=marked)]
    return zip_feed(tables, feed.other_files)


def _unused_prefix(feed: Feed) -> str:
    """Return a start for new ids, which differs for a feed that was itself exported."""
    id_columns = [("routes", "route_id"), ("trips", "trip_id"), ("shapes", "shape_id")]
    id_columns += [("calendar", "service_id"), ("calendar_dates", "service_id")]
    taken = {
        id_.partition("-")[0]
        for name, column in id_columns
        if (table := feed.rows_of(name)) is not None
        for id_ in set(table.text(column))
    }
    prefixes = itertools.chain(["gaea"], (f"gaea{n}" for n in itertools.count(2)))
    return next(prefix for prefix in prefixes if prefix not in taken)


def _add_service(tables: _Additions, city: StoredCity, plan: Plan, service_id: str) -> None:
    dates, trips = city.timetable.trips_by_date
    planned_trips = trips[dates == np.datetime64(plan.before.question.date)][0]
    is_full = trips >= _FULL_DAY_SHARE * planned_trips
    runs = dates[is_full & np.isin(weekday_of(dates), plan.service.weekdays)]
    span = np.arange(runs[0], runs[-1] + np.timedelta64(1, "D"))
    holidays = np.setdiff1d(span[np.isin(weekday_of(span), plan.service.weekdays)], runs)
    first, last, *days_off = (f"{date.item():%Y%m%d}" for date in (runs[0], runs[-1], *holidays))
    week = {day: int(number in plan.service.weekdays) for number, day in enumerate(WEEKDAYS)}
    row = {"service_id": service_id, **week, "start_date": first, "end_date": last}
    tables["calendar"].append(pd.DataFrame([row]))
    if days_off:
        rows = {"service_id": service_id, "date": days_off, "exception_type": 2}
        tables["calendar_dates"].append(pd.DataFrame(rows))


def _add_route(
    tables: _Additions, city: StoredCity, feed: Feed, edit: Edit, route_id: str
) -> pd.DataFrame:
    """Add a route and its shapes, and return the rows of its trips."""
    route = {"route_id": route_id, "route_long_name": edit.route_name, "route_type": 3}
    if feed.tables["routes"].has("agency_id"):
        bus_agencies = feed.tables["routes"].text("agency_id")[city.timetable.routes.is_bus]
        route["agency_id"] = pd.Series(bus_agencies).mode()[0]
    tables["routes"].append(pd.DataFrame([route]))
    for direction, path in enumerate(edit_paths(city, edit)):
        longitude, latitude = np.array(path).T
        shape = {"shape_pt_lat": latitude, "shape_pt_lon": longitude}
        tables["shapes"].append(
            pd.DataFrame(
                {
                    "shape_id": f"{route_id}-{direction}",
                    **shape,
                    "shape_pt_sequence": range(len(path)),
                }
            )
        )
    shape_ids = [f"{route_id}-{direction}" for direction in edit.trips.direction]
    return pd.DataFrame(
        {"route_id": route_id, "direction_id": edit.trips.direction, "shape_id": shape_ids}
    )


def _copied_trips(city: StoredCity, feed: Feed, edit: Edit) -> pd.DataFrame:
    """Return the rows of the trips that are repeated, less what ties each to one vehicle."""
    trips = feed.tables["trips"]
    copied_ids = pd.Index(city.timetable.trips.id[edit.trips.copy_of])
    rows = trips.frame.iloc[pd.Index(trips.text("trip_id")).get_indexer(copied_ids)]
    rows = rows.rename(columns=str.lower).astype(str)
    return rows.drop(columns=["block_id", "trip_short_name"], errors="ignore")


def _stop_times(city: StoredCity, feed: Feed, edit: Edit, trip_ids: Texts) -> pd.DataFrame:
    calls = edit.trips.calls
    trip = row_of_item(calls.starts)
    optional = {"pickup_type": ~calls.can_board, "drop_off_type": ~calls.can_alight}
    optional["timepoint"] = np.ones(len(trip), np.bool_)
    return pd.DataFrame(
        {
            "trip_id": trip_ids[trip],
            "arrival_time": [format_time(max(0, time_s)) for time_s in calls.arrival_s.tolist()],
            "departure_time": [format_time(time_s) for time_s in calls.departure_s.tolist()],
            "stop_id": city.timetable.stops.id[calls.stop],
            "stop_sequence": np.arange(len(trip)) - calls.starts[trip] + 1,
            **{
                column: flags.astype(int)
                for column, flags in optional.items()
                if feed.tables["stop_times"].has(column)
            },
        }
    )
