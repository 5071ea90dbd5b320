"""The Findings tab. It is there only when a run found something besides the lists."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from vngui.document import Document
from vngui.panels.nominations.findings import Finding, Step, describe_findings
from vngui.widgets.building import STRETCH, button, clear, column, framed, row, scrolling
from vngui.widgets.text import plain_caption, plain_label, shortened

MOST_ITEMS = 12


class FindingsView(QWidget):
    changed = Signal()
    pair_chosen = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.findings: list[Finding] = []
        self._lines = column(margin=12, spacing=4)
        area = scrolling(self._lines)
        area.setObjectName("clear")
        area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(column(area))
        for signal in (document.result_changed, document.queries_changed):
            signal.connect(self._refresh)
        document.status_changed.connect(lambda: self.setEnabled(document.current))
        self._refresh()

    def _refresh(self) -> None:
        result = self._document.result
        self.findings = describe_findings(result, self._document.queries, MOST_ITEMS) if result else []
        clear(self._lines)
        for finding in self.findings:
            self._add(finding)
        self._lines.addStretch(1)
        self.changed.emit()

    def _add(self, finding: Finding) -> None:
        self._lines.addWidget(plain_label(finding.title, "heading", wrap=True))
        self._lines.addWidget(plain_label(finding.meaning, "muted", wrap=True))
        for item in finding.items:
            steps = (
                button(plain_caption(shortened(step.caption)), partial(self._take, step), "link")
                for step in item.steps
            )
            self._lines.addWidget(
                framed(column(plain_label(item.text, wrap=True), row(*steps, STRETCH, spacing=2), spacing=0))
            )
        if more := finding.total - len(finding.items):
            rest = f"And {more:,} more. The list and its exports flag them all."
            self._lines.addWidget(plain_label(rest, "muted", wrap=True))
        self._lines.addSpacing(10)

    def _take(self, step: Step) -> None:
        document, (query, candidate) = self._document, step.pair
        match step.verb:
            case "look":
                document.select([query], [candidate])
                self.pair_chosen.emit()
            case "confirm":
                document.confirm(step.pair)
            case "know":
                given = document.settings.seeds + document.settings.confirmed
                document.add_known_pair(step.pair)
                for other in (a for a, b in given if b == candidate and a != query):
                    document.notify(f"The pair {other} = {candidate} was withdrawn too. Undo brings it back.")
            case "withdraw":
                document.withdraw([step.pair])
