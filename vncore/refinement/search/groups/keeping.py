"""Which members of a placement to keep, when the others are placed again."""

from __future__ import annotations

import numpy as np

from vncore.refinement.search.groups.polish import Found
from vncore.refinement.search.groups.rates import NOWHERE, laid_ties

_KEPT_SHARES, _FIT_JITTER = (0.15, 0.7), 0.15
_LEAST_CIRCLE, _MOST_CIRCLES = 8, (20, 60)
_WALK_STEPS = 12
_MOST_SAY = 2.0  # Of one member's degree, for or against its place.


def well_fitting(found: Found, rng: np.random.Generator) -> np.ndarray:
    """A random share of the rows: those whose ties, and whose neighbours' ties, agree best."""
    ties, placed = found.rates.setting.ties, found.placement != NOWHERE
    laid = laid_ties(found.rates.setting.problem.y, found.placement)
    fit = (ties * laid).sum(axis=1) / (np.maximum(ties, laid).sum(axis=1) + 1)
    fit += rng.normal(0, _FIT_JITTER, len(ties))
    fit = np.where(placed, fit + ties @ fit / np.maximum(ties.sum(axis=1), 1), -np.inf)
    return np.argsort(-fit)[: int(rng.uniform(*_KEPT_SHARES) * placed.sum())]


def all_but_a_circle(found: Found, rng: np.random.Generator) -> np.ndarray:
    """A circle that hangs by few ties can fit the wrong place well. Its degrees give it away."""
    x, placed = found.rates.setting.problem.x, found.placement != NOWHERE
    fit = np.where(placed, found.rates.alone(np.arange(x.size), found.placement), -_MOST_SAY)
    fit = np.clip(fit, -_MOST_SAY, _MOST_SAY)
    suspicion = np.exp(-2 * (fit + x.pattern @ fit) / (x.degrees + 1)) * np.where(x.degrees > 1, 1, 1e-9)
    walk, degrees = (
        rng.multinomial(1, suspicion / suspicion.sum()).astype(np.float64),
        np.maximum(x.degrees, 1),
    )
    visits = walk.copy()
    for _ in range(_WALK_STEPS):
        walk = (walk + x.pattern @ (walk / degrees)) / 2
        visits += walk
    # The nearest rows, cut off where the smallest share of their ties leads out.
    nearest = np.argsort(-visits / degrees, kind="stable")[: rng.integers(*_MOST_CIRCLES)]
    inner = np.cumsum(np.tril(found.rates.setting.ties[np.ix_(nearest, nearest)]).sum(axis=1))
    size = _LEAST_CIRCLE + 1 + np.argmax((inner / np.cumsum(degrees[nearest]))[_LEAST_CIRCLE:])
    return np.setdiff1d(np.flatnonzero(placed), nearest[:size])
