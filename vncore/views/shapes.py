"""Outlines to draw around points."""

from __future__ import annotations

import math

import numpy as np

_RADIUS_OF_95_PERCENT = math.sqrt(-2 * math.log(0.05))


def ellipse(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean of points in the plane, and the outline holding 95% of a Gaussian with their spread."""
    centre = points.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(points.T, bias=True))
    return centre, centre + (circle() * np.sqrt(variances.clip(0)) * _RADIUS_OF_95_PERCENT) @ axes.T


def circle() -> np.ndarray:
    """Points around the unit circle, the last on the first."""
    angles = np.linspace(0, 2 * math.pi, 73)
    return np.column_stack([np.cos(angles), np.sin(angles)])
