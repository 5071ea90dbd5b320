"""The searchable list of G2's vertices in the trimming preview. Cells are worded only when on screen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from vncore.ranking.nominations import READMITTED, STATUSES, TRIMMED
from vncore.reporting.kinds import trim_reason
from vncore.reporting.summaries import TrimStage, natural_key
from vngui import theme
from vngui.panels.result_panel import STATUS_WORDS
from vngui.panels.trimming.drawing import stage_labels
from vngui.widgets.building import column, row, search_box
from vngui.widgets.fields import Choice
from vngui.widgets.tables import ROOT, Index, selected_ranges, tidy_table
from vngui.widgets.text import plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

HEADINGS = ("Vertex", "Outcome", "Why")
NAME, OUTCOME, WHY = range(3)
MOST_SORTED_UNASKED = 20_000
MOST_SELECTED_ROWS = 300  # Qt takes too long over more scattered rows; they are tinted instead.


class TrimModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.vertices = np.empty(0, dtype=np.intp)
        self.tinted = np.empty(0, dtype=bool)
        self.pending: Callable[[int], tuple[str, str] | None] = lambda vertex: None

    def show_rows(self, result: Result, vertices: np.ndarray) -> None:
        self.beginResetModel()
        self.result, self.vertices, self.tinted = result, vertices, np.zeros(len(vertices), dtype=bool)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.vertices)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return HEADINGS[section] if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        if self.result is None:
            return None
        vertex, look = int(self.vertices[index.row()]), theme.colours()
        if role == Qt.ItemDataRole.DisplayRole:
            return self._cells(self.result, vertex)[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip("\n".join(self._cells(self.result, vertex)).strip())
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == OUTCOME:
            shade = {TRIMMED: look.danger, READMITTED: look.good}.get(
                int(self.result.status[vertex]), look.text
            )
            return QColor(look.warning if self.pending(vertex) else shade)
        if role == Qt.ItemDataRole.BackgroundRole and self.tinted[index.row()]:
            return QColor(look.accent_soft)
        return None

    def _cells(self, result: Result, vertex: int) -> tuple[str, str, str]:
        outcome = self.pending(vertex) or (
            STATUS_WORDS[STATUSES[result.status[vertex]]],
            trim_reason(result, vertex),
        )
        return result.g2.names[vertex], *outcome


class TrimList(QWidget):
    """The vertices that a stage touched. A search looks through all of G2."""

    chosen = Signal(object)  # vertices of G2

    def __init__(self) -> None:
        super().__init__()
        self._result: Result | None = None
        self._stage: TrimStage | None = None
        self._selected = np.empty(0, dtype=np.intp)
        self._folded: list[str] = []
        self._name_order: np.ndarray | None = None
        self._outdated = self._following = False
        self.model = TrimModel()
        self.search = search_box("Search all of G2", "Search all of G2 by name")
        self.scope = Choice()
        self.scope.setAccessibleName("Vertices to list")
        self.scope.setMinimumContentsLength(11)
        self.table = QTableView()
        self.table.setModel(self.model)
        tidy_table(self.table, "Vertices of G2")
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(WHY, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(OUTCOME, self.fontMetrics().horizontalAdvance("Re-admitted") + 14)
        # With the table's selection model, each repaint of the header asks about every selected row.
        header.setSelectionModel(QItemSelectionModel(self.model, self))
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(WHY, Qt.SortOrder.AscendingOrder)
        self.nothing = plain_label(role="muted", wrap=True)
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.table.viewport().setLayout(column(self.nothing, margin=8))
        self.setLayout(
            column(row(self.search, self.scope, spacing=4, grow=self.search), self.table, spacing=4)
        )

        self.search.textChanged.connect(self._list)
        self.scope.activated.connect(self._list)
        header.sortIndicatorChanged.connect(self._list)
        self.table.selectionModel().selectionChanged.connect(self._rows_chosen)

    def show_stage(self, result: Result, stage: TrimStage) -> None:
        if self._result is None or result.g2.names is not self._result.g2.names:
            self._folded, self._name_order = [], None
            longest = max(map(self.fontMetrics().horizontalAdvance, ("Vertex", *result.g2.names[:100])))
            self.table.setColumnWidth(NAME, min(longest + 26, 130))
        same_stage = self._stage is not None and self._stage.name == stage.name
        self._result, self._stage, before = result, stage, self.scope.value()
        _, removed, restored = stage_labels(stage)
        options = [(removed, "removed")]
        if stage.restored.any():
            options.append((restored, "restored"))
        self.scope.set_options([*options, ("Selected", "selected"), ("All of G2", "all")])
        self.scope.set_value(before if same_stage else None)
        if self.scope.currentIndex() < 0:
            self.scope.setCurrentIndex(int(stage.restored.any() and not stage.removed.any()))
        self.scope.view().setMinimumWidth(self.scope.view().sizeHintForColumn(0) + 24)
        self._list()

    def show_selection(self, vertices: np.ndarray) -> None:
        ours = np.array_equal(vertices, self._selected)
        self._selected = vertices
        if ours:
            return
        if self.scope.value() == "selected" or self._outdated:
            self._list()
        else:
            self._follow_selection()

    def make_room_for(self, vertices: np.ndarray) -> None:
        """Turn to the selection when it gains vertices that are not listed, and back when it is empty."""
        if not len(vertices) and self.scope.value() == "selected":
            self.scope.setCurrentIndex(0)
        elif not np.isin(vertices, self.model.vertices).all():
            self.scope.set_value("selected")
        else:
            return
        self._list()

    def showEvent(self, event: object) -> None:
        if self._outdated:
            self._list()

    def _list(self) -> None:
        self._outdated = not self.isVisible()
        if self._result is None or self._stage is None or self._outdated:
            return
        names, text = self._result.g2.names, self.search.text().strip().casefold()
        if text:
            self._folded = self._folded or [name.casefold() for name in names]
            vertices = np.flatnonzero([text in name for name in self._folded])
        elif self.scope.value() == "selected":
            vertices = self._selected
        elif self.scope.value() == "all":
            vertices = np.arange(len(names))
        else:
            vertices = np.flatnonzero(getattr(self._stage, self.scope.value()))
        self.scope.setEnabled(not text)
        self.nothing.setText("No vertex of G2 has that in its name." if text else "No vertices to list here.")
        self.nothing.setVisible(not len(vertices))
        self.model.show_rows(self._result, self._sorted(self._result, vertices))
        self._follow_selection()

    def _sorted(self, result: Result, vertices: np.ndarray) -> np.ndarray:
        header, run = self.table.horizontalHeader(), result.spectral
        if header.sortIndicatorSection() == NAME or len(result.g2.names) <= MOST_SORTED_UNASKED:
            if self._name_order is None:
                names: Sequence[str] = result.g2.names
                if len(names) <= MOST_SORTED_UNASKED:  # For more, the window would stall.
                    names = [natural_key(name) for name in names]
                self._name_order = np.array(sorted(range(len(names)), key=names.__getitem__))
            vertices = self._name_order[np.isin(self._name_order, vertices)]
        if header.sortIndicatorSection() == OUTCOME:
            vertices = vertices[np.argsort(result.status[vertices], kind="stable")]
        elif header.sortIndicatorSection() == WHY:
            blocks = run.removed_by if run.blocks2 is None else run.blocks2
            vertices = vertices[np.lexsort((blocks[vertices], -run.removed_by[vertices]))]
        return vertices[::-1] if header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder else vertices

    def _follow_selection(self) -> None:
        listed = np.isin(self.model.vertices, self._selected)
        rows, selection = np.flatnonzero(listed).tolist(), QItemSelection()
        self.model.tinted = listed & (len(rows) > MOST_SELECTED_ROWS)
        for place in rows if len(rows) <= MOST_SELECTED_ROWS else ():
            selection.select(self.model.index(place, 0), self.model.index(place, WHY))
        self._following = True
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if rows:
            self.table.scrollTo(self.model.index(rows[0], 0))
        self.table.viewport().update()

    def _rows_chosen(self) -> None:
        if self._following:
            return
        chosen = np.zeros(len(self.model.vertices), dtype=bool)
        for span in selected_ranges(self.table):
            chosen[span.start : span.stop] = True
        self.model.tinted[:] = False
        self.table.viewport().update()
        self._selected = self.model.vertices[chosen]
        self.chosen.emit(self._selected)
