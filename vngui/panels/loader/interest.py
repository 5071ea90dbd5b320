"""Choosing the vertices of interest: by search, paste, file or selection."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QCompleter, QFrame, QLineEdit, QListView, QSizePolicy

from vngui import theme
from vngui.document import Document
from vngui.files.importing import Importer
from vngui.shell.actions import Actions
from vngui.widgets.building import STRETCH, button, column, icon, row
from vngui.widgets.tables import selected_ranges
from vngui.widgets.text import plain_label

MOST_SUGGESTIONS = 50


class NameSearch(QLineEdit):
    """Suggests names as the user types, and takes a pasted column whole."""

    submitted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Type or paste names", maxLength=10_000_000)
        self._document = document
        self.setAccessibleName("Add a vertex of interest")
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self._suggestions = QStringListModel(self)
        self.suggester = QCompleter(self._suggestions, self)
        self.suggester.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggester.setWrapAround(False)  # Down from the last name would choose none.
        self.suggester.setWidget(self)
        self.suggester.activated[str].connect(self._submit)  # type: ignore[index]
        self.textEdited.connect(self._suggest)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.suggester.popup()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            suggested = popup.currentIndex().data() if popup and popup.isVisible() else None
            self._submit(suggested or self.text())
        elif event.matches(QKeySequence.StandardKey.Paste) and "\n" in QGuiApplication.clipboard().text():
            self._submit(QGuiApplication.clipboard().text())
        else:
            super().keyPressEvent(event)

    def _suggest(self, text: str) -> None:
        wanted, g1, popup = text.strip().casefold(), self._document.g1, self.suggester.popup()
        found = [name for name in g1.names if wanted in name.casefold()] if g1 and wanted else []
        found.sort(key=len)
        best = sorted(found[:MOST_SUGGESTIONS], key=lambda name: (name != text, len(name), name))
        self._suggestions.setStringList(best)
        if popup and best:
            self.suggester.complete()
            popup.setCurrentIndex(self.suggester.completionModel().index(0, 0))
        elif popup:
            popup.hide()

    def _submit(self, text: str) -> None:
        if popup := self.suggester.popup():
            popup.hide()
        self.clear()
        if text.strip():
            self.submitted.emit(text)


class InterestPicker(QFrame):
    def __init__(self, document: Document, actions: Actions, importer: Importer) -> None:
        super().__init__()
        self._document = document
        theme.set_role(self, "card")
        self.search = NameSearch(document)
        self.search.submitted.connect(importer.type_queries)
        self._names = QStringListModel(self)
        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Vertices of interest")
        self.list.setModel(self._names)
        self.list.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setLayoutMode(QListView.LayoutMode.Batched)
        self.list.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.list.setMinimumHeight(56)
        self._heading = plain_label(role="heading")
        self._empty = plain_label("None chosen, so every vertex of G1 is listed.", "muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.from_file = button("From file…", importer.choose_queries, "link")
        self.remove = button("", self._remove, "link")
        self.add_selected = actions.button("add_selection", "Add selected", "link")
        layout = column(self._heading, self.search, margin=10)
        layout.addWidget(self.list, 1)
        layout.addWidget(self._empty, 1)
        layout.addLayout(row(self.from_file, self.add_selected, STRETCH, self.remove, spacing=0))
        self.setLayout(layout)
        for key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            QShortcut(key, self.list, self._remove_selected, context=Qt.ShortcutContext.WidgetShortcut)
        self.list.clicked.connect(self._select)
        self.list.activated.connect(self._select)
        self.list.selectionModel().selectionChanged.connect(self._name_remove_button)
        document.queries_changed.connect(self._refresh)
        document.graphs_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        queries, grew = self._document.queries, len(self._document.queries) > self._names.rowCount() > 0
        self.setEnabled(self._document.g1 is not None)
        self._heading.setText("Vertices of interest" + (f" ({len(queries):,})" if queries else ""))
        self._names.setStringList(list(queries))
        self.list.setVisible(bool(queries))
        self.remove.setVisible(bool(queries))
        self._empty.setVisible(not queries)
        self._name_remove_button()
        if grew:
            QTimer.singleShot(0, self.list, self.list.scrollToBottom)

    def _selected(self) -> list[str]:
        queries = self._document.queries
        return [queries[place] for span in selected_ranges(self.list) for place in span]

    def _select(self, index: QModelIndex) -> None:
        names = self._selected()
        if len(names) == 1:
            self._document.select_with_nominee(names[0])
        else:
            self._document.select(names)

    def _name_remove_button(self) -> None:
        self.remove.setText("Remove" if self.list.selectionModel().hasSelection() else "Clear")

    def _remove(self) -> None:
        if self._selected():
            self._remove_selected()
        else:
            self._document.set_queries((), "Clear vertices of interest")

    def _remove_selected(self) -> None:
        gone = set(self._selected())
        kept = [name for name in self._document.queries if name not in gone]
        self._document.set_queries(kept, "Remove vertices of interest")
