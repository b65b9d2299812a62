"""Programs written against a release keep working. Later versions may add, and only add."""

import dataclasses

from data_pipelines import load_plan
from gaea_core import Epoch, Graph, Limits, Planner, augment_graph

from . import observe
from .conftest import each_recorded, each_release


def assert_asks_no_more(today, released):
    added = today.keys() - released.keys()
    assert [name for name in added if today[name]["default"] == observe.REQUIRED] == []


def assert_same_default(today, released, name):
    if released["default"] != observe.REQUIRED:  # What was required may gain a default.
        assert today["default"] == released["default"], name


@each_release
def test_every_name_is_still_exported(surface):
    for name in surface["names"]:
        module, own = name.split(":")
        assert own in observe.public(f"{module}:__all__")
        assert observe.public(name) is not None


@each_release
def test_lists_of_files_and_families_of_classes_have_only_grown(surface):
    for name, files in surface["constants"].items():
        assert {*files} <= {*observe.public(name)}, name
    for name, bases in surface["bases"].items():
        assert all(issubclass(observe.public(name), observe.public(base)) for base in bases), name


@each_recorded("signatures")
def test_a_call_takes_the_same_arguments_with_the_same_defaults(surface, entry):
    today, released = observe.parameters(observe.public(entry)), surface["signatures"][entry]
    assert released.keys() <= today.keys()
    assert_asks_no_more(today, released)
    for name, then in released.items():
        assert then["position"] in {None, today[name]["position"]}, name
        assert today[name]["by_name"] or not then["by_name"], name
        if (entry, name) == ("gaea_core:Limits", "kinds"):  # All kinds, of which there may be more.
            assert {*then["default"]} <= {*Limits().kinds}
        else:
            assert_same_default(today[name], then, name)


@each_release
def test_results_have_every_documented_attribute(surface, city):
    planner, loaded = Planner(city), load_plan(city, "neutral/plan.json")
    plan, question = loaded.plan, loaded.plan.before.question
    siting = planner.site(question, count=1)
    graph = Graph.from_edges("abc", ["ab", "bc"], rewards="c", groups={"all": {"a": 1}})
    augmented = augment_graph(graph, budget=1)
    examples = [
        *(city, city.costs, city.travel, loaded, question, Limits()),
        *(plan, plan.edits[0], plan.benefit, plan.alternative, plan.thinning),
        *(plan.after, plan.after.everyone, siting, siting.sites[0]),
        *(graph, augmented, augmented.after),
        *(plan.scorecard, plan.scorecard.scores[0], planner.matrix(question)),
        planner.reach(question, rank=2),
        planner.propose(question, budget_usd=5e5, bound=True).bound,
        Epoch(**{field.name: 0 for field in dataclasses.fields(Epoch)}),  # Training is slow.
    ]
    missing = []
    for name, attributes in surface["attributes"].items():
        example = next((each for each in examples if isinstance(each, observe.public(name))), None)
        missing += [f"{name}.{each}" for each in attributes if not hasattr(example, each)]
    assert missing == []


@each_recorded("commands")
def test_a_command_takes_the_same_flags_with_the_same_defaults(surface, entry):
    today, released = observe.commands()[entry], surface["commands"][entry]
    assert released.keys() <= today.keys()
    assert_asks_no_more(today, released)
    for flag, then in released.items():
        assert_same_default(today[flag], then, flag)
        assert today[flag]["takes_a_value"] == then["takes_a_value"], flag
        assert today[flag]["repeats"] or not then["repeats"], flag


@each_recorded("outputs", is_slow=lambda command: command.startswith("reproduce"))
def test_a_command_gives_the_same_files_keys_and_columns(surface, entry, tmp_path):
    today, released = observe.outputs(entry, tmp_path / "out"), surface["outputs"][entry]
    assert {*released["files"]} <= {*today["files"]}
    for name, keys in released["keys"].items():
        assert {*keys} - {*today["keys"][name]} == set(), name
    for name, columns in released["columns"].items():
        # A script may count columns, so new ones go last.
        assert today["columns"][name][: len(columns)] == columns, name
