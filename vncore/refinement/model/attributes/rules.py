"""Hard rules: an attribute on which counterparts must agree wherever both have a value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vncore.refinement.model.attributes.candidates import Records
from vncore.refinement.model.attributes.values import NO_VALUE
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.terms import RULED_OUT


def breaks_any(rules: Sequence[SameValue], rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    broken = np.zeros(np.broadcast_shapes(rows.shape, columns.shape), bool)
    for rule in rules:
        broken |= rule.broken(rows, columns)
    return broken


def neighbours_within(
    rules: Sequence[SameValue], own: np.ndarray, other: np.ndarray, rows: np.ndarray, count: int
) -> np.ndarray:
    """For each of `rows`, the `count` columns nearest by some measure, of those with its values if enough."""
    codes = [np.concatenate([rule.first, rule.second]) for rule in rules]
    groups = Records.of(codes).of_vertex if rules else np.zeros(len(own) + len(other), np.int64)
    mine, theirs = groups[rows], groups[len(own) :]
    order = np.lexsort((other, theirs))
    # Complex numbers compare by their real part first.
    middle = np.searchsorted((theirs + 1j * other)[order], mine + 1j * own[rows])
    start, stop = (np.searchsorted(theirs[order], mine + step) for step in (0, 1))
    first = np.clip(np.clip(middle - count // 2, start, stop - count), 0, len(order) - count)
    return order[first[:, None] + np.arange(count)]


@dataclass(frozen=True, eq=False)
class SameValue:
    """A `PairTerm`."""

    first: np.ndarray
    second: np.ndarray
    name: str

    def broken(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        first, second = self.first[rows], self.second[columns]
        return (first != second) & (first != NO_VALUE) & (second != NO_VALUE)

    def excusing(self, known: Pairs) -> SameValue:
        """A known pair stands even if it breaks the rule, and must not sink every alignment."""
        first = self.first.copy()
        first[known.rows[self.broken(known.rows, known.columns)]] = NO_VALUE
        return replace(self, first=first)

    def flipped(self) -> SameValue:
        return replace(self, first=self.second, second=self.first)

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return np.float32(RULED_OUT) * self.broken(rows, columns)

    def everywhere(self) -> np.ndarray:
        return self._everywhere

    def refitted(self, matches: Pairs) -> SameValue:
        return self

    def proposals(self) -> Pairs:
        return Pairs.none((len(self.first), len(self.second)))

    def within(self, rows: np.ndarray, columns: np.ndarray) -> SameValue:
        return replace(self, first=self.first[rows], second=self.second[columns])

    def marks(self) -> tuple[np.ndarray, np.ndarray]:
        return self.first - NO_VALUE, self.second - NO_VALUE

    @cached_property
    def _everywhere(self) -> np.ndarray:
        return self.at(np.arange(len(self.first))[:, None], np.arange(len(self.second)))
