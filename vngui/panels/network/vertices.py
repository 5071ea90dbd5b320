"""The table of one graph's vertices, and under it who the selected one is in the other graph."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from vncore.reporting.matches import LEAST_CHANCE, LIKELY_ABOVE
from vncore.views.matches import who_is
from vngui.document import Document
from vngui.panels.network.scene import Scene, other_side
from vngui.panels.vertex_words import kind_words
from vngui.state import Side
from vngui.widgets.building import button, column, row
from vngui.widgets.tables import Index
from vngui.widgets.text import counted, percentage, plain_label, plain_tip
from vngui.widgets.vertex_rows import VertexRows, VertexTable

NAME, NEIGHBOURS = range(2)
MOST_LOOKED_UP = 3
WIDEST_COLUMN = 150  # pixels, until the user drags it


@dataclass(frozen=True)
class _Column:
    heading: str
    text: Callable[[int], str]
    keys: Callable[[], np.ndarray]  # to sort by


def _columns(scene: Scene, side: Side) -> list[_Column]:
    graph, directory = scene.graphs[side], scene.directories[side]
    columns = [
        _Column("Vertex", graph.names.__getitem__, lambda: directory.name_ranks),
        _Column("Ties", lambda vertex: f"{graph.degrees[vertex]:,}", lambda: graph.degrees),
    ]
    if scene.best:
        best, ranks = scene.best[side], scene.directories[other_side(side)].name_ranks
        by_name = np.where(best.others >= 0, ranks[best.others], len(ranks))
        columns += [
            _Column("Best match", lambda vertex: scene.best_match(side, vertex)[0], lambda: by_name),
            _Column("Confidence", lambda vertex: scene.best_match(side, vertex)[1], lambda: best.confidence),
        ]
    if side == 2 and scene.result is not None and (kinds := scene.kinds) is not None:
        words = kind_words(scene.result)
        columns.append(_Column("Kind", lambda vertex: words[kinds[vertex]], lambda: kinds))
    return columns + [
        _Column(title, values.__getitem__, cache(partial(directory.value_ranks, title)))
        for title, values in graph.attributes.items()
    ]


def identity_text(scene: Scene, side: Side, vertex: int) -> tuple[str, str | None]:
    """Who a vertex is in the other graph, in a sentence, and the likeliest name there."""
    result, name = scene.result, scene.graphs[side].names[vertex]
    if result is None:
        return f"Find counterparts to learn who {name} is in G{other_side(side)}.", None
    if side == 2:
        found = [(result.g1.names[other], chance) for other, chance in who_is(result, vertex, MOST_LOOKED_UP)]
    else:
        nominees = result.nominations([name], top=MOST_LOOKED_UP)
        found = [(each.candidate, each.confidence) for each in nominees]
    if result.refinement is None and found:
        return f"Nearest to {name}, with no check of the ties: {', '.join(n for n, _ in found)}.", found[0][0]
    listed = [(other, chance) for other, chance in found if chance and chance >= LEAST_CHANCE]
    guesses = [f"{other} ({percentage(chance)})" for other, chance in listed]
    if listed and listed[0][1] == 1:
        return f"{name} is {listed[0][0]} in G{other_side(side)}, as you said.", listed[0][0]
    if listed and listed[0][1] > LIKELY_ABOVE:
        others = f" Also possible: {', '.join(guesses[1:])}." * (len(guesses) > 1)
        return f"{name} is most likely {guesses[0]} in G{other_side(side)}.{others}", listed[0][0]
    text = f"No vertex of G{other_side(side)} stands out as {name}."
    return (f"{text} Guesses: {', '.join(guesses)}.", listed[0][0]) if listed else (text, None)


class _Rows(VertexRows):
    """In G1, a tick beside a name makes it a vertex of interest."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.columns: list[_Column] = []
        self.ticked: set[str] | None = None

    def cell(self, vertex: int, column: int, role: int) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.columns[column].text(vertex)
        if role == Qt.ItemDataRole.ToolTipRole:
            hint = "\nTick it to look for it in G2." * self._has_tick(column)
            return plain_tip(self.columns[column].text(vertex) + hint)
        if role == Qt.ItemDataRole.CheckStateRole and self.ticked is not None and column == NAME:
            ticked = self.columns[NAME].text(vertex) in self.ticked
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = super().flags(index)
        return usual | Qt.ItemFlag.ItemIsUserCheckable if self._has_tick(index.column()) else usual

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        name, queries = index.data(), self._document.queries
        if Qt.CheckState(value) == Qt.CheckState.Checked:
            self._document.add_queries([name])
        else:
            self._document.set_queries(
                (each for each in queries if each != name), "Remove vertex of interest"
            )
        return True

    def _has_tick(self, column: int) -> bool:
        return self.ticked is not None and column == NAME


