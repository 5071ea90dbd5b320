"""Lays chances out as each G1 vertex's list of leading candidates, and reads them back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.rules import breaks_any, neighbours_within
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import firm_matches
from vncore.refinement.results import DoubtedPair, Shortlist

_LEAST_CHANCE = 1e-12
_MOST_CONFIDENCE = 0.999  # Only what the user told us is certain.
_LONG_LISTS_UP_TO = 20_000  # vertices
_ROWS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Lists:
    """A row for each vertex of G1, the likeliest candidate first. An empty place has chance 0."""

    candidates: np.ndarray
    chances: np.ndarray
    columns: int

    @classmethod
    def of(cls, inputs: Inputs, chances: Pairs) -> Lists:
        allowed = ~breaks_any(inputs.rules, chances.rows, chances.columns) | (
            inputs.pins.known.at(chances) > 0
        )
        chances = chances.where((chances.values > _LEAST_CHANCE) & allowed)
        places, shape = chances.places(), (inputs.g1.vertex_count, shortlist_length(inputs))
        listed = chances.where(places < shape[1])
        candidates, values = np.zeros(shape, np.int32), np.zeros(shape)
        cell = listed.rows, places[places < shape[1]]
        candidates[cell], values[cell] = listed.columns, np.minimum(listed.values, 1)
        return cls(candidates, values, chances.shape[1])

    def table(self, values: np.ndarray | None = None) -> Pairs:
        """The listed pairs with their chances, or with other values laid out like them."""
        filled = self.chances > 0
        values = self.chances if values is None else values
        shape = len(self.candidates), self.columns
        return Pairs.of(shape, np.nonzero(filled)[0], self.candidates[filled], values[filled])

    def look_up(self, table: Pairs) -> np.ndarray:
        """The table's values, laid out like the lists."""
        filled, values = self.chances > 0, np.zeros(self.chances.shape)
        values[filled] = table.at(
            Pairs(table.shape, np.nonzero(filled)[0], self.candidates[filled], self.chances[filled])
        )
        return values


def shortlist_length(inputs: Inputs) -> int:
    return min(inputs.g2.vertex_count, 30 if inputs.g1.vertex_count <= _LONG_LISTS_UP_TO else 20)


def build_shortlist(inputs: Inputs, chances: Pairs, confidence: Pairs) -> Shortlist:
    """The chances order each list and give its scores. The pins overrule both tables."""
    pins = inputs.pins
    lists = Lists.of(inputs, pins.impose(chances))
    believed = np.minimum.accumulate(np.minimum(lists.look_up(confidence), _MOST_CONFIDENCE), axis=1)
    # Rounded down, so that a vertex's confidences never add up to more than 1.
    believed = np.floor(believed * 1e4 + 1e-6) / 1e4
    believed[pins.known.rows, 0] = 1
    partners = firm_matches(lists.table()).partners()
    # Of candidates that tie for first place the partner leads, so that list and evidence tell one story.
    tied = lists.chances >= lists.chances[:, :1] * (1 - 1e-9)
    rows, places = np.nonzero(tied & (lists.candidates == partners[:, None]) & (lists.chances > 0))
    candidates = lists.candidates.copy()
    candidates[rows, places], candidates[rows, 0] = candidates[rows, 0], partners[rows]
    with np.errstate(divide="ignore"):
        shortlist = Shortlist(candidates, np.log(lists.chances), believed, partners)
    del lists
    _fill(inputs, shortlist)
    return shortlist


def offer_better(inputs: Inputs, shortlist: Shortlist, doubted: Sequence[DoubtedPair]) -> None:
    """Put the nominee that fits better straight after each doubted known pair, in place."""
    offered = inputs.pairs(tuple((each.query, each.better) for each in doubted if each.better))
    for row, column in zip(offered.rows, offered.columns, strict=True):
        first, *rest = shortlist.candidates[row].tolist()
        listed = [first, column, *(other for other in rest if other != column)]
        shortlist.candidates[row] = listed[: len(rest) + 1]


def lists_in(shortlist: Shortlist, columns: int) -> Lists:
    real = shortlist.scores > np.log(_LEAST_CHANCE)
    return Lists(shortlist.candidates, np.where(real, np.exp(shortlist.scores), 0), columns)


def _fill(inputs: Inputs, shortlist: Shortlist) -> None:
    """Fill short lists with the nearest in degree, below every real chance, so that listing needs no work."""
    counts = np.isfinite(shortlist.scores).sum(axis=1)
    short = np.flatnonzero(counts < shortlist.scores.shape[1])
    for start in range(0, len(short), _ROWS_AT_ONCE):
        _fill_rows(inputs, shortlist, short[start : start + _ROWS_AT_ONCE], counts)


def _fill_rows(inputs: Inputs, shortlist: Shortlist, rows: np.ndarray, counts: np.ndarray) -> None:
    pins, length = inputs.pins, shortlist.scores.shape[1]
    own, other = (np.log((g.degrees + 0.5) / (g.degrees.mean() + 0.5)) for g in (inputs.g1, inputs.g2))
    columns = neighbours_within(inputs.rules, own, other, rows, length).astype(np.int32)
    unusable = pins.barred_columns[columns] | breaks_any(inputs.rules, rows[:, None], columns)
    for place in range(counts[rows].max(initial=0)):
        some = np.flatnonzero(counts[rows] > place)
        unusable[some] |= columns[some] == shortlist.candidates[rows[some], place, None]
    for row, column in zip(pins.rejected.rows, pins.rejected.columns, strict=True):
        unusable[rows == row] |= columns[rows == row] == column
    scores = np.where(unusable, -np.inf, np.log(_LEAST_CHANCE) - 1 - np.abs(own[rows, None] - other[columns]))
    order = np.argsort(-scores, axis=1, kind="stable")
    lines, places = np.nonzero(np.arange(length) < length - counts[rows, None])
    empty, taken = (rows[lines], places + counts[rows[lines]]), (lines, order[lines, places])
    shortlist.candidates[empty], shortlist.scores[empty] = columns[taken], scores[taken]
