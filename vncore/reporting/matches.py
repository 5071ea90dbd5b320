"""A result's matches, read from either graph: who is this vertex most likely to be?"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

if TYPE_CHECKING:
    from vncore.result import Result

T = TypeVar("T")
LEAST_CHANCE = 0.01  # Below it, a pair is not worth naming as anybody's best.
LIKELY_ABOVE = 0.5


def once_per_result(compute: Callable[[Result], T]) -> Callable[[Result], T]:
    """Keeps the value for as long as the result lives. The value must not refer to the result."""
    kept: WeakKeyDictionary[Result, T] = WeakKeyDictionary()

    @wraps(compute)
    def recall(result: Result) -> T:
        if result not in kept:
            kept[result] = compute(result)
        return kept[result]

    return recall


def grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """For each first name, the second names that it is paired with."""
    groups: dict[str, list[str]] = {}
    for first, second in pairs:
        groups.setdefault(first, []).append(second)
    return groups


@dataclass(frozen=True, eq=False)
class BestMatches:
    """For each vertex of one graph."""

    others: np.ndarray  # its likeliest counterpart in the other graph, or -1
    confidence: np.ndarray  # of that pair, as in the rank lists


@once_per_result
def best_matches(result: Result) -> tuple[BestMatches, BestMatches]:
    """For G1 its first nominees, and for G2 the vertices that nominate each most confidently.

    Without refinement only the pairs that the user gave are matches.
    """
    if (refinement := result.refinement) is None:
        given = (*result.settings.seeds, *result.settings.confirmed)
        rows, columns = result.g1.positions(a for a, _ in given), result.g2.positions(b for _, b in given)
        confidence, groups = np.ones(len(given)), np.arange(result.g2.vertex_count)
    else:
        shortlist, groups = refinement.shortlist, refinement.lookalikes
        rows, places = np.nonzero(shortlist.confidence >= LEAST_CHANCE)
        columns, confidence = shortlist.candidates[rows, places], shortlist.confidence[rows, places]
    first = _best_of(rows, columns, confidence, result.g1.vertex_count)
    # Look-alikes share their chances, although a shortlist may have room for only some of them.
    by_group = _best_of(groups[columns], rows, confidence, int(groups.max()) + 1)
    return first, BestMatches(by_group.others[groups], by_group.confidence[groups])


def likely_matches(result: Result) -> BestMatches:
    """For G1, the matches that are more likely right than wrong. No vertex of G2 is used twice."""
    first, second = best_matches(result)
    mutual = second.others[first.others] == np.arange(len(first.others))
    likely = (first.confidence > LIKELY_ABOVE) & mutual
    return BestMatches(np.where(likely, first.others, -1), np.where(likely, first.confidence, 0.0))


def _best_of(owners: np.ndarray, others: np.ndarray, confidence: np.ndarray, count: int) -> BestMatches:
    """Of equal chances, the one listed first."""
    order = np.argsort(-confidence, kind="stable")
    found, first = np.unique(owners[order], return_index=True)
    best = BestMatches(np.full(count, -1), np.zeros(count))
    best.others[found], best.confidence[found] = others[order[first]], confidence[order[first]]
    return best
