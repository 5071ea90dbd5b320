"""Soft assignment over every pair: score by the edges, balance, repeat."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.likelihood import EdgeModel, Witnesses, outsider_score
from vncore.refinement.model.network import Operator, as_operator
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem, faint_chances, firm_matches
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress

CANDIDATES = 30
_SETTLED = 0.004  # Mean change in a row's chances below which a search stops.
_BATCH_WORK = 4e9
_SPARSE_BELOW, _KEPT_CHANCE = 0.03, 0.99
_ECHO = 8.0  # Evidence that a certain pair lends itself through its neighbours; taken off while searching.


@dataclass(frozen=True)
class Schedule:
    """How a search cools: the edges count more with each round, and the prior less."""

    rounds: int
    first_sharpness: float
    free_rounds: int  # Rounds before the model is fitted and vertices may go unmatched.


SEARCH = Schedule(rounds=22, first_sharpness=0.5, free_rounds=6)
REGROW = Schedule(rounds=12, first_sharpness=0.5, free_rounds=3)
POLISH = Schedule(rounds=8, first_sharpness=1.0, free_rounds=0)


def solve_dense(
    problem: Problem,
    start: np.ndarray | Pairs,
    schedule: Schedule,
    progress: Progress,
    weights: np.ndarray | None = None,
) -> Fit:
    """Align from a matrix of log priors, or from a table of chances. `weights` weigh the witnesses."""
    x, y = problem.x, problem.y
    weights = np.ones(x.size) if weights is None else weights
    balance = Balancer(problem.pins, progress).dense
    if isinstance(start, Pairs):
        prior, chances = None, problem.pins.impose(start).matrix().toarray()
    else:
        prior, chances = start, balance(start.copy())
    model = EdgeModel.guess(x, y)
    kernels = [as_operator(kernel) for kernel in model.kernels(y)]
    outsider, latest = None, chances
    for step in range(schedule.rounds):
        if step >= schedule.free_rounds:
            outsider = 0.0 if outsider is None else outsider_score(float(chances.sum()), *problem.shape)
            if (step - schedule.free_rounds) % 3 == 0:
                model = EdgeModel.fit(x, y, _leaders(chances))
                kernels = [as_operator(kernel) for kernel in model.kernels(y)]
        part = progress.part(step / schedule.rounds, (step + 1) / schedule.rounds)
        evidence = weigh_all_pairs(problem, model, kernels, chances, weights, part)
        heat = max(0.0, 1 - step / (0.75 * schedule.rounds))
        scores = evidence * np.float32(schedule.first_sharpness**heat)
        if prior is not None and heat > 0:
            scores += np.float32(heat) * (prior - np.float32(_ECHO) * chances)
        previous, latest = latest, balance(scores, outsider)
        if _settled(latest, chances):
            if outsider is not None:
                break
        elif _settled(latest, previous):  # Two rounds agree, so averaging would only slow the end.
            chances = latest
            continue
        chances = np.float32(0.5) * (chances + latest)
    # Where chances have hit the floor, the evidence still says who comes next.
    leading = Pairs.leading(latest + faint_chances(evidence), CANDIDATES)
    leading = problem.pins.impose(
        leading.with_values(latest[leading.rows, leading.columns].astype(np.float64))
    )
    return Fit(leading, evidence[leading.rows, leading.columns].astype(np.float64), model)


def _settled(latest: np.ndarray, earlier: np.ndarray) -> bool:
    leaders = np.arange(len(latest)), latest.argmax(axis=1)
    return bool(np.abs(latest[leaders] - earlier[leaders]).mean() < _SETTLED)


def _leaders(chances: np.ndarray) -> Pairs:
    rows, columns = np.arange(len(chances)), chances.argmax(axis=1)
    return firm_matches(Pairs(chances.shape, rows, columns, chances[rows, columns].astype(np.float64)))


def weigh_all_pairs(
    problem: Problem,
    model: EdgeModel,
    kernels: list[Operator],
    chances: np.ndarray,
    weights: np.ndarray,
    progress: Progress,
) -> np.ndarray:
    x, y = problem.x, problem.y
    witnesses = Witnesses.of(x, y, model, chances.sum(axis=1), weights)
    heard = witnesses.weights[:, None]
    listed = _without_long_shots(chances) if isinstance(kernels[0], np.ndarray) else chances
    adjacent = [product(listed, kernel, progress) for kernel in kernels]
    absent = 1 - sum(adjacent[1:], adjacent[0])
    np.log(np.maximum(absent, 0.01, out=absent), out=absent)
    absent *= heard
    evidence = witnesses.row_factors @ witnesses.column_factors.T
    evidence += absent.sum(axis=0)
    evidence -= absent  # A vertex is no witness to its own pair.
    for layer, term, share in zip(x.layer_operators, adjacent, x.grade_shares, strict=True):
        term *= (1 / (np.float32(share) * witnesses.rates))[:, None]
        term *= 1 / y.relative_degrees
        term += 1
        np.log(term, out=term)
        term *= heard
        term -= absent
        evidence += product(layer, term, progress)
    return evidence


def _without_long_shots(chances: np.ndarray) -> Operator:
    """Once nearly all the chance sits on a few pairs, a sparse copy multiplies many times faster."""
    likely = chances > 0.3 / chances.shape[1]
    if np.count_nonzero(likely) > _SPARSE_BELOW * chances.size:
        return chances
    rows, columns = np.divmod(np.flatnonzero(likely), chances.shape[1])
    kept = chances[rows, columns]
    if kept.sum() < _KEPT_CHANCE * chances.sum():
        return chances
    return Pairs(chances.shape, rows, columns, kept).matrix()


def product(left: Operator, right: Operator, progress: Progress) -> np.ndarray:
    """A matrix product, a batch of rows at a time when it is long enough to delay a Cancel."""
    rows = max(64, int(_BATCH_WORK / (right.shape[0] * right.shape[1])))
    if rows >= left.shape[0]:
        progress()
        return np.ascontiguousarray(left @ right)
    result = np.empty((left.shape[0], right.shape[1]), np.float32)
    for start in range(0, len(result), rows):
        progress()
        result[start : start + rows] = left[start : start + rows] @ right
    return result
