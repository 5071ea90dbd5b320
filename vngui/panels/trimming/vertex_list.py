"""The searchable list of G2's vertices in the trimming preview. Cells are worded only when on screen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import (
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QWidget

from vncore.nominations import READMITTED, TRIMMED
from vncore.reporting.kinds import ALTERED, AS_EXPECTED, KINDS, sought_a_group, vertex_kinds
from vncore.reporting.trim_stages import TrimStage
from vncore.wording import natural_key
from vngui import theme
from vngui.panels.trimming.drawing import group_members, shows_kinds, stage_labels, why
from vngui.panels.vertex_words import kind_words, outcome_words
from vngui.widgets.building import column, row, search_box
from vngui.widgets.fields import Choice
from vngui.widgets.text import plain_tip
from vngui.widgets.vertex_rows import VertexRows, VertexTable

if TYPE_CHECKING:
    from vncore.result import Result

HEADINGS = ("Vertex", "Outcome", "Why")
NAME, OUTCOME, WHY = range(3)
MOST_SORTED_UNASKED = 20_000


class TrimModel(VertexRows):
    def __init__(self) -> None:
        super().__init__(HEADINGS)
        self.result: Result | None = None
        self.pending: Callable[[int], tuple[str, str] | None] = lambda vertex: None

    def cell(self, vertex: int, column: int, role: int) -> Any:
        if self.result is None:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self._cells(self.result, vertex)[column]
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip("\n".join(self._cells(self.result, vertex)).strip())
        if role == Qt.ItemDataRole.ForegroundRole and column == OUTCOME:
            return QColor(self._ink(self.result, vertex))
        return None

    def _ink(self, result: Result, vertex: int) -> str:
        look = theme.colours()
        if self.pending(vertex) or vertex_kinds(result)[vertex] == ALTERED:
            return look.warning
        gone = look.muted if sought_a_group(result) else look.danger
        return {TRIMMED: gone, READMITTED: look.good}.get(int(result.status[vertex]), look.text)

    def _cells(self, result: Result, vertex: int) -> tuple[str, str, str]:
        outcome = self.pending(vertex) or (outcome_words(result, vertex), why(result, vertex))
        return result.g2.names[vertex], *outcome


def _scopes(result: Result, stage: TrimStage) -> dict[str, tuple[str, np.ndarray]]:
    """The sets of vertices on offer, each with its caption. The first is listed unasked."""
    _, removed, restored = stage_labels(result, stage)
    scopes = {"removed": (removed, stage.removed), "restored": (restored, stage.restored)}
    if shows_kinds(result, stage):
        kinds, words = vertex_kinds(result), kind_words(result)
        if sought_a_group(result):
            scopes = {"notable": ("In the group", group_members(result)), **scopes}
        elif (kinds == ALTERED).any() and stage.removed.any():
            scopes = {"notable": ("Altered or trimmed", stage.removed | (kinds == ALTERED)), **scopes}
        scopes |= {KINDS[kind]: (words[kind], kinds == kind) for kind in (ALTERED, AS_EXPECTED)}
    return {key: scope for key, scope in scopes.items() if scope[1].any()} or {"removed": scopes["removed"]}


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
        self._outdated = False
        self._scopes: dict[str, tuple[str, np.ndarray]] = {}
        self.model = TrimModel()
        self.search = search_box("Search all of G2", "Search all of G2 by name")
        self.scope = Choice()
        self.scope.setAccessibleName("Vertices to list")
        self.scope.setMinimumContentsLength(14)
        self.table = VertexTable(self.model, "Vertices of G2")
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(WHY, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(OUTCOME, self.fontMetrics().horizontalAdvance("Outside the group") + 14)
        header.setSortIndicator(WHY, Qt.SortOrder.AscendingOrder)
        self.setLayout(
            column(row(self.search, self.scope, spacing=4, grow=self.search), self.table, spacing=4)
        )

        self.search.textChanged.connect(self._list)
        self.scope.activated.connect(self._list)
        header.sortIndicatorChanged.connect(self._list)
        self.table.chosen.connect(self._rows_chosen)

    def show_stage(self, result: Result, stage: TrimStage) -> None:
        if self._result is None or result.g2.names is not self._result.g2.names:
            self._folded, self._name_order = [], None
            longest = max(map(self.fontMetrics().horizontalAdvance, ("Vertex", *result.g2.names[:100])))
            self.table.setColumnWidth(NAME, min(longest + 26, 130))
        same_stage = self._stage is not None and self._stage.name == stage.name
        self._result, self._stage = result, stage
        self._scopes = _scopes(result, stage)
        options = [(caption, key) for key, (caption, _) in self._scopes.items()]
        self.scope.offer([*options, ("Selected", "selected"), ("All of G2", "all")], keep=same_stage)
        self._list()

    def show_selection(self, vertices: np.ndarray) -> None:
        ours = np.array_equal(vertices, self._selected)
        self._selected = vertices
        if ours:
            return
        if self.scope.value() == "selected" or self._outdated:
            self._list()
        else:
            self.table.follow(self._selected)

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
            vertices = np.flatnonzero(self._scopes[self.scope.value()][1])
        self.scope.setEnabled(not text)
        self.table.nothing.setText(
            "No vertex of G2 has that in its name." if text else "No vertices to list here."
        )
        self.model.result = self._result
        self.model.show_rows(self._sorted(self._result, vertices))
        self.table.follow(self._selected)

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
            vertices = vertices[np.lexsort((result.status[vertices], vertex_kinds(result)[vertices]))]
        elif header.sortIndicatorSection() == WHY:
            unaltered = vertex_kinds(result)[vertices] != ALTERED
            blocks = run.removed_by if run.blocks2 is None else run.blocks2
            vertices = vertices[np.lexsort((blocks[vertices], -run.removed_by[vertices], unaltered))]
        return vertices[::-1] if header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder else vertices

    def _rows_chosen(self, vertices: np.ndarray) -> None:
        self._selected = vertices
        self.chosen.emit(vertices)
