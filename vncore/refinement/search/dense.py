"""Soft assignment over every pair: score by the edges, balance, repeat."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.evidence import Scorer
from vncore.refinement.model.likelihood import Model, outsider_score
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem, faint_chances, firm_matches
from vncore.refinement.model.routes import DenseRoute
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress

CANDIDATES = 30
_SETTLED = 0.004  # Mean change in a row's chances below which a search stops.
ROUNDS_PER_FIT = 3
_COOLING = 0.75  # The share of the rounds over which the prior fades.
_ECHO = 8.0  # Evidence that a certain pair lends itself through its neighbours; taken off while searching.


@dataclass(frozen=True)
class Schedule:
    """How a search cools: the edges count more with each round, and the prior less."""

    rounds: int
    first_sharpness: float
    free_rounds: int  # Rounds before the model is fitted and vertices may go unmatched.


SEARCH = Schedule(rounds=22, first_sharpness=0.5, free_rounds=6)
SLOW_SEARCH = Schedule(rounds=50, first_sharpness=0.8, free_rounds=20)  # For ties that say little each.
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
    model = Model.guess(x, y, problem.terms)
    if isinstance(start, Pairs):
        prior, chances = None, problem.pins.impose(start).matrix().toarray()
    else:
        prior, chances = start, balance(sum((term.everywhere() for term in model.terms), start.copy()))
    outsider, latest, altered = None, chances, False
    for step in range(schedule.rounds):
        if step >= schedule.free_rounds:
            outsider = 0.0 if outsider is None else outsider_score(float(chances.sum()), *problem.shape)
            if (step - schedule.free_rounds) % ROUNDS_PER_FIT == 0:
                model = problem.fitted(leaders(chances))
        altered = altered or prior is None or step >= _COOLING * schedule.rounds
        route = DenseRoute(x, y, chances, progress.part(step / schedule.rounds, (step + 1) / schedule.rounds))
        evidence = Scorer(problem, model, route, weights).scores(route, altered).total()
        heat = 0.0 if altered else max(0.0, 1 - step / (_COOLING * schedule.rounds))
        scores = evidence * np.float32(schedule.first_sharpness**heat)
        if prior is not None and heat > 0:
            scores += np.float32(heat) * (prior - np.float32(_ECHO) * chances)
        previous, latest = latest, balance(scores, outsider, firm=altered)
        if _settled(latest, chances):
            if altered:
                break
            altered = outsider is not None
        elif _settled(latest, previous):  # Two rounds agree, so averaging would only slow the end.
            chances = latest
            continue
        chances = np.float32(0.5) * (chances + latest)
    return leading_fit(problem, latest, evidence, model)


def leading_fit(problem: Problem, latest: np.ndarray, evidence: np.ndarray, model: Model) -> Fit:
    """Keep each row's leading candidates. Where chances have hit the floor, the evidence says who is next."""
    leading = Pairs.leading(latest + faint_chances(evidence), CANDIDATES)
    leading = problem.pins.impose(
        leading.with_values(latest[leading.rows, leading.columns].astype(np.float64))
    )
    return Fit(leading, evidence[leading.rows, leading.columns].astype(np.float64), model)


def _settled(latest: np.ndarray, earlier: np.ndarray) -> bool:
    firsts = np.arange(len(latest)), latest.argmax(axis=1)
    return bool(np.abs(latest[firsts] - earlier[firsts]).mean() < _SETTLED)


def leaders(chances: np.ndarray) -> Pairs:
    rows, columns = np.arange(len(chances)), chances.argmax(axis=1)
    return firm_matches(Pairs(chances.shape, rows, columns, chances[rows, columns].astype(np.float64)))
