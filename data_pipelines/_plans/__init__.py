"""Stage 5: results as JSON, and plans and drafts read back from it."""

from data_pipelines._plans.documents import (
    Document,
    access_document,
    as_json,
    city_document,
    edit_paths,
    edit_summary,
    feed_document,
    gain_columns,
    new_stops,
    plan_document,
    plan_json,
    reach_document,
    scorecard_document,
    site_summaries,
    siting_document,
)
from data_pipelines._plans.drafts import Draft, Drafts
from data_pipelines._plans.file import LoadedPlan, load_plan, parse_plan
from data_pipelines._plans.named_plans import NamedPlans
from data_pipelines._plans.plan_cache import PlanCache
from data_pipelines._plans.proposed_feed import score_feed_file
