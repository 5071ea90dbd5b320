"""Cutting one log into a G1 before a date and a G2 after it."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from vngui.widgets.building import STRETCH, button, column, form, row
from vngui.widgets.text import plain_label


class SplitDialog(QDialog):
    def __init__(self, parent: QWidget, times: str, split: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Split the log in two")
        text = (
            f"Going by {times}, the rows before this time become G1, and the others become G2. "
            "This replaces both networks. Undo brings them back."
        )
        self.time = QLineEdit(placeholderText="2024-03-01, or a number if the file's times are numbers")
        go = button("Split", self.accept, "primary")
        go.setDefault(True)
        go.setEnabled(False)
        self.time.textChanged.connect(lambda typed: go.setEnabled(bool(typed.strip())))
        self.accepted.connect(lambda: split(self.time.text().strip()))
        field = form(("Split at", self.time, "The first moment that belongs to G2."))
        buttons = row(STRETCH, button("Cancel", self.reject), go)
        self.setLayout(column(plain_label(text, wrap=True), field, STRETCH, buttons, margin=16, spacing=10))
        self.resize(480, 170)
