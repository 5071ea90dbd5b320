"""Draws a study's panels to a file with matplotlib, which needs no display."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vncore.errors import InputError
from vncore.io import atomic_write

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from vncore.studies.series import Panel, Series

FORMATS = ("png", "svg", "pdf")
_GROUP_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito's
_STYLES: dict[str, dict[str, Any]] = {
    "run": {"color": "#c4c4c4", "linewidth": 0.6},
    "mean": {"color": "black", "linewidth": 1.8},
    "difference": {"color": "#d55e00", "linewidth": 1.8},
    "chance": {"color": "#0072b2", "linewidth": 1.2, "linestyle": "--"},
    "points": {"linestyle": "", "marker": ".", "markersize": 4},
    "noise": {"color": "#666666", "linestyle": "", "marker": ".", "markersize": 4},
    "centres": {"color": "black", "linestyle": "", "marker": "x", "markersize": 8},
}
# Names are shown as typed, never as mathematics, and stay text in an SVG.
_LOOK: Any = {"font.size": 8, "text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "study"}


def figure_format(path: str | Path) -> str:
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(
            f'A figure cannot be saved as "{Path(path).name}". End its name in .png, .svg or .pdf.'
        )
    return suffix


def save_figure(path: str | Path, panels: Sequence[Panel]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    rows, columns = max(p.row for p in panels) + 1, max(p.column for p in panels) + 1
    with rc_context(_LOOK):
        figure = Figure(figsize=(3.2 * columns, 2.5 * rows), dpi=110, layout="constrained")
        grid = figure.add_gridspec(rows, columns)
        alike: dict[str, Axes] = {}
        for panel in panels:
            # Curves of one measure share a scale, so that they can be compared by eye.
            shared = alike.get(panel.y_label) if panel.is_curve else None
            axes = alike[panel.y_label] = figure.add_subplot(grid[panel.row, panel.column], sharey=shared)
            for series in panel.series:
                _draw(axes, series)
            axes.set_title(
                "\n".join([*textwrap.wrap(panel.title, 48), *textwrap.wrap(panel.subtitle, 48)]), size=8
            )
            axes.set(xlabel=panel.x_label, ylabel=panel.y_label)
            axes.spines[["top", "right"]].set_visible(False)
            if panel.column == 0 or shared is None:
                axes.legend(fontsize=7, framealpha=0.85)
        with atomic_write(path) as file:
            figure.savefig(file, format=figure_format(path))


def _draw(axes: Axes, series: Series) -> None:
    style: dict[str, Any] = {"color": _GROUP_COLOURS[series.group % len(_GROUP_COLOURS)]} | _STYLES[
        series.role
    ]
    axes.plot(series.x, series.y, label=series.name or None, **style)
    if series.low is not None and series.high is not None:
        axes.fill_between(
            series.x, series.low, series.high, color=style["color"], alpha=0.25, linewidth=0, zorder=2
        )
