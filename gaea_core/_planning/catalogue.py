"""The edits on offer for one question, before any objective or limit is applied."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from gaea_core._access.savings import SavingsEstimator
from gaea_core._access.screening import screen
from gaea_core._access.sketches import Sketches
from gaea_core._edits.corridors import first_corridors
from gaea_core._edits.extensions import Extensions
from gaea_core._edits.frequency import FrequencyIncreases
from gaea_core._edits.groundwork import Groundwork
from gaea_core._edits.kinds import Edit
from gaea_core._edits.listing import Candidates, Listing
from gaea_core._edits.new_routes import NewRoutes
from gaea_core._edits.stretches import Stretches
from gaea_core._planning.scorer import Scorer


def first_candidates(ground: Groundwork) -> list[Candidates]:
    """Return a pool for each family of edits."""
    new_routes = NewRoutes(ground, first_corridors(ground))
    return [new_routes, Extensions(ground), FrequencyIncreases(ground), Stretches(ground)]


class Catalogue:
    """The first candidates, weighed against today's timetable with some edits already made."""

    def __init__(self, pools: Sequence[Candidates], scorer: Scorer, kept: Sequence[Edit]) -> None:
        self.pools, self.router = pools, scorer.router_with(kept)
        self.journeys = self.router.journeys() if kept else scorer.today
        self.estimator = SavingsEstimator(self.router, self.journeys)
        self.listing = Listing.joined([pool.listing for pool in pools])
        self.rough_savings = self.screen(self.listing)

    def screen(self, listing: Listing) -> csr_array:
        """Return a first guess at what each of any candidates saves each origin."""
        return screen(self.router, self.journeys, self.estimator.by_transfer_s, sketches(listing))


def sketches(listing: Listing) -> Sketches:
    """Return a listing as the estimates need it."""
    columns = {**vars(listing.patterns), **vars(listing)}
    return Sketches._make(
        values if isinstance(values := columns[name], tuple) else np.ascontiguousarray(values)
        for name in Sketches._fields
    )
