"""The B̂ matching panel: how the groups of G2 compare with those of G1, and the user's say in it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from vncore.nominations import TRIMMED
from vncore.reporting.trim_stages import settings_behind_blocks
from vncore.spectral.results import BlockMatch, BlockMatching
from vncore.views.agreement import matched_groups
from vncore.views.matches import has_matches
from vngui.document import SETTINGS_BEHIND_BLOCKS, Document
from vngui.panels.blocks import observed
from vngui.panels.blocks.drawing import BlocksDrawing, block_fate, block_sizes, pairing_text
from vngui.panels.embedding.drawing import block_letter
from vngui.panels.parts import Switcher, paper_switch, side_by_side
from vngui.panels.result_panel import Caption, ResultPanel, sketched
from vngui.plots.figure import Figure
from vngui.state import Side
from vngui.widgets.building import STRETCH, button, column, framed, row
from vngui.widgets.fields import Choice
from vngui.widgets.tables import tidy_table
from vngui.widgets.text import plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

KEEP = 3  # the column of ticks
TITLE = "Fitted tie scores between groups (estimated block matrices)"
TECHNICAL = (
    "The estimated block matrices B̂, and the Frobenius distance between G1's and the matched part of G2's. "
    "An estimate comes from the groups' centres, so it can stray below 0 or above 1."
)


def blocks_caption(result: Result, matching: BlockMatching) -> Caption:
    meaning = (
        "Each cell scores how often two groups are tied, from about 0 (never) to about 1 (always). It is a "
        "rough fit, not a chance, and can overshoot. The frame should look like G1."
    )
    sentences = []
    if result.refinement and not result.refinement.used_trim:
        sentences.append("For information: the ranking compared ties one by one instead.")
    elif result.spectral.model is None:
        sentences.append("This match only aligned the networks; it trimmed nothing.")
    elif matching.near_ties > 1 and matching.chosen == matching.candidates[0]:
        sentences.append(f"A close call among {matching.near_ties} matches.")
    if not matching.exact:
        sentences.append("Too many groups to try every match: a better one may exist.")
    return sketched(result, Caption(meaning, " ".join(sentences), TECHNICAL))


class BlocksPanel(ResultPanel):
    purpose = (
        "After a run, this shows which groups of vertices in G2 match those of G1, and which match none."
    )
    figure_name = "block-matching"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.figure = Figure()
        self.figure.canvas.setAccessibleName("Ties between groups")
        self._offered: list[BlockMatch] = []
        self._shown_for: object = None
        self.shown = Choice([("All three", "all"), ("G1", "g1"), ("G2", "g2"), ("Difference", "difference")])
        self.shown.setAccessibleName("Matrix to show")
        self.shown.setToolTip(plain_tip("Show one matrix alone, to read its numbers."))
        self.shown.setMinimumContentsLength(8)
        self.matches = _table("Possible matches", ("Match", "Misfit", ""), 0)
        self.matches.horizontalHeader().setToolTip(
            plain_tip(
                "The best ways to pair the groups. A lower misfit is a closer likeness. Those "
                "marked Close are too alike to decide, so the groups' sizes and edge counts order those."
            )
        )
        self.blocks = _table("Groups of G2", ("Group", "Size", "Outcome", "Keep"), 2)
        self.use = button("Use this match", self._use_match, tip="Run again with the highlighted match.")
        self.automatic = button("Automatic", self._back_to_automatic, "link", "Drop your choices of groups.")

        self.paper = paper_switch(
            document, "How the published method pairs groups, before any vertex is matched."
        )

        matches = framed(column(self.matches, row(self.use, STRETCH), spacing=4))
        self._side = side = framed(column(matches, self.blocks))
        side.setMinimumWidth(self.fontMetrics().horizontalAdvance("Group Vertices Kept by you Keep") + 70)
        self.switcher = Switcher(
            {"Matrices": self.figure, "Matches": matches, "Groups": self.blocks}, holder=side
        )
        body = side_by_side(self.figure, side, 0.33)
        top = row(self.switcher, self.shown, STRETCH, self.automatic, self.paper, self.export, spacing=4)
        self.set_contents(column(top, body, self.caption, self.banner, spacing=4, grow=body))

        self.shown.activated.connect(self._draw)
        self.paper.toggled.connect(self._schedule)
        self.matches.itemSelectionChanged.connect(self._draw)
        self.matches.doubleClicked.connect(self._use_match)
        # Wherever the keyboard enters a row, Space must reach its tick.
        self.blocks.currentCellChanged.connect(lambda at, *_: self.blocks.setCurrentCell(at, KEEP))
        self.blocks.itemChanged.connect(self._keep_toggled)
        self.blocks.itemSelectionChanged.connect(self._block_chosen)

    def has_contents(self) -> bool:
        return self._observing() or (self.result is not None and self.result.spectral.matching is not None)

    def _observing(self) -> bool:
        """Whether the densities under the final matches are on show, rather than the paper's estimates."""
        if self.result is None or not has_matches(self.result):
            return False
        return not self.paper.isChecked() or self.result.spectral.matching is None

    def preparation(self, result: Result) -> Callable[[], object] | None:
        return partial(matched_groups, result) if has_matches(result) else None

    def show_result(self, result: Result) -> None:
        self._shown_for = None
        if result.spectral.matching is None:
            self.figure.set_drawing(None)

    def show_settings(self, result: Result) -> None:
        settings, matching, observing = self.document.settings, result.spectral.matching, self._observing()
        self.switcher.set_active(self.compact and not observing)
        self.paper.setVisible(has_matches(result) and matching is not None)
        self.automatic.setVisible(settings.block_match is not None or bool(settings.keep_blocks))
        if observing:
            self._side.hide()
            if self._shown_for != "observed":
                self._shown_for = "observed"
                self._draw()
            return
        if matching is None:
            self._explain_absence()
            return
        state = (settings.block_match, settings.keep_blocks, self._blocks_hold())
        if state != self._shown_for:
            self._shown_for = state
            self._list_matches(matching)
            self._list_blocks(result)
            self._draw()

    def show_selection(self, selected: Mapping[Side, np.ndarray]) -> None:
        """Highlight the block that holds the selected vertices of G2, if one does."""
        if self.result is None or self.result.spectral.blocks2 is None:
            return
        blocks = np.unique(self.result.spectral.blocks2[selected[2]])
        self.blocks.blockSignals(True)
        if len(blocks) == 1 and blocks[0] >= 0:
            self.blocks.setCurrentCell(int(blocks[0]), KEEP)
        else:
            self.blocks.clearSelection()
        self.blocks.blockSignals(False)

    def _explain_absence(self) -> None:
        body = "Your known pairs aligned the two networks, and this trim does not compare groups."
        action = (
            "Trim planted groups",
            partial(self.document.edit_settings, "Trim planted groups", trim="model", rerun=True),
        )
        if self.document.running:
            self.message.say("Working on it…", self.purpose)
        elif self.document.stale:
            self.message.say(
                "The last run matched no groups", self.stale_text(), ("Run again", self.document.run)
            )
        else:
            self.message.say("This run matched no groups", body, action)

    def _blocks_hold(self) -> bool:
        """Whether a rerun would find the same blocks, so that choices among them make sense."""
        assert self.result is not None
        now, then = self.document.settings, self.result.settings
        return any(
            all(getattr(now, name) == getattr(each, name) for name in SETTINGS_BEHIND_BLOCKS)
            for each in (then, replace(then, **settings_behind_blocks(self.result)))
        )

    def _keep(self) -> tuple[int, ...]:
        assert self.result is not None
        return (self.document if self._blocks_hold() else self.result).settings.keep_blocks

    def _list_matches(self, matching: BlockMatching) -> None:
        self._offered = list(matching.candidates)
        if matching.chosen.blocks not in [match.blocks for match in self._offered]:
            self._offered.append(matching.chosen)
        in_use = [match.blocks for match in self._offered].index(matching.chosen.blocks)
        notes = ["Close" if index < matching.near_ties else "" for index in range(len(self._offered))]
        notes[0], notes[in_use] = "Best fit", "Chosen"
        rows = [
            (_brief(match.blocks, self._offered[0].blocks), f"{match.cost:#.3g}", note)
            for match, note in zip(self._offered, notes, strict=True)
        ]
        self.matches.blockSignals(True)
        _fill(self.matches, rows)
        for place, match in enumerate(self._offered):
            if item := self.matches.item(place, 0):
                item.setToolTip(pairing_text(match.blocks))
        self.matches.selectRow(in_use)
        self.matches.blockSignals(False)

    def _list_blocks(self, result: Result) -> None:
        assert result.spectral.matching is not None
        pairing, sizes = result.spectral.matching.chosen.blocks, block_sizes(result)[1]
        fates = [block_fate(result, block, pairing, self._keep()) for block in range(len(sizes))]
        trimmed, rows = block_sizes(result, result.status == TRIMMED)[1], []
        for block, (size, gone) in enumerate(zip(sizes, trimmed, strict=True)):
            outcome = f"Matches {block_letter(pairing.index(block))}" if block in pairing else fates[block]
            # Later stages and the user have the last word on each vertex.
            if fates[block] in ("Trimmed", "Flagged") and gone < size:
                outcome += f"; {size - gone:,} kept"
            elif fates[block] not in ("Trimmed", "Flagged") and gone:
                outcome += f"; {gone:,} trimmed"
            pending = (block in self._keep()) != (block in result.settings.keep_blocks)
            rows.append((str(block + 1), f"{size:,}", "Run again to apply" if pending else outcome, ""))
        self.blocks.blockSignals(True)
        _fill(self.blocks, rows)
        for block, fate in enumerate(fates):
            item = self.blocks.item(block, KEEP)
            assert item is not None
            free = fate not in ("Matched", "Unmatched") and self._blocks_hold()
            flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
            item.setFlags(flags | Qt.ItemFlag.ItemIsUserCheckable if free else flags)
            state = Qt.CheckState.Checked if fate == "Kept by you" else Qt.CheckState.Unchecked
            item.setData(Qt.ItemDataRole.CheckStateRole, state if free else None)
            item.setToolTip(plain_tip("Tick to keep this group although it matches nothing.") if free else "")
        self.blocks.blockSignals(False)

    def _highlighted(self) -> tuple[int, ...]:
        return self._offered[max(self.matches.currentRow(), 0)].blocks

    def _draw(self) -> None:
        self.figure.title = observed.TITLE if self._observing() else TITLE
        if self.result is not None and self._observing():
            self.set_caption(observed.observed_caption(self.result))
            self.figure.set_drawing(observed.ObservedDrawing(self.result, self.shown.value(), self.select))
            return
        if self.result is None or (matching := self.result.spectral.matching) is None:
            return
        pairing = self._highlighted()
        trying = pairing != matching.chosen.blocks
        self.use.setEnabled(trying and self._blocks_hold())
        preview = f"Preview of match {pairing_text(pairing)}, which this run did not use."
        self.set_caption(Caption("", preview, TECHNICAL) if trying else blocks_caption(self.result, matching))
        self.figure.set_drawing(
            BlocksDrawing(
                self.result, matching, pairing, self._keep(), self.shown.value(), self._select_blocks
            )
        )

    def _override(self, text: str, **changes: Any) -> None:
        assert self.result is not None
        self.document.edit_settings(text, **settings_behind_blocks(self.result), **changes)

    def _use_match(self) -> None:
        if self.use.isEnabled():
            self._override("Pick group match", block_match=self._highlighted(), rerun=True)

    def _back_to_automatic(self) -> None:
        self.document.edit_settings(
            "Match groups automatically", block_match=None, keep_blocks=(), rerun=True
        )

    def _keep_toggled(self, item: QTableWidgetItem) -> None:
        keep = set(self.document.settings.keep_blocks) ^ {item.row()}
        text = "Keep group" if item.row() in keep else "Stop keeping group"
        self._override(text, keep_blocks=keep)

    def _block_chosen(self) -> None:
        if self.blocks.selectedItems():
            self._select_blocks((), [self.blocks.selectedItems()[0].row()])

    def _select_blocks(self, blocks1: Sequence[int], blocks2: Sequence[int]) -> None:
        if self.result is not None and (run := self.result.spectral).blocks2 is not None:
            first, second = np.isin(run.clustering1.labels, blocks1), np.isin(run.blocks2, blocks2)
            self.select({1: np.flatnonzero(first), 2: np.flatnonzero(second)})


def _brief(blocks: Sequence[int], first: Sequence[int]) -> str:
    """A long pairing as its differences from the first one listed."""
    changed = [
        pair
        for pair, mine, other in zip(pairing_text(blocks).split(), blocks, first, strict=True)
        if mine != other
    ]
    return f"Same, but {'  '.join(changed)}" if len(blocks) > 4 and changed else pairing_text(blocks)


def _table(name: str, headings: Sequence[str], widest: int) -> QTableWidget:
    table = QTableWidget(0, len(headings))
    tidy_table(table, name)
    table.setHorizontalHeaderLabels(list(headings))
    table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.horizontalHeader().setSectionResizeMode(widest, QHeaderView.ResizeMode.Stretch)
    return table


def _fill(table: QTableWidget, rows: Sequence[Sequence[str]]) -> None:
    """Items are reused, so that the keyboard's place in the table survives an edit."""
    table.setRowCount(len(rows))
    for index, cells in enumerate(rows):
        for place, text in enumerate(cells):
            if (item := table.item(index, place)) is None:
                table.setItem(index, place, item := QTableWidgetItem())
            item.setText(text)
            item.setToolTip(plain_tip(text) if len(text) > 9 else "")
