"""What the solvers are given, and what they give back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from vncore.refinement.model.alteration import oddness
from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs, Pins, Shape
from vncore.refinement.model.terms import PairTerm

MATCHED_FROM = 0.02  # A pair with a smaller chance is no part of an alignment.
SMALL_CELLS, HEAVY_CELLS = 2_000_000, 8_000_000
_MOST_FALLBACK_CELLS = 16_000_000
_MOST_DENSE_CELLS = 150_000_000
_THICK_DEGREE = 80
_QUICK_EDGES = 100_000
_DECISIVE_LEAD = 12.0


def dense_cells(sizes: Shape, edges: tuple[int, int]) -> int:
    """How many pairs there are if all are to be scored, else 0.

    Scoring all is cheap on small graphs, and no dearer than spreading on thick ones.
    """
    cells = sizes[0] * sizes[1]
    thick = all(2 * count >= _THICK_DEGREE * size for size, count in zip(sizes, edges, strict=True))
    return cells if cells <= SMALL_CELLS or (thick and cells <= _MOST_DENSE_CELLS) else 0


@dataclass(frozen=True, eq=False)
class Problem:
    """Rows are the vertices of X, the smaller graph; columns are those of Y."""

    x: Network
    y: Network
    pins: Pins
    terms: tuple[PairTerm, ...] = ()

    @property
    def shape(self) -> Shape:
        return self.x.size, self.y.size

    @property
    def cells(self) -> int:
        return self.x.size * self.y.size

    @cached_property
    def dense(self) -> bool:
        return dense_cells(self.shape, (self.x.tie_count, self.y.tie_count)) > 0

    @property
    def route(self) -> Literal["dense", "sparse"]:
        return "dense" if self.dense else "sparse"

    @property
    def quick(self) -> bool:
        """Whether an alignment takes so little time that we can afford many."""
        return self.cells <= SMALL_CELLS or (not self.dense and self.x.tie_count <= _QUICK_EDGES)

    @property
    def heavy(self) -> bool:
        """Whether scoring every pair is so dear that we do it sparingly, and one alignment at a time."""
        return self.affords_dense and self.cells > HEAVY_CELLS

    @property
    def affords_dense(self) -> bool:
        """Whether a start may score every pair, even if the rest of the work is sparse."""
        return self.dense or self.cells <= _MOST_FALLBACK_CELLS

    @cached_property
    def oddness(self) -> tuple[np.ndarray, np.ndarray]:
        return oddness(self.x), oddness(self.y)

    @cached_property
    def surprises(self) -> np.ndarray:
        """Those of Y's entries. A vertex that makes ties at random has no circle to explain them."""
        y, ends, in_circle = self.y, self.y.pattern.indices, self.y.surprises
        at_random = np.log(y.size / np.maximum(y.degrees, 1)).astype(np.float32)[ends]
        return in_circle + self.oddness[1][ends] * (at_random - in_circle)

    def within(self, rows: np.ndarray, columns: np.ndarray) -> Problem:
        terms = tuple(term.within(rows, columns) for term in self.terms)
        return Problem(self.x.among(rows), self.y.among(columns), self.pins.within(rows, columns), terms)

    def fitted(self, matches: Pairs) -> Model:
        return Model.fit(self.x, self.y, self.terms, matches)


@dataclass(frozen=True, eq=False)
class Fit:
    """One soft alignment: the chance of each of a few candidates per row."""

    chances: Pairs
    evidence: np.ndarray  # for each of those pairs, the log-likelihood ratio of the edges
    model: Model

    @cached_property
    def matches(self) -> Pairs:
        return firm_matches(self.chances)

    @cached_property
    def support(self) -> float:
        """The evidence for the whole alignment. Each edge speaks for both its ends, hence the half."""
        claims = np.maximum(self.chances.column_sums(), 1)  # Balancing stops short of exact.
        return float((self.chances.values / claims[self.chances.columns]) @ self.evidence) / 2

    @cached_property
    def decisive(self) -> bool:
        """Whether nine rows in ten have a match far ahead of all rivals, so that searching on is wasted."""
        evidence = self.chances.with_values(self.evidence)
        rivals = evidence.where(self.matches.at(evidence) == 0).row_maxima(empty=0.0)
        leads = evidence.at(self.matches) - np.maximum(rivals[self.matches.rows], 0)
        return bool((leads >= _DECISIVE_LEAD).sum() >= 0.9 * self.chances.shape[0])

    def agreement(self, other: Fit) -> float:
        """The share of this alignment that the other repeats."""
        mine = self.matches.values
        return float(np.minimum(other.chances.at(self.matches), mine).sum() / max(mine.sum(), 1e-9))


def faint_chances(evidence: np.ndarray) -> np.ndarray:
    """Chances too small to matter, which rank no-hopers by their evidence."""
    return 1e-9 * (1 + evidence / (np.abs(evidence) + 20))


def mean_chances(fits: Sequence[Fit]) -> Pairs:
    total = Pairs.total(*(fit.chances for fit in fits))
    return total.with_values(total.values / len(fits))


def firm_matches(chances: Pairs) -> Pairs:
    return chances.where(chances.values >= MATCHED_FROM).one_to_one()
