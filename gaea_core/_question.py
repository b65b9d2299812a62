"""What is being asked of a city, checked against what the city holds."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from gaea_core._arrays import Ints
from gaea_core._city import City
from gaea_core._clock import LATEST_HOUR, Window, merge_windows
from gaea_core._errors import NoServiceError, require_choice
from gaea_core._rules import TravelRules
from gaea_core._timetable import Calls, Timetable

MORNING_PEAK = Window.parse("07:00-09:00")


@dataclass(frozen=True, kw_only=True)
class Question:
    """How long do these groups need to reach these destinations? `Planner.ask` makes one.

    Attributes:
        destinations: The name of one of the city's destination sets.
        groups: The name of one of the city's groupings.
        date: The day of travel.
        window: The minutes at which people leave home.
        travel: How they walk and transfer.
    """

    destinations: str
    groups: str
    date: dt.date
    window: Window
    travel: TravelRules


def check_question(city: City, question: Question) -> None:
    """Raise unless the city has the names asked for, and transit in the window."""
    require_choice("destination set", question.destinations, city.destinations)
    require_choice("grouping", question.groups, city.groupings)
    _require_service_date(city.timetable, question.date)
    _require_service_in_window(city.timetable, question.date, question.window)


def _require_service_date(timetable: Timetable, date: dt.date) -> None:
    dates, _ = timetable.trips_by_date
    days_away = np.abs(dates - np.datetime64(date, "D")).astype(np.int64)
    if days_away.min() > 0:
        nearest = np.sort(dates[np.argsort(days_away, kind="stable")[:3]])
        raise NoServiceError(
            f"No transit runs on {date}. The timetable has service from {dates[0]} to "
            f"{dates[-1]}; the nearest dates with service are {', '.join(map(str, nearest))}."
        )


def _require_service_in_window(timetable: Timetable, date: dt.date, window: Window) -> None:
    during = _boardings_s(timetable.running(date, window.start_s, window.end_s).calls)
    if ((window.start_s <= during) & (during < window.end_s)).any():
        return
    trips = np.flatnonzero(timetable.calendar.running(date)[timetable.trips.service])
    hours = np.unique(_boardings_s(timetable.calls.take(trips)) // 3600)
    hours = hours[hours < LATEST_HOUR]
    spans = merge_windows(Window(3600 * hour, 3600 * (hour + 1)) for hour in hours.tolist())
    raise NoServiceError(
        f"No transit departs in the window {window} on {date}. "
        f"That day has departures in the hours {', '.join(map(str, spans))}."
    )


def _boardings_s(calls: Calls) -> Ints:
    boards = calls.can_board.copy()
    boards[calls.starts[1:] - 1] = False
    return calls.departure_s[boards]
