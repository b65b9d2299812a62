"""From a request and a budget to a plan."""

import math
from dataclasses import replace

from gaea_core._edits import AddedService
from gaea_core._planning.limits import Limits
from gaea_core._planning.plan import Plan
from gaea_core._planning.request import PlanRequest
from gaea_core._planning.scoring import score_edits
from gaea_core._planning.searches import Searches
from gaea_core._support import Progress, SettingError


def propose_plan(
    searches: Searches, request: PlanRequest, budget_usd: float, progress: Progress
) -> Plan:
    """Search for edits, and score them."""
    request.approach()  # Refuses an unknown objective or method before any work is done.
    require_budget(budget_usd)
    service = searches.cache.network([request.question], request.costs).service
    kept = request.limits.keep
    buses = service.buses_within(budget_usd)

    searched = request
    if request.thinning is None:
        _require_enough(service, request.limits, buses)
        buses -= request.limits.kept_buses
    elif request.method != "search":
        searched = _with_cuts_kept(searches, request, buses, progress)
        buses = max(0, -searched.limits.kept_buses)
    search = searches.search(searched, progress)
    edits = [*searched.limits.keep, *search.edits(buses, progress)]

    compared_usd = budget_usd
    if request.thinning is not None:
        freed = -sum(min(0, edit.buses) for edit in edits[len(kept) :])
        _require_enough(service, request.limits, freed)
        compared_usd = service.cost_usd(freed)  # The money that is moved.
    measure = searches.cache.measure(request.question)
    return replace(
        score_edits(searches, request, edits, compared_usd),
        budget_usd=budget_usd,
        method=request.method,
        seed=request.seed,
        cheapest_edit_usd=search.fewest_buses and service.cost_usd(search.fewest_buses),
        no_edit_reason=search.no_edit_reason,
        thinning=request.thinning,
        bound=search.bound(buses, measure) if request.bound else None,
    )


def require_budget(budget_usd: float) -> None:
    """Raise unless a sum can be a budget."""
    if not (math.isfinite(budget_usd) and budget_usd >= 0):
        raise SettingError(f"The budget is {budget_usd:,}, but must be 0 or more.")


def _with_cuts_kept(
    searches: Searches, request: PlanRequest, buses: int, progress: Progress
) -> PlanRequest:
    """The paper's methods can only add. So `search` chooses the cuts, and they spend the buses."""
    search = searches.search(replace(request, method="search"), progress)
    cuts = [edit for edit in search.edits(buses, progress) if edit.takes_service_away]
    limits = replace(request.limits, keep=[*request.limits.keep, *cuts])
    return replace(request, limits=limits, thinning=None)


def _require_enough(service: AddedService, limits: Limits, buses: int) -> None:
    if limits.kept_buses > buses:
        cost = service.money(service.cost_usd(limits.kept_buses))
        available = service.money(service.cost_usd(buses))
        raise SettingError(
            f"The edits to keep cost {cost} a year, but there is only {available} to spend. "
            "Raise the budget, or keep fewer."
        )
