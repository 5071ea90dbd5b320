"""Identities that were copied or split: several vertices of G2 that each fit one of G1."""

from __future__ import annotations

import numpy as np

from vncore.refinement.confidence.belief import Belief
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Imitation

_BEYOND_CHANCE = 2.0  # Log odds, on top of what the luckiest stranger in G2 would reach.
_OF_THE_BEST = 0.3  # Among hundreds of ties even a stranger gathers some evidence.
_SUITORS, _OVER_OTHER_SUITORS = 4, 1.5
_FREE_BELOW = 0.5
_COPIES_FROM = 0.5  # The share of the smaller neighbourhood that two copies have in common.


def find_doubles(inputs: Inputs, scored: Pairs, belief: Belief, examiner: Examiner) -> Pairs:
    """The candidates of the rows that have several, each far better than a stranger and nobody else's match.

    `scored` holds the evidence for each row's candidates.
    """
    least, chances = np.log(inputs.g2.vertex_count) + _BEYOND_CHANCE, belief.chances
    good = scored.where(
        scored.values >= np.maximum(least, _OF_THE_BEST * scored.row_maxima()[scored.rows]) / 2
    )
    good = good.where(inputs.pins.still_open(good))
    good = _in_company(good.where(chances.column_sums()[good.columns] - chances.at(good) < _FREE_BELOW))
    good = good.with_values(examiner.examine(good.rows, good.columns).beyond_circle)
    good = good.where(good.values >= np.maximum(least, _OF_THE_BEST * good.row_maxima()[good.rows]))
    # A double fits its own row far better than any other, unlike a vertex that resembles a whole block.
    suitors = scored.where((good.column_sums() > 0)[scored.columns]).flipped()
    suitors = suitors.where(suitors.places() < _SUITORS).flipped()
    suitors = suitors.with_values(examiner.examine(suitors.rows, suitors.columns).beyond_circle).flipped()
    next_best = suitors.where(suitors.places() > 0).row_maxima(empty=0.0)
    return _in_company(good.where(good.values >= _OVER_OTHER_SUITORS * next_best[good.columns]))


def shared_among(doubles: Pairs, table: Pairs) -> Pairs:
    """Give a row's doubles equal values, but for a trace that keeps their order: any may be the original."""
    held = doubles.with_values(table.at(doubles))
    equal = held.row_sums()[doubles.rows] / np.diff(doubles.row_starts)[doubles.rows]
    return Pairs.total(
        table.where(doubles.at(table) == 0), doubles.with_values(0.999 * equal + 0.001 * held.values)
    )


def describe_doubles(inputs: Inputs, doubles: Pairs, chances: Pairs) -> tuple[Imitation, ...]:
    g1, g2, found = inputs.g1, inputs.g2, []
    likelihood = chances.at(doubles)
    for row in np.unique(doubles.rows).tolist():
        part = slice(*doubles.row_starts[row : row + 2])
        columns = doubles.columns[part][np.argsort(-likelihood[part], kind="stable")].tolist()
        one, other = (g2.neighbours(column) for column in columns[:2])
        copies = len(np.intersect1d(one, other)) >= _COPIES_FROM * min(len(one), len(other))
        found.append(
            Imitation(g1.names[row], tuple(g2.names[c] for c in columns), "copies" if copies else "split")
        )
    return tuple(sorted(found, key=lambda each: each.query))


def _in_company(pairs: Pairs) -> Pairs:
    return pairs.where(np.diff(pairs.row_starts)[pairs.rows] > 1)
