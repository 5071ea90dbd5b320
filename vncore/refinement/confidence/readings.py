"""Rival readings: alignments that differ from the winner in a whole part, and fit about as well."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import expit

from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import MATCHED_FROM, Fit, Problem
from vncore.refinement.search.mirror import LEAST_PART, both_sides, moved_together, near_symmetry
from vncore.refinement.search.moves import finish
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

_LEAST_SHARE = 0.08
_TWO_TRIES_UP_TO = 400  # vertices
_FIRM_FROM = 0.5
_TOGETHER_FROM = 0.2  # The share of a part that must have moved as a body.
_RIVAL_SUPPORT = 0.75  # With less of the other's support than this, a reading is out.
_SHARED_ERRORS = 2.0  # A tie speaks for both its ends, and in a mirror image for their twins as well.
_CHANCE_LEAD = 2.0  # Standard errors by which either of two equally good readings may lead.
_KNOWN_PAIR_SAY = 5.0  # Log odds: the most that one known pair can tell, since it may be wrong.
_DECOY_SUPPORT = (0.75, 0.95)  # A decoy's share rises from none to half over these shares of the support.


@dataclass(frozen=True, eq=False)
class Rival:
    """X by Y."""

    chances: Pairs  # for the rows of its part alone
    share: float


def find_rivals(inputs: Inputs, best: Fit, decoy: Fit | None, progress: Progress) -> tuple[Fit, list[Rival]]:
    """The best reading, which may be the mirror image of `best` in some parts, and its rivals."""
    problem = inputs.problem
    if decoy is not None:
        ratio = decoy.support / max(best.support, 1e-9)
        share = float(np.interp(ratio, _DECOY_SUPPORT, (0, 0.5)))
        if share >= _LEAST_SHARE:
            return best, [Rival(decoy.chances, share)]
    # Known pairs are left out of both readings, so that they can judge between them.
    free = replace(
        problem, pins=replace(problem.pins.without(problem.pins.known), rejected=Pairs.none(problem.shape))
    )
    tries = [None, inputs.rng("mirror")] if problem.x.size <= _TWO_TRIES_UP_TO else [None]
    found = in_parallel(lambda rng: near_symmetry(free, best, progress.part(0, 0.3), rng), tries)
    if not (symmetries := [symmetry for symmetry in found if symmetry is not None]):
        return best, []
    pinned = len(problem.pins.known) + len(problem.pins.rejected)
    first = finish(free, best.matches, progress.part(0.3, 0.4)) if pinned else best
    sides = in_parallel(
        lambda each: both_sides(free, first, each, progress.part(0.4, 0.8), inputs.rng("sides")), symmetries
    )
    own, image = max(sides, key=lambda fits: fits[0].support + fits[1].support)
    rivals, flipped = [], np.zeros(problem.x.size, bool)
    for part, odds in _weigh_parts(problem, own, image):
        flipped |= part & (odds < 0)
        if (share := float(expit(-abs(odds)))) >= _LEAST_SHARE:
            loser = (image if odds >= 0 else own).chances
            rivals.append(Rival(loser.where(part[loser.rows] & problem.pins.still_open(loser)), share))
    if flipped.any() or own is not first:
        kept, taken = own.matches, image.matches
        start = Pairs.total(kept.where(~flipped[kept.rows]), taken.where(flipped[taken.rows]))
        best = finish(problem, start, progress.part(0.8, 1))
    return best, sorted(rivals, key=lambda rival: -len(rival.chances))


def _weigh_parts(problem: Problem, own: Fit, image: Fit) -> list[tuple[np.ndarray, float]]:
    """Each part in which the readings differ, with the log odds of the first."""
    pins, ties, terms, vouched = problem.pins, [], [], []
    for fit in (own, image):
        examiner, likely = (
            Examiner(problem, fit.model, fit.chances),
            fit.chances.where(fit.chances.values >= MATCHED_FROM),
        )
        found = examiner.examine(likely.rows, likely.columns)
        ties.append(likely.with_values(likely.values * (found.total - found.terms)).row_sums())
        terms.append(likely.with_values(likely.values * found.terms).row_sums())
        known = np.clip(examiner.examine(pins.known.rows, pins.known.columns).total, 0, None)
        refuted = pins.rejected.with_values(
            np.log1p(np.expm1(-_KNOWN_PAIR_SAY) * fit.chances.at(pins.rejected))
        )
        held = _KNOWN_PAIR_SAY * (fit.chances.at(pins.known) >= _FIRM_FROM)
        vouched.append((pins.known.with_values(known + held).row_sums(), refuted.row_sums()))
    say = (
        np.clip(vouched[0][0] - vouched[1][0], -_KNOWN_PAIR_SAY, _KNOWN_PAIR_SAY)
        + vouched[0][1]
        - vouched[1][1]
    )
    weighed = []
    for part in _disputed_parts(problem, own, image):
        odds = sum(_lead((first - second)[part]) for first, second in (ties, terms)) + say[part].sum()
        supports = [(tie + term)[part].sum() for tie, term in zip(ties, terms, strict=True)]
        if min(supports) < _RIVAL_SUPPORT * max(supports):
            odds += _KNOWN_PAIR_SAY * np.sign(supports[0] - supports[1])
        weighed.append((part, float(odds)))
    return weighed


def _disputed_parts(problem: Problem, own: Fit, image: Fit) -> list[np.ndarray]:
    """Rows that must change sides together, because they are adjacent or trade their places."""
    same = own.chances.with_values(np.minimum(own.chances.values, image.chances.at(own.chances))).row_sums()
    placed = np.minimum(own.chances.row_sums(), image.chances.row_sums())
    rows = np.flatnonzero(same < _FIRM_FROM * placed)
    trading = own.matches.matrix()[rows] @ image.matches.matrix()[rows].T
    _, labels = connected_components(problem.x.pattern[rows][:, rows] + trading, directed=False)
    together = np.bincount(labels, moved_together(problem, own, image)[rows])
    large = np.flatnonzero(together >= np.maximum(LEAST_PART, _TOGETHER_FROM * np.bincount(labels)))
    return [np.isin(np.arange(problem.x.size), rows[labels == label]) for label in large]


def _lead(differences: np.ndarray) -> float:
    """Log odds from a paired test. The likelihood itself is too sure, since no real symmetry is exact."""
    z = differences.sum() / (_SHARED_ERRORS * np.linalg.norm(differences) + 1e-9)
    return float(0.2 * z + np.sign(z) * max(z**2 - _CHANCE_LEAD**2, 0) / 2)
