"""Precision@k by label: how many of a vertex's first nominees share its value of an attribute."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF

from vncore.reporting.labels import LabelPrecision
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.plot import Plot, translucent

TITLE = "How many of the first k nominees have their vertex's value of “{}” (precision@k)"


def draw_precision(labels: Mapping[str, LabelPrecision], figure: Figure) -> None:
    (plot,), look = figure.grid(Plot, 1), figure.look
    depths = np.arange(1, len(next(iter(labels.values())).curve) + 1)
    plot.set_axes(
        "Nominees read (k)", "With the same value", (1, len(depths)), (0, 1), whole="x", percent="y"
    )
    entries = []
    for place, (label, each) in enumerate(labels.items()):
        colour = look.category(place)
        plot.line((1, len(depths)), (each.chance,) * 2, plot.pen(translucent(colour, 0.6), 1.3, dashed=True))
        plot.line(depths, each.curve, plot.pen(colour, 2.2))
        entries.append(Entry(label, colour, "line"))
    figure.legend.set_entries([*entries, Entry("Chance", look.muted, "dashes")])

    def read_off(position: QPointF) -> str:
        k = min(max(round(position.x()), 1), len(depths))
        lines = (
            f"{label}: {each.curve[k - 1]:.0%} (chance {each.chance:.0%})" for label, each in labels.items()
        )
        return "\n".join([f"Among the first {k}", *lines])

    plot.on_hover = read_off
