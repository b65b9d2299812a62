"""An open city, with all that is prepared for it once and shared by its visitors."""

import math
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from dashboard.map_element import ReadyMap
from dashboard.state.background import BackgroundWorker
from dashboard.state.choices import Choices, default_choices, write_address
from data_pipelines import StoredCity, open_city
from data_pipelines._cities import kept_city_in
from data_pipelines._plans import Draft, Drafts, NamedPlans, PlanCache
from data_pipelines._presentation.deck import MapBase, prepare_map
from data_pipelines._support import cache_folder, file_name_for, kept_folder
from gaea_core import CostRules, Limits, Question, Thinning, Window
from gaea_core._edits import added_service
from gaea_core._measures import (
    Measure,
    city_questions,
    default_question,
    measure_of,
    related_question,
)
from gaea_core._model import parse_windows
from gaea_core._planning import PlanRequest
from gaea_core._support import LruCache
from gaea_core._workbench import Workbench

_MAP_HEIGHT_PX = 710
_BANNER_HEIGHT_PX = 80
_BUDGET_STEPS = 50
_FIRST_STEP = 10  # Where a new visitor finds the slider.
_BUSES_PER_STEP = 3.3  # About $1M a year in Chicago.


class Workspace:
    """It turns a visitor's choices into what the core is asked."""

    def __init__(
        self, city: StoredCity, why_not_chicago: str = "", cache: Path | None = None
    ) -> None:
        self.city = city
        self.why_not_chicago = why_not_chicago
        self.planner = Workbench(city)
        self.kept = kept_city_in(city.folder)
        cache = self.kept.home if self.kept else cache
        self.plans = PlanCache(city, self.planner, cache)
        self.drafts = Drafts(city, self.planner, cache or cache_folder())
        # Filed under the city's name and folder, so that named plans outlast a new timetable.
        shared = kept_folder() / "named_plans" / file_name_for(f"{city.name} {city.folder}")
        self.named_plans = NamedPlans(cache / "named_plans" if cache else shared)
        self._measures: LruCache[Measure] = LruCache(64)
        self.maps: LruCache[ReadyMap] = LruCache(16)
        self.background = BackgroundWorker()
        self.map_height_px = _MAP_HEIGHT_PX - _BANNER_HEIGHT_PX * city.fictional
        question = self.planner.ask()
        bus_year = added_service(city.costs, question.date, question.window).cost_usd(1)
        step = _round_number(_BUSES_PER_STEP * bus_year / 1e6)
        self.budgets_millions = [round(step * each, 9) for each in range(_BUDGET_STEPS + 1)]
        self.defaults = default_choices(city, question, self.budgets_millions[_FIRST_STEP])

    @cached_property
    def base(self) -> MapBase:
        return prepare_map(self.city, self.map_height_px)

    def write_address(self) -> None:
        """Make the address lead back to what this visitor sees."""
        write_address(self.defaults, self.kept.name if self.kept else None)

    def subject(self, choices: Choices) -> Question:
        """Return what is asked about, on the default day, so that it cannot be refused."""
        usual = default_question(self.city, choices.destinations, choices.measure)
        travel = replace(
            usual.travel, threshold_min=choices.threshold or usual.travel.threshold_min
        )
        return replace(usual, groups=choices.groups or usual.groups, travel=travel)

    def question(self, choices: Choices) -> Question:
        subject = self.subject(choices)
        return self.planner.ask(
            destinations=subject.destinations,
            measure=subject.measure,
            groups=subject.groups,
            date=choices.date,
            window=Window.parse(choices.window),
            travel=replace(subject.travel, walk_speed_kmh=choices.walk_speed),
            counting=choices.counting,
        )

    def measure(self, subject: Question) -> Measure:
        """Return the words and the groups of a subject, without working anything out."""
        return self._measures.get(subject, lambda: measure_of(self.city, subject))

    def group_number(self, choices: Choices) -> int:
        """Return which group's residents are mapped."""
        names = [each.name for each in self.measure(self.subject(choices)).groups]
        return names.index(choices.group) if choices.group in names else 0

    def subjects(self, choices: Choices) -> dict[str, Question]:
        """Return what may be asked, the present subject included, by `subject_key`."""
        now = self.subject(choices)
        listed = (*city_questions(self.city), now)
        related = (related_question(self.city, now, q.destinations, q.measure) for q in listed)
        return {subject_key(each): each for each in related}

    def costs(self, choices: Choices) -> CostRules:
        hours = parse_windows(choices.service_hours)
        return replace(self.city.costs, bus_hour_usd=choices.hour_cost, service_hours=hours)

    def draft(self, choices: Choices) -> Draft:
        return self.drafts.draft(choices.draft, self.question(choices), self.costs(choices))

    def request(self, choices: Choices) -> PlanRequest:
        draft = self.draft(choices)
        thinning = Thinning(
            longest_headway_min=choices.longest_headway, most_loss_min=choices.most_loss
        )
        return PlanRequest(
            question=self.question(choices),
            costs=self.costs(choices),
            objective=choices.objective,
            method=choices.method,
            limits=Limits(
                keep=draft.keep,
                rule_out=draft.rule_out,
                leave_alone=choices.leave_alone,
                operators=choices.operators,
                kinds=choices.kinds if choices.fill else (),
            ),
            thinning=thinning if choices.neutral and choices.fill else None,
        )


def subject_key(question: Question) -> str:
    """Return what tells one of a city's questions from the others."""
    return f"{question.measure} {question.destinations}"


_OPEN: LruCache[Workspace] = LruCache(4)


def open_workspace(folder: Path, why_not_chicago: str, city: StoredCity | None = None) -> Workspace:
    """Return the one workspace of a built city, which is read unless it is given."""
    return _OPEN.get(
        (folder, why_not_chicago, kept_city_in(folder)),
        lambda: Workspace(city or open_city(folder), why_not_chicago),
    )


def _round_number(near: float) -> float:
    """Return 1, 2 or 5 times a power of ten.

    >>> _round_number(0.999), _round_number(0.23)
    (1.0, 0.2)
    """
    power = 10.0 ** math.floor(math.log10(near))
    return min((n * power for n in (1, 2, 5, 10)), key=lambda each: abs(math.log(each / near)))
