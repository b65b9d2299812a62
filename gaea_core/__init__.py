"""Transit access by group, and bus edits that improve it. No files, no user interface.

The names below are the public API. Modules that begin with an underscore are private.
"""

from gaea_core._access.reach import Reach
from gaea_core._access.summary import Access, GroupAccess
from gaea_core._city import City
from gaea_core._clock import Window
from gaea_core._edits.kinds import Edit
from gaea_core._errors import GaeaError, NoServiceError, SettingError
from gaea_core._graphs.augment import Augmentation, augment_graph
from gaea_core._graphs.graph import Graph
from gaea_core._graphs.measures import GraphAccess, measure_graph, simulate_walks
from gaea_core._optimizers.problem import Epoch
from gaea_core._planning.limits import Limits, Thinning
from gaea_core._planning.plan import Alternative, Benefit, Bound, Plan, Site, Siting
from gaea_core._planning.planner import Planner
from gaea_core._question import Question
from gaea_core._rules import CostRules, TravelRules

__all__ = [
    "Access",
    "Alternative",
    "Augmentation",
    "Benefit",
    "Bound",
    "City",
    "CostRules",
    "Edit",
    "Epoch",
    "GaeaError",
    "Graph",
    "GraphAccess",
    "GroupAccess",
    "Limits",
    "NoServiceError",
    "Plan",
    "Planner",
    "Question",
    "Reach",
    "SettingError",
    "Site",
    "Siting",
    "Thinning",
    "TravelRules",
    "Window",
    "augment_graph",
    "measure_graph",
    "simulate_walks",
]
