"""From a list's signs to where its counterpart probably stands: a small neural network.

benchmarks/fit_calibration.py fits it on simulated pairs alone, and writes calibration.json.
"""

from __future__ import annotations

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from scipy.special import softmax

BAND_ENDS = (1, 5, 20)
"""The outcomes are: first; up to fifth; up to twentieth; further down; and no counterpart at all."""
DEEPER, ABSENT = len(BAND_ENDS), len(BAND_ENDS) + 1

# How far, in log odds, a real pair may be from the simulations before we see any of it: mostly better or
# worse at every depth together, and a little at each alone.
_BETTER = np.array([0.6, 0.2, -0.2, -0.6])
_SHIFT_PRECISION = np.linalg.inv(np.outer(_BETTER, _BETTER) + 0.2**2 * np.eye(ABSENT))
_STRANGER_COST = 5.0
_ALMOST_CONFIDENT = 0.89
_SCORING_STEPS = 8
_FLATTENING = 0.5  # Within a band, chances are shared out by this power of the raw ones.


def outcome_chances(signs: dict[str, np.ndarray], fitted: dict[str, Any] | None = None) -> np.ndarray:
    """Vertices by outcomes."""
    fitted = fitted or _fitted()
    table = np.stack([signs[name] for name in fitted["signs"]], axis=1, dtype=np.float32)
    table -= np.float32(fitted["centre"])
    table /= np.float32(fitted["scale"])
    votes = [
        np.tanh(table @ np.float32(each["hidden"]) + np.float32(each["hidden_bias"]))
        @ np.float32(each["output"])
        + each["output_bias"]
        for each in fitted["networks"]
    ]
    return np.asarray(softmax(np.mean(votes, axis=0), axis=1))


def outcome_of(places: np.ndarray) -> np.ndarray:
    """For a counterpart at each of these places, counted from 0."""
    return np.searchsorted(BAND_ENDS, places, side="right")


def adjusted(chances: np.ndarray, weights: np.ndarray, outcomes: np.ndarray, loss: float) -> np.ndarray:
    """Shift the odds of every vertex by the `outcomes` of hidden known pairs.

    `weights` say how far those pairs stand for each vertex. Their lists were made from less than the final
    ones, so they are expected to do worse, by a fitted handicap times `loss`.
    """
    odds = np.log(chances[:, :ABSENT])
    shifts = likeliest_shifts(
        odds + loss * np.array(_fitted()["handicap"]), weights * (1 - chances[:, ABSENT]), outcomes
    )
    return np.column_stack([softmax(odds + shifts, axis=1) * (1 - chances[:, ABSENT:]), chances[:, ABSENT]])


def likeliest_shifts(odds: np.ndarray, weights: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """The posterior mode under a normal prior, by Fisher scoring. A few outcomes move it little."""
    shifts, weights, seen = np.zeros(ABSENT), weights / weights.sum(), np.bincount(outcomes, minlength=ABSENT)
    for _ in range(_SCORING_STEPS):
        each = softmax(odds + shifts, axis=1)
        mean = weights @ each
        change = np.diag(mean) - each.T @ (each * weights[:, None])
        slope = change @ (seen / mean) - _SHIFT_PRECISION @ shifts
        information = seen.sum() * (change / mean) @ change + _SHIFT_PRECISION
        shifts += np.clip(np.linalg.solve(information, slope), -1, 1)
    return shifts


def cautious(outcomes: np.ndarray) -> np.ndarray:
    """The most confidence for each vertex's first nominee.

    A stranger taken for the counterpart is the worst error, so a confident nominee must be clear of that risk
    several times over.
    """
    return np.maximum(outcomes[:, 0] - _STRANGER_COST * outcomes[:, ABSENT], _ALMOST_CONFIDENT)


def confidences(outcomes: np.ndarray, raw: np.ndarray) -> np.ndarray:
    """Spread each band's chance over its places. `raw` holds the lists' chances, largest first."""
    confidence, weights = np.zeros(raw.shape), raw**_FLATTENING
    for band, (start, stop) in enumerate(zip((0, *BAND_ENDS), BAND_ENDS, strict=False)):
        part = weights[:, start:stop]
        confidence[:, start:stop] = (
            outcomes[:, band, None] * part / (part.sum(axis=1, keepdims=True) + 1e-300)
        )
    confidence[:, 0] = np.minimum(confidence[:, 0], cautious(outcomes))
    # Candidates with equal chances get equal confidence.
    steps = np.ones(raw.shape, bool)
    steps[:, 1:] = raw[:, 1:] < raw[:, :-1] * (1 - 1e-9)
    level = np.cumsum(steps.ravel()) - 1
    return (np.bincount(level, confidence.ravel()) / np.bincount(level))[level].reshape(raw.shape)


@cache
def _fitted() -> dict[str, Any]:
    return dict(json.loads(files(__package__).joinpath("calibration.json").read_text(encoding="utf-8")))
