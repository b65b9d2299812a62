"""The front door of the core."""

import datetime as dt
import math
import threading
from dataclasses import replace
from functools import lru_cache

from gaea_core._access.router import Router
from gaea_core._access.summary import Access, summarize
from gaea_core._calendar import typical_weekday
from gaea_core._city import City
from gaea_core._clock import Window
from gaea_core._edits.cost import AddedService, added_service
from gaea_core._errors import SettingError
from gaea_core._optimizers import objectives
from gaea_core._optimizers.problem import Selection
from gaea_core._optimizers.search import Search
from gaea_core._planning.options import EditOptions
from gaea_core._planning.plan import Benefit, Plan, benefit
from gaea_core._planning.transit_problem import TransitProblem
from gaea_core._question import MORNING_PEAK, Question, check_question, require_choice
from gaea_core._rules import CostRules, TravelRules

# Each objective's score, and the power of minutes that it is applied to.
OBJECTIVES = {"equity": (objectives.worst_off, 2), "efficiency": (objectives.everyone, 1)}
METHODS = {"search": Search}


class Planner:
    """Measures access in one city and proposes plans for it.

    It keeps recent work, so further budgets for the same question come quickly. Threads may share
    it, and an answer never depends on what was asked before.
    """

    def __init__(self, city: City) -> None:
        self._city = city
        self._lock = threading.Lock()
        self._options = lru_cache(3)(lambda question, service: EditOptions(city, question, service))
        self._optimizer = lru_cache(4)(self._new_optimizer)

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
        journeys = Router.for_question(self._city, question).journeys()
        return summarize(self._city, question, journeys.minutes, journeys.capped)

    def propose(
        self,
        question: Question,
        *,
        budget_usd: float,
        objective: str = "equity",
        method: str = "search",
        costs: CostRules | None = None,
    ) -> Plan:
        """Propose bus edits. A budget too small for any gives a plan with none.

        Args:
            question: The trips to shorten.
            budget_usd: The most that the edits may cost a year.
            objective: "equity" helps the worst-off group, with long trips weighing more;
                "efficiency" lowers the mean for everyone.
            method: "search", which is deterministic.
            costs: When edits run and what buses cost. The default is the city's.

        Raises:
            SettingError: The budget is negative, or the objective or method is unknown.
        """
        check_question(self._city, question)
        require_choice("objective", objective, OBJECTIVES)
        require_choice("method", method, METHODS)
        if not (math.isfinite(budget_usd) and budget_usd >= 0):
            raise SettingError(f"The budget is {budget_usd:,}, but must be 0 or more dollars.")
        service = added_service(costs or self._city.costs, question.date, question.window)
        with self._lock:
            options = self._options_for(question, service)
            optimizer = self._optimizer(question, service, objective, method)
            selection = optimizer.select(service.buses_within(budget_usd))
            before = summarize(self._city, question, *options.travel_times(Selection()))
            after = summarize(self._city, question, *options.travel_times(selection))
            alone = {
                each: self._benefit(options, question, Selection({each})) for each in selection
            }
            ranked = sorted(selection, key=lambda each: (-alone[each].people_helped, each))
            return Plan(
                budget_usd=budget_usd,
                objective=objective,
                method=method,
                service=service,
                edits=tuple(options.edit(each) for each in ranked),
                edit_benefits=tuple(alone[each] for each in ranked),
                before=before,
                after=after,
                benefit=self._benefit(options, question, selection),
                cheapest_edit_usd=(
                    service.cost_usd(int(options.buses.min())) if len(options.buses) else None
                ),
            )

    def _options_for(self, question: Question, service: AddedService) -> EditOptions:
        # Every grouping shares one set of options.
        return self._options(replace(question, groups=""), service)

    def _new_optimizer(
        self, question: Question, service: AddedService, objective: str, method: str
    ) -> Search:
        score, power = OBJECTIVES[objective]
        grouping = self._city.groupings[question.groups]
        problem = TransitProblem(self._options_for(question, service), grouping, power)
        return METHODS[method](problem, score)

    def _benefit(self, options: EditOptions, question: Question, selection: Selection) -> Benefit:
        before_min, _ = options.travel_times(Selection())
        after_min, _ = options.travel_times(selection)
        people = self._city.origins.population
        return benefit(before_min, after_min, people, question.travel.threshold_min)
