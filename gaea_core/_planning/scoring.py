"""From edits to a plan: every figure, exact on the timetable."""

from collections.abc import Sequence
from functools import partial

from gaea_core._edits import MORE_BUSES, Edit
from gaea_core._optimizers import Objective
from gaea_core._planning.limits import Limits
from gaea_core._planning.plan import Alternative, Benefit, Plan, benefit
from gaea_core._planning.request import PlanRequest
from gaea_core._planning.scorecard import make_scorecard
from gaea_core._planning.searches import Searches
from gaea_core._support import Lazy, in_parallel, no_progress


def score_edits(
    searches: Searches, request: PlanRequest, edits: Sequence[Edit], budget_usd: float
) -> Plan:
    """Score edits together and one by one. What they are compared with is left until it is read."""
    cache = searches.cache
    question = request.question
    network = cache.network([question], request.costs)
    utility = cache.utility(question, Objective(request.objective))
    today = cache.access(question)
    after = cache.access(question, edits)

    def benefit_alone(edit: Edit) -> Benefit:
        return benefit(today, cache.figures(question, [edit]).values)

    alone = dict(zip(edits, in_parallel(benefit_alone, edits), strict=True))
    ranked = sorted(
        edits, key=lambda edit: (edit.takes_service_away, -alone[edit].people_helped, edit.name)
    )
    return Plan(
        objective=request.objective,
        method="given",
        seed=0,
        before=today,
        after=after,
        budget_usd=budget_usd,
        compared_usd=float(budget_usd),
        service=network.service,
        dates=network.dates,
        edits=tuple(ranked),
        edit_benefits=tuple(alone[edit] for edit in ranked),
        objective_gain=utility.gain(after.values),
        lazy_alternative=Lazy(partial(_alternative, searches, request, budget_usd)),
        lazy_scorecard=Lazy(partial(make_scorecard, cache, today, tuple(edits))),
    )


def _alternative(searches: Searches, request: PlanRequest, budget_usd: float) -> Alternative:
    """Search with none of the plan's limits, method or seed, so that all plans have one rival."""
    cache = searches.cache
    question = request.question
    more_buses = PlanRequest(
        question=question,
        costs=request.costs,
        objective=request.objective,
        limits=Limits(kinds=MORE_BUSES),
    )
    service = cache.network([question], request.costs).service
    edits = searches.search(more_buses).edits(service.buses_within(budget_usd), no_progress)
    after = cache.access(question, edits)
    return Alternative(
        edits=tuple(sorted(edits, key=lambda edit: -edit.buses)),
        budget_usd=float(budget_usd),
        cost_usd=service.cost_usd(sum(edit.buses for edit in edits)),
        after=after,
        objective_gain=cache.utility(question, Objective(request.objective)).gain(after.values),
    )
