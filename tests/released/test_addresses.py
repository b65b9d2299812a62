"""An address from a release opens the same page, with the same choices."""

import html
import json
import re

from . import internals, observe
from .conftest import each_recorded, each_release, each_release_since, read_json


def visit(release, path, **parameters):
    # With fill=false nothing is searched for.
    parameters = {**parameters, "fill": "false"}
    page = internals.visit(release / "city", path, parameters)
    assert not page.exception
    alerts = re.findall(r'role="alert">([^<]*)', text_of(page))
    if release.name == "v0.1.0":  # A cost that was too low is corrected, and the page says so.
        alerts = [each for each in alerts if " was corrected from " not in each]
    assert alerts == []
    return page


def text_of(page):
    return html.unescape("\n".join(element.proto.body for element in page.get("html")))


def assert_taken_up(page, parameters):
    """The page writes its choices back to the address, and drops what it does not know."""
    assert {name: observe.address(page).get(name) for name in parameters} == parameters


@each_release
def test_every_page_is_at_its_path(release, surface):
    page = visit(release, "city")
    assert page.get("file_uploader")
    # The paper's page trains as it opens, which is too slow to do here.
    assert [path for path in surface["paths"] if not internals.has_path(page, path)] == []


@each_recorded("addresses")
def test_every_parameter_is_taken_up(release, entry):
    assert_taken_up(visit(release, "bus", **entry), {**entry, "fill": "false"})


@each_release
def test_what_an_address_leaves_out_has_the_same_default(release, surface):
    page = visit(release, "bus", **surface["address_defaults"])
    assert observe.address(page).keys() & surface["address_defaults"].keys() == set()


@each_release
def test_the_address_of_a_draft_shows_its_edits(release, stored):
    text = text_of(visit(release, "bus", draft=stored["draft_name"], panel="My changes"))
    names = [name for state in stored["draft"].values() for name, *_ in state["edits"]]
    assert [name for name in names if name not in text] == []


@each_release
def test_the_address_of_an_edit_opens_that_edit(release, stored):
    name = stored["draft"]["keep"]["edits"][0][0]
    listed, opened = (
        text_of(visit(release, "bus", draft=stored["draft_name"], panel="Edits", **edit))
        for edit in ({}, {"edit": stored["kept_edit_name"]})
    )
    assert opened.count(name) > listed.count(name)


@each_release
def test_the_address_of_a_comparison_shows_its_named_plans(release, stored):
    shelf = dict.fromkeys(["First", "Second", "Third"], stored["plan_name"])
    parameters = {"shelf": json.dumps(shelf), "left": "Second", "right": "First"}
    page = visit(release, "compare", **parameters)
    assert_taken_up(page, parameters)
    text = text_of(page)
    assert text.index("Second") < text.index("First")
    edits = read_json(release / "cache" / "drafts" / f"{stored['plan_name']}.json")["edits"]
    assert [edit["name"] for edit in edits if edit["name"] not in text] == []


@each_release_since("v0.2.0")
def test_the_address_of_a_comparison_shows_a_plan_kept_under_a_name(release, named_plan):
    page = visit(release, "compare", left=named_plan["name"])
    assert_taken_up(page, {"left": named_plan["name"]})
    names = [edit["name"] for edit in named_plan["plan"]["edits"]]
    assert [name for name in names if name not in text_of(page)] == []


@each_release_since("v0.2.0")
def test_the_address_of_a_kept_city_shows_it_with_its_draft(release, stored):
    kept = stored["kept_city"]
    parameters = {"city": kept["name"], "draft": kept["draft_name"], "panel": "My changes"}
    page = visit(release, "bus", **parameters)
    assert_taken_up(page, parameters)
    names = [kept["access"]["city"]["name"], *(name for name, *_ in kept["draft"]["keep"]["edits"])]
    assert [name for name in names if name not in text_of(page)] == []


@each_release
def test_the_address_of_new_places_shows_them(release):
    upgraded, in_zones = (
        text_of(visit(release, "places", sites="1", among=among)) for among in ("existing", "zones")
    )
    assert upgraded.count("Cedar High") > in_zones.count("Cedar High")
