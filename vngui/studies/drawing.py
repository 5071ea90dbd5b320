"""A study's panels as the paper draws them: each run, chance, the mean, and the paired difference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QFontMetrics

from vncore.studies.series import Panel, Series
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.plot import Plot, Range, small_font, translucent
from vngui.theme import Colours

MOST_RUNS_DRAWN = 50
MOST_PANELS_SHOWN = 12
_MEANS = ("mean", "difference")


@dataclass(frozen=True, eq=False)
class StudyDrawing:
    panels: Sequence[Panel]

    @property
    def shape(self) -> tuple[int, int]:
        return max(each.row for each in self.panels) + 1, max(each.column for each in self.panels) + 1

    def pages(self) -> list[StudyDrawing]:
        """The same panels, a few whole columns at a time: a large grid is slow to draw and hard to read."""
        rows, columns = self.shape
        step = max(MOST_PANELS_SHOWN // rows, 3)
        return [
            StudyDrawing(
                [
                    replace(each, column=each.column - first)
                    for each in self.panels
                    if 0 <= each.column - first < step
                ]
            )
            for first in range(0, columns, step)
        ]

    def size(self, least_width: int, height: int) -> QSize:
        """The room needed for plots of this size, widened for their titles."""
        metrics, (rows, columns) = QFontMetrics(small_font(bold=True)), self.shape
        plain = QFontMetrics(small_font())
        widths = (
            max(metrics.horizontalAdvance(_title(each)), plain.horizontalAdvance(each.subtitle))
            for each in self.panels
        )
        longest = max(widths) + 14
        return QSize(columns * min(max(least_width, longest), 2 * least_width), rows * height + 30)

    def __call__(self, figure: Figure) -> None:
        rows, columns = self.shape
        boxes = [(each.column / columns, each.row / rows, 1 / columns, 1 / rows) for each in self.panels]
        entries: dict[tuple[str, str], Entry] = {}
        for panel, plot in zip(self.panels, figure.grid(Plot, len(boxes), lambda *_: boxes), strict=True):
            plot.title, plot.subtitle = _title(panel), panel.subtitle
            means = [series for series in panel.series if series.role in _MEANS]
            # Curves of one measure share a scale, so that they can be compared by eye.
            alike = [each for each in self.panels if each.y_label == panel.y_label] if means else [panel]
            spans = _span([panel], "x"), _span(alike, "y")
            plot.set_axes(panel.x_label, panel.y_label, *spans, whole="x" if panel.x_label == "k" else "")
            plot.on_hover = partial(_read_off, panel, means[0]) if means else None
            runs = [series for series in panel.series if series.role == "run"]
            drawn = [_draw_runs(plot, runs)] if runs else []
            drawn += [
                _draw(plot, series) for series in panel.series if series.role != "run" and len(series.x)
            ]
            entries |= {(entry.label, entry.colour): entry for entry in drawn}
        figure.legend.set_entries(list(entries.values()))


def _title(panel: Panel) -> str:
    return panel.title.replace(" minus ", " − ")


def _span(panels: Sequence[Panel], axis: str) -> Range:
    every = [series for panel in panels for series in panel.series]
    bounds = [
        bound for series in every for bound in (series.low, series.high) if bound is not None and axis == "y"
    ]
    # With few runs an interval can reach far past what a share can be.
    values = np.concatenate(
        [*(getattr(series, axis) for series in every), *(each.clip(-1, 1) for each in bounds)]
    )
    return float(np.nanmin(values)), float(np.nanmax(values))


def _draw_runs(plot: Plot, runs: Sequence[Series]) -> Entry:
    drawn = runs[:MOST_RUNS_DRAWN]
    x, y = (np.concatenate([np.append(getattr(run, axis), np.nan) for run in drawn]) for axis in "xy")
    plot.line(x, y, plot.pen(plot.look.outline), layer=-2)
    return Entry("Each run" if drawn == runs else f"The first {len(drawn)} runs", plot.look.outline, "line")


def _colour(series: Series, look: Colours) -> str:
    by_role = {"chance": look.g1, "difference": look.status("trimmed"), "noise": look.disabled}
    return look.category(series.group) if series.role == "points" else by_role.get(series.role, look.text)


def _draw(plot: Plot, series: Series) -> Entry:
    colour = _colour(series, plot.look)
    if series.role == "centres":
        plot.markers(series.x, series.y, colour, "x", 12, layer=1)
        return Entry(series.name, colour, "x")
    if series.role in ("points", "noise"):
        plot.markers(series.x, series.y, translucent(colour, 0.8), "o", 5)
        return Entry(series.name, colour)
    if series.low is not None and series.high is not None:
        plot.band(series.x, series.low, series.high, colour)
    dashed = series.role == "chance"
    plot.line(series.x, series.y, plot.pen(colour, 1.3 if dashed else 2, dashed))
    name = series.name.replace("Mean", "Paired difference") if series.role == "difference" else series.name
    return Entry(name, colour, "dashes" if dashed else "line")


def _read_off(panel: Panel, mean: Series, position: QPointF) -> str:
    at = int(np.abs(mean.x - position.x()).argmin())
    text = f"{panel.x_label} = {mean.x[at]:g}\nMean {panel.y_label}: {mean.y[at]:.3f}"
    if mean.low is not None and mean.high is not None:
        text += f"\n95% interval: {mean.low[at]:.3f} to {mean.high[at]:.3f}"
    return text
