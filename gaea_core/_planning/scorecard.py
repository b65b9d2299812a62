"""A plan held to the city's other questions, and to timetables that it was not fitted to."""

from collections.abc import Sequence

import numpy as np

from gaea_core._edits import Edit
from gaea_core._measures import Access, Measure, city_questions, related_question
from gaea_core._model import Question
from gaea_core._planning.cache import PlannerCache
from gaea_core._planning.cases import Case
from gaea_core._planning.plan import Score, Scorecard, benefit
from gaea_core._routing import MOST_SHIFT_S
from gaea_core._support import in_parallel

_DRAWS = range(5)


def make_scorecard(cache: PlannerCache, today: Access, edits: Sequence[Edit]) -> Scorecard:
    """Score some edits on each question that a planner would be asked about."""
    scores = []
    for question in _questions(cache, today.question):
        before = cache.access(question)
        after = cache.access(question, edits)
        score = Score(
            title=before.measure.words.title,
            before=before,
            after=after,
            benefit=benefit(before, after.values),
        )
        scores.append(score)
    shifted_gains = in_parallel(
        lambda seed: _gains_on_draw(cache, today.measure, edits, seed), _DRAWS if edits else ()
    )
    return Scorecard(
        scores=tuple(scores), shifted_gains=tuple(shifted_gains), shift_min=MOST_SHIFT_S // 60
    )


def _questions(cache: PlannerCache, own: Question) -> list[Question]:
    """Return a plan's own question, the city's default one, and each about sizes or real trips."""
    default, *others = city_questions(cache.city)
    listed = [default, *(each for each in others if each.measure != Question.measure)]
    related = [related_question(cache.city, own, q.destinations, q.measure) for q in listed]
    return list(dict.fromkeys([own, *related]))


def _gains_on_draw(
    cache: PlannerCache, measure: Measure, edits: Sequence[Edit], seed: int
) -> tuple[float, ...]:
    """Return everyone's mean gain, and then each group's."""
    baseline = cache.baseline(Case(measure.question, draw=seed))
    before = baseline.figures_with(()).values
    after = baseline.figures_with([edit.trips for edit in edits]).values
    people = np.column_stack([measure.people, measure.residents])
    return tuple((measure.gain(before, after) @ people / people.sum(axis=0)).tolist())
