"""Typing one known pair."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from vngui.document import Document
from vngui.state import SIDES, Side
from vngui.widgets.building import STRETCH, button, clear, column, form, framed, row
from vngui.widgets.names import NameField
from vngui.widgets.text import plain_caption, plain_label, shortened

ADVICE = "Give two names that you are sure belong together. Well-connected vertices help the most."


class KnownPairDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Add a known pair")
        self._document = document
        self.names = {side: NameField(partial(self._all_names, side)) for side in SIDES}
        self.note = QLineEdit(placeholderText="Optional: how you know")
        self.remark = plain_label(role="warning", wrap=True)
        self._spellings = row(spacing=2)
        add = button("Add", self._add, "primary")
        add.setDefault(True)
        fields = form(
            ("In G1", self.names[1], "Its name in the trusted network."),
            ("In G2", self.names[2], "Its name in the network to search."),
            ("Note", self.note, "Kept with the pair, and written to the exports."),
        )
        buttons = row(STRETCH, button("Cancel", self.reject), add)
        parts = (
            plain_label(ADVICE, "muted", wrap=True),
            fields,
            self.remark,
            framed(row(self._spellings, STRETCH)),
        )
        self.setLayout(column(*parts, STRETCH, buttons, margin=16, spacing=8))
        self.resize(440, 270)
        self.names[1].entered.connect(lambda: self.names[2].setFocus())
        self.names[2].entered.connect(lambda: self.note.setFocus())
        for field in self.names.values():
            field.textChanged.connect(self._warn_of_replacement)
        self._warn_of_replacement()

    def _all_names(self, side: Side) -> tuple[str, ...]:
        graph = self._document.graph(side)
        return graph.names if graph else ()

    def _typed(self, side: Side) -> str:
        graph, text = self._document.graph(side), self.names[side].text()
        return text if graph and text in graph.index else text.strip()

    def _say(self, text: str) -> None:
        clear(self._spellings)
        self.remark.setText(text)
        self.remark.setVisible(bool(text))

    def _warn_of_replacement(self) -> None:
        settings, first, second = self._document.settings, self._typed(1), self._typed(2)
        rivals = [
            f"{a} is {b}" for a, b in settings.seeds + settings.confirmed if (a == first) != (b == second)
        ]
        self._say(f"This replaces what you said before: {' and '.join(rivals)}." if rivals else "")

    def _add(self) -> None:
        for side in SIDES:
            graph, name = self._document.graph(side), self._typed(side)
            if graph is not None and name not in graph.index:
                near = graph.near_names(name) if name else []
                problem = f"G{side} has no vertex named “{name}”." if name else f"Type its name in G{side}."
                self._say(problem + " Did you mean:" * bool(near))
                for each in near:
                    use = partial(self.names[side].enter, each)
                    self._spellings.addWidget(button(plain_caption(shortened(each)), use, "link"))
                self.names[side].setFocus()
                return
        self._document.add_known_pair((self._typed(1), self._typed(2)), self.note.text().strip())
        self.accept()
