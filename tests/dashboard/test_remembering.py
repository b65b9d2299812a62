"""Named plans and kept cities outlast the tab and the server."""

import html
import json
import re

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.state import workspace
from dashboard.state.saved_plans import MORE_BUSES, WORKING_PLAN
from data_pipelines import open_city
from data_pipelines._cities import delete_city, keep_city, kept_cities, kept_city
from data_pipelines._plans import NamedPlans
from data_pipelines._support import kept_folder
from gaea_core import SettingError
from gaea_core._support import LruCache
from tests.dashboard.test_choices import go_to
from tests.dashboard.test_page import html_of, start

pytestmark = pytest.mark.usefixtures("no_planning_ahead")


def press(app, label):
    return next(button for button in app.button if button.label == label).click().run()


def keep_plan(app, name):
    app.text_input("plan_name").set_value(name)
    return press(app, "Keep for comparison")


def plans_offered(app):
    return go_to(app, "compare").selectbox("left_input").options[2:]


def test_compare_opens_on_the_best_plan_that_only_adds_buses(sample, planner):
    app = go_to(start(sample, budget="2"), "compare")
    shown = [app.selectbox(f"{side}_input").value for side in ("left", "right")]
    assert shown == [MORE_BUSES, WORKING_PLAN]
    rival = planner.propose(planner.ask(), budget_usd=2e6).alternative
    assert rival.edits[0].name in html.unescape(html_of(app))


def test_compare_says_which_question_each_figure_answers(sample):
    def table_of(app):
        page = html_of(go_to(app, "compare"))
        return re.search(r'<table class="figures comparison">.*?</table>', page, re.S)[0]

    school, library = "Minutes to the nearest top high school", "Minutes to the nearest library"
    assert table_of(keep_plan(start(sample, budget="0"), "Schools")).count(school) == 1
    mixed = table_of(start(sample, budget="0", destinations="libraries", left="Schools"))
    assert f"Question</th><td>{school}</td><td>{library}</td>" in mixed


def test_a_named_plan_outlasts_the_server_until_it_is_deleted(sample, monkeypatch):
    name = "../<b>mine</b>"
    keep_plan(keep_plan(start(sample, budget="1"), name), name)
    keep_plan(start(sample, budget="0"), name)
    monkeypatch.setattr(workspace, "_OPEN", LruCache(1))
    app = start(sample, budget="0", left=name)
    assert plans_offered(app) == [name, f"{name} (2)"]
    assert "<b>mine" not in html_of(app)
    app.button("forget_left").click().run()
    assert plans_offered(start(sample, budget="0")) == [f"{name} (2)"]


def test_a_named_plan_from_a_newer_gaea_is_neither_listed_nor_replaced(tmp_path):
    named = NamedPlans(tmp_path)
    named.keep("A", b"{}")
    (path,) = tmp_path.iterdir()
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format_version": 2}))
    assert (named.contents(), named.is_free("A")) == ({}, False)


def test_an_uploaded_city_is_private_until_it_is_kept_with_its_plans(sample):
    def script(folder):
        import streamlit as st

        from dashboard.pages.navigation import show_dashboard
        from dashboard.state import own_city
        from dashboard.state.workspace import Workspace
        from data_pipelines import open_city

        if "own_folder" not in st.session_state:
            own_city.switch_to(Workspace(open_city(folder), cache=own_city.own_folder()))
            st.query_params["budget"] = "0"
        show_dashboard(folder, "")

    app = AppTest.from_function(script, args=[sample.folder], default_timeout=120).run()
    keep_plan(app, "First")
    assert not kept_folder().exists()
    assert "city_chooser" not in start(sample, budget="0").session_state

    app.text_input("city_name").set_value("Our town")
    press(app, "Keep on this computer")
    assert sorted(app.query_params) == ["budget", "city", "left"]
    assert plans_offered(start(sample, budget="0", city="our TOWN")) == ["First"]
    assert plans_offered(start(sample, budget="0")) == []

    other = go_to(start(sample, budget="0"), "city")
    other.selectbox("city_chooser").set_value("kept:Our town").run()
    assert "city" in other.query_params
    press(other, "Delete it for good")
    assert [*(kept_folder() / "cities").iterdir()] == []
    assert "has been deleted" in html_of(app.run())
    assert "No city is kept as" in html_of(start(sample, budget="0", city="Our town"))


def test_a_name_is_text_and_opens_the_city_anywhere(sample, tmp_path):
    kept = keep_city(sample, " ../../Évora  <i> ", tmp_path)
    assert (kept.name, kept.home.parent) == ("../../Évora <i>", kept_folder().resolve() / "cities")
    assert open_city("../../évora <i>").folder == kept.folder
    for name in ("../../ÉVORA <i>", "Chicago", "sample", " ", "--port", "x" * 61):
        with pytest.raises(SettingError):
            keep_city(sample, name, tmp_path)
    assert kept_cities() == [kept]


def test_deleting_a_city_leaves_whatever_gaea_did_not_write(sample, tmp_path):
    kept = keep_city(sample, "Town", tmp_path)
    own = {kept.home / "notes.txt", kept.folder / "mine.parquet", tmp_path / f"{'0' * 24}.json"}
    for path in own:
        path.write_text("mine")
    (kept.home / "drafts").symlink_to(tmp_path)
    delete_city(kept)
    assert kept_city("Town") is None
    assert all(path.exists() for path in own)
    assert {path for path in kept.home.rglob("*") if path.is_file()} < own
