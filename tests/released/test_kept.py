"""The cities and the named plans that users kept with a release are still there, and whole."""

import pytest

from data_pipelines import open_city

from . import internals, observe
from .conftest import each_release_since, read_json
from .holding import assert_holds, document

pytestmark = each_release_since("v0.2.0")


@pytest.fixture
def kept(stored):
    return stored["kept_city"]


@pytest.fixture
def home(release):
    """The folder that holds the kept city with its work."""
    (folder,) = (release / "cache" / "kept" / "cities").iterdir()
    return folder


def assert_lists_only(city, named_plan):
    plans = internals.read_named_plans(city)
    assert [*plans] == [named_plan["name"]]
    assert_holds(document(city, plans[named_plan["name"]]), named_plan["plan"])


def test_a_kept_city_opens_by_its_name_with_the_same_figures(kept):
    assert_holds(observe.gaea("access", kept["name"]), kept["access"])


def test_a_kept_city_has_its_draft(kept, home):
    today = observe.draft(open_city(kept["name"]), home, kept["draft_name"])
    assert_holds(today, kept["draft"])


def test_a_kept_city_has_its_named_plan(kept, home):
    (path,) = (home / "named_plans").iterdir()
    assert_lists_only(open_city(kept["name"]), read_json(path))


def test_a_city_that_is_not_kept_has_its_named_plan(city, named_plan):
    assert_lists_only(city, named_plan)
