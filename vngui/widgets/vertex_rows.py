"""A table with a vertex on each row, which stays quick however many there are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from vngui import theme
from vngui.widgets.building import column
from vngui.widgets.tables import ROOT, Index, selected_ranges, tidy_table
from vngui.widgets.text import plain_label

MOST_SELECTED_ROWS = 300  # Qt takes too long over more scattered rows; they are tinted instead.


class VertexRows(QAbstractTableModel):
    """Subclasses fill in `cell`, which is asked only about what is on screen."""

    def __init__(self, headings: Sequence[str] = ()) -> None:
        super().__init__()
        self.headings = headings
        self.vertices = np.empty(0, dtype=np.intp)
        self.tinted = np.empty(0, dtype=bool)

    def cell(self, vertex: int, column: int, role: int) -> Any:
        raise NotImplementedError

    def show_rows(self, vertices: np.ndarray, headings: Sequence[str] | None = None) -> None:
        self.beginResetModel()
        self.vertices, self.tinted = vertices, np.zeros(len(vertices), dtype=bool)
        self.headings = self.headings if headings is None else headings
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.vertices)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if wanted else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.BackgroundRole:
            return QColor(theme.colours().accent_soft) if self.tinted[index.row()] else None
        return self.cell(int(self.vertices[index.row()]), index.column(), role)


class VertexTable(QTableView):
    chosen = Signal(object)  # the vertices that the user selected

    def __init__(self, rows: VertexRows, name: str) -> None:
        super().__init__()
        self.rows = rows
        self._following = False
        self.setModel(rows)
        tidy_table(self, name)
        header = self.horizontalHeader()
        # With the table's selection model, each repaint of the header asks about every selected row.
        header.setSelectionModel(QItemSelectionModel(rows, self))
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        self.nothing = plain_label(role="muted", wrap=True)
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.viewport().setLayout(column(self.nothing, margin=8))
        rows.modelReset.connect(self._show_emptiness)
        self.selectionModel().selectionChanged.connect(self._rows_chosen)

    def follow(self, selected: np.ndarray) -> None:
        """Mark the rows of vertices that were selected elsewhere."""
        listed = np.isin(self.rows.vertices, selected)
        places, selection = np.flatnonzero(listed).tolist(), QItemSelection()
        self.rows.tinted = listed & (len(places) > MOST_SELECTED_ROWS)
        for place in places if len(places) <= MOST_SELECTED_ROWS else ():
            selection.select(self.rows.index(place, 0), self.rows.index(place, self.rows.columnCount() - 1))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if places:
            self.scrollTo(self.rows.index(places[0], 0))
        self.viewport().update()

    def _show_emptiness(self) -> None:
        self.nothing.setVisible(not len(self.rows.vertices))

    def _rows_chosen(self) -> None:
        if self._following:
            return
        chosen = np.zeros(len(self.rows.vertices), dtype=bool)
        for span in selected_ranges(self):
            chosen[span.start : span.stop] = True
        self.rows.tinted[:] = False
        self.viewport().update()
        self.chosen.emit(self.rows.vertices[chosen])
