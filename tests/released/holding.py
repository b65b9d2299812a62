"""Comparing what GAEA gives today with what a release gave."""

import json
import re

import pytest

from data_pipelines.exports import plan_file

from . import observe

# Versions, sentences and the comparison may change. A bound is not worked out on loading.
FREE_TO_CHANGE = re.compile(
    r"/(format_version|gaea_version|finding|outcome|alternative|bound|city/caveats)\b"
    r"|.*/notices\b"
)
# Buses are worked out from the trips, which v0.1.0 did not do. A test of their own holds them.
RECOUNTED_SINCE_V0_1 = re.compile(r".*/(buses|cost_usd)$|/(keep|rule_out)/edits/\d+/[23]$")


def assert_holds(today, released, version=None):
    """Every value of the release is there, whatever has been added beside it.

    Give the release's version where the values include buses or costs.
    """
    then = {p: leaf for p, leaf in observe.leaves(released).items() if not FREE_TO_CHANGE.match(p)}
    if version == "v0.1.0":
        then = {path: leaf for path, leaf in then.items() if not RECOUNTED_SINCE_V0_1.match(path)}
    now = observe.leaves(today)
    assert then
    assert {path: now.get(path, "(missing)") for path in then} == pytest.approx(then, abs=1e-5)


def document(city, plan):
    return json.loads(plan_file(city, plan, "plan.json"))
