"""Looks closely at chosen pairs under a finished alignment."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Problem
from vncore.refinement.model.routes import SparseRoute
from vncore.refinement.search.candidates import SparseScorer
from vncore.runtime.progress import SILENT, Progress


class Examined(NamedTuple):
    """One value per pair."""

    total: np.ndarray  # the evidence
    terms: np.ndarray  # the part of it that comes from pair terms
    beyond_circle: np.ndarray  # the evidence of the ties against a stranger from the same circle
    shared: np.ndarray  # ties in common
    own: np.ndarray  # the row's ties to matched vertices
    other: np.ndarray  # and the column's
    channels: np.ndarray  # what each channel adds, a row for each


class Examiner:
    """With `swapped`, rows are those of Y, so that callers can always put G1 first."""

    def __init__(
        self,
        problem: Problem,
        model: Model,
        chances: Pairs,
        swapped: bool = False,
        progress: Progress = SILENT,
    ) -> None:
        self.problem, self.model, self._swapped, self._progress = problem, model, swapped, progress
        self._listed = SparseScorer(problem, model, chances, np.ones(problem.x.size))

    def examine(self, rows: np.ndarray, columns: np.ndarray) -> Examined:
        scorer = self._listed.scorer

        def look(route: SparseRoute) -> list[np.ndarray]:
            scores, (shared, *sides) = scorer.scores(route, altered=True), scorer.overlap(route)
            terms = sum(scores.terms, np.zeros(len(shared)))
            sides = sides[::-1] if self._swapped else sides
            return [scores.total(), terms, scorer.beyond_circle(route), shared, *sides, *scores.channels]

        rows, columns = (columns, rows) if self._swapped else (rows, columns)
        total, terms, beyond, shared, own, other, *_ = table = self._listed.evaluate(
            rows, columns, look, self._progress
        )
        return Examined(total, terms, beyond, shared, own, other, table[6:])
