"""Every kind of edit, on the sample city."""

import numpy as np
import pytest

from gaea_core import Limits, Thinning
from gaea_core._edits.kinds import harmless_kinds
from gaea_core._edits.patterns import Passage
from tests.candidates import network_and_pools
from tests.checks import check_edit, check_plan, check_round_trip


@pytest.fixture(scope="module")
def pools(sample, planner):
    return network_and_pools(sample, planner.ask())[1]


def some_edits(pools, kind, count=25):
    found = [(p, n) for p in pools for n in np.flatnonzero(p.table.kind == kind)]
    assert found
    return [pool.edit(n) for pool, n in found[:: -(len(found) // -count)]]


@pytest.mark.parametrize("kind", harmless_kinds())
def test_candidates_are_runnable(sample, network, pools, kind):
    for edit in some_edits(pools, kind):
        assert edit.kind == kind
        check_edit(sample, edit, network.service)


@pytest.mark.parametrize("kind", harmless_kinds())
@pytest.mark.slow
def test_a_plan_of_one_kind_survives_the_round_trip(sample, planner, files, kind):
    plan = planner.propose(planner.ask(), budget_usd=3e6, limits=Limits(kinds=[kind]))
    assert {edit.kind for edit in plan.edits} == {kind}
    check_plan(sample, plan)
    check_round_trip(sample, plan, files / "city.toml", files / "transit.zip")


def test_a_cost_neutral_plan_survives_the_round_trip(sample, planner, files):
    thinning = Thinning(longest_headway_min=20, most_loss_min=2)
    plan = planner.propose(planner.ask(), budget_usd=5e6, thinning=thinning)
    check_plan(sample, plan)
    assert plan.objective_gain_min > 0
    assert 0 < plan.benefit.most_lost_min <= 2
    losers = sample.origins.population[plan.after.minutes > plan.before.minutes]
    assert plan.benefit.people_worse_off == losers.sum()
    check_round_trip(sample, plan, files / "city.toml", files / "transit.zip")


def test_limited_stop_routes_are_at_most_15_percent_faster(network, pools):
    passage = Passage(network.graph, pools[0].corridors)
    share = passage.limited(network.ends).last_arrival_s / passage.local().last_arrival_s
    assert 0.85 < share.min() < 0.95
    assert share.max() <= 1


def test_feeders_end_at_a_station(sample, pools):
    timetable = sample.timetable
    by_rail = timetable.calls.take(np.flatnonzero(~timetable.routes.is_bus[timetable.trips.route]))
    stations_xy_m = timetable.stops.xy_m[np.unique(by_rail.stop)]
    for edit in some_edits(pools, "feeder"):
        ends_xy_m = sample.stops.xy_m[edit.stops[0][[0, -1]]]
        assert np.linalg.norm(ends_xy_m[:, None] - stations_xy_m, axis=2).min() <= 250


def test_an_extension_keeps_every_time_of_the_trips_that_it_extends(sample, pools):
    for edit in some_edits(pools, "extension", 5):
        old, new = sample.timetable.calls, edit.trips.calls
        for trip, source in enumerate(edit.trips.copy_of):
            before, after = (
                set(zip(calls.stop[own], calls.departure_s[own], strict=True))
                for calls, own in ((old, old.of_trip(source)), (new, new.of_trip(trip)))
            )
            assert before < after


def test_short_turns_leave_evenly_between_the_through_buses(sample, network, pools):
    for edit in some_edits(pools, "stretch_frequency", 8):
        route = network.routes.get(sample.timetable.routes.id.tolist().index(edit.route_id))
        both, uneven_s = (route.legs.calls, edit.trips.calls), []
        for stop in (way[0] for way in edit.stops):
            leave_s = np.unique(np.concatenate([c.departure_s[c.stop == stop] for c in both]))
            gaps_s = np.diff(leave_s[(leave_s >= 7.5 * 3600) & (leave_s < 9 * 3600)])
            uneven_s.append(np.abs(gaps_s - 60 * edit.headway_min).max())
        # To save a bus, the leading way may move by a quarter of a headway, and the other by more.
        assert min(uneven_s) <= 60 * edit.headway_min / 4 + 120
        assert max(uneven_s) <= 60 * edit.headway_min


def test_routes_enter_streets_that_have_no_bus(sample, pools):
    new = len(sample.timetable.stops.id)
    assert any((edit.stops[0] >= new).sum() > 2 for edit in some_edits(pools, "new_route", 100))
