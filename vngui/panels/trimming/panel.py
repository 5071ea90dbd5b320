"""The trimming preview: what goes at each stage and why, and the user's say in it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtWidgets import QButtonGroup, QMenu, QStackedWidget

from vncore.io import write_graph, write_table
from vncore.nominations import TRIMMED
from vncore.reporting.kinds import is_reliable, sought_a_group, trim_reason
from vncore.reporting.trim_stages import StageName, TrimStage, trim_stages
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.wording import natural_key
from vngui.document import Document
from vngui.panels.parts import Message, Switcher, side_by_side, view_tools
from vngui.panels.result_panel import STALE, Caption, ResultPanel, sketched
from vngui.panels.trimming.controls import PenaltySlider, StageCard
from vngui.panels.trimming.drawing import (
    STAGE_WORDS,
    TrimDrawing,
    group_members,
    is_listed,
    stage_caption,
    stages_to_show,
    why,
)
from vngui.panels.trimming.vertex_list import TrimList
from vngui.panels.vertex_words import describe_vertex
from vngui.plots.export import TABLE_FILTERS
from vngui.plots.scatter import VertexFigure
from vngui.state import Side
from vngui.widgets.building import STRETCH, button, column, row
from vngui.widgets.dialogs import ask_to_save
from vngui.widgets.text import ElidedLabel

if TYPE_CHECKING:
    from vncore.result import Result


def contamination_rows(result: Result) -> list[tuple[str, int, str]]:
    """Each suspect's name, number of neighbours and the reason, by name."""
    vertices = np.flatnonzero(result.status == TRIMMED).tolist()
    vertices.sort(key=lambda v: (natural_key(result.g2.names[v]), result.g2.names[v]))
    return [(result.g2.names[v], int(result.g2.degrees[v]), trim_reason(result, v)) for v in vertices]


def _found_a_group(result: Result | None) -> bool:
    return result is not None and sought_a_group(result) and is_reliable(result)


