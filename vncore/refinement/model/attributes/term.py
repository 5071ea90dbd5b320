"""All the columns together, as one `PairTerm`."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vncore.refinement.model.attributes.candidates import Candidates, Records
from vncore.refinement.model.attributes.comparisons import comparisons_of, even_sample
from vncore.refinement.model.attributes.fields import Field
from vncore.refinement.model.attributes.values import Column
from vncore.refinement.model.attributes.vetting import BORNE_OUT_FROM, beyond_testing, support
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.runtime.progress import Progress

# The evidence of the ties is overstated, since witnesses are not independent. This restores the balance.
EMPHASIS = 1.5
_FORGED = 0.005  # Share of counterparts whose values are all changed.
_PROVEN_FROM = 8.0  # The gain from which a column that the ties did not bear out at first counts.
_CLOSE_CALL = 0.8  # Values as written can be equal, which says more than a rank, so they win from here.
_MOST_MATCHES = 20_000  # More would not change the rates.


@dataclass(frozen=True, eq=False)
class _Survey:
    """What is found once, on the whole graphs, and outlasts every refit."""

    believed: np.ndarray  # flags the fields that count from the start
    overlap: np.ndarray  # between two fields, the squared correlation of their ratios over all pairs
    candidates: Candidates
    grades: list[np.ndarray]  # of the candidates, by field
    latest: threading.local


@dataclass(frozen=True, eq=False)
class AttributeTerm:
    """Adds up its fields, then bounds the sum both ways so that clear ties can overrule it."""

    fields: tuple[Field, ...]
    survey: _Survey
    learnt: dict[int, np.ndarray]  # the log ratios by grade of each field that counts
    rows: np.ndarray  # where this term's rows stand in the whole of X
    proposed: Pairs
    name: str = "attributes"

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        total = np.zeros(len(rows), np.float32)
        for number, ratios in self._ratios.items():
            total += ratios[self.fields[number].grades(rows, columns)]
        return self._bounded(total - self._excess[rows]) if self.learnt else total

    def everywhere(self) -> np.ndarray:
        # Each thread keeps its latest matrix. On the term, one would stay alive with every alignment.
        latest = self.survey.latest
        if getattr(latest, "owner", None) is not self._ratios:
            total = np.zeros(self.proposed.shape, np.float32)
            for number, ratios in self._ratios.items():
                self.fields[number].add_everywhere(ratios, total)
            if self.learnt:
                total -= self._excess[:, None]
                self._bounded(total)
            latest.owner, latest.matrix = self._ratios, total
        return latest.matrix

    def parts(self, rows: np.ndarray, columns: np.ndarray) -> dict[str, np.ndarray]:
        """The ratio for these pairs, shared among the columns by their titles. A useless one has 0."""
        parts = {field.title: np.zeros(len(rows)) for field in self.fields}
        for number, ratios in self._ratios.items():
            parts[self.fields[number].title] += ratios[self.fields[number].grades(rows, columns)]
        sizes = np.abs(list(parts.values())).sum(axis=0) + 1e-9
        bounding = (self.at(rows, columns) - sum(parts.values())) / sizes
        return {title: part + bounding * np.abs(part) for title, part in parts.items()}

    def refitted(self, matches: Pairs) -> AttributeTerm:
        matches = matches.where(slice(None, None, len(matches) // _MOST_MATCHES + 1))
        learnt = {}
        for number, field in enumerate(self.fields):
            found = field.comparison.rates.learn(field.grades(matches.rows, matches.columns), matches.values)
            if self.survey.believed[number] or found.gain >= _PROVEN_FROM:
                learnt[number] = found.ratios
        return replace(self, learnt=learnt)

    def proposals(self) -> Pairs:
        return self.proposed if self.learnt else Pairs.none(self.proposed.shape)

    def within(self, rows: np.ndarray, columns: np.ndarray) -> AttributeTerm:
        fields = tuple(field.within(rows, columns) for field in self.fields)
        kept = self.proposed.matrix()[rows][:, columns].tocoo()
        proposed = Pairs.of((len(rows), len(columns)), kept.row, kept.col, 0.0)
        return replace(self, fields=fields, rows=self.rows[rows], proposed=proposed)

    def marks(self) -> tuple[np.ndarray, np.ndarray]:
        counting = [self.fields[number] for number in self.learnt]
        if not counting:
            return np.zeros(self.proposed.shape[0], np.int64), np.zeros(self.proposed.shape[1], np.int64)
        first, second = Records.of([f.first for f in counting]), Records.of([f.second for f in counting])
        return first.of_vertex, second.of_vertex

    @cached_property
    def _ratios(self) -> dict[int, np.ndarray]:
        """Columns that repeat each other share one vote."""
        counting = list(self.learnt)
        return {
            n: ratios / np.float32(self.survey.overlap[n, counting].sum())
            for n, ratios in self.learnt.items()
        }

    @cached_property
    def _excess(self) -> np.ndarray:
        """What each row's ratios overstate. True ones average 1, and none says more than one in all of Y."""
        total = np.zeros(len(self.survey.candidates.pairs))
        for number, ratios in self._ratios.items():
            total += ratios[self.survey.grades[number]]
        best, mean = self.survey.candidates.best_and_mean(total)
        return np.maximum(np.maximum(mean, best - self._ceiling), 0).astype(np.float32)[self.rows]

    @property
    def _ceiling(self) -> float:
        return float(np.log(len(self.survey.candidates.second.of_vertex))) / EMPHASIS

    def _bounded(self, ratios: np.ndarray) -> np.ndarray:
        """Overwrites `ratios`. A few counterparts agree on nothing, so disagreeing can only cost so much."""
        np.exp(np.clip(ratios, -30, self._ceiling, out=ratios), out=ratios)
        ratios *= np.float32(1 - _FORGED)
        ratios += np.float32(_FORGED)
        np.log(ratios, out=ratios)
        ratios *= np.float32(EMPHASIS)
        return ratios


