"""The front door of the core."""

import datetime as dt
import math
import threading
from collections.abc import Hashable
from dataclasses import replace

from gaea_core._access.router import Router
from gaea_core._access.summary import Access, summarize
from gaea_core._calendar import typical_weekday
from gaea_core._city import City
from gaea_core._clock import Window
from gaea_core._edits.cost import added_service
from gaea_core._errors import SettingError
from gaea_core._optimizers.methods import Approach
from gaea_core._optimizers.objectives import Objective
from gaea_core._optimizers.problem import Optimizer, Progress, Selection, no_progress
from gaea_core._planning.edit_options import EditOptions
from gaea_core._planning.plan import Benefit, Plan, Proposal, Site, Siting, benefit
from gaea_core._planning.site_options import SiteOptions, sites_of
from gaea_core._planning.transit_problem import Options, TransitProblem
from gaea_core._question import MORNING_PEAK, Question, check_question
from gaea_core._recent import Recent
from gaea_core._rules import CostRules, TravelRules


class Planner:
    """Measures access in one city and proposes plans for it.

    It keeps recent work, so further budgets for the same question come quickly. Threads may share
    it, and an answer never depends on what was asked before.
    """

    def __init__(self, city: City) -> None:
        self._city = city
        self._lock = threading.Lock()
        self._edit_options: Recent[EditOptions] = Recent(3)
        self._site_options: Recent[SiteOptions] = Recent(2)
        self._optimizers: Recent[Optimizer] = Recent(4)
        self._selections: Recent[Selection] = Recent(1000)

    def ask(
        self,
        *,
        destinations: str | None = None,
        groups: str | None = None,
        date: dt.date | None = None,
        window: Window | None = None,
        travel: TravelRules | None = None,
    ) -> Question:
        """Make a question, with the city's defaults for whatever is not given.

        Args:
            destinations: The name of a destination set. The default is the city's first.
            groups: The name of a grouping. The default is the city's first.
            date: The day of travel. The default is a typical weekday of the timetable.
            window: When people leave. The default is 07:00-09:00.
            travel: How they walk and transfer.

        Raises:
            SettingError: The city has no such destinations or groups.
            NoServiceError: No transit runs on that date or in that window.
        """
        city = self._city
        question = Question(
            destinations=next(iter(city.destinations)) if destinations is None else destinations,
            groups=next(iter(city.groupings)) if groups is None else groups,
            date=date or typical_weekday(*city.timetable.trips_by_date),
            window=window or MORNING_PEAK,
            travel=travel or city.travel,
        )
        check_question(city, question)
        return question

    def access(self, question: Question) -> Access:
        """Answer a question on today's timetable."""
        check_question(self._city, question)
        router = Router.for_question(self._city, question)
        return summarize(self._city, question, router.travel_times(router.journeys().arrival_s))

    def propose(
        self,
        question: Question,
        *,
        budget_usd: float,
        objective: str = "equity",
        method: str = "search",
        costs: CostRules | None = None,
        seed: int = 0,
        device: str = "cpu",
        progress: Progress | None = None,
    ) -> Plan:
        """Propose bus edits. A budget too small for any gives a plan with none.

        Args:
            question: The trips to shorten.
            budget_usd: The most that the edits may cost a year.
            objective: "equity" helps the worst-off group, with long trips weighing more;
                "efficiency" lowers the mean for everyone; "gini" lowers mean x (1 + Gini);
                "parity" lowers the mean while drawing the groups together.
            method: "search", "gaea" (the paper's method) or "geci" (the paper's baseline).
            costs: When edits run and what buses cost. The default is the city's.
            seed: For "gaea". The other methods draw no random numbers.
            device: For "gaea", "cpu" or "cuda".
            progress: Called with the share of the search that is done.

        Raises:
            SettingError: The budget is negative, or a name is unknown.
        """
        check_question(self._city, question)
        approach = Approach(objective=Objective(objective), method=method, seed=seed, device=device)
        if not (math.isfinite(budget_usd) and budget_usd >= 0):
            raise SettingError(f"The budget is {budget_usd:,}, but must be 0 or more dollars.")
        service = added_service(costs or self._city.costs, question.date, question.window)
        key = (replace(question, groups=""), service)  # Every grouping shares one set of options.
        with self._lock:
            options = self._edit_options.get(
                key, lambda: EditOptions(self._city, question, service)
            )
            buses = service.buses_within(budget_usd)
            proposal, ranked = self._choose(key, options, question, approach, buses, progress)
            return Plan(
                **vars(proposal),
                budget_usd=budget_usd,
                service=service,
                edits=tuple(map(options.edit, ranked)),
                edit_benefits=tuple(ranked.values()),
                cheapest_edit_usd=(
                    service.cost_usd(int(options.costs.min())) if len(options.costs) else None
                ),
            )

    def site(
        self,
        question: Question,
        *,
        count: int,
        among: str | None = None,
        objective: str = "equity",
        method: str = "search",
        seed: int = 0,
        device: str = "cpu",
        progress: Progress | None = None,
    ) -> Siting:
        """Find where more destinations would help most, on today's timetable.

        Args:
            question: The trips to shorten.
            count: How many destinations to add.
            among: "existing" places that fall short, such as lower-rated schools, or "zones".
                The default is "existing" if the city lists any.
            objective: As for `propose`.
            method: As for `propose`.
            seed: As for `propose`.
            device: As for `propose`.
            progress: Called with the share done of the survey of sites, then of the search.

        Raises:
            SettingError: The count is negative, a name is unknown, or no place can be upgraded.
        """
        city = self._city
        check_question(city, question)
        approach = Approach(objective=Objective(objective), method=method, seed=seed, device=device)
        if count < 0:
            raise SettingError(f"The count is {count}, but must be 0 or more.")
        if among is None:
            has_any = len(city.destinations[question.destinations].upgradable.name)
            among = "existing" if has_any else "zones"
        places, key = sites_of(city, question, among), (replace(question, groups=""), among)
        with self._lock:
            options = self._site_options.get(
                key, lambda: SiteOptions(city, question, places, progress or no_progress)
            )
            proposal, ranked = self._choose(key, options, question, approach, count, progress)
        sites = tuple(
            Site(name=places.name[site], benefit=alone, xy_m=tuple(places.xy_m[site].tolist()))
            for site, alone in ranked.items()
        )
        return Siting(**vars(proposal), count=count, among=among, sites=sites)

    def _choose(
        self,
        options_key: Hashable,
        options: Options,
        question: Question,
        approach: Approach,
        budget: int,
        progress: Progress | None,
    ) -> tuple[Proposal, dict[int, Benefit]]:
        """Return the result, and what each choice does by itself, the most helpful first."""
        city, key = self._city, (options_key, question.groups, approach)

        def new_optimizer() -> Optimizer:
            grouping = city.groupings[question.groups]
            return approach.optimizer(TransitProblem(options, grouping, approach.objective))

        def select() -> Selection:
            optimizer = self._optimizers.get(key, new_optimizer)
            return optimizer.select(budget, progress or no_progress).selection

        def benefit_of(chosen: Selection) -> Benefit:
            minutes, threshold_min = (
                options.travel_times(chosen).minutes,
                question.travel.threshold_min,
            )
            return benefit(today.minutes, minutes, city.origins.population, threshold_min)

        selection, today = (
            self._selections.get((key, budget), select),
            options.travel_times(Selection()),
        )
        alone = {each: benefit_of(Selection({each})) for each in sorted(selection)}
        proposal = Proposal(
            objective=approach.objective.name,
            method=approach.method,
            seed=approach.seed,
            before=summarize(city, question, today),
            after=summarize(city, question, options.travel_times(selection)),
            benefit=benefit_of(selection),
        )
        return proposal, dict(sorted(alone.items(), key=lambda item: -item[1].people_helped))
