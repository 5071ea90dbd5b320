"""The answer, or the next step towards it."""

from __future__ import annotations

from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget

from vngui.document import Document
from vngui.panels.nominations.accuracy import Accuracy
from vngui.panels.nominations.decisions import Decisions
from vngui.panels.nominations.details import RunDetails
from vngui.panels.nominations.evidence import EvidenceView
from vngui.panels.nominations.findings_view import FindingsView
from vngui.panels.nominations.guide import Guide
from vngui.panels.nominations.lists import NomineeLists
from vngui.panels.nominations.review import Review
from vngui.panels.nominations.verdict import VerdictBanner
from vngui.shell.actions import Actions
from vngui.widgets.building import column, framed


class NominationsPanel(QStackedWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.verdict = VerdictBanner(document, actions)
        self.lists = NomineeLists(document, actions)
        self.evidence, self.details = EvidenceView(document, actions), RunDetails(document)
        self.accuracy, self.decisions = Accuracy(document), Decisions(document)
        self.findings, self.review = FindingsView(document), Review(document)
        self.tabs = QTabWidget()
        for title, page in (
            ("Evidence", self.evidence),
            ("Findings", self.findings),
            ("Details", self.details),
            ("Accuracy", self.accuracy),
            ("Decisions", self.decisions),
        ):
            self.tabs.addTab(page, title)
        self.verdict.notes.clicked.connect(lambda: self.tabs.setCurrentWidget(self.details))
        self.verdict.findings_wanted.connect(lambda: self.tabs.setCurrentWidget(self.findings))
        self.findings.pair_chosen.connect(lambda: self.tabs.setCurrentWidget(self.evidence))
        self.findings.changed.connect(self._show_findings)
        for decide in self.evidence.deciding_buttons:
            # Else the focus would pass to the other button, one Space from the opposite decision.
            decide.clicked.connect(lambda: self.lists.table.setFocus())
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.lists)
        splitter.addWidget(
            framed(column(self.review, self.tabs, margin=2, spacing=0, grow=self.tabs), "card")
        )
        splitter.setSizes([6200, 3800])

        self.guide = Guide(document, actions)
        self.addWidget(framed(column(self.guide, margin=8)))
        self.addWidget(framed(column(self.verdict, splitter, margin=8, spacing=10, grow=splitter)))
        document.status_changed.connect(self._refresh)
        self._show_findings()

    def start_review(self) -> None:
        self.tabs.setCurrentWidget(self.evidence)
        self.review.start()

    def _show_findings(self) -> None:
        self.verdict.point_to(self.findings.findings)
        self._refresh()

    def _refresh(self) -> None:
        document, state = self._document, self._document.state
        self.setCurrentIndex(int(document.shown is not None))
        final = document.provisional is None
        for page, wanted in (
            (self.findings, final and bool(self.findings.findings)),
            (self.details, final),
            (self.accuracy, final and state.can_be_checked),
            (self.decisions, bool(state.knowledge["decisions"] or state.notes)),
        ):
            if not wanted and self.tabs.currentWidget() is page:
                self.tabs.setCurrentWidget(self.evidence)
            # A call that changes nothing makes Qt forget that an earlier one needs the tabs laid out again.
            if self.tabs.isTabVisible(place := self.tabs.indexOf(page)) != wanted:
                self.tabs.setTabVisible(place, wanted)