def attribute_terms(
    columns: Sequence[Column],
    x: Network,
    y: Network,
    swapped: bool,
    rng: np.random.Generator,
    progress: Progress,
) -> list[AttributeTerm]:
    """One term for all the columns, or none if they hold nothing to compare. `swapped`: G2 plays X."""
    vetted = [each for column in columns for each in _vetted(column, x, y, swapped, rng, progress)]
    if not vetted:
        return []
    fields, believed = [field for field, _ in vetted], np.array([passed for _, passed in vetted])
    believed, candidates = _believed_together(fields, believed, x, y, rng, progress)
    survey = _Survey(
        believed,
        _overlap(fields),
        candidates,
        [f.grades(*candidates.vertices) for f in fields],
        threading.local(),
    )
    guesses = {int(number): fields[number].guess.ratios for number in np.flatnonzero(believed)}
    return [
        AttributeTerm(
            tuple(fields), survey, guesses, np.arange(x.size), candidates.proposals(x.degrees, y.degrees)
        )
    ]


def _vetted(
    column: Column, x: Network, y: Network, swapped: bool, rng: np.random.Generator, progress: Progress
) -> list[tuple[Field, bool]]:
    """The ways to compare a column that are worth keeping, and whether each counts from the start."""
    progress()
    ways = comparisons_of(column, swapped, progress)
    if not ways:
        return []
    fields = [Field(column.title, way, way.first, way.second) for way in ways]
    found = [max((support(x, y, *labels, rng) for labels in way.groupings()), default=0.0) for way in ways]
    if max(found) < BORNE_OUT_FROM:
        return [(fields[0], beyond_testing(x, ways[0].first, rng)), *((field, False) for field in fields[1:])]
    best = 0 if found[0] >= _CLOSE_CALL * max(found) else int(np.argmax(found))
    return [(fields[best], True), *((field, False) for field in fields if not field.comparison.groupings())]


def _believed_together(
    fields: list[Field],
    believed: np.ndarray,
    x: Network,
    y: Network,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[np.ndarray, Candidates]:
    """Columns that are too weak for the ties to bear out one by one may still pass as a whole."""
    together = Candidates.among(fields, rng, progress)
    if believed.all() or len(fields) == 1:
        return believed, together
    alone = Candidates.among(
        [f for f, flag in zip(fields, believed, strict=True) if flag] or fields, rng, progress
    )
    to_beat = max(support(x, y, *alone.grouping(), rng), 0) if believed.any() else 0.0
    if support(x, y, *together.grouping(), rng) >= 2 * to_beat + BORNE_OUT_FROM:
        return np.ones_like(believed), together
    return believed, alone


def _overlap(fields: list[Field]) -> np.ndarray:
    rows, columns = even_sample(np.arange(len(fields[0].first)), np.arange(len(fields[0].second)))
    ratios = np.array([field.guess.ratios[field.grades(rows, columns)] for field in fields])
    ratios -= ratios.mean(axis=1, keepdims=True)
    ratios /= np.linalg.norm(ratios, axis=1, keepdims=True) + 1e-6
    return np.maximum((ratios @ ratios.T) ** 2, np.eye(len(fields)))
