"""Holding candidates to a planner's limits: what may be chosen, and how much anyone may lose."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse import csr_array

from gaea_core._edits import EDIT_KINDS, Edit, TripChanges
from gaea_core._measures import Measure
from gaea_core._optimizers import clashes
from gaea_core._planning.cases import CombinedBaseline
from gaea_core._planning.limits import Limits, route_numbers
from gaea_core._planning.offer import Offer
from gaea_core._support import Bools, Floats, row_of_item

_ON_THE_PATH_M = 30


def within_limits(offer: Offer, limits: Limits) -> Bools:
    """Return which candidates a search may choose. `limits.kinds` says nothing of cuts."""
    table = offer.table
    routes = offer.network.city.timetable.routes
    changed = [edit.route_id for edit in limits.keep if edit.route_id is not None]
    is_allowed = np.isin(table.kind, list(limits.kinds)) | offer.can_harm
    is_allowed &= ~np.isin(table.route, route_numbers(routes, changed))
    is_allowed &= ~np.isin(table.route, limits.spared(routes))
    for edit in (*limits.keep, *limits.rule_out):
        is_allowed &= ~_versions_of(edit, offer)
    return is_allowed


def _versions_of(edit: Edit, offer: Offer) -> Bools:
    """Return the candidates that are the same idea as an edit.

    If it adds streets, those are the ones on the same streets. Otherwise they are the ones that
    change the same route in the same direction: more service, or less.
    """
    table = offer.table
    city = offer.network.city
    kind = EDIT_KINDS[edit.kind]
    if not kind.adds_streets:
        route = route_numbers(city.timetable.routes, [edit.route_id or ""])[0]
        adds_no_streets = table.new_ground[:, 0] < 0
        return np.asarray(
            (table.route == route) & adds_no_streets & (offer.can_harm == kind.can_harm)
        )
    path = shapely.MultiLineString(edit.paths)
    shapely.prepare(path)
    is_near = np.asarray(shapely.dwithin(path, shapely.points(city.stops.xy_m), _ON_THE_PATH_M))
    # A cross street's stop may be near too, but the next stop on that street is not.
    hops = city.streets.hops
    along = is_near[hops.from_stop] & is_near[hops.to_stop]
    stops = np.unique(np.concatenate([hops.from_stop[along], hops.to_stop[along], *edit.stops]))
    return clashes(offer.claims, -1, stops, np.arange(len(table.buses)))


class LossLimit:
    """The most that any origin with people may lose, by each question, on the published timetable.

    Args:
        measures: One for each question.
        baseline: Has those questions, with any kept edits.
        before: The figures that a loss is counted from.
        most_steps: The limit, in steps of what counts as help: for minutes, in minutes.
    """

    def __init__(
        self,
        measures: Sequence[Measure],
        baseline: CombinedBaseline,
        before: Floats,
        most_steps: float,
    ) -> None:
        self._baseline = baseline
        self._before = before
        signs = []
        most_losses = []
        for measure in measures:
            most_loss = most_steps * measure.words.least_gain
            signs.append(np.full(len(measure.people), measure.sign))
            most_losses.append(np.where(measure.people > 0, most_loss, np.inf))
        self._sign = np.concatenate(signs)
        self._most_loss = np.concatenate(most_losses)

    def allows(self, edits: Sequence[TripChanges]) -> bool:
        """Return whether some edits together keep the limit, by an exact scan."""
        loss = self._sign * (self._before - self._baseline.values_with(edits))
        return bool((loss <= self._most_loss).all())

    def allows_each(self, gains: csr_array) -> Bools:
        """Return whether each row of estimated gains would keep the limit by itself."""
        is_too_much = -gains.data > self._most_loss[gains.indices].astype(gains.dtype)
        breaking = row_of_item(gains.indptr.astype(np.int64))[is_too_much]
        return ~np.isin(np.arange(gains.shape[0]), breaking)
