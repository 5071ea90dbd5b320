"""What stands in the answer's place until there is one: the next step, and how the files were read."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from vncore.reporting.remarks import input_remarks
from vngui import theme
from vngui.document import Document
from vngui.shell.actions import Actions
from vngui.state import SIDES
from vngui.widgets.building import STRETCH, clear, column, framed, row
from vngui.widgets.text import ElidedLabel, badge, counted, plain_label


class Guide(QFrame):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        theme.set_role(self, "card")
        self.step, self._text = plain_label(role="title"), plain_label(role="muted", wrap=True)
        for label in (self.step, self._text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        captions = {"load1": "Choose a file…", "load2": "Choose a file…", "run": "Find counterparts"}
        self._buttons = {key: actions.button(key, caption, "primary") for key, caption in captions.items()}
        for each in self._buttons.values():
            each.setObjectName("large")
        self.remarks = plain_label(role="warning", wrap=True)
        self._readings = row(spacing=24)
        buttons = row(STRETCH, *self._buttons.values(), STRETCH)
        self.setLayout(
            column(
                self.remarks,
                STRETCH,
                self.step,
                self._text,
                buttons,
                STRETCH,
                self._readings,
                spacing=14,
                margin=24,
            )
        )
        document.status_changed.connect(self._show_step)
        document.graphs_changed.connect(self._show_readings)
        self._show_step()
        self._show_readings()

    def _show_step(self) -> None:
        command, step, text = _next_step(self._document)
        self.step.setText(step)
        self._text.setText(text)
        for key, each in self._buttons.items():
            each.setVisible(key == command)

    def _show_readings(self) -> None:
        self.remarks.setText("\n".join(input_remarks(self._document.g1, self._document.g2)))
        self.remarks.setVisible(bool(self.remarks.text()))
        clear(self._readings)
        for side in SIDES:
            source = self._document.state.source(side)
            if source and source.summary:
                heading = row(badge(side), ElidedLabel(f"How {source.label} was read", "heading"), STRETCH)
                notes = plain_label("\n".join(source.summary.notes), "muted", wrap=True)
                notes.setAlignment(Qt.AlignmentFlag.AlignTop)
                self._readings.addWidget(framed(column(heading, notes, grow=notes)), 1)


def _next_step(document: Document) -> tuple[str, str, str]:
    """A command, a heading and a hint."""
    drop = "Drop its file here, or choose it."
    if document.g1 is None:
        return "load1", "Add the trusted network", f"{drop}\nOr simulate both, under Contamination."
    if document.g2 is None:
        hint = f"{drop}\nOr simulate an attack on G1, under Contamination."
        return "load2", "Add the network to search", hint
    sought = counted(len(document.queries) or document.g1.vertex_count, "vertex", "vertices")
    task = f"{sought} of G1 among the {document.g2.vertex_count:,} of G2."
    if document.running:
        return "", "Searching…", f"Looking for {task}\nYou can choose vertices of interest meanwhile."
    return "run", "Ready to search", f"Look for {task}\nVertices of interest can be chosen now or afterwards."
