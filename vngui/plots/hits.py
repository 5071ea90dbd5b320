"""The hits@k curve: how far down its list one must read to find a true counterpart."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF

from vncore.reporting.evaluation import Evaluation
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.plot import Plot

DEPTH = 50
TITLE = "How often the true counterpart is among the first k nominees (hits@k)"


def draw_hits(scored: Evaluation, figure: Figure) -> None:
    depth = min(DEPTH, scored.candidates)
    hits, chance = scored.curve(depth), scored.chance(depth)
    (plot,), look = figure.grid(Plot, 1), figure.look
    depths = np.arange(1, len(hits) + 1)
    plot.set_axes("Nominees read (k)", "Found", (1, len(hits)), (0, 1), whole="x", percent="y")
    plot.band(depths, chance, hits, look.g1)
    plot.line(depths, chance, plot.pen(look.muted, 1.3, dashed=True))
    plot.line(depths, hits, plot.pen(look.g1, 2.2))
    figure.legend.set_entries([Entry("This run", look.g1, "line"), Entry("Chance", look.muted, "dashes")])

    def read_off(position: QPointF) -> str:
        k = min(max(round(position.x()), 1), len(hits))
        return f"Among the first {k}: {hits[k - 1]:.1%}\nBy chance: {chance[k - 1]:.1%}"

    plot.on_hover = read_off
