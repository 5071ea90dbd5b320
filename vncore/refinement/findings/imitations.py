"""Identities that were copied or split: several vertices of G2 that each fit one of G1."""

from __future__ import annotations

import numpy as np

from vncore.refinement.confidence.belief import Belief
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Imitation

_WORTH_A_LOOK, _MOST_DOUBLES = -4.0, 8  # A part of a split vertex has little evidence of its own.
_FREE_BELOW = 0.5
_BEYOND_CHANCE = 2.0  # Log odds, on top of what the luckiest stranger in G2 would reach.
# Among hundreds of ties even a stranger gathers evidence, so a double needs a share of the best one's.
_OF_THE_BEST, _CLEARLY_OF_THE_BEST = 0.3, 0.45
_SUITORS, _OVER_OTHER_SUITORS = 4, 1.5
_SHARED_BY_PARTS = 0.03  # The share of its ties that one part of a split vertex has in common with another.
_PROOF, _COMMON_FROM = 3, 0.1  # Beyond so many clear cases, this share of the spare vertices makes a pattern.
_COPIES_FROM = 0.5  # The share of the smaller neighbourhood that two copies have in common.


def find_doubles(inputs: Inputs, scored: Pairs, belief: Belief, examiner: Examiner) -> Pairs:
    """The candidates of the rows that have several, each far better than a stranger and nobody else's match.

    `scored` holds the evidence for each row's candidates. Where many of G2's spare vertices are clearly
    doubles, the others need less proof.
    """
    chances, size = belief.chances, inputs.g2.vertex_count
    claimed = chances.column_sums()
    free = scored.where((scored.values >= _WORTH_A_LOOK) & inputs.pins.still_open(scored))
    free = _in_company(free.where(claimed[free.columns] - chances.at(free) < _FREE_BELOW))
    free = _in_company(free.where(free.places() < _MOST_DOUBLES))
    good = _as_doubles(inputs, free, examiner)
    good = _in_company(good.where(good.values >= np.maximum(_OF_THE_BEST * good.row_maxima()[good.rows], 0)))
    # A double fits its own row far better than any other, unlike a vertex that resembles a whole block.
    suitors = scored.where((good.column_sums() > 0)[scored.columns]).flipped()
    suitors = suitors.where(suitors.places() < _SUITORS).flipped()
    suitors = suitors.with_values(examiner.examine(suitors.rows, suitors.columns).beyond_circle)
    suitors = Pairs.total(suitors.where(np.isinf(good.at(suitors, missing=np.inf))), good).flipped()
    next_best = suitors.where(suitors.places() > 0).row_maxima(empty=0.0)[good.columns]
    least = np.maximum(np.log(size) + _BEYOND_CHANCE, _OVER_OTHER_SUITORS * next_best)
    least = np.maximum(least, _CLEARLY_OF_THE_BEST * good.row_maxima()[good.rows])
    clear = _in_company(good.where(good.values >= least))
    share = (len(clear) - len(np.unique(clear.rows)) - _PROOF) / max(size - claimed.sum(), 1)
    if share < _COMMON_FROM:
        return clear
    # The stranger to beat is now one of the same circle, and no likelier than a double.
    least = np.maximum(np.log(inputs.g2.degrees[good.columns] / min(share, 1)), _BEYOND_CHANCE)
    return _in_company(good.where(good.values >= np.maximum(least, next_best * (1 + 1e-9))))


def _as_doubles(inputs: Inputs, free: Pairs, examiner: Examiner) -> Pairs:
    """The evidence against a stranger from the same circle. The parts of a split vertex gain, for each has
    just the ties that the other lacks.
    """
    seen, places = examiner.examine(free.rows, free.columns), free.places()
    leader = np.flatnonzero(places == 0)[np.cumsum(np.diff(free.rows, prepend=-1) > 0) - 1]
    pattern = inputs.g2.pattern
    both = np.minimum(pattern[free.columns].multiply(pattern[free.columns[leader]]).sum(axis=1), seen.shared)
    taken = np.clip(seen.shared[leader] / (seen.own + 1), _SHARED_BY_PARTS, 1)
    apart = (seen.shared - both) * np.log((1 - _SHARED_BY_PARTS) / (1 - taken))
    gain = free.with_values(np.maximum(apart + both * np.log(_SHARED_BY_PARTS / taken), 0) * (places > 0))
    return free.with_values(
        seen.beyond_circle + np.where(places > 0, gain.values, gain.row_maxima()[free.rows])
    )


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
