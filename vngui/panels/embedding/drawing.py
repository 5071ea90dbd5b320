"""The embedding view's figures: the two maps, and the scree plots."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from PySide6.QtCore import QPointF

from vncore.nominations import STATUSES
from vncore.reporting.kinds import vertex_kinds
from vncore.spectral.results import Embedding
from vncore.views.agreement import matched_groups, matched_positions
from vncore.views.shapes import ellipse
from vngui.panels.palettes import Palette, attribute_palettes, groups_of, kind_palette
from vngui.panels.vertex_words import STATUS_WORDS
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.network_items import segments
from vngui.plots.plot import Plot, translucent
from vngui.plots.scatter import VertexFigure
from vngui.state import SIDES, Side
from vngui.theme import Colours

if TYPE_CHECKING:
    from vncore.result import Result

Stage = Literal["aligned", "apart", "before", "scree"]
NEIGHBOURS = -1  # stands for a dimension: the number of neighbours, the only second axis when d is 1
MOST_NAMED = 12
MOST_JOINED = 1000  # More lines between counterparts would hide the map.
_JOINED = "Counterparts"
GRAPH_TITLES = {1: "G1, the trusted network", 2: "G2, the network to search"}
_SYMBOLS = {1: "o", 2: "t1"}


def block_letter(block: int) -> str:
    """G1's blocks are lettered and G2's numbered, so that a pairing reads "A–3"."""
    return (block_letter(block // 26 - 1) if block >= 26 else "") + chr(ord("A") + block % 26)


def axis_name(dimension: int) -> str:
    return "Edges (degree)" if dimension == NEIGHBOURS else f"Dimension {dimension + 1}"


def plane(positions: np.ndarray, degrees: np.ndarray, x: int = 0, y: int = 1) -> tuple[np.ndarray, str, str]:
    """Two columns to plot, and their names. The degrees stand in for a dimension that is not there."""
    x, y = (axis if axis < positions.shape[1] else NEIGHBOURS for axis in (x, y))
    if x == y == NEIGHBOURS:
        x = 0
    points = np.column_stack([degrees if axis == NEIGHBOURS else positions[:, axis] for axis in (x, y)])
    return points.astype(float, copy=False), axis_name(x), axis_name(y)


def has_few_clusters(result: Result) -> bool:
    """Whether outlines help unasked. Many of them only tangle the map."""
    return result.spectral.joint.count <= 4


def outline_clusters(
    plot: Plot, points: np.ndarray, labels: np.ndarray, names: Sequence[str], colours: Sequence[str] = ()
) -> None:
    for label, name in enumerate(names):
        if len(members := points[labels == label]):
            centre, outline = ellipse(members)
            ink = translucent(colours[label], 0.8) if colours else translucent(plot.look.text, 0.4)
            plot.line(outline[:, 0], outline[:, 1], plot.pen(ink, 1.1), layer=10)
            # On its centre, the label would hide a tiny group.
            plot.label(centre[0], centre[1], name, (0.5, 0.5) if len(members) > 3 else (1.3, 0.5))


@dataclass(frozen=True, eq=False)
class EmbeddingDrawing:
    result: Result
    stage: Stage = "aligned"
    x: int = 0
    y: int = 1
    colour_by: tuple[str, str] = ("graph", "")  # graph, cluster, status, kind, or attribute and its column
    outlines: bool = True
    queries: tuple[str, ...] = ()
    by_matches: bool = False  # aligned by the final matches, rather than by the paper's method

    def __call__(self, figure: VertexFigure) -> None:
        together, positions = self.stage == "aligned", self._positions()
        graphs = (self.result.g1, self.result.g2)
        planes = [
            plane(each, graph.degrees, self.x, self.y) for each, graph in zip(positions, graphs, strict=True)
        ]
        palettes, clusters = self._palettes(figure.look), self._clusters()
        groups = [
            groups_of(palettes[side - 1], side, planes[side - 1][0], _SYMBOLS[side] if together else "o")
            for side in SIDES
        ]
        plots = figure.grid(Plot, 1 if together else 2)
        for plot, sides in zip(plots, [(0, 1)] if together else [(0,), (1,)], strict=True):
            plot.title = "" if together else GRAPH_TITLES[sides[0] + 1]
            figure.scatter(plot, [group for side in sides for group in groups[side]], *planes[sides[0]][1:])
            if self.outlines:
                points = np.concatenate([planes[side][0] for side in sides])
                labels = np.concatenate([clusters[side][0] for side in sides])
                names, order = (
                    clusters[sides[0]][1],
                    self._colour_order(SIDES[sides[0]], len(clusters[sides[0]][1])),
                )
                colours = [figure.look.category(order.index(label)) for label in range(len(names))]
                outline_clusters(
                    plot, points, labels, names, colours if self.colour_by[0] == "cluster" else ()
                )
        if together and self.by_matches:
            self._join_counterparts(figure, plots[0], planes[0][0], planes[1][0])
        if self.stage == "apart":
            x, y = np.concatenate([points for points, *_ in planes]).T
            for plot in plots:
                plot.set_axes(*planes[0][1:], (x.min(), x.max()), (y.min(), y.max()))
        if together and self.colour_by[0] in ("cluster", "attribute") and figure.shows_symbols:
            shapes = [Entry(f"G{side}", figure.look.muted, _SYMBOLS[side]) for side in SIDES]
            figure.legend.set_entries([*figure.legend.entries, *shapes])
        vertices = self.result.g1.positions(self.queries)
        if figure.mark_of_interest(plots[0], planes[0][0][vertices]) and len(vertices) <= MOST_NAMED:
            figure.name_vertices(plots[0], dict(zip(vertices.tolist(), self.queries, strict=True)))

    def _positions(self) -> tuple[np.ndarray, np.ndarray]:
        run = self.result.spectral
        if self.stage == "before":
            return run.embedding1.positions, run.embedding2.positions
        if self.by_matches:
            return matched_positions(self.result)
        return run.alignment.positions1, run.alignment.positions2

    def _join_counterparts(self, figure: Figure, plot: Plot, first: np.ndarray, second: np.ndarray) -> None:
        rows = np.flatnonzero(self.result.partners >= 0)
        if len(rows) > MOST_JOINED:
            return
        figure.legend.set_entries([*figure.legend.entries, Entry(_JOINED, figure.look.muted, "line", True)])
        if _JOINED not in figure.legend.hidden_labels:
            ends = np.column_stack([rows, len(first) + self.result.partners[rows]])
            stroke = plot.pen(translucent(figure.look.muted, 0.5), 1 / plot.pixel_ratio)
            plot.add(segments(np.concatenate([first, second]), ends, stroke), -1)

    def _clusters(self) -> list[tuple[np.ndarray, list[str]]]:
        """For each graph, the cluster that each vertex helped to shape (or -1), and their names."""
        run = self.result.spectral
        if self.stage == "before" and run.matching and run.blocks2 is not None:
            letters = [block_letter(block) for block in range(run.clustering1.count)]
            return [
                (run.clustering1.labels, letters),
                (run.blocks2, [str(n + 1) for n in range(len(run.matching.b2))]),
            ]
        if self.by_matches and self.stage != "before":
            groups = matched_groups(self.result)
            letters = [block_letter(block) for block in groups.blocks]
            both = (groups.first.labels, groups.second.labels)
            return [(np.where(labels < len(letters), labels, -1), letters) for labels in both]
        first, second = np.split(run.joint.labels, [self.result.g1.vertex_count])
        numerals = [_roman(cluster + 1) for cluster in range(run.joint.count)]
        return [(first, numerals), (np.where(run.kept, second, -1), numerals)]

    def _palettes(self, look: Colours) -> list[Palette]:
        (kind, column), g1, g2 = self.colour_by, self.result.g1, self.result.g2
        everyone = np.zeros(g1.vertex_count, dtype=int)
        if kind == "cluster":
            return self._cluster_palettes(look)
        if kind == "status":
            labels = [f"G2 {word.lower()}" for word in STATUS_WORDS.values()]
            second = Palette(self.result.status, labels, [look.status(status) for status in STATUSES])
            return [Palette(everyone, ["G1"], [look.disabled]), second]
        if kind == "kind":
            return [
                Palette(everyone, ["G1"], [look.faint]),
                kind_palette(self.result, vertex_kinds(self.result), look),
            ]
        if kind == "attribute":
            return attribute_palettes((g1, g2), column, look)
        if self.stage == "before":
            second = Palette(np.zeros(g2.vertex_count, dtype=int), ["G2"], [look.g2])
        elif self.by_matches:
            unmatched = np.isin(np.arange(g2.vertex_count), self.result.partners, invert=True).astype(int)
            second = Palette(unmatched, ["G2", "G2, unmatched"], [look.g2, look.faint])
        else:
            left_out = (~self.result.spectral.kept).astype(int)
            second = Palette(left_out, ["G2", "G2, not used to align"], [look.g2, look.faint])
        return [Palette(everyone, ["G1"], [look.g1]), second]

    def _colour_order(self, side: Side, count: int) -> list[int]:
        """The clusters in the order that they take colours, so that paired blocks share one."""
        matching = self.result.spectral.matching
        paired = matching.chosen.blocks if matching and self.stage == "before" and side == 2 else ()
        return [*paired, *(cluster for cluster in range(count) if cluster not in paired)]

    def _cluster_palettes(self, look: Colours) -> list[Palette]:
        matching, palettes = self.result.spectral.matching, []
        for side, (labels, names) in zip(SIDES, self._clusters(), strict=True):
            order, words = self._colour_order(side, len(names)), [f"Group {name}" for name in names]
            if self.stage == "before" and matching:
                paired = matching.chosen.blocks
                pairs = [f"{block_letter(index)} and {block + 1}" for index, block in enumerate(paired)]
                words = [*pairs, *(str(block + 1) for block in order[len(paired) :])]
            places = np.append(np.argsort(order), len(order))[labels]
            colours = [*map(look.category, range(len(order))), look.faint]
            rest = "Unmatched" if self.by_matches and self.stage != "before" else "Set aside first"
            palettes.append(Palette(places, [*words, rest], colours))
        return palettes


@dataclass(frozen=True, eq=False)
class ScreeDrawing:
    result: Result
    pick: Callable[[Side, int], None] | None = None

    def __call__(self, figure: Figure) -> None:
        run, look = self.result.spectral, figure.look
        embeddings = (run.embedding1, run.embedding2)
        for side, embedding, plot in zip(SIDES, embeddings, figure.grid(Plot, 2), strict=True):
            scree, used = embedding.scree, embedding.dimension
            places, strengths = np.arange(1, len(scree) + 1), np.abs(scree)
            plot.title = f"G{side}: {used} kept, {'automatic' if embedding.automatic else 'your choice'}"
            plot.set_axes(
                "Dimension", "Strength", (0.5, len(scree) + 0.5), (0, strengths.max() * 1.04), whole="x"
            )
            for colour, chosen in (
                (look.g1, (places <= used) & (scree >= 0)),
                (look.g2, (places <= used) & (scree < 0)),
                (look.faint, places > used),
            ):
                plot.bars(places[chosen] - 0.42, places[chosen] + 0.42, strengths[chosen], colour)
            elbows = np.array([elbow for elbow in embedding.elbows if elbow <= len(scree)], dtype=int)
            tops = strengths[elbows - 1] + strengths.max() * 0.04
            plot.markers(elbows, tops, look.text, "t", 8)
            plot.rule(used + 0.5, look.link)
            plot.on_hover = partial(self._describe, embedding)
            plot.on_click = partial(self._clicked, side, embedding)
        opposed = any((embedding.signs < 0).any() for embedding in embeddings)
        figure.legend.set_entries(
            [
                Entry("Kept", look.g1, "s"),
                *[Entry("Kept, negative", look.g2, "s")] * opposed,
                Entry("Left out", look.faint, "s"),
                Entry("Natural cut", look.text, "t"),
            ]
        )

    def _describe(self, embedding: Embedding, position: QPointF) -> str:
        dimension = _dimension_at(embedding, position)
        return f"Click to keep {dimension}\nStrength (eigenvalue): {embedding.scree[dimension - 1]:.4g}"

    def _clicked(self, side: Side, embedding: Embedding, position: QPointF) -> None:
        if self.pick is not None:
            self.pick(side, _dimension_at(embedding, position))


def _dimension_at(embedding: Embedding, position: QPointF) -> int:
    return min(max(round(position.x()), 1), len(embedding.scree))


def _roman(number: int) -> str:
    """Joint clusters get numerals of their own, so that they are not taken for G2's blocks."""
    return "x" * (number // 10) + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[number % 10]
