"""First guesses at who is who, as matrices of log priors."""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.pairs import Pairs

_STRUCTURE_WEIGHT = 0.8
_JITTER = 0.1


def structural_prior(
    first: np.ndarray, second: np.ndarray, rng: np.random.Generator | None = None
) -> np.ndarray:
    """Prefer pairs whose features are close. With a generator, features are blurred and reweighted."""
    if rng is not None:
        emphasis = np.sqrt(rng.gamma(2, 0.5, first.shape[1])).astype(np.float32)
        first, second = (
            emphasis * (table + np.float32(_JITTER) * rng.standard_normal(table.shape, np.float32))
            for table in (first, second)
        )
    prior = first @ second.T
    prior -= 0.5 * (first**2).sum(axis=1)[:, None]
    prior -= 0.5 * (second**2).sum(axis=1)
    prior *= _STRUCTURE_WEIGHT
    return prior


def with_hints(prior: np.ndarray, hints: Pairs) -> np.ndarray:
    """Favour hinted pairs, in place: a thousandfold for a certain one, hardly at all for a long shot."""
    prior[hints.rows, hints.columns] += np.log1p(1000 * hints.values**2)
    return prior
