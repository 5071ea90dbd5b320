"""Choosing the vertices of interest: by search, paste, file or selection."""

from __future__ import annotations

from PySide6.QtCore import QModelIndex, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QLineEdit, QListView, QSizePolicy

from vngui import theme
from vngui.document import Document
from vngui.files.side_importing import SideImporter
from vngui.shell.actions import Actions
from vngui.widgets.building import STRETCH, button, column, icon, row
from vngui.widgets.names import NameField
from vngui.widgets.tables import selected_ranges
from vngui.widgets.text import plain_label


class NameSearch(NameField):
    """Empties itself for the next name, and takes a pasted column whole."""

    submitted = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(lambda: document.g1.names if document.g1 else ())
        self.setPlaceholderText("Type or paste names")
        self.setAccessibleName("Add a vertex of interest")
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.entered.connect(self._submit)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and "\n" in QGuiApplication.clipboard().text():
            self.enter(QGuiApplication.clipboard().text())
        else:
            super().keyPressEvent(event)

    def _submit(self, text: str) -> None:
        self.clear()
        if text.strip():
            self.submitted.emit(text)


class InterestPicker(QFrame):
    def __init__(self, document: Document, actions: Actions, importer: SideImporter) -> None:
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
