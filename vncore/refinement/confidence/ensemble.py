"""Each pair's chance, as its mean over alignments that were grown again from little.

A true alignment grows back from a few of its pairs, and a lucky one does not. Some known pairs are hidden
from each regrowth, which shows where a true counterpart comes in these very lists (cross-validation).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import SMALL_CELLS, Fit, Problem, faint_chances, mean_chances
from vncore.refinement.search.moves import regrow
from vncore.refinement.search.percolation import percolate
from vncore.refinement.search.soft import soft_alignment
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

LEAST_HELD_OUT = 5  # With fewer known pairs, each is too precious to hide.
_STABLE_FROM = 0.8  # A match is stable if it returns with this chance.
HOPELESS_BELOW = 0.14  # The share of stable matches that unrelated graphs reach.
_WEAK_BELOW = 0.5  # and the share below which a soft alignment may give better lists.
_UNANIMOUS = 0.98  # Agreement above which more regrowths could change little.
_TINY_CELLS = 100_000
_CLUSTERED_FROM, _BLOCKED_BELOW = 0.25, 0.4  # A mean clustering coefficient, and a share of stable matches.
_STEEPNESS = 4
_UNLISTED = 1000  # The place of a pair that is not in its list.
FOLDS = 4
_SOFT_ROUNDS = 18


@dataclass(frozen=True, eq=False)
class Ensemble:
    fit: Fit  # the alignment that the chances are centred on
    chances: Pairs  # X by Y
    held_out: Pairs  # G1 by G2: the chances that known vertices had while their pairs were hidden
    stability: float  # the share of the matches that grow back
    soft: float = 0.0  # the share of the chances that comes from a soft alignment

    @property
    def hidden(self) -> np.ndarray:
        """Flags the vertices of G1 that `held_out` has a list for."""
        return np.diff(self.held_out.row_starts) > 0

    def places(self, known: Pairs) -> tuple[np.ndarray, np.ndarray]:
        """The rows of the known pairs that were hidden, and where each came in its list, from 0."""
        known, lists = known.where(self.hidden[known.rows]), self.held_out
        return known.rows, lists.with_values(lists.places()).at(known, missing=_UNLISTED).astype(np.int64)


def fold_count(problem: Problem) -> int:
    """Small graphs can afford to hide fewer known pairs at a time, and miss each one the most."""
    return 2 * FOLDS if problem.cells <= _TINY_CELLS else FOLDS


def ensemble_around(inputs: Inputs, best: Fit, progress: Progress) -> Ensemble:
    problem = inputs.problem
    regrown = _regrown(inputs, best, progress.part(0, 0.6))
    if _may_be_blocked(problem, regrown.stability):
        grown = percolate(problem, best.matches, progress.part(0.6, 0.9), inputs.rng("percolate"))
        if grown is not None:
            regrown = max(
                regrown, _regrown(inputs, grown, progress.part(0.9, 0.9)), key=lambda each: each.stability
            )
    enough_known = len(problem.pins.known) >= LEAST_HELD_OUT
    if regrown.stability >= _WEAK_BELOW or not enough_known or problem.cells > SMALL_CELLS:
        return regrown
    return _mixed(inputs, regrown, _soft(inputs, regrown.stability, progress.part(0.6, 1)))


def _mixed(inputs: Inputs, regrown: Ensemble, soft: Ensemble) -> Ensemble:
    """Each counts by how well it placed the hidden pairs, steeply, so that a clearly better one prevails."""
    known = inputs.pins.known
    tested = known.where(soft.hidden[known.rows])
    merits = (
        np.array([_reciprocal_rank(each.held_out, tested) + 0.01 for each in (regrown, soft)]) ** _STEEPNESS
    )
    shares = merits / merits.sum()

    def mix(*tables: Pairs) -> Pairs:
        return Pairs.total(
            *(t.with_values(share * t.values) for t, share in zip(tables, shares, strict=True))
        )

    held_out = mix(regrown.held_out, soft.held_out)
    held_out = held_out.where((tested.row_sums() > 0)[held_out.rows])
    fit = soft.fit if shares[1] > shares[0] else regrown.fit
    return Ensemble(fit, mix(regrown.chances, soft.chances), held_out, regrown.stability, float(shares[1]))


def _may_be_blocked(problem: Problem, stability: float) -> bool:
    """Whether false pairs may have blocked the spreading. It is worth asking given tight circles, in which
    they hold on, or known pairs to grow from.
    """
    if problem.dense or not problem.quick:
        return False
    if problem.x.clustering.mean() >= _CLUSTERED_FROM:
        return stability < _BLOCKED_BELOW
    return stability < HOPELESS_BELOW and len(problem.pins.known) > 0


def _regrown(inputs: Inputs, best: Fit, progress: Progress) -> Ensemble:
    problem = inputs.problem
    if best.decisive and not problem.quick:
        return Ensemble(best, _with_also_rans(best.chances, best), Pairs.none(inputs.pins.known.shape), 1.0)
    most = fold_count(problem) if problem.quick or len(problem.pins.known) else 2
    matches = best.matches.where(problem.pins.still_open(best.matches))  # A hidden pair must be no hint.
    fits, held_out = list[Fit](), list[Pairs]()
    while len(fits) < most:
        part = progress.part(len(fits) / most, (len(fits) + 2) / most)

        def grow(fold: int, part: Progress = part) -> tuple[Fit, Pairs]:
            rng = inputs.rng(f"regrow {fold}")
            return _with_fold_hidden(inputs, fold, lambda thinned: regrow(thinned, matches, part, rng))

        for fit, lists in in_parallel(grow, [len(fits), len(fits) + 1], problem.heavy):
            fits.append(fit)
            held_out.append(lists)
        stability = stable_share(problem, best, mean_chances(fits))
        if best.decisive and min(best.agreement(fit) for fit in fits) >= _UNANIMOUS:
            break
        # Few regrowths overstate what is stable, so a failure is already final. Small graphs go on anyway.
        if problem.cells > SMALL_CELLS and stability < HOPELESS_BELOW and not len(problem.pins.known):
            break
    chances = problem.pins.impose(mean_chances([best, *fits]))
    return Ensemble(best, _with_also_rans(chances, best), _row_means(held_out), stability)


def _soft(inputs: Inputs, stability: float, progress: Progress) -> Ensemble:
    problem = inputs.problem

    def grow(fold: int) -> tuple[Fit, Pairs]:
        part = progress.part(0, 0.7)
        return _with_fold_hidden(inputs, fold, lambda p: soft_alignment(p, p.pins.known, _SOFT_ROUNDS, part))

    held_out = [lists for _, lists in in_parallel(grow, range(fold_count(problem)))]
    fit = soft_alignment(problem, problem.pins.known, _SOFT_ROUNDS, progress.part(0.7, 1))
    return Ensemble(fit, _with_also_rans(fit.chances, fit), _row_means(held_out), stability, soft=1.0)


def _with_fold_hidden(inputs: Inputs, fold: int, solve: Callable[[Problem], Fit]) -> tuple[Fit, Pairs]:
    """The alignment without a share of the known pairs, and the lists that it gives their vertices."""
    problem, known = inputs.problem, inputs.pins.known
    folds = fold_count(problem)
    hidden = known.where((np.arange(len(known)) % folds == fold % folds) & (len(known) >= LEAST_HELD_OUT))
    fit = solve(replace(problem, pins=problem.pins.without(inputs.turn(hidden))))
    if not len(hidden):
        return fit, hidden
    lists = inputs.turn(_with_also_rans(fit.chances, fit))
    return fit, lists.where((hidden.row_sums() > 0)[lists.rows])


def stable_share(problem: Problem, best: Fit, regrown: Pairs) -> float:
    """Even between unrelated graphs a few hubs pair up every time. It takes many stable pairs to count."""
    matches = best.matches.where(problem.pins.still_open(best.matches))
    if not len(matches):
        return float(problem.pins.closed_rows.all())
    stable = int((regrown.at(matches) >= _STABLE_FROM).sum())
    surely_stable = stable - 1.5 * np.sqrt(stable)  # In a small graph, luck alone can give a handful.
    return float(np.clip(surely_stable / max(matches.values.sum(), 1), 0, 1))


def _with_also_rans(chances: Pairs, fit: Fit) -> Pairs:
    return Pairs.total(chances, fit.chances.with_values(faint_chances(fit.evidence)))


def _row_means(tables: list[Pairs]) -> Pairs:
    total, times = Pairs.total(*tables), sum(np.diff(table.row_starts) > 0 for table in tables)
    return total.with_values(total.values / np.asarray(times)[total.rows])


def _reciprocal_rank(lists: Pairs, known: Pairs) -> float:
    return float(lists.with_values(1 / (1 + lists.places())).at(known).sum() / max(len(known), 1))
