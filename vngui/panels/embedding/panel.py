"""The embedding view: both networks as maps, before and after alignment, and their scree plots."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vncore.views.agreement import matched_groups, matched_positions
from vncore.views.matches import has_matches
from vngui.document import Document
from vngui.panels.embedding.drawing import NEIGHBOURS, EmbeddingDrawing, ScreeDrawing, Stage, has_few_clusters
from vngui.panels.parts import paper_switch, tool, view_tools
from vngui.panels.result_panel import Caption, ResultPanel, guess_warning, sketched
from vngui.panels.vertex_words import describe_vertex
from vngui.plots.scatter import VertexFigure
from vngui.state import SIDES, Side
from vngui.widgets.building import STRETCH, button, column, framed, row
from vngui.widgets.fields import AutoNumber, fitted_choice
from vngui.widgets.text import counted, plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

STAGES: dict[Stage, tuple[str, str]] = {
    "aligned": ("Aligned", "Both networks after alignment"),
    "apart": ("Side by side", "Both networks after alignment, side by side"),
    "before": ("Unaligned", "Both networks before trimming and alignment"),
    "scree": ("Dimensions", "How many dimensions to keep (scree plots)"),
}


def embedding_caption(result: Result, stage: Stage, by_matches: bool = False) -> Caption:
    run = result.spectral
    signatures = " and ".join(str(each.signature) for each in (run.embedding1, run.embedding2))
    if stage == "scree":
        return Caption(
            "Tall bars carry structure; the flat tail is noise.",
            "Click a bar to keep that many dimensions.",
            f"Eigenvalue magnitudes, with Zhu–Ghodsi elbows marked. Signatures (p, q): {signatures}.",
        )
    meaning = "Vertices with similar edges lie close together."
    if stage == "before":
        technical = f"Adjacency spectral embeddings, with signatures (p, q) {signatures}."
        return Caption(meaning, "Each network is on a map of its own.", technical)
    if by_matches:
        matched = int((result.partners >= 0).sum())
        return Caption(
            f"{meaning} Counterparts lie apart when their ties differ.",
            guess_warning(result) or f"Aligned by the {counted(matched, 'final match', 'final matches')}.",
            "Both networks on G1's adjacency spectral embedding, each vertex placed by its ties to matched "
            "vertices. G2 is scaled to G1's spread.",
        )
    unused = result.refinement and not result.refinement.used_trim
    how = "your known pairs" if result.settings.seeds else "matching groups"
    return Caption(
        meaning,
        "The published method's alignment; the ranking found its own."
        if unused
        else f"The maps were aligned by {how}.",
        f"G1's adjacency spectral embedding after {result.settings.alignment} Procrustes alignment by "
        f"{run.alignment.method}, with the trimmed G2 re-embedded and its trimmed vertices projected in.",
    )


class EmbeddingPanel(ResultPanel):
    purpose = "After a run, both networks appear here as maps on which similar vertices lie close together."
    figure_name = "embedding"
    figure: VertexFigure

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.figure = VertexFigure()
        self.figure.canvas.setAccessibleName("Map of both networks")
        self._positions = self._aligned = np.empty(0)
        self._drawn_queries: tuple[str, ...] = ()
        self.stage = fitted_choice(
            "View", "Which map to show, or how many dimensions the maps have.", "Side by side"
        )
        self.stage.set_options((words[0], stage) for stage, words in STAGES.items())
        self.colour = fitted_choice("Colour by", "What the colours stand for.", "By network")
        self.x_axis = fitted_choice("Across", "The dimension that runs across.", "↔ 10")
        self.y_axis = fitted_choice("Up", "The dimension that runs up.", "↔ 10")
        self.outlines = tool(
            "clusters",
            "Outline groups",
            "Mark each group's (cluster's) centre, and an ellipse around about 95% of it.",
        )
        self._outlines_chosen = False
        self.dimensions = {side: self._dimension_field(side) for side in SIDES}
        self.add_queries = button(
            "",
            document.add_selection_to_queries,
            "link",
            "Make the selected vertices of G1 vertices of interest.",
        )

        self.paper = paper_switch(
            document, "The maps as the published method aligns them, before any vertex is matched."
        )
        self.pan, self.fit = view_tools(self.figure)

        self._map_controls = framed(row(self.colour, self.x_axis, self.y_axis, spacing=4))
        fields = [part for side in SIDES for part in (plain_label(f" G{side}"), self.dimensions[side])]
        self._scree_controls = framed(row(*fields, spacing=4))
        self._map_tools = framed(row(self.paper, self.outlines, self.pan, self.fit, spacing=0))
        top = row(self.stage, self._map_controls, self._scree_controls, STRETCH, self.export, spacing=4)
        bottom = row(self.caption, self.add_queries, self._map_tools, grow=self.caption)
        bottom.insertStretch(1, 0)
        self.set_contents(column(top, self.figure, bottom, self.banner, spacing=4, grow=self.figure))

        self.stage.activated.connect(lambda: self._show_stage())
        self.paper.toggled.connect(lambda: self._show_stage())
        self.x_axis.activated.connect(self._draw_afresh)
        self.y_axis.activated.connect(self._draw_afresh)
        self.colour.activated.connect(self._recolour)
        self.outlines.clicked.connect(self._outlines_clicked)

    def preparation(self, result: Result) -> Callable[[], object] | None:
        return (lambda: (matched_positions(result), matched_groups(result))) if has_matches(result) else None

    def show_result(self, result: Result) -> None:
        self.figure.describe = partial(describe_vertex, result)
        positions, self._positions = self._positions, result.spectral.embedding1.positions
        aligned, self._aligned = self._aligned, result.spectral.alignment.positions2
        columns = dict.fromkeys((*result.g1.attributes, *result.g2.attributes))
        plain = [("By network", ("graph", "")), ("By group", ("cluster", "")), ("By status", ("status", ""))]
        plain += [("By kind", ("kind", ""))] * (result.findings is not None)
        self.colour.offer([*plain, *((f"By “{name}”", ("attribute", name)) for name in columns)])
        # A confirmation leaves the map about as it is, and should leave the zoom too.
        same_alignment = self._by_matches() or np.array_equal(aligned, self._aligned)
        self._show_stage(keep_view=same_alignment and np.array_equal(positions, self._positions))

    def _by_matches(self) -> bool:
        return self.result is not None and has_matches(self.result) and not self.paper.isChecked()

    def show_settings(self, result: Result) -> None:
        settings, run = self.document.settings, result.spectral
        for side, given, embedding in ((1, settings.d1, run.embedding1), (2, settings.d2, run.embedding2)):
            field = self.dimensions[1 if side == 1 else 2]
            field.show_setting(given, embedding.dimension if embedding.automatic else None)
        self._offer_to_add()
        if self.document.queries != self._drawn_queries:
            self._draw(keep_view=True)

    def show_selection(self, selected: Mapping[Side, np.ndarray]) -> None:
        super().show_selection(selected)
        self._offer_to_add()

    def _offer_to_add(self) -> None:
        new = self.document.selection.count_outside(self.document.queries)
        self.add_queries.setText(f"Add {new:,} to vertices of interest")
        self.add_queries.setVisible(new > 0 and not self.compact and self.stage.value() != "scree")

    def _dimension_field(self, side: Side) -> AutoNumber:
        field = AutoNumber(500)
        field.setMinimumWidth(self.fontMetrics().horizontalAdvance("Auto (88)") + 38)
        field.setAccessibleName(f"Dimensions of G{side}")
        field.setToolTip(
            plain_tip(f"How many dimensions of G{side} to keep (d{side}). Clear it for automatic.")
        )
        field.valueChanged.connect(lambda: self._pick_dimension(side, field.setting()))
        return field

    def _pick_dimension(self, side: Side, dimension: float | None) -> None:
        changes: dict[str, Any] = {f"d{side}": dimension}
        self.document.edit_settings(f"Pick dimensions of G{side}", rerun=True, **changes)

    def _show_stage(self, keep_view: bool = False) -> None:
        if self.result is None:
            return
        run, stage = self.result.spectral, self.stage.value()
        count = max(run.embedding1.dimension, run.embedding2.dimension if stage == "before" else 0)
        for choice, arrow, first in ((self.x_axis, "↔", 0), (self.y_axis, "↕", 1)):
            options = [(f"{arrow} {dimension + 1}", dimension) for dimension in range(count)]
            choice.offer([*options, (f"{arrow} Edges", NEIGHBOURS)], first, keep=choice.count() > 2)
        self._map_controls.setVisible(stage != "scree")
        self._map_tools.setVisible(stage != "scree")
        self.paper.setVisible(has_matches(self.result) and stage in ("aligned", "apart"))
        self._scree_controls.setVisible(stage == "scree")
        self.figure.title = STAGES[stage][1]
        self.set_caption(sketched(self.result, embedding_caption(self.result, stage, self._by_matches())))
        self._draw(keep_view)

    def _draw_afresh(self) -> None:
        self._draw(keep_view=False)

    def _outlines_clicked(self) -> None:
        self._outlines_chosen = True
        self._recolour()

    def _recolour(self) -> None:
        self._draw(keep_view=True)

    def _draw(self, keep_view: bool) -> None:
        if self.result is None or self.result is not self.document.result:
            return
        self._drawn_queries = self.document.queries
        self._offer_to_add()
        if self.stage.value() == "scree":
            self.figure.set_drawing(ScreeDrawing(self.result, self._pick_dimension))
            return
        choices = (choice.value() for choice in (self.stage, self.x_axis, self.y_axis, self.colour))
        stage, x, y, colour = choices
        if not self._outlines_chosen:
            self.outlines.setChecked(colour[0] == "cluster" or has_few_clusters(self.result))
        drawing = EmbeddingDrawing(
            self.result,
            stage,
            x,
            y,
            colour,
            self.outlines.isChecked(),
            self._drawn_queries,
            self._by_matches(),
        )
        self.figure.set_drawing(drawing, keep_view=keep_view)
