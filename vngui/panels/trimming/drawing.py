"""Each stage of the trim in words and as a plot."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vncore.nominations import STATUSES, TRIMMED
from vncore.reporting.kinds import (
    ALTERED,
    AS_EXPECTED,
    NO_COUNTERPART,
    UNDETERMINED,
    alteration,
    is_reliable,
    sought_a_group,
    trim_reason,
    vertex_kinds,
)
from vncore.reporting.trim_stages import StageName, TrimStage, trim_stages
from vncore.spectral.results import DiffuseTrim
from vncore.views.shapes import circle
from vngui.panels.embedding.drawing import outline_clusters, plane
from vngui.panels.palettes import Palette, groups_of, kind_palette
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.plot import Plot, translucent
from vngui.plots.scatter import VertexFigure
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.result import Result


class StageWords(NamedTuple):
    name: str
    technical: str


STAGE_WORDS: dict[StageName, StageWords] = {
    "diffuse": StageWords(
        "Random noise", "Vertices that lie far from every group (the paper's diffuse trimming)."
    ),
    "model": StageWords(
        "Planted groups", "Groups of G2 that resemble no group of G1 (the paper's model trimming)."
    ),
    "degree": StageWords("Extremes", "The least and the most connected vertices (degree trimming)."),
    "user": StageWords("By you", "Vertices that you forced in or out, whatever the method says."),
    "edges": StageWords(
        "Edge check", "Comparing ties one by one takes back what fits, and sets aside what matches nothing."
    ),
    "outcome": StageWords("In all", "The final word on each vertex of G2."),
}


_NO_SUSPICION = "Being outside the group is no sign of contamination."


def shows_kinds(result: Result, stage: TrimStage) -> bool:
    """Whether this is the outcome of a run that could tell the kinds of vertex apart."""
    return stage.name == "outcome" and result.findings is not None and is_reliable(result)


def stages_to_show(result: Result, penalty: float | None) -> list[TrimStage]:
    """The search for a group uses no trim. Its outcome sets the group apart from everybody else."""
    stages = trim_stages(result, penalty)
    if not sought_a_group(result):
        return stages
    outcome = replace(stages[-1], removed=stages[-1].removed | (vertex_kinds(result) == NO_COUNTERPART))
    return [*(stage for stage in stages if stage.name == "user"), outcome]


def group_members(result: Result) -> np.ndarray:
    """A mask of the vertices of G2 that were matched with a group that was sought."""
    return np.isin(vertex_kinds(result), (AS_EXPECTED, ALTERED))


def stage_labels(result: Result, stage: TrimStage) -> tuple[str, str, str]:
    """What to call the vertices that the stage left alone, removed and restored."""
    if sought_a_group(result) and shows_kinds(result, stage):
        return "In the group", "Outside the group", "Re-admitted"
    if stage.name == "user":
        return "Automatic", "Forced out", "Forced in"
    if stage.name == "edges":
        return "Unchanged", "Trimmed here", "Re-admitted"
    if stage.advisory:
        return "Not flagged", "Flagged", ""
    return ("Kept", "Trimmed", "Re-admitted") if stage.name == "outcome" else ("Passed", "Trimmed here", "")


def stage_caption(result: Result, stage: TrimStage) -> str:
    removed, restored, run = int(stage.removed.sum()), int(stage.restored.sum()), result.spectral
    some = counted(removed, "vertex", "vertices")
    if shows_kinds(result, stage):
        return _kinds_caption(result)
    if sought_a_group(result) and stage.name == "outcome":
        return "A small group was sought, and no reliable place was found for it. Nothing in G2 is suspected."
    if stage.name == "outcome":
        total = result.g2.vertex_count
        text = f"Suspected contamination: {removed:,} of the {total:,} vertices of G2."
        if result.verdict and result.verdict.level == "none":
            return f"{text} This run found no reliable match, so do not act on it."
        if result.verdict and result.verdict.level == "partial" and removed:
            return f"{text} The match is partial, so some may be genuine."
        if result.refinement and not result.refinement.used_trim:
            return f"{text} The edges alone decided; earlier stages are for information."
        return text
    if stage.name == "user":
        return f"You forced {some} out and {restored:,} in."
    if stage.name == "edges":
        if result.verdict and result.verdict.level == "none":
            return "The edges gave no reliable match, so they accuse and clear nobody."
        back = f", and re-admitted {restored:,}" * bool(restored)
        return f"Comparing edges one by one trimmed {some} with no counterpart{back}."
    if stage.name == "degree" and run.degree:
        text = f"{some}: the {run.degree.low:.0%} least and {run.degree.high:.0%} most connected."
    elif stage.name == "model":
        text = f"{some} in groups that match no group of G1."
    else:
        text = f"{some} too far from the centre of every group."
    return f"Flagged for information only: {text}" if stage.advisory else f"Trimmed: {text}"


def _kinds_caption(result: Result) -> str:
    counts = np.bincount(vertex_kinds(result), minlength=UNDETERMINED + 1)
    rest = f"outside the group. {_NO_SUSPICION}" if sought_a_group(result) else "without a counterpart."
    text = f"In G2: {counts[AS_EXPECTED]:,} as expected, {counts[ALTERED]:,} altered, "
    text += f"{counts[NO_COUNTERPART]:,} {rest}"
    if counts[UNDETERMINED]:
        text += f" Undetermined: {counts[UNDETERMINED]:,}."
    if counts[ALTERED]:
        text += " An altered vertex has a counterpart, but its ties changed far more than is usual."
    if result.verdict and result.verdict.level == "partial" and counts[NO_COUNTERPART]:
        text += " The match is partial, so a counterpart may have been missed."
    return text


def why(result: Result, vertex: int) -> str:
    """What was altered about a vertex of G2, or else why it was or was not set aside."""
    if changed := alteration(result, vertex):
        return f"Dropped {counted(changed[0], 'tie')} and added {changed[1]:,}"
    if sought_a_group(result) and result.status[vertex] != TRIMMED:
        return ""
    return trim_reason(result, vertex)


def is_listed(name: str, sorted_names: Sequence[str]) -> bool:
    place = bisect_left(sorted_names, name)
    return place < len(sorted_names) and sorted_names[place] == name


@dataclass(frozen=True, eq=False)
class TrimDrawing:
    result: Result
    stage: TrimStage
    penalty: float | None = None  # the previewed lambda

    def __call__(self, figure: VertexFigure) -> None:
        run, degrees, stage, look = self.result.spectral, self.result.g2.degrees, self.stage, figure.look
        places = np.where(stage.removed, 1, np.where(stage.restored, 2, 0))
        colours = [look.status(status) for status in STATUSES]
        if stage.name in ("user", "edges"):
            colours[0] = look.faint
        positions, whole = run.embedding2.positions, ""
        if stage.name == "diffuse" and run.diffuse:
            positions = run.diffuse.points
        elif stage.name == "model" and run.model:
            positions = np.zeros((len(places), run.model.embedding.dimension))
            positions[run.model.vertices] = run.model.embedding.positions
            places = np.where(np.isin(np.arange(len(places)), run.model.vertices), places, -1)
        points, x_label, y_label = plane(positions, degrees)
        if stage.name == "degree":
            points = np.column_stack([np.argsort(np.argsort(degrees, kind="stable")) + 1.0, degrees])
            x_label, y_label, whole = "Vertices, from fewest to most neighbours", "Neighbours", "xy"

        diffuse = run.diffuse if stage.name == "diffuse" else None
        plot, *others = figure.grid(Plot, 2, _map_and_histogram) if diffuse else figure.grid(Plot, 1)
        palette = Palette(places, stage_labels(self.result, stage), colours)
        if shows_kinds(self.result, stage):
            palette = kind_palette(self.result, vertex_kinds(self.result), look)
        groups = groups_of(palette, 2, points)
        if shows_kinds(self.result, stage):
            groups[ALTERED] = replace(groups[ALTERED], symbol="d")
        figure.scatter(plot, groups, x_label, y_label, whole)
        if shows_kinds(self.result, stage) and groups[ALTERED].label not in figure.legend.hidden_labels:
            x, y = groups[ALTERED].points.T  # They are few, and the ones to look at.
            plot.markers(x, y, groups[ALTERED].colour, "d", 16, layer=5)
        if diffuse:
            self._draw_reach(figure, plot, others[0], diffuse)
        elif stage.name == "model" and run.model and run.blocks2 is not None:
            outline_clusters(
                plot, points, run.blocks2, [str(n + 1) for n in range(run.model.clustering.count)]
            )

    def _draw_reach(self, figure: Figure, plot: Plot, histogram: Plot, diffuse: DiffuseTrim) -> None:
        look, penalty, dimension = figure.look, self.penalty or diffuse.penalty, diffuse.centres.shape[1]
        if dimension > 1:
            plot.markers(diffuse.centres[:, 0], diffuse.centres[:, 1], look.text, "+", 11, layer=10)
        if dimension == 2:  # In more dimensions, a circle would enclose points that are out of reach.
            for centre in diffuse.centres:
                x, y = (centre + penalty * circle()).T
                plot.line(
                    x,
                    y,
                    plot.pen(translucent(look.text, 0.6), dashed=True),
                    10,
                )
        # A few hubs far out would squeeze everything else into one bar.
        largest = float(diffuse.distances.max())
        farthest = max(min(largest, 4 * diffuse.penalty), 1.1 * penalty)
        distances, edges = diffuse.distances.clip(max=farthest), np.linspace(0, farthest, 37)
        everyone, gone = (np.histogram(distances[part], edges)[0] for part in (..., self.stage.removed))
        label = "Distance to centre" + ", capped" * (largest > farthest)
        histogram.set_axes(label, "Vertices", (0, farthest), (0, everyone.max()), whole="y")
        histogram.bars(edges[:-1], edges[1:], everyone, look.status("trimmed"))
        histogram.bars(edges[:-1], edges[1:], everyone - gone, look.status("kept"))
        histogram.rule(penalty, look.text)
        extras = [Entry("Centre", look.text, "+")] * (dimension > 1) + [
            Entry("Noise distance", look.text, "dashes")
        ]
        figure.legend.set_entries([*figure.legend.entries, *extras])


def _map_and_histogram(width: int, height: int) -> list[tuple[float, float, float, float]]:
    if width > 1.6 * height:
        return [(0, 0, 0.56, 1), (0.56, 0, 0.44, 1)]
    return [(0, 0, 1, 0.68), (0, 0.68, 1, 0.32)]
