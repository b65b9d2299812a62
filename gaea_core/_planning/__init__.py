"""Where access, edits and optimizers meet: from a question and a budget to a plan."""

from gaea_core._planning.cache import PlannerCache, trips_of
from gaea_core._planning.cases import Case, Changes
from gaea_core._planning.filled_gaps import edit_notices
from gaea_core._planning.limits import Limits
from gaea_core._planning.plan import (
    Alternative,
    Benefit,
    Bound,
    Plan,
    Proposal,
    Score,
    Scorecard,
    Site,
    Siting,
    benefit,
)
from gaea_core._planning.planner import Planner
from gaea_core._planning.request import PlanRequest
from gaea_core._planning.searches import Searches
