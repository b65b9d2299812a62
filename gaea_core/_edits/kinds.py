"""An edit, and the pool of candidates that each kind of edit offers."""

from dataclasses import dataclass
from typing import Literal, Protocol

import shapely

from gaea_core._arrays import Ints
from gaea_core._timetable import Calls, TripCopies


@dataclass(frozen=True, kw_only=True, eq=False)
class AddedTrips:
    """A day's added trips. The same trips are scored and exported."""

    calls: Calls
    direction: Ints
    copy_of: Ints  # The row in the timetable's trips that each repeats; -1 on a new route.


@dataclass(frozen=True, kw_only=True, eq=False)
class Edit:
    """One change to the bus network, in both directions.

    Attributes:
        kind: "new_route" or "more_frequency". Later versions may add kinds.
        name: What a planner would call it.
        route_name: The name of the route that is added or changed.
        route_id: The feed's id of the route that is changed; None for a new one.
        headway_min: Minutes between buses, with the edit.
        headway_before_min: Minutes between buses today; None for a new route.
        round_trip_min: Running time out and back, without layover.
        buses: Added buses.
        cost_usd: Operating cost a year.

    The other attributes are internal.
    """

    kind: Literal["new_route", "more_frequency"]
    name: str
    route_name: str
    route_id: str | None
    headway_min: float
    headway_before_min: float | None
    round_trip_min: float
    buses: int
    cost_usd: float
    paths: tuple[shapely.LineString, ...]  # One for each direction.
    trips: AddedTrips

    @property
    def length_m(self) -> float:
        """The length one way, averaged over the directions."""
        return sum(path.length for path in self.paths) / len(self.paths)


class Candidates(Protocol):
    """Many possible edits of one kind, numbered from 0, and held too small to be `Edit`s."""

    buses: Ints
    patterns: Calls
    copies: TripCopies  # Each candidate's trips, as copies of `patterns`.

    def rivals(self, candidate: int) -> Ints:
        """Return the others that cannot be in one plan with `candidate`."""

    def edit(self, candidate: int) -> Edit:
        """Return one candidate in full."""
