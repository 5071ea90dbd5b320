"""The moves that a search is made of, each by the dense or the sparse route as the sizes demand."""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.arrays import standardised
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem
from vncore.refinement.search.dense import POLISH, REGROW, SEARCH, Schedule, solve_dense
from vncore.refinement.search.priors import structural_prior, with_hints
from vncore.refinement.search.spread import spread
from vncore.runtime.progress import Progress

_HUBS = 800
_SPREAD_ROUNDS = 16
_REGROW_ROUNDS = 10
_HINTS = 0.1  # Share of an alignment that it must grow back from. With more, wrong regions return too.
_WITNESS_SHAPE = 4.0  # Witness weights are gamma distributed with this shape and mean 1.


def finish(problem: Problem, start: Pairs, progress: Progress) -> Fit:
    """Extend a rough or partial alignment to both whole graphs. This is what re-admits trimmed vertices."""
    if problem.dense:
        return solve_dense(problem, start, POLISH, progress)
    return spread(problem, start, _SPREAD_ROUNDS, progress)


def from_prior(problem: Problem, prior: np.ndarray, progress: Progress, schedule: Schedule = SEARCH) -> Fit:
    """Search over every pair."""
    fit = solve_dense(problem, prior, schedule, progress.part(0, 0.9))
    return fit if problem.dense else finish(problem, fit.matches, progress.part(0.9, 1))


def from_structure(
    problem: Problem, among: np.ndarray, progress: Progress, rng: np.random.Generator | None = None
) -> Fit:
    """Start from local structure, preferring the columns flagged in `among`. A generator blurs the start."""
    x, y, known = problem.x, problem.y, problem.pins.known
    if problem.dense:
        prior = structural_prior(x.features, y.features, rng)
        prior[:, ~among] -= 10
        return from_prior(problem, prior, progress)
    # Hubs have the most evidence, and a graph's hubs are mostly hubs of the other too.
    spare = float(np.clip(1.1 * (among & (y.trimmed.degrees > 0)).sum() / x.size, 1.3, 2.5))
    rows = _hubs(x.trimmed.degrees, _HUBS, known.rows)
    columns = _hubs(
        np.where(among & ~problem.pins.barred_columns, y.trimmed.degrees, -1),
        int(spare * _HUBS),
        known.columns,
    )
    prior = structural_prior(standardised(x.features[rows]), standardised(y.features[columns]), rng)
    core = solve_dense(problem.within(rows, columns), prior, SEARCH, progress.part(0, 0.2)).matches
    start = Pairs.of(problem.shape, rows[core.rows], columns[core.columns], core.values)
    return finish(problem, start, progress.part(0.2, 1))


def from_terms(problem: Problem, progress: Progress) -> Fit:
    """Start from the pairs that the attributes propose, each as likely as they alone make it."""
    proposed = Pairs.total(*(term.proposals() for term in problem.terms))
    ratios = sum(
        (term.at(proposed.rows, proposed.columns) for term in problem.terms), np.zeros(len(proposed))
    )
    return finish(problem, proposed.with_values(np.minimum(np.exp(ratios) / problem.y.size, 1)), progress)


def from_consensus(problem: Problem, chances: Pairs, progress: Progress, rng: np.random.Generator) -> Fit:
    """Search again from what several alignments agree on. Their errors differ and cancel."""
    if not problem.dense:
        return finish(problem, chances.with_values(chances.values**2), progress)
    prior = 0.5 * structural_prior(problem.x.features, problem.y.features, rng)
    return from_prior(problem, with_hints(prior, chances), progress)


def regrow(problem: Problem, matches: Pairs, progress: Progress, rng: np.random.Generator) -> Fit:
    """Forget most of an alignment, reweigh the witnesses at random, and see what grows back."""
    x, y = problem.x, problem.y
    hints = matches.where(rng.random(len(matches)) < _HINTS)
    weights = witness_weights(problem, rng)
    if not problem.dense:
        return spread(problem, hints, _REGROW_ROUNDS, progress, weights)
    prior = 0.3 * structural_prior(x.features, y.features, rng)
    prior[hints.rows, hints.columns] += 3 + np.log(y.size) * hints.values
    return solve_dense(problem, prior, REGROW, progress, weights)


def witness_weights(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """Random, as in the Bayesian bootstrap but milder."""
    return rng.gamma(_WITNESS_SHAPE, 1 / _WITNESS_SHAPE, problem.x.size)


def shake(problem: Problem, fit: Fit, progress: Progress, rng: np.random.Generator) -> Fit:
    """A nearby alignment, scored on the same footing as the one it came from."""
    return finish(
        problem, regrow(problem, fit.matches, progress.part(0, 0.6), rng).matches, progress.part(0.6, 1)
    )


def _hubs(degrees: np.ndarray, count: int, known: np.ndarray) -> np.ndarray:
    return np.union1d(np.argsort(-degrees, kind="stable")[:count], known[: _HUBS // 4])
