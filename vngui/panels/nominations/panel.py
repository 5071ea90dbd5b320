"""The answer, or the next step towards it."""

from __future__ import annotations

from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget

from vngui.document import Document
from vngui.panels.nominations.accuracy import Accuracy
from vngui.panels.nominations.details import Decisions, RunDetails
from vngui.panels.nominations.evidence import EvidenceView
from vngui.panels.nominations.guide import Guide
from vngui.panels.nominations.lists import NomineeLists
from vngui.panels.nominations.verdict import VerdictBanner
from vngui.shell.actions import Actions
from vngui.widgets.building import column, framed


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
        for decide in (self.evidence.confirm, self.evidence.reject):
            # Else the focus would pass to the other button, one Space from the opposite decision.
            decide.clicked.connect(lambda: self.lists.table.setFocus())
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.lists)
        splitter.addWidget(framed(column(self.tabs, margin=2), "card"))
        splitter.setSizes([6200, 3800])

        self.guide = Guide(document, actions)
        self.addWidget(framed(column(self.guide, margin=8)))
        self.addWidget(framed(column(self.verdict, splitter, margin=8, spacing=10, grow=splitter)))
        document.status_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        self.setCurrentIndex(int(document.result is not None))
        decisions = document.state.knowledge["decisions"]
        self.tabs.setTabText(self.tabs.indexOf(self.decisions), f"Decisions ({decisions})")
        for page, wanted in ((self.accuracy, document.state.can_be_checked), (self.decisions, decisions > 0)):
            self.tabs.setTabVisible(self.tabs.indexOf(page), wanted)
