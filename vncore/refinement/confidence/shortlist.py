"""Lays chances out as each G1 vertex's list of leading candidates, and reads them back."""

from __future__ import annotations

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.rules import breaks_any, neighbours_within
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Shortlist

_LEAST_CHANCE = 1e-12
_MOST_CONFIDENCE = 0.999  # Only what the user told us is certain.
_UNTRUSTED = 0.1  # What is left of a chance in an alignment that is not believed.


def shortlist_length(inputs: Inputs) -> int:
    return min(inputs.g2.vertex_count, 30 if inputs.g1.vertex_count <= 20_000 else 20)


def build_shortlist(inputs: Inputs, chances: Pairs, matches: Pairs, trust: float) -> Shortlist:
    """The score is the log of the chance; the confidence is the chance, scaled by the trust in the run."""
    pins, length = inputs.pins, shortlist_length(inputs)
    scores = pins.impose(chances.where(chances.values > _LEAST_CHANCE))
    scores = scores.with_values(np.log(np.minimum(scores.values, 1)))
    filler = _nearest_in_degree(inputs, np.flatnonzero(np.diff(scores.row_starts) < length), length)
    # A vertex with a known counterpart still gets a full list, so that listing it needs no further work.
    usable = (pins.rejected.at(filler) == 0) & ~pins.barred_columns[filler.columns]
    scores = Pairs.total(scores, filler.where(usable & np.isnan(scores.at(filler, missing=np.nan))))
    scores = scores.where(
        ~breaks_any(inputs.rules, scores.rows, scores.columns) | (pins.known.at(scores) > 0)
    )
    places = scores.places()
    listed = scores.where(places < length)
    cell = listed.rows, places[places < length]
    shape = inputs.g1.vertex_count, length
    candidates, score, confidence = np.zeros(shape, np.int32), np.full(shape, -np.inf), np.zeros(shape)
    candidates[cell], score[cell] = listed.columns, listed.values
    believed = np.minimum(np.exp(listed.values) * (_UNTRUSTED + (1 - _UNTRUSTED) * trust), _MOST_CONFIDENCE)
    # Rounded down, so that a vertex's confidences never add up to more than 1.
    confidence[cell] = np.where(pins.known.at(listed) > 0, 1.0, np.floor(believed * 1e4 + 1e-6) / 1e4)
    partners = np.full(inputs.g1.vertex_count, -1, np.int32)
    partners[matches.rows] = matches.columns
    return Shortlist(candidates, score, confidence, partners)


def chances_in(shortlist: Shortlist, columns: int) -> Pairs:
    real = shortlist.scores > np.log(_LEAST_CHANCE)
    shape = len(shortlist.candidates), columns
    return Pairs.of(shape, np.nonzero(real)[0], shortlist.candidates[real], np.exp(shortlist.scores[real]))


def _nearest_in_degree(inputs: Inputs, rows: np.ndarray, count: int) -> Pairs:
    """Scores below every real chance, for candidates about whom the edges say nothing."""
    own = np.log((inputs.g1.degrees + 0.5) / (inputs.g1.degrees.mean() + 0.5))
    other = np.log((inputs.g2.degrees + 0.5) / (inputs.g2.degrees.mean() + 0.5))
    columns = np.sort(neighbours_within(inputs.rules, own, other, rows, count), axis=1).ravel()
    rows = np.repeat(rows, count)
    scores = np.log(_LEAST_CHANCE) - 1 - np.abs(own[rows] - other[columns])
    return Pairs((len(own), len(other)), rows, columns, scores)
