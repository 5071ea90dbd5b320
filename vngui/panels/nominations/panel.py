"""The answer, or the next step towards it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget

from vngui.actions import Actions
from vngui.document import Document
from vngui.panels.nominations.details import Accuracy, Decisions, RunDetails
from vngui.panels.nominations.evidence import EvidenceView
from vngui.panels.nominations.lists import NomineeLists
from vngui.panels.nominations.verdict import VerdictBanner
from vngui.widgets.building import STRETCH, column, framed, row
from vngui.widgets.text import counted, plain_label


class NominationsPanel(QStackedWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.verdict = VerdictBanner(document)
        self.lists = NomineeLists(document, actions)
        self.evidence, self.details = EvidenceView(document, actions), RunDetails(document)
        self.accuracy, self.decisions = Accuracy(document), Decisions(document)
        self.tabs = QTabWidget()
        for title, page in (
            ("Evidence", self.evidence),
            ("Details", self.details),
            ("Accuracy", self.accuracy),
            ("Decisions", self.decisions),
        ):
            self.tabs.addTab(page, title)
        self.verdict.notes.clicked.connect(lambda: self.tabs.setCurrentWidget(self.details))
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.lists)
        splitter.addWidget(framed(column(self.tabs, margin=2), "card"))
        splitter.setSizes([6200, 3800])

        self.step, self.step_text = plain_label(role="title"), plain_label(role="muted", wrap=True)
        for label in (self.step, self.step_text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.run = actions.button("run", "Find counterparts", "primary")
        self.run.setObjectName("large")
        guide = column(
            STRETCH,
            self.step,
            self.step_text,
            row(STRETCH, self.run, STRETCH),
            STRETCH,
            spacing=14,
            margin=30,
        )
        self.addWidget(framed(column(framed(guide, "card"), margin=8)))
        self.addWidget(framed(column(self.verdict, splitter, margin=8, spacing=10, grow=splitter)))
        document.status_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        self.setCurrentIndex(int(document.result is not None))
        step, text = _next_step(document)
        self.step.setText(step)
        self.step_text.setText(text)
        self.run.setVisible(document.can_run and not document.running)
        decisions = len(document.settings.confirmed) + len(document.settings.rejected)
        self.tabs.setTabText(self.tabs.indexOf(self.decisions), f"Decisions ({decisions})")
        for page, wanted in ((self.accuracy, bool(document.truth)), (self.decisions, decisions > 0)):
            self.tabs.setTabVisible(self.tabs.indexOf(page), wanted)


def _next_step(document: Document) -> tuple[str, str]:
    if document.g1 is None:
        return "Add the trusted network", "Drop its file on the G1 card, or choose it there."
    if document.g2 is None:
        return (
            "Add the network to search",
            "Drop its file on the G2 card, or simulate an attack under Contamination.",
        )
    sought = counted(len(document.queries) or document.g1.vertex_count, "vertex", "vertices")
    task = f"{sought} of G1 among the {document.g2.vertex_count:,} of G2."
    if document.running:
        return "Searching…", f"Looking for {task}\nYou can choose vertices of interest meanwhile."
    return "Ready to search", f"Look for {task}\nVertices of interest can be chosen now or afterwards."
