"""Grows an alignment by what several short, random growths agree on.

Where the graphs only partly overlap, plain spreading soon pairs vertices that have no counterparts. Such
pairs vouch for each other and block the true ones, but they seldom come out the same way twice.
"""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem, mean_chances
from vncore.refinement.search.moves import finish, witness_weights
from vncore.refinement.search.spread import spread
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

_MOST_CYCLES, _GROWTHS, _ROUNDS = 60, 4, 4
_SHEDDING = 3
_REMEMBERED = 0.25  # The share of the agreed pairs that each growth starts from.
_AGREED_FROM = 0.3
_PATIENCE, _WORTHWHILE_GAIN = 5, 1.07  # It ends when so many cycles have not gained so much.


def percolate(problem: Problem, start: Pairs, progress: Progress, rng: np.random.Generator) -> Fit | None:
    agreed, sizes = start, list[float]()
    for cycle in range(_MOST_CYCLES):
        part = progress.part(0.9 * cycle / _MOST_CYCLES, 0.9 * (cycle + 1) / _MOST_CYCLES)

        def grow(own: np.random.Generator, agreed: Pairs = agreed, part: Progress = part) -> Fit:
            hints = agreed.where(own.random(len(agreed)) < _REMEMBERED)
            return spread(problem, hints, _ROUNDS, part, witness_weights(problem, own), venturing=True)

        chances = mean_chances(in_parallel(grow, rng.spawn(_GROWTHS)))
        agreed = chances.where(chances.values >= _AGREED_FROM)
        if not len(agreed):
            return None
        sizes.append(float((agreed.values**2).sum()))
        lately, before = sizes[-_PATIENCE:], sizes[-2 * _PATIENCE : -_PATIENCE]
        # The first cycles shed what was wrong in the start, so only a later standstill counts.
        if cycle >= 2 * _PATIENCE + _SHEDDING and np.mean(lately) < _WORTHWHILE_GAIN * np.mean(before):
            break
    return finish(problem, agreed, progress.part(0.9, 1))
