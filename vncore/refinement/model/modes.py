"""Two-mode networks: a vertex of one mode is never the counterpart of a vertex of the other."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.graph import Graph
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.terms import RULED_OUT


@dataclass(frozen=True, eq=False)
class SameMode:
    """A `PairTerm`."""

    first: np.ndarray
    second: np.ndarray
    name: str = "modes"

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return np.float32(RULED_OUT) * (self.first[rows] != self.second[columns])

    def everywhere(self) -> np.ndarray:
        return np.float32(RULED_OUT) * (self.first[:, None] != self.second)

    def refitted(self, matches: Pairs) -> SameMode:
        return self

    def proposals(self) -> Pairs:
        return Pairs.none((len(self.first), len(self.second)))

    def within(self, rows: np.ndarray, columns: np.ndarray) -> SameMode:
        return SameMode(self.first[rows], self.second[columns])

    def marks(self) -> tuple[np.ndarray, np.ndarray]:
        return self.first, self.second


def mode_terms(x: Graph, y: Graph, known: Pairs) -> list[SameMode]:
    """Two files need not number their modes alike. Known pairs say which is which; else degrees do."""
    if x.modes is None or y.modes is None:
        return []
    votes = np.where(x.modes[known.rows] == y.modes[known.columns], 1, -1).sum()
    alike = votes > 0 if votes else _contrast(x.degrees, x.modes) @ _contrast(y.degrees, y.modes) >= 0
    return [SameMode(x.modes.astype(np.int8), (y.modes if alike else 1 - y.modes).astype(np.int8))]


def _contrast(degrees: np.ndarray, modes: np.ndarray) -> np.ndarray:
    """How the two modes differ, along the quantiles of their log degrees."""
    if modes.min() == modes.max():
        return np.zeros(19)
    first, second = (np.quantile(np.log1p(degrees[modes == m]), np.linspace(0.05, 0.95, 19)) for m in (0, 1))
    return first - second
