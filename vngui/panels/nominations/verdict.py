"""How far to trust the list, in plain words."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from vngui import theme
from vngui.document import Document
from vngui.widgets.building import STRETCH, button, column, framed, row
from vngui.widgets.text import counted, plain_label

LEVELS: dict[str, tuple[str, theme.Role]] = {
    "strong": ("✓  Strong match", "good"),
    "partial": ("◐  Partial match", "warning"),
    "none": ("✕  No reliable match", "danger"),
}
UNCHECKED = (
    "These lists are rough, and have no confidences. "
    "For better ones, turn on “Refine with the edges” under Contamination."
)


class VerdictBanner(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.title = plain_label()
        self.title.setObjectName("verdict")
        self.text = plain_label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notes = QPushButton()
        theme.set_role(self.notes, "link")
        self.card = framed(column(row(self.title, STRETCH, self.notes), self.text, margin=12, spacing=2))
        self.stale_text = plain_label(wrap=True)
        self.rerun = button("Run again", document.run, "primary")
        self.stale = framed(row(self.stale_text, self.rerun, margin=7, grow=self.stale_text), "warning")
        self.setLayout(column(self.stale, self.card))
        document.result_changed.connect(self._refresh)
        document.status_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        if document.result is None:
            return
        verdict = document.result.verdict
        title, role = LEVELS[verdict.level] if verdict else ("Not checked", "info")
        self.title.setText(title)
        self.text.setText(f"{verdict.summary} {verdict.advice}".strip() if verdict else UNCHECKED)
        warnings = len(document.result.warnings)
        self.notes.setText(f"{counted(warnings, 'note')} on this run" if warnings else "How this was found")
        theme.set_role(self.card, "card" if document.stale else role)
        self.card.setEnabled(not document.stale)
        # A re-rank is usually over in a moment, and a strip that came and went would shake the table.
        if document.stale and document.running and self.stale.isHidden():
            self.title.setText("Updating…")
        else:
            self.stale.setVisible(document.stale)
        self.stale_text.setText(
            "Updating. The results below are from the earlier settings."
            if document.running
            else "Out of date: the settings have changed since these results were found."
        )
        self.rerun.setEnabled(not document.running)