class TrimmingPanel(ResultPanel):
    purpose = "After a run, this shows which vertices of G2 look planted or altered, and why."
    figure_name = "trimming"
    figure: VertexFigure

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.figure = VertexFigure()
        self.figure.canvas.setAccessibleName("Map of G2, coloured by what is trimmed")
        self._stages: dict[StageName, TrimStage] = {}
        self._preview: float | None = None
        self.cards = {name: StageCard(words) for name, words in STAGE_WORDS.items()}
        self._card_group = QButtonGroup(self)
        for card in self.cards.values():
            self._card_group.addButton(card)
        self.cards["outcome"].setChecked(True)
        self.penalty = PenaltySlider()
        self.list = TrimList()
        self.list.model.pending = self._pending
        self.unused = Message()
        self.selected = ElidedLabel(role="muted")
        self.keep = button("Keep", partial(self._force, True), tip="Force the selected vertices of G2 in.")
        self.trim = button("Trim", partial(self._force, False), tip="Force the selected vertices of G2 out.")
        self.release = button(
            "Auto", partial(self._force, None), tip="Let the method decide on the selected vertices."
        )
        self.export.setToolTip("Export the cleaned G2, the suspects or this figure.")
        self.export.setMenu(menu := QMenu(self.export))
        self.export.setPopupMode(self.export.ToolButtonPopupMode.InstantPopup)
        self._export_cleaned = menu.addAction("", self.export_cleaned)
        self._export_suspects = menu.addAction("Suspected contamination…", self.export_contamination)
        menu.addAction("Figure…", self.export_figure)
        self.pan, self.fit = view_tools(self.figure)
        self.switcher = Switcher({"Plot": self.figure, "List": self.list})

        self._body = QStackedWidget()
        self._body.addWidget(side_by_side(self.figure, self.list, 0.44))
        self._body.addWidget(self.unused)
        top = row(*self.cards.values(), spacing=4)
        top.addStretch(0)
        top.addWidget(self.export)
        tools = row(self.pan, self.fit, spacing=0)
        bottom = row(
            self.switcher, tools, STRETCH, self.selected, self.keep, self.trim, self.release, spacing=4
        )
        self.set_contents(
            column(
                top, self.penalty, self._body, self.caption, bottom, self.banner, spacing=4, grow=self._body
            )
        )

        self._card_group.buttonToggled.connect(lambda _, checked: self._stage_chosen() if checked else None)
        self.penalty.moved.connect(self._set_penalty)
        self.figure.picked.connect(lambda picked, _: self.list.make_room_for(picked[2]))
        self.list.chosen.connect(lambda vertices: self.select({2: vertices}))

    def show_result(self, result: Result) -> None:
        self.figure.describe = partial(self._describe, result)
        self._export_cleaned.setText("The group in G2…" if _found_a_group(result) else "Cleaned G2…")
        self._export_cleaned.setVisible(_found_a_group(result) or not sought_a_group(result))
        self._export_suspects.setVisible(not sought_a_group(result))
        self._preview = self._wanted_preview(result)
        self._restage(result)

    def show_settings(self, result: Result) -> None:
        settings = self.document.settings
        self.switcher.set_active(self.compact)
        if result.spectral.diffuse:
            self.penalty.show_penalty(result.spectral.diffuse, settings.penalty)
        if (preview := self._wanted_preview(result)) != self._preview:
            self._preview = preview
            self._restage(result, keep_view=True)
            self.cards["diffuse"].setChecked(True)
        if "diffuse" not in self._stages:
            self._offer_diffuse(result)
        self.list.table.viewport().update()
        self._enable_forcing()

    def show_selection(self, selected: Mapping[Side, np.ndarray]) -> None:
        super().show_selection(selected)
        self.list.show_selection(selected[2])

    def stale_text(self) -> str:
        if self._preview is None or self.result is None or self._current() != "diffuse":
            return STALE
        now, before = (
            int(stage.removed.sum()) for stage in (self._stages["diffuse"], trim_stages(self.result)[0])
        )
        return f"Preview: about {now:,} are noise (the run had {before:,})."

    def export_cleaned(self) -> None:
        def write(result: Result, path: Path, progress: ProgressCallback) -> None:
            kept = group_members(result) if _found_a_group(result) else result.status != TRIMMED
            write_graph(path, result.g2.subgraph(np.flatnonzero(kept)), Progress(progress, "Writing"))

        if _found_a_group(self.document.result):
            self._export("the group in G2", "g2-group", write)
        else:
            self._export("the cleaned G2", "g2-cleaned", write)

    def export_contamination(self) -> None:
        def write(result: Result, path: Path, progress: ProgressCallback) -> None:
            write_table(path, ("vertex", "neighbours", "reason"), contamination_rows(result))

        self._export("the suspected contamination", "suspected-contamination", write)

    def _export(self, what: str, name: str, write: Callable[[Result, Path, ProgressCallback], None]) -> None:
        document, result = self.document, self.document.result
        if result is None:
            document.notify("There is nothing to export until you run.")
            return
        age = ", from the out-of-date run" * document.stale
        if path := ask_to_save(self, f"Export {what}{age}", name, TABLE_FILTERS):
            document.jobs.start(
                f"Exporting {what}",
                partial(write, result, path),
                lambda _: document.notify(f"Saved {path.name}{age}"),
                essential=True,
            )

    def _wanted_preview(self, result: Result) -> float | None:
        penalty = self.document.settings.penalty
        adjustable = result.spectral.diffuse and not sought_a_group(result)
        return penalty if adjustable and penalty != result.settings.penalty else None

    def _restage(self, result: Result, keep_view: bool = False) -> None:
        self._stages = {stage.name: stage for stage in stages_to_show(result, self._preview)}
        for name, card in self.cards.items():
            card.show_stage(
                result, self._stages.get(name), preview=name == "diffuse" and self._preview is not None
            )
            card.setVisible(name in self._stages or (name == "diffuse" and not sought_a_group(result)))
        if self.cards[self._current()].isHidden():
            self.cards["outcome"].setChecked(True)
        else:
            self._show_stage(keep_view)

    def _current(self) -> StageName:
        return next(name for name, card in self.cards.items() if card.isChecked())

    def _stage_chosen(self) -> None:
        self._show_stage()
        self._schedule()

    def _show_stage(self, keep_view: bool = False) -> None:
        name = self._current()
        stage, result = self._stages.get(name), self.result
        self._body.setCurrentIndex(int(stage is None))
        self.penalty.setVisible(name == "diffuse" and stage is not None)
        for control in (self.switcher, self.pan, self.fit):
            control.setEnabled(stage is not None)
        if result is None:
            return
        shown = stage or self._stages["outcome"]
        previewing = shown.name == "diffuse" and self._preview is not None
        caption = "A preview around the last run's centres, which move a little when you run again."
        remark = caption if previewing else stage_caption(result, shown)
        words = Caption("", remark, STAGE_WORDS[shown.name].technical)
        self.set_caption(sketched(result, words) if shown.name in ("diffuse", "model") else words)
        self.figure.title = (
            f"Trimming of G2: {STAGE_WORDS[shown.name].name.lower()}" + " (preview)" * previewing
        )
        self.figure.set_drawing(TrimDrawing(result, shown, self._preview), keep_view=keep_view)
        self.list.show_stage(result, shown)

    def _offer_diffuse(self, result: Result) -> None:
        trim = "two-stage" if result.spectral.model else "diffuse"
        act = partial(self.document.edit_settings, "Trim random noise", trim=trim, rerun=True)
        body = "That stage trims vertices that lie far from every group, as randomly wired ones do."
        self.unused.say("This run did not trim by distance", body, ("Add it and run again", act))
        if self.document.running and self.unused.action.hasFocus():
            self.cards["diffuse"].setFocus()  # Else it would pass to Keep, one Space from an override.
        self.unused.action.setEnabled(not self.document.running)

    def _describe(self, result: Result, side: Side, vertex: int) -> str:
        return f"{describe_vertex(result, side, vertex)}\n{why(result, vertex)}".rstrip()

    def _pending(self, vertex: int) -> tuple[str, str] | None:
        """The outcome and the reason, for a vertex that the next run will treat differently."""
        if self.result is None or not self.document.stale:
            return None
        name, now, ran = self.result.g2.names[vertex], self.document.settings, self.result.settings
        if is_listed(name, now.force_keep) and not is_listed(name, ran.force_keep):
            return "To keep", "Forced in by you; run again to apply"
        if is_listed(name, now.force_trim) and not is_listed(name, ran.force_trim):
            return "To trim", "Forced out by you; run again to apply"
        if (
            self._preview is not None
            and self._current() == "diffuse"
            and self._stages["diffuse"].removed[vertex]
        ):
            return "Preview", "Beyond this noise distance"
        return None

    def _set_penalty(self, penalty: float | None) -> None:
        self.document.edit_settings("Change noise distance", penalty=penalty, merge=True)

    def _enable_forcing(self) -> None:
        names, settings = self.document.selection.g2, self.document.settings
        keep, trim = set(settings.force_keep), set(settings.force_trim)
        hint = "" if self.compact else "Select vertices to overrule the trim"
        if len(names) == 1 and self.result and (reason := why(self.result, self.result.g2.index[names[0]])):
            self.selected.setText(f"{names[0]}: {reason}")  # The list has room for only its first words.
        else:
            self.selected.setText(f"{len(names):,} selected" if names else hint)
        self.keep.setEnabled(not keep.issuperset(names))
        self.trim.setEnabled(not trim.issuperset(names))
        self.release.setEnabled(not (keep.isdisjoint(names) and trim.isdisjoint(names)))

    def _force(self, keep: bool | None) -> None:
        names, settings = set(self.document.selection.g2), self.document.settings
        kept, trimmed = set(settings.force_keep) - names, set(settings.force_trim) - names
        if keep is not None:
            (kept if keep else trimmed).update(names)
        text = {True: "Force vertices in", False: "Force vertices out", None: "Stop forcing vertices"}[keep]
        self.document.edit_settings(text, force_keep=kept, force_trim=trimmed)
