"""What a search weighs edits by: a list of cases, each a question, a timetable and a weight.

Cases that ask one question of several timetables are averaged, origin by origin. Different
questions stand side by side, so a combined table has a column for each origin of each question.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from gaea_core._edits import Candidates, CandidateTable, TripChanges
from gaea_core._estimates import CandidateTrips
from gaea_core._measures import Baseline, Figures
from gaea_core._model import Calls, Question
from gaea_core._routing import Draw
from gaea_core._support import Floats, Ints, Progress, in_turn

_Result = TypeVar("_Result", Floats, csr_array)


@dataclass(frozen=True)
class Case:
    """One question on one timetable.

    Attributes:
        question: What is measured.
        draw: The seed of a `Draw` of the timetable, or None for the published one.
        weight: What the case counts for. A question counts for the sum of its cases' weights.
    """

    question: Question
    draw: int | None = None
    weight: float = 1


def question_weights(cases: Sequence[Case]) -> dict[Question, float]:
    """Return what each question counts for, in the order that they first come."""
    weights: dict[Question, float] = {}
    for case in cases:
        weights[case.question] = weights.get(case.question, 0) + case.weight
    return weights


class Changes(NamedTuple):
    """What some edits do to a timetable, all together."""

    withdrawn: Ints  # Rows of the timetable's trips.
    added: Calls

    @staticmethod
    def of(edits: Sequence[TripChanges], draw: Draw | None = None) -> "Changes":
        """On a draw, an edit to an existing route moves with that route."""
        added = []
        for trips in edits:
            if draw is None:
                added.append(trips.calls)
            else:
                every = np.arange(trips.calls.trip_count)
                added.append(trips.calls.take(every, draw.shift_of_trips(trips.copy_of)))
        withdrawn = np.concatenate([np.zeros(0, np.int64), *(each.withdrawn for each in edits)])
        return Changes(withdrawn, Calls.concatenate(added))


@dataclass(frozen=True, eq=False)
class CaseBaseline:
    """The baseline of one case. It takes edits as they were made, for the published timetable."""

    baseline: Baseline
    draw: Draw | None

    def changed(self, edits: Sequence[TripChanges]) -> "CaseBaseline":
        return replace(self, baseline=self.baseline.changed(*Changes.of(edits, self.draw)))

    def figures_with(self, edits: Sequence[TripChanges]) -> Figures:
        if not edits:
            return self.baseline.figures
        return self.baseline.figures_with(*Changes.of(edits, self.draw))

    def scanned_gain(self, edit: TripChanges) -> Floats:
        return self.baseline.scanned_gain(*Changes.of([edit], self.draw))

    def rough_gains(self, table: CandidateTable) -> csr_array:
        return self.baseline.estimator.rough_gains(self._sketches(table))

    def gains(self, table: CandidateTable, among: Ints) -> csr_array:
        return self.baseline.estimator.gains(self._sketches(table), among)

    def _sketches(self, table: CandidateTable) -> CandidateTrips:
        columns = {**vars(table.patterns), **vars(table)}
        if self.draw is not None:
            columns["offset_s"] = table.offset_s + self.draw.shift_of_routes(table.route)[:, None]
        # The kernels are compiled for contiguous arrays.
        return CandidateTrips._make(
            columns[name] if name == "times_s" else np.ascontiguousarray(columns[name])
            for name in CandidateTrips._fields
        )


@dataclass(frozen=True, eq=False)
class CombinedBaseline:
    """The baselines of several cases, which answer as one."""

    cases: Sequence[Case]
    parts: Sequence[CaseBaseline]

    @property
    def is_slow(self) -> bool:
        """Whether exact figures take several scans."""
        return len(self.parts) > 1 or self.parts[0].baseline.is_slow

    def changed(self, edits: Sequence[TripChanges]) -> "CombinedBaseline":
        return replace(self, parts=[part.changed(edits) for part in self.parts])

    def values_with(self, edits: Sequence[TripChanges]) -> Floats:
        """Return the exact figures."""
        return np.concatenate(self._by_question(lambda part: part.figures_with(edits).values))

    def rough_gains(self, pool: Candidates, progress: Progress) -> csr_array:
        """Guess what every candidate of a pool would gain. Those with no sketch are scanned."""
        if pool.table.has_sketch.all():
            return _side_by_side(self._by_question(lambda part: part.rough_gains(pool.table)))
        every = range(len(pool.table.buses))
        return self.scanned_gains([pool.trips(candidate) for candidate in every], progress)

    def gains(self, table: CandidateTable, among: Ints) -> csr_array:
        """Estimate closely what some candidates would gain, from their sketches."""
        return _side_by_side(self._by_question(lambda part: part.gains(table, among)))

    def scanned_gains(self, edits: Sequence[TripChanges], progress: Progress) -> csr_array:
        """Estimate by a scan what each of one or more edits would gain or lose by itself."""

        def row(edit: TripChanges) -> csr_array:
            gain = np.concatenate(self._by_question(lambda part: part.scanned_gain(edit)))
            return csr_array(gain.round(9).astype(np.float32)[None])

        return csr_array(vstack(list(in_turn(row, edits, progress))))

    def _by_question(self, work: Callable[[CaseBaseline], _Result]) -> list[_Result]:
        """Return, for each question, the weighted mean of its cases' results."""
        totals = question_weights(self.cases)
        means: dict[Question, _Result] = {}
        for case, part in zip(self.cases, self.parts, strict=True):
            result = work(part)
            if (share := case.weight / totals[case.question]) != 1:
                result = result * share
            if case.question in means:
                result = result + means[case.question]
            means[case.question] = result
        return list(means.values())


def _side_by_side(tables: Sequence[csr_array]) -> csr_array:
    return tables[0] if len(tables) == 1 else csr_array(hstack(tables))
