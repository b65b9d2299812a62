"""A feed read as anyone else would read it, with none of GAEA's code."""

import csv
import io
import zipfile
from functools import cached_property
from typing import NamedTuple

import pandas as pd
import pyarrow
import pyarrow.csv
from pyproj import Transformer

DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Trip(NamedTuple):
    leave_s: int
    arrive_s: int
    start: tuple[float, float]
    end: tuple[float, float]
    route: str
    block: str
    id: str

    @property
    def run(self):
        """All that riders and buses see of it."""
        return self[:5]


class PlainFeed:
    def __init__(self, content, epsg):
        self._epsg = epsg
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._files = {name: archive.read(name) for name in archive.namelist()}
        self._tables = {}

    def __getitem__(self, name):
        """Return a table of text; an empty one if the feed lacks it."""
        if name not in self._tables:
            self._tables[name] = _read_table(self._files.get(f"{name}.txt", b"service_id\n"))
        return self._tables[name]

    def services_on(self, date):
        day = f"{date:%Y%m%d}"
        running = {
            row["service_id"]
            for row in self._weekly_services
            if row[DAYS[date.weekday()]] == "1" and row["start_date"] <= day <= row["end_date"]
        }
        for row in self._exceptions_by_day.get(day, []):
            if row["exception_type"] == "1":
                running.add(row["service_id"])
            else:
                running.discard(row["service_id"])
        return frozenset(running)

    def trips_of(self, services):
        """Return the trips of some services in the order that they leave, less frequency-based."""
        return sorted(trip for service in services for trip in self._trips.get(service, []))

    # The checks ask about every date of a year, so the calendar is taken out of pandas once.
    @cached_property
    def _weekly_services(self):
        return _rows(self["calendar"])

    @cached_property
    def _exceptions_by_day(self):
        by_day = {}
        for row in _rows(self["calendar_dates"]):
            by_day.setdefault(row["date"], []).append(row)
        return by_day

    @cached_property
    def _trips(self):
        """The trips of each service."""
        place_of = self._places()
        first_calls, last_calls = self._end_calls()
        by_headway = {*self["frequencies"].get("trip_id", [])}
        trips = {}
        for row in _rows(self["trips"]):
            trip_id = row["trip_id"]
            if trip_id not in first_calls or trip_id in by_headway:
                continue
            first, last = first_calls[trip_id], last_calls[trip_id]
            if not (first["departure_time"] and last["arrival_time"]):
                continue  # Nobody can say when such a trip runs.
            trip = Trip(
                leave_s=_seconds(first["departure_time"]),
                arrive_s=_seconds(last["arrival_time"]),
                start=place_of[first["stop_id"]],
                end=place_of[last["stop_id"]],
                route=row["route_id"],
                block=row.get("block_id", ""),
                id=trip_id,
            )
            trips.setdefault(row["service_id"], []).append(trip)
        return trips

    def _places(self):
        """Return where each stop is, in metres."""
        stops = self["stops"]
        to_metres = Transformer.from_crs(4326, self._epsg, always_xy=True)
        x_m, y_m = to_metres.transform(pd.to_numeric(stops.stop_lon), pd.to_numeric(stops.stop_lat))
        return dict(zip(stops.stop_id, zip(x_m, y_m, strict=True), strict=True))

    def _end_calls(self):
        """Return the first call of each trip, and the last."""
        calls = self["stop_times"]
        order = calls.stop_sequence.astype("int64[pyarrow]").groupby(calls.trip_id, sort=False)
        first_calls = {call["trip_id"]: call for call in _rows(calls.loc[order.idxmin()])}
        last_calls = {call["trip_id"]: call for call in _rows(calls.loc[order.idxmax()])}
        return first_calls, last_calls


def _read_table(content):
    """Read every column as text. For a big city's stop times, pyarrow is far faster than pandas."""
    header = io.BytesIO(content).readline().decode("utf-8-sig")
    as_text = dict.fromkeys(next(csv.reader([header])), pyarrow.string())
    table = pyarrow.csv.read_csv(
        io.BytesIO(content),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(column_types=as_text),
    )
    return table.to_pandas()


def _rows(table):
    """Return a dict for each row, several times faster than pandas' own `to_dict`."""
    names = table.columns.tolist()
    columns = [table[name].tolist() for name in names]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _seconds(time):
    hours, minutes, seconds = map(int, time.split(":"))
    return 3600 * hours + 60 * minutes + seconds
