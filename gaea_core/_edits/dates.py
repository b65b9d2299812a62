"""The dates on which a plan applies: those that have the timetable it was made for."""

import datetime as dt

import numpy as np

from gaea_core._edits.cost import AddedService
from gaea_core._edits.routes import LONGEST_GAP_S
from gaea_core._model import Timetable, weekday_of
from gaea_core._support import Dates, Ints


def dates_like(timetable: Timetable, date: dt.date, service: AddedService) -> Dates:
    """Return the service's days of the week that run the same trips as `date` while edits run.

    Trips are compared by their stops and times, since feeds repeat one timetable under other ids.
    """
    leave_s = timetable.calls.first_departure_s
    arrive_s = timetable.calls.last_arrival_s
    # Those who set out in the service hours may ride on for some time after them.
    matters_in_span = [
        (arrive_s >= span.start_s) & (leave_s < span.end_s + LONGEST_GAP_S)
        for span in service.hours
    ]
    trips = np.flatnonzero(np.any(matters_in_span, axis=0))
    # The signature of a calendar service, or of a date, is the sum of its trips' signatures.
    of_service = np.zeros(len(timetable.calendar.weekly.weekdays), np.int64)
    np.add.at(of_service, timetable.trips.service[trips], trip_signatures(timetable, trips))
    dates, of_date = timetable.calendar.trips_by_date(of_service)
    is_alike = of_date == of_service[timetable.calendar.running(date)].sum()
    alike = dates[is_alike & np.isin(weekday_of(dates), service.weekdays)]
    return np.union1d(alike, [np.datetime64(date, "D")])


def trip_signatures(timetable: Timetable, trips: Ints) -> Ints:
    """Return a positive number for each trip, equal for those of one route that run alike."""
    calls = timetable.calls
    # Odd multipliers and a shift mix the bits. Overflow is part of that.
    mixed = (calls.stop * 0x3779B97F4A7C15 + calls.departure_s) * 0x2545F4914F6CDD1D
    mixed = ((mixed ^ (mixed >> 29)) + calls.arrival_s) * 0x1B873593CC9E2D51
    totals = np.add.reduceat(mixed ^ (mixed >> 31), calls.starts[:-1])[trips]
    return np.asarray(1 + (totals + timetable.trips.route[trips] * 0x5851F42D) % 2**40)
