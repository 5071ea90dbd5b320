"""A whole graph: every vertex with its ties, or discs of vertices joined by bands."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF

from vncore.views.overview import MOST_TIES, Overview
from vncore.views.shapes import circle
from vngui.panels.network.colouring import PLAIN, Colouring, palettes_for
from vngui.panels.network.scene import Scene
from vngui.panels.palettes import Palette, groups_of
from vngui.panels.result_panel import Caption
from vngui.plots.legend import Entry
from vngui.plots.network_items import Names, segments
from vngui.plots.plot import Plot, translucent
from vngui.plots.scatter import MOST_NAMES, VertexFigure
from vngui.state import Side
from vngui.theme import Colours
from vngui.widgets.text import counted

NAMES_IN_VIEW = 14
MOST_BANDS = 40
WIDEST_BAND = 7  # pixels
WEAK_BELOW = 0.4  # of the ties within communities; chance alone gives about this much in a sparse graph


def overview_caption(scene: Scene, side: Side) -> Caption:
    overview, graph = scene.overview, scene.graphs[side]
    assert overview is not None
    technical = (
        "Communities come from the Louvain method, for this picture only, without weights or directions."
    )
    if overview.discs is None:
        some = (
            f"{len(overview.ties):,} of the {graph.edge_count:,} ties are drawn; select a vertex for its own."
        )
        return Caption("Tied vertices are pulled together.", some * (graph.edge_count > MOST_TIES), technical)
    weak = "only " * (overview.share_within < WEAK_BELOW)
    return Caption(
        "Each disc is a community, with its best connected vertices in the middle; bands are the strongest "
        "links between them.",
        f"The {counted(overview.count, 'largest community holds', 'largest communities hold')} "
        f"{weak}{overview.share_within:.0%} of the ties. Select a vertex for its own.",
        technical,
    )


@dataclass(frozen=True, eq=False)
class OverviewDrawing:
    scene: Scene
    side: Side
    overview: Overview
    colouring: Colouring = PLAIN
    queries: tuple[str, ...] = ()

    def __call__(self, figure: VertexFigure) -> None:
        overview, look = self.overview, figure.look
        (plot,) = figure.grid(Plot, 1)
        plot.hide_axes()
        palette = palettes_for(self.scene, self.colouring, look).get(self.side) or self._communities(look)
        hidden = [place for place, label in enumerate(palette.labels) if label in figure.legend.hidden_labels]
        visible = ~np.isin(palette.places, hidden)
        figure.decorate = partial(self._decorate, visible)
        figure.scatter(plot, groups_of(palette, self.side, overview.points), "", "")
        if overview.discs is None:
            ties = overview.ties[visible[overview.ties].all(axis=1)]
            ink = translucent(look.muted, float(np.clip(9 / np.sqrt(len(ties) + 1), 0.14, 0.5)))
            plot.add(segments(overview.points, ties, plot.pen(ink, 1 / plot.pixel_ratio)), -2)
        else:
            self._draw_discs(plot, overview.discs)
        if self.side == 1 and self.queries:
            points = overview.points[self.scene.graphs[1].positions(self.queries)]
            figure.mark_of_interest(plot, points)
        if self.colouring == PLAIN and overview.count > len(look.series):
            named = {*palette.labels[: len(look.series)], *palette.labels[overview.count :]}
            entries = [each for each in figure.legend.entries if each.label in named or each.symbol == "star"]
            more = Entry(f"and {overview.count - len(look.series)} more", look.surface)
            figure.legend.set_entries([*entries[: len(look.series)], more, *entries[len(look.series) :]])

    def _communities(self, look: Colours) -> Palette:
        count, pooled = self.overview.count, self.overview.pooled
        labels = [f"Community {number + 1}" for number in range(count)] + ["In small ones or none"] * pooled
        colours = [look.category(number % (2 * len(look.series))) for number in range(count)]
        colours += [look.disabled] * pooled
        return Palette(self.overview.communities, labels, colours)

    def _draw_discs(self, plot: Plot, discs: np.ndarray) -> None:
        links, look = self.overview.links, plot.look
        pairs = self.overview.strongest_links(MOST_BANDS)
        for pair in pairs:
            width = max(WIDEST_BAND * links[tuple(pair)] / links[tuple(pairs[0])], 1)
            plot.add(segments(discs[:, :2], pair, plot.pen(translucent(look.muted, 0.35), width)), -3)
        for x, y, radius in discs:
            plot.disc(np.array([x, y]) + 1.02 * radius * circle(), look.surface, look.outline, -2)
        if (of_vertex := plot.on_hover) is not None:
            plot.on_hover = partial(self._hover, discs, of_vertex)

    def _hover(self, discs: np.ndarray, of_vertex: Callable[[QPointF], str], at: QPointF) -> str:
        lines = [of_vertex(at)]
        for disc in np.flatnonzero(np.hypot(discs[:, 0] - at.x(), discs[:, 1] - at.y()) <= discs[:, 2]):
            name = f"Community {disc + 1}" if disc < self.overview.count else "In small communities or none"
            lines.append(
                f"{name}: {counted(int((self.overview.communities == disc).sum()), 'vertex', 'vertices')}"
            )
        return "\n".join(lines).strip()

    def _decorate(self, visible: np.ndarray, plot: Plot, selected: Mapping[Side, np.ndarray]) -> list[Any]:
        """The ties of a few selected vertices, and names: their neighbours' first, then the hubs'."""
        graph, points = self.scene.graphs[self.side], self.overview.points
        chosen = selected.get(self.side, np.empty(0, dtype=np.intp))
        chosen = chosen if len(chosen) <= MOST_NAMES else chosen[:0]
        ties = np.array([(v, w) for v in chosen for w in graph.neighbours(v)[:MOST_TIES]], dtype=np.intp)
        ties = ties.reshape(-1, 2)
        order = self.scene.directories[self.side].busiest
        order = order[visible[order] & ~np.isin(order, chosen)]
        first = np.isin(order, ties[:, 1] if len(ties) else self._of_interest())
        order = np.concatenate([order[first], order[~first]])
        ink = translucent(plot.look.text, 0.7 if len(ties) < 100 else 0.3)
        return [
            plot.add(segments(points, ties, plot.pen(ink, 1 / plot.pixel_ratio)), 8),
            plot.add(Names(graph.names, order, points[order], plot.look, NAMES_IN_VIEW), 16),
        ]

    def _of_interest(self) -> np.ndarray:
        return self.scene.graphs[self.side].positions(self.queries[:NAMES_IN_VIEW] if self.side == 1 else ())
