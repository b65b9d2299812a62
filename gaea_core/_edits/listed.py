"""Candidates that are few enough to be made in full."""

from collections.abc import Iterable

import numpy as np

from gaea_core._edits.candidates import CandidateTable
from gaea_core._edits.edit import Edit, TripChanges
from gaea_core._edits.network import BusNetwork


class ListedEdits:
    """`Candidates` for some edits that have been `charged`.

    Each is weighed by a scan of its own, so it may do anything to the trips of its route. That
    suits hundreds of candidates, and not thousands.
    """

    def __init__(self, network: BusNetwork, edits: Iterable[Edit]) -> None:
        self._edits = list(edits)
        route_ids = network.city.timetable.routes.id
        route_of = {route_id: route for route, route_id in enumerate(route_ids)}
        self.table = CandidateTable.unsketched(
            buses=np.array([edit.buses for edit in self._edits], np.int64),
            kind=np.array([edit.kind for edit in self._edits], str),
            route=np.array([route_of.get(edit.route_id, -1) for edit in self._edits], np.int64),
        )

    def trips(self, candidate: int) -> TripChanges:
        return self._edits[candidate].trips

    def edit(self, candidate: int) -> Edit:
        return self._edits[candidate]
