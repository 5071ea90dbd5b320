"""The analyst's decisions, with their times and notes. Rejected nominees can be found again only here."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QTableView, QWidget

from vncore.notes import DecisionNote
from vncore.settings import Pair
from vngui.document import Document
from vngui.state import State
from vngui.widgets.building import STRETCH, button, column, row
from vngui.widgets.tables import ROOT, Index, selected_ranges, tidy_table
from vngui.widgets.text import local_time, plain_tip

Role = Qt.ItemDataRole
HEADINGS = ("Decision", "When", "Note")
NOTE = HEADINGS.index("Note")


def decision_log(state: State) -> list[tuple[str, DecisionNote]]:
    """Each decision in words, the oldest first. Known pairs from a file are inputs, and are left out."""
    notes = {note.pair: note for note in state.notes}
    settings = state.settings
    words = {(a, b): f"✓ {a} is {b} (known)" for a, b in settings.seeds if (a, b) in notes}
    words |= {(a, b): f"✓ {a} is {b}" for a, b in settings.confirmed}
    words |= {(a, b): f"✕ {a} is not {b}" for a, b in settings.rejected}
    log = [(text, notes.get(pair) or DecisionNote(*pair)) for pair, text in words.items()]
    return sorted(log, key=lambda entry: entry[1].time)


class _Log(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.entries: list[tuple[str, DecisionNote]] = []

    def refresh(self) -> None:
        entries = decision_log(self._document.state)
        if [text for text, _ in entries] == [text for text, _ in self.entries]:
            self.entries = entries  # Only notes changed, and a reset would lose the selection.
            self.dataChanged.emit(self.index(0, 0), self.index(len(entries) - 1, NOTE))
        else:
            self.beginResetModel()
            self.entries = entries
            self.endResetModel()

    def pair(self, place: int) -> Pair:
        return self.entries[place][1].pair

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            HEADINGS[section]
            if (orientation, role) == (Qt.Orientation.Horizontal, Role.DisplayRole)
            else None
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        words, note = self.entries[index.row()]
        text = (words, local_time(note.time), note.text)[index.column()]
        return (
            text
            if role in (Role.DisplayRole, Role.EditRole)
            else plain_tip(text)
            if role == Role.ToolTipRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() == NOTE else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self._document.set_note(self.pair(index.row()), str(value))
        return True


class Decisions(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.log = _Log(document)
        self.table = QTableView()
        self.table.setModel(self.log)
        tidy_table(self.table, "Your decisions")
        self.table.setEditTriggers(
            QTableView.EditTrigger.DoubleClicked | QTableView.EditTrigger.EditKeyPressed
        )
        self.table.horizontalHeader().setStretchLastSection(True)
        self.write = button(
            "Write a note", self._write, tip="Say why you decided so. Exports carry the note."
        )
        self.withdraw = button("Withdraw", self._withdraw, tip="Forget the selected decisions, and re-rank.")
        buttons = row(self.write, self.withdraw, STRETCH)
        self.setLayout(column(self.table, buttons, margin=10))
        self.table.selectionModel().selectionChanged.connect(self._enable_buttons)
        self.log.modelReset.connect(self._fit_columns)
        for signal in (document.settings_changed, document.notes_changed):
            signal.connect(self.log.refresh)
        self.log.refresh()
        self._enable_buttons()

    def _selected(self) -> list[int]:
        return [place for span in selected_ranges(self.table) for place in span]

    def _enable_buttons(self) -> None:
        self.write.setEnabled(len(self._selected()) == 1)
        self.withdraw.setEnabled(bool(self._selected()))

    def _fit_columns(self) -> None:
        for place in range(NOTE):
            self.table.setColumnWidth(place, min(self.table.sizeHintForColumn(place) + 8, 190))
        self._enable_buttons()

    def _write(self) -> None:
        self.table.edit(self.log.index(self._selected()[0], NOTE))

    def _withdraw(self) -> None:
        self._document.withdraw([self.log.pair(place) for place in self._selected()])
