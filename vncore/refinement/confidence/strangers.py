"""Doubts a nominee that fits no better than a stranger from the same circle would.

In a clustered network, a vertex whose counterpart is missing shares many neighbours with whoever stood
near it. The edge model takes that for strong evidence, since it compares with edges placed at random.
"""

from __future__ import annotations

import numpy as np
from scipy.special import betaln, expit

from vncore.refinement.model.arrays import batches
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem
from vncore.runtime.progress import Progress

_CHECKED_FROM = 0.3
_TRUE_CONCENTRATION, _STRANGER_CONCENTRATION = 20.0, 8.0  # Of the two beta distributions of overlap.
_TAKEN_IN = 0.4  # Strangers who found a match, for each one who did not.
_SHARPNESS = 1.5
_BATCH_WORK = 4e6


def discount_strangers(problem: Problem, chances: Pairs, best: Fit, progress: Progress) -> Pairs:
    """Scale each row by the chance that its leader's overlap is that of a true pair."""
    leaders = chances.where((chances.values >= _CHECKED_FROM) & problem.pins.still_open(chances))
    leaders = leaders.where(leaders.places() == 0)
    if not len(leaders):
        return chances
    matches = best.matches.with_values(np.minimum(chances.row_sums(), 1)[best.matches.rows])
    others = best.chances.with_values(best.evidence)
    others = others.where((leaders.row_sums() > 0)[others.rows] & (leaders.at(others) == 0))
    others = others.where(others.places() < 3)
    shared, either = _overlap(problem, matches, leaders, progress)
    runner_up = others.with_values(np.divide(*_overlap(problem, matches, others, progress))).row_maxima(0.0)

    usual = float(np.clip(shared.sum() / either.sum(), 0.15, 0.95))
    nearby = np.clip(runner_up[leaders.rows], 0.1, 0.85 * usual)
    log_ratio = _log_beta_binomial(shared, either, usual, _TRUE_CONCENTRATION)
    log_ratio -= _log_beta_binomial(shared, either, nearby, _STRANGER_CONCENTRATION)
    unmatched = max(1 - chances.values.sum() / problem.x.size, 0.01)
    genuine = np.ones(problem.x.size)
    genuine[leaders.rows] = expit(_SHARPNESS * log_ratio - np.log(_TAKEN_IN * unmatched))
    return chances.with_values(chances.values * np.maximum(genuine, 0.05)[chances.rows])


def _overlap(
    problem: Problem, matches: Pairs, pairs: Pairs, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """For each pair, the matched neighbours that both vertices have, and that either has."""
    mapped, other = (problem.x.pattern @ matches.matrix()).sorted_indices(), problem.y.pattern
    shared = np.zeros(len(pairs))
    for part in batches(problem.x.degrees[pairs.rows] + problem.y.degrees[pairs.columns], _BATCH_WORK):
        progress()
        shared[part] = mapped[pairs.rows[part]].multiply(other[pairs.columns[part]]).sum(axis=1)
    either = mapped.sum(axis=1)[pairs.rows] + (other @ matches.column_sums())[pairs.columns] - shared
    return shared, np.maximum(either, shared + 1e-3)


def _log_beta_binomial(
    hits: np.ndarray, trials: np.ndarray, mean: np.ndarray | float, concentration: float
) -> np.ndarray:
    """Without the binomial coefficient, which cancels in a ratio."""
    a, b = mean * concentration, (1 - mean) * concentration
    return np.asarray(betaln(hits + a, trials - hits + b) - betaln(a, b))