class VertexList(QWidget):
    pair_wanted = Signal(object)  # a Pair
    width_wanted = Signal(int)  # in pixels, for new columns to show whole

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: tuple[Scene, Side] | None = None
        self._filter = ""
        self._selected = np.empty(0, dtype=np.intp)
        self._pair: tuple[str, str] | None = None
        self.rows = _Rows(document)
        self.table = VertexTable(self.rows, "Vertices")
        self.table.nothing.setText("No vertex has that in its name or attributes.")
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setSortIndicator(NEIGHBOURS, Qt.SortOrder.DescendingOrder)
        self.answer = plain_label(wrap=True)
        self.show_pair = button("Show the pair", self._want_pair, "link")
        self.add = button("", document.add_selection_to_queries, "link", "Make them vertices of interest.")
        foot = row(self.answer, self.add, self.show_pair, grow=self.answer, spacing=2)
        self.setLayout(column(self.table, foot, spacing=2, grow=self.table))
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._list)
        self.table.chosen.connect(self._note_choice)
        self.table.doubleClicked.connect(self._want_pair)
        document.queries_changed.connect(self._show_ticks)

    def show_graph(self, scene: Scene, side: Side) -> None:
        before, self._shown = [each.heading for each in self.rows.columns], (scene, side)
        self.rows.columns, self._selected = _columns(scene, side), self._selected[:0]
        self._show_ticks()
        self._list()
        if before != self.rows.headings:
            self._fit_columns()

    def forget(self) -> None:
        self._shown, self.rows.columns = None, []
        self.rows.show_rows(np.empty(0, dtype=np.intp), [])

    def filter(self, text: str) -> None:
        self._filter = text
        self._list()

    def show_selection(self, vertices: np.ndarray) -> None:
        if not np.array_equal(vertices, self._selected):
            self._selected = vertices
            self.table.follow(vertices)
        self._explain()

    def _note_choice(self, vertices: np.ndarray) -> None:
        self._selected = vertices

    def _show_ticks(self) -> None:
        self.rows.ticked = set(self._document.queries) if self._shown and self._shown[1] == 1 else None
        self.table.viewport().update()

    def _list(self) -> None:
        if self._shown is None:
            return
        (scene, side), header, columns = self._shown, self.table.horizontalHeader(), self.rows.columns
        directory, section = scene.directories[side], header.sortIndicatorSection()
        vertices = directory.find(self._filter)
        keys = columns[section if section < len(columns) else NEIGHBOURS].keys()[vertices]
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        order = np.lexsort((directory.name_ranks[vertices], -keys if descending else keys))
        self.rows.show_rows(vertices[order], [each.heading for each in columns])
        self.table.follow(self._selected)
        self._explain()

    def _fit_columns(self) -> None:
        measure, sample = self.fontMetrics().horizontalAdvance, self.rows.vertices[:40].tolist()
        total = self.table.verticalScrollBar().sizeHint().width() + 2 * self.table.frameWidth()
        for place, each in enumerate(self.rows.columns):
            widest = max((measure(each.text(vertex)) for vertex in sample), default=0) + 24 * (place == NAME)
            width = min(max(widest + 14, measure(each.heading) + 24), WIDEST_COLUMN)
            self.table.setColumnWidth(place, width)
            total += width
        self.width_wanted.emit(total)

    def _explain(self) -> None:
        if self._shown is None:
            return
        (scene, side), count = self._shown, len(self._selected)
        text, self._pair = counted(len(self.rows.vertices), "vertex", "vertices"), None
        if count == 1:
            name = scene.graphs[side].names[self._selected[0]]
            text, other = identity_text(scene, side, int(self._selected[0]))
            if other is not None:
                self._pair = (name, other) if side == 1 else (other, name)
        elif count:
            text = f"{count:,} selected"
        self.answer.setText(text)
        self.show_pair.setVisible(self._pair is not None)
        new = self._document.selection.count_outside(self._document.queries) if side == 1 and count > 1 else 0
        self.add.setText(f"Add {new:,} to vertices of interest")
        self.add.setVisible(new > 0)

    def _want_pair(self) -> None:
        if self._pair is not None:
            self.pair_wanted.emit(self._pair)
