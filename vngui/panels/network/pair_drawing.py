"""The neighbourhoods of a query and a candidate, side by side, with counterparts in the same places."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.views.neighbourhoods import Neighbourhoods, Tie
from vngui.panels.network.colouring import PLAIN, Colouring, palettes_for
from vngui.panels.network.scene import Scene
from vngui.panels.palettes import Palette
from vngui.panels.result_panel import Caption, guess_warning
from vngui.plots.cloud import Group
from vngui.plots.legend import Entry
from vngui.plots.network_items import HOLLOW, Names, segments
from vngui.plots.plot import Plot, translucent
from vngui.plots.scatter import MOST_NAMES, VertexFigure
from vngui.state import SIDES, Side
from vngui.theme import Colours
from vngui.widgets.text import confidence_text, counted

NAMES_IN_VIEW = 45
ROOM_FOR_NAMES = (1.4, 1.08)  # across and down, in radii of the outermost ring
DOUBTFUL = "Doubtful match"
TIE_WORDS = {
    Tie.KEPT: "Kept tie",
    Tie.DROPPED: "Dropped",
    Tie.ADDED: "Added",
    Tie.UNMATCHED1: "To an unmatched vertex",
    Tie.UNMATCHED2: "To an unmatched vertex",
}
_TIES_OF = {1: (Tie.UNMATCHED1, Tie.KEPT, Tie.DROPPED), 2: (Tie.UNMATCHED2, Tie.KEPT, Tie.ADDED)}


def doubtful_places(around: Neighbourhoods) -> np.ndarray:
    """The matched neighbours whose match is itself in doubt."""
    return (around.vertices >= 0).all(axis=1) & (around.confidence < CONFIDENT_FROM) & (around.steps > 0)


def pair_caption(scene: Scene) -> Caption:
    around, result = scene.neighbourhoods, scene.result
    assert around is not None and result is not None
    kept, dropped, added, *unmatched = around.counts.tolist()
    sentences = [f"{counted(kept, 'tie')} kept, {dropped:,} dropped, {added:,} added"]
    sentences[0] += f", {sum(unmatched):,} to unmatched vertices." if sum(unmatched) else "."
    if result.refinement is None:
        sentences.append("This run matched no vertices, so only your known pairs can be compared.")
    else:
        sentences.insert(0, f"Confidence: {confidence_text(around.confidence[0]).lower()}.")
    sentences.append(guess_warning(result))
    left_out = [counted(around.places_left_out, "vertex", "vertices")] * bool(around.places_left_out)
    left_out += [counted(around.ties_left_out, "tie")] * bool(around.ties_left_out)
    if left_out:
        sentences.append(f"Left out for room: {' and '.join(left_out)}.")
    return Caption(
        "Counterparts sit in the same place.",
        " ".join(filter(None, sentences)),
        "A dropped tie is in G1 only, and an added one in G2 only. The pair's own ties are bold. A neighbour "
        f"whose match has a confidence under {CONFIDENT_FROM:.0%} is hollow, and its ties are dashed. "
        "Click a neighbour to go to it.",
    )


@dataclass(frozen=True, eq=False)
class PairDrawing:
    scene: Scene
    around: Neighbourhoods
    colouring: Colouring = PLAIN

    def __call__(self, figure: VertexFigure) -> None:
        around, look = self.around, figure.look
        palettes = palettes_for(self.scene, self.colouring, look)
        plots = figure.grid(Plot, 2, _beside_or_above)
        figure.zooms_together = True
        figure.decorate = partial(self._names, plots)
        across, down = np.multiply(ROOM_FOR_NAMES, max(np.abs(around.points).max(), 1))
        for side, plot in zip(SIDES, plots, strict=True):
            plot.hide_axes(may_stretch=True)
            plot.title = f"Around {self.scene.graphs[side].names[around.vertices[0, side - 1]]} in G{side}"
            figure.scatter(plot, self._groups(side, palettes.get(side), look), "", "")
            plot.set_axes("", "", (-across, across), (-down, down))
            self._draw_ties(plot, side, figure.legend.hidden_labels)
            x, y = around.points[doubtful_places(around)].T
            plot.markers(x, y, look.surface, "o", 7, layer=-0.5)  # Else ties would fill the hollows.
        colours = _tie_colours(look)
        ties = {TIE_WORDS[kind]: colours[kind] for kind in Tie if (around.kinds == kind).any()}
        entries = [Entry(words, colour, "line", hideable=True) for words, colour in ties.items()]
        entries += [Entry(DOUBTFUL, look.muted, HOLLOW)] * bool(doubtful_places(around).any())
        if palettes:
            entries += [entry._replace(symbol="o") for entry in figure.legend.entries]
        figure.legend.set_entries(entries)

    def _groups(self, side: Side, palette: Palette | None, look: Colours) -> list[Group]:
        vertices, doubtful = self.around.vertices[:, side - 1], doubtful_places(self.around)
        if palette is None:
            places = (self.around.vertices < 0).any(axis=1).astype(int)
            palette = Palette(places, [f"G{side}", "Unmatched"], [look.series[side - 1], look.disabled])
        else:
            palette = palette._replace(places=palette.places[vertices])
        return [
            Group(
                label, colour, side, vertices[members], self.around.points[members], HOLLOW if hollow else "o"
            )
            for place, (label, colour) in enumerate(zip(palette.labels, palette.colours, strict=True))
            for hollow in (False, True)
            if (members := (palette.places == place) & (vertices >= 0) & (doubtful == hollow)).any()
        ]

    def _draw_ties(self, plot: Plot, side: Side, hidden: set[str]) -> None:
        around, colours = self.around, _tie_colours(plot.look)
        own, doubtful = around.ends[:, 0] == 0, doubtful_places(around)[around.ends].any(axis=1)
        faint = float(np.clip(3 / np.sqrt((~own).sum() + 1), 0.13, 0.4))
        for bold, kind, dashed in product((False, True), _TIES_OF[side], (False, True)):
            ends = around.ends[(around.kinds == kind) & (own == bold) & (doubtful == dashed)]
            if len(ends) and TIE_WORDS[kind] not in hidden:
                changed = kind in (Tie.DROPPED, Tie.ADDED)
                ink = translucent(colours[kind], 0.95 if bold else faint * (1.6 if changed else 1))
                width = (2.2 if changed else 1.5) if bold else 1 / plot.pixel_ratio
                plot.add(segments(around.points, ends, plot.pen(ink, width, dashed)), -2 + bold)

    def _names(self, plots: list[Plot], plot: Plot, selected: Mapping[Side, np.ndarray]) -> list[Any]:
        """Where room is short, the neighbours whose tie changed are named first."""
        side, around = SIDES[plots.index(plot)], self.around
        vertices, chosen = around.vertices[:, side - 1], selected.get(side, np.empty(0, dtype=np.intp))
        changed = np.isin(around.kinds, (Tie.DROPPED, Tie.ADDED)) & (around.ends[:, 0] == 0)
        order = np.lexsort((~np.isin(np.arange(len(vertices)), around.ends[changed]), around.steps))
        tagged = np.isin(vertices[order], chosen) & (len(chosen) <= MOST_NAMES)
        order = order[(vertices[order] >= 0) & ~tagged]
        names = self.scene.graphs[side].names
        return [plot.add(Names(names, vertices[order], around.points[order], plot.look, NAMES_IN_VIEW), 16)]


def _tie_colours(look: Colours) -> dict[Tie, str]:
    compared = {Tie.KEPT: look.series[2], Tie.DROPPED: look.series[5], Tie.ADDED: look.series[6]}
    return dict.fromkeys(Tie, look.disabled) | compared


def _beside_or_above(width: int, height: int) -> list[tuple[float, float, float, float]]:
    return [(0, 0, 0.5, 1), (0.5, 0, 0.5, 1)] if width > height else [(0, 0, 1, 0.5), (0, 0.5, 1, 0.5)]
