"""Probabilities of counts, in logarithms. The counts may be fractions, since matches are uncertain."""

from __future__ import annotations

import numpy as np


def log_factorial(n: np.ndarray) -> np.ndarray:
    """Stirling's series, good to 0.003 and many times quicker than the gamma function."""
    n = n + np.float32(1)
    return (n - np.float32(0.5)) * np.log(n) - n + np.float32(0.9189385) + 1 / (12 * n)


def log_choose(n: np.ndarray, k: np.ndarray) -> np.ndarray:
    return log_factorial(n) - log_factorial(k) - log_factorial(n - k)


def log_beta_binomial(
    hits: np.ndarray, trials: np.ndarray, mean: np.ndarray | float, concentration: float
) -> np.ndarray:
    """Without the binomial coefficient, which cancels in a ratio."""
    a, b = (np.asarray(share * concentration, np.float32) for share in (mean, 1 - mean))
    return _log_beta(hits + a, np.maximum(trials - hits, 0) + b) - _log_beta(a, b)


def _log_beta(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return log_factorial(a) + log_factorial(b) - log_factorial(a + b) + np.log((a + b) / (a * b))
