"""The recipe for a kind of edit in docs/architecture.md, followed.

The kind moves a route's trips. It costs nothing, helps some and harms others, and is right only if
the old trips are withdrawn.
"""

import json

import numpy as np
import pytest

from data_pipelines import load_plan
from data_pipelines._presentation.deck import edits_overlay, prepare_map
from data_pipelines.exports import EXTRA_FILES, write_plan
from gaea_core import Edit, Limits, Planner, Thinning, TravelRules, Window
from gaea_core._edits.charges import charged
from gaea_core._edits.kinds import EDIT_KINDS, EditKind
from gaea_core._edits.listed import ListedEdits
from gaea_core._edits.replacing import replacing
from gaea_core._workbench.workbench import Workbench
from tests.checks import check_runnable
from tests.towns import Line, Town, street

LATER_MIN = 4


def retimed(network, route):
    routes = network.city.timetable.routes
    legs = np.flatnonzero(route.can_change)
    later = route.legs.calls.take(legs, 60 * LATER_MIN)
    edit = Edit(
        kind="retimed",
        name=f"Run {routes.name[route.route]} {LATER_MIN} min later",
        route_name=routes.name[route.route],
        route_id=routes.id[route.route],
        headway_min=30,
        headway_before_min=30,
        round_trip_min=24,
        paths=tuple(route.path(way) for way in route.directions),
        stops=tuple(way.stops for way in route.directions),
        trips=replacing(route, legs, later, dropped=legs[:0]),
    )
    return charged(network, edit)


def retimings(network, thinning):
    return ListedEdits(network, (retimed(network, route) for route in network.routes.routes))


@pytest.fixture(autouse=True)
def new_kind(monkeypatch):
    record = EditKind(
        title="Retimed", colour="#123456", generator=retimings, withdraws_trips=True, can_harm=True
    )
    monkeypatch.setitem(EDIT_KINDS, "retimed", record)


def town(east_first_min):
    """Buses from the west reach the hub at 12 and 42 min past, just after those to the east go."""
    west = Line("west", street((-4000, 0), (0, 0)), first_min=300)
    east = Line("east", street((0, 0), (8000, 0)), first_min=east_first_min)
    # Those from the north reach it at 8 and 38 min past, in good time.
    north = Line("north", street((0, 4000), (0, 0)), first_min=296)
    homes = [(-4000, 0), (-3500, 0), (0, 4000)]
    return Town([west, east, north], homes=homes, places=[(8000, 0)])


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return town(east_first_min=310).build(tmp_path_factory.mktemp("town"))


def propose(planner, most_loss_min, **limits):
    limits = Limits(kinds=[], **limits)
    thinning = Thinning(most_loss_min=most_loss_min)
    return planner.propose(planner.ask(), budget_usd=0, limits=limits, thinning=thinning)


def test_the_search_takes_it_and_counts_those_who_lose(city, tmp_path):
    plan = propose(Planner(city), most_loss_min=5, leave_alone=["north"])
    (edit,) = plan.edits
    assert (edit.name, edit.cost_usd) == ("Run east 4 min later", 0)
    assert plan.before.values - plan.after.values == pytest.approx([26, 26, -4])
    assert (plan.benefit.people_helped, plan.benefit.people_worse_off) == (2000, 1000)
    later = Planner(town(east_first_min=310 + LATER_MIN).build(tmp_path))
    np.testing.assert_array_equal(plan.after.values, later.access(later.ask()).values)


@pytest.mark.parametrize("measure", ["nearest", "within"])
def test_the_old_trips_do_not_run_beside_the_new(city, tmp_path, measure):
    planner = Planner(city)
    edits = propose(planner, most_loss_min=5, leave_alone=["north"]).edits
    later = Planner(town(east_first_min=310 + LATER_MIN).build(tmp_path))
    travel = TravelRules(threshold_min=50)
    question = planner.ask(measure=measure, travel=travel, window=Window.parse("07:00-08:00"))
    plan = planner.evaluate(question, edits)
    np.testing.assert_array_equal(plan.after.values, later.access(question).values)
    assert plan.benefit.people_worse_off == 1000


def test_it_keeps_to_the_limits(city):
    planner = Planner(city)
    (edit,) = propose(planner, most_loss_min=5, leave_alone=["north"]).edits
    for plan in (
        propose(planner, most_loss_min=3, leave_alone=["north"]),
        propose(planner, most_loss_min=5, leave_alone=["north"], rule_out=[edit]),
        propose(planner, most_loss_min=5, leave_alone=["north", "east"]),
    ):
        assert [each.name for each in plan.edits] == ["Run west 4 min later"]
    with_new_money = planner.propose(planner.ask(), budget_usd=2e6)
    assert with_new_money.edits
    assert "retimed" not in {each.kind for each in with_new_money.edits}


def test_it_is_drawn_exported_and_read_back(city, tmp_path):
    workbench = Workbench(city)
    plan = propose(workbench, most_loss_min=5, leave_alone=["north"])
    (edit,) = plan.edits
    assert edits_overlay(prepare_map(city, 600), plan).legend == {
        "Retimed": ("line edit", "#123456")
    }
    assert workbench.refitted(plan.before.question, city.costs, edit).name == edit.name

    write_plan(city, plan, tmp_path / "plan", also=EXTRA_FILES)
    check_runnable(city, plan)
    assert "Retimed" in (tmp_path / "plan" / "report.html").read_text()
    assert (
        json.loads((tmp_path / "plan" / "plan.json").read_text())["edits"][0]["kind"] == "retimed"
    )
    loaded = load_plan(city, tmp_path / "plan" / "plan.json").plan
    np.testing.assert_array_equal(loaded.after.values, plan.after.values)
    exported = Planner(town(310).build(tmp_path / "again", feeds=[tmp_path / "plan" / "gtfs.zip"]))
    np.testing.assert_array_equal(exported.access(plan.after.question).values, plan.after.values)
