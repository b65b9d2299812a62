"""What is said about gaps in the timetable, beside the results and beside an edit."""

from gaea_core._model import DAY_S, Gap, Question, Timetable, clock_time, gaps_in
from gaea_core._support import counted

_MOST_NAMED = 3  # More would crowd out the figures that they stand beside.
_ADVICE = (
    "Check the published timetable: if the feed lacks trips, today's service looks worse than it "
    "is, and an edit there looks better."
)


def gap_notices(timetable: Timetable, question: Question) -> tuple[str, ...]:
    """Name the longest gaps in the window, count the rest, and say why they matter."""
    gaps = gaps_in(timetable, question.date, question.window)
    if not gaps:
        return ()
    notices = [
        f"Gap in the timetable: route {_route_and_way(timetable, gap)} has no departure from "
        f"{_stop_and_times(timetable, gap)}, though it usually runs every "
        f"{gap.usual_s[gap.quoted] / 60:.0f} min."
        for gap in gaps[:_MOST_NAMED]
    ]
    if others := gaps[_MOST_NAMED:]:
        routes = counted(len({gap.route for gap in others}), "route")
        notices.append(f"The window has {counted(len(others), 'more gap')}, on {routes}.")
    notices[-1] += f" {_ADVICE}"
    return tuple(notices)


def filling_notices(timetable: Timetable, trips_in: dict[Gap, int]) -> tuple[str, ...]:
    """Say which gaps an edit fills, given how many trips it runs in each."""
    gaps = [*trips_in]
    notices = [
        f"Fills a gap in today's timetable with {counted(trips_in[gap], 'trip')}: route "
        f"{_route_and_way(timetable, gap)} has no departure from {_stop_and_times(timetable, gap)}."
        for gap in gaps[:_MOST_NAMED]
    ]
    if others := gaps[_MOST_NAMED:]:
        notices.append(f"Fills {counted(len(others), 'more gap')}.")
    return tuple(notices)


def _route_and_way(timetable: Timetable, gap: Gap) -> str:
    route = timetable.routes.name[gap.route]
    if gap.is_round_trip:
        # Its last stop is also its first, and so would not tell which way it goes.
        return f"{route} (next stop {timetable.stops.name[gap.next_stop[gap.quoted]]})"
    return f"{route} towards {timetable.stops.name[gap.last_stop]}"


def _stop_and_times(timetable: Timetable, gap: Gap) -> str:
    stop = timetable.stops.name[gap.stop[gap.quoted]]
    start_s = int(gap.start_s[gap.quoted])
    end_s = int(gap.end_s[gap.quoted])
    start = clock_time(start_s) if start_s >= 0 else f"{clock_time(start_s + DAY_S)} the day before"
    return f"{stop} between {start} and {clock_time(end_s)}"
