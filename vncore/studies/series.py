"""A study's figure as plain data, so that the window and the command line draw the same thing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
from scipy import special

if TYPE_CHECKING:
    from vncore.result import Result
    from vncore.simulation.pair import SimulatedPair

Role = Literal["run", "mean", "difference", "chance", "points", "noise", "centres"]


@dataclass(frozen=True, eq=False)
class Series:
    """A line (run, mean, difference, chance) or markers (points, noise, centres). Later ones go on top."""

    role: Role
    name: str  # for the legend; empty for no entry
    x: np.ndarray
    y: np.ndarray
    low: np.ndarray | None = None  # with high, the 95% interval around y
    high: np.ndarray | None = None
    group: int = 0  # which colour "points" take


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    subtitle: str = ""  # the scenario
    row: int = 0
    column: int = 0

    @property
    def is_curve(self) -> bool:
        return any(series.role in ("mean", "difference") for series in self.series)


def mean_with_interval(
    values: np.ndarray, *, differences: bool
) -> tuple[np.ndarray, np.ndarray | None, np.ndarray | None]:
    """The mean of shares, or of their differences, over the first axis, and its 95% Student interval.

    One run gives no interval.
    """
    runs, mean = len(values), values.mean(axis=0)
    if runs < 2:
        return mean, None, None
    margin = special.stdtrit(runs - 1, 0.975) * values.std(axis=0, ddof=1) / np.sqrt(runs)
    return mean, np.maximum(mean - margin, -1 if differences else 0), np.minimum(mean + margin, 1)


def curve_panel(title: str, measure: str, runs: np.ndarray, chance: np.ndarray | None) -> Panel:
    """Each run, chance and the mean. Without `chance` the runs are paired differences, set against zero."""
    k = np.arange(1, runs.shape[1] + 1)
    each = (Series("run", "" if number else "Each run", k, run) for number, run in enumerate(runs))
    name = "Mean, 95% interval" if len(runs) > 1 else "Mean"
    if chance is None:
        level = Series("chance", "No difference", k, np.zeros(len(k)))
        mean = Series("difference", name, k, *mean_with_interval(runs, differences=True))
        return Panel(title, "k", f"difference in {measure}", (*each, level, mean))
    mean = Series("mean", name, k, *mean_with_interval(runs, differences=False))
    return Panel(title, "k", measure, (*each, Series("chance", "Chance", k, chance), mean))


def sweep_panel(
    title: str, x_label: str, y_label: str, runs: Mapping[float, np.ndarray], chance: float
) -> Panel:
    """The mean of the runs at each value of a parameter."""
    x = np.array(sorted(runs))
    means, lows, highs = zip(*(mean_with_interval(runs[at], differences=False) for at in x), strict=True)
    mean = Series("mean", "Mean", x, np.array(means))
    if all(low is not None for low in lows):
        mean = replace(mean, name="Mean, 95% interval", low=np.array(lows), high=np.array(highs))
    level = Series("chance", "Chance", x, np.full(len(x), chance))
    return Panel(
        title, x_label, y_label, (level, mean, Series("points", "Strengths tried", x, mean.y, group=1))
    )


def illustration(pair: SimulatedPair, result: Result) -> tuple[Panel, ...]:
    """G2's true positions where known, their estimates, and what robust K-means made of them."""
    planted = pair.contamination

    def true_groups(names: Sequence[str]) -> list[str]:
        blocks = dict(zip(pair.g2.names, pair.g2.attributes.get("block", ()), strict=False))
        return ["" if v in planted else f"Block {blocks[v]}" if v in blocks else "Signal" for v in names]

    panels = []
    if pair.positions2 is not None:
        panels.append(_scatter("True positions", pair.positions2, true_groups(pair.g2.names), "Noise"))
    estimated = result.spectral.embedding2.positions
    panels.append(_scatter("Estimated positions", estimated, true_groups(result.g2.names), "Noise"))
    if trim := result.spectral.diffuse:
        nearest = np.linalg.norm(trim.points[:, None] - trim.centres, axis=2).argmin(axis=1)
        groups = [
            f"Cluster {c + 1}" if d < trim.penalty else ""
            for c, d in zip(nearest, trim.distances, strict=True)
        ]
        centres = Series("centres", "Centres", *_plane(trim.centres))
        panels.append(
            _scatter(f"Robust K-means, λ = {trim.penalty:.2g}", trim.points, groups, "Trimmed", centres)
        )
    return tuple(panels)


def _scatter(title: str, points: np.ndarray, groups: Sequence[str], ungrouped: str, *extra: Series) -> Panel:
    labels = np.array(groups)
    series = [Series("noise", ungrouped, *_plane(points[labels == ""]))]
    for number, name in enumerate(sorted(set(groups) - {""})):
        series.append(Series("points", name, *_plane(points[labels == name]), group=number))
    return Panel(title, "dimension 1", "dimension 2", (*series, *extra))


def _plane(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return points[:, 0], points[:, 1] if points.shape[1] > 1 else np.zeros(len(points))
