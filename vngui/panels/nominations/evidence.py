"""Why the selected nominee fits or does not, and the user's decision on it."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from vncore.refinement.results import Evidence
from vncore.result import Result
from vngui import theme
from vngui.document import Document
from vngui.panels.nominations.neighbourhoods import Neighbourhoods, agreement_colours
from vngui.shell.actions import Actions
from vngui.widgets.building import STRETCH, button, column, framed, row
from vngui.widgets.text import ElidedLabel, counted, plain_label


class AgreementBar(QWidget):
    """Neighbours found only in G1, in both graphs, and only in G2, to scale."""

    def __init__(self) -> None:
        super().__init__()
        self.counts = (0, 0, 0)
        self.trusted = True
        self.setFixedHeight(7)

    def paintEvent(self, event: QPaintEvent) -> None:
        look, left = agreement_colours(theme.colours(), self.trusted), 0.0
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for count, colour in zip(self.counts, (look.outline, look.good, look.outline), strict=True):
                width = self.width() * count / max(sum(self.counts), 1)
                if count:
                    painter.setBrush(QColor(colour))
                    painter.drawRoundedRect(QRectF(left, 0, max(width - 2, 1), self.height()), 3, 3)
                left += width


class EvidenceView(QStackedWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.evidence: Evidence | None = None
        self.heading = ElidedLabel(role="heading")
        self.summary = plain_label(wrap=True)
        self.caution = plain_label(role="warning", wrap=True)
        self.neighbourhoods = Neighbourhoods()
        self.confirm, self.reject = (
            actions.button("confirm", "✓ Confirm"),
            actions.button("reject", "✕ Reject"),
        )
        self._decision = plain_label(role="muted")
        self._bar = AgreementBar()
        self._hint = plain_label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._add = button("Add to vertices of interest", document.add_selection_to_queries)
        self._show_best = button(
            "Show its best nominee", lambda: document.select_with_nominee(document.selection.g1[0])
        )
        self.addWidget(
            framed(
                column(
                    STRETCH,
                    self._hint,
                    row(STRETCH, column(self._show_best, self._add), STRETCH),
                    STRETCH,
                    margin=16,
                )
            )
        )
        decide = row(self.confirm, self.reject, STRETCH, self._decision)
        parts = (self.heading, self.summary, self._bar, self.caution, self.neighbourhoods, decide)
        self.addWidget(framed(column(*parts, margin=12, spacing=7, grow=self.neighbourhoods)))
        self.neighbourhoods.pair_chosen.connect(self._go_to)
        for signal in (document.selection_changed, document.result_changed, document.queries_changed):
            signal.connect(self._refresh)
        document.settings_changed.connect(self._show_decision)
        self._refresh()

    def _go_to(self, name1: str | None, name2: str | None) -> None:
        self._document.select([] if name1 is None else [name1], [] if name2 is None else [name2])

    def _refresh(self) -> None:
        document = self._document
        result, pair = document.result, document.selection.pair
        if result is not None and pair is not None:
            document.jobs.start(
                "Gathering the evidence",
                lambda _: result.evidence(*pair),
                lambda evidence: self._show(evidence, result),
                key="evidence",
                quiet=True,
            )
            return
        document.jobs.cancel("evidence")
        self.evidence = None
        unlisted = document.selection.count_outside(document.queries) if document.queries else 0
        self._add.setVisible(unlisted > 0)
        self._show_best.setVisible(len(document.selection.g1) == 1)
        self._hint.setText(
            f"The list leaves out {counted(unlisted, 'selected vertex', 'selected vertices')}."
            if unlisted
            else "Select one row to see why that nominee was proposed."
        )
        self.setCurrentIndex(0)

    def _show(self, evidence: Evidence, result: Result) -> None:
        self.evidence = evidence
        both, left, right = len(evidence.agreeing), len(evidence.only_query), len(evidence.only_candidate)
        self.heading.setText(f"Is {evidence.query} the same as {evidence.candidate}?")
        self.summary.setText(_count_neighbours(evidence, refined=result.refinement is not None))
        self._bar.counts = left, both, right
        self._bar.trusted = result.verdict is None or result.verdict.level != "none"
        self._bar.update()
        if result.verdict is None:
            caution = "Without refinement, only known pairs can agree."
        elif result.verdict.level == "none":
            caution = "With no reliable match, agreement is likely to be chance."
        else:
            caution = _lookalike_caution(result, evidence.candidate)
        self.caution.setText(caution)
        self.caution.setVisible(bool(caution))
        self.neighbourhoods.show_evidence(evidence, self._bar.trusted)
        self._show_decision()
        self.setCurrentIndex(1)

    def _show_decision(self) -> None:
        settings, pair = self._document.settings, self._document.selection.pair
        records = {
            "A known pair": settings.seeds,
            "Confirmed": settings.confirmed,
            "Rejected": settings.rejected,
        }
        self._decision.setText(next((text for text, pairs in records.items() if pair in pairs), ""))


def _count_neighbours(evidence: Evidence, refined: bool) -> str:
    both, left, right = len(evidence.agreeing), len(evidence.only_query), len(evidence.only_candidate)
    if not (refined or both):
        return f"{counted(left, 'neighbour')} in G1 and {right:,} in G2, not compared."
    strangers = sum(match is None for match, _ in evidence.only_candidate) if refined else 0
    aside = f" ({strangers:,} with no counterpart)" if strangers else ""
    agree = counted(both, "neighbour agrees", "neighbours agree")
    return f"{agree}; {left:,} only in G1, {right:,} only in G2{aside}."


def _lookalike_caution(result: Result, candidate: str) -> str:
    if result.refinement is None:
        return ""
    classes = result.refinement.lookalikes
    others = int((classes == classes[result.g2.index[candidate]]).sum()) - 1
    rivals = counted(others, "other vertex", "other vertices")
    return f"The edges cannot tell {candidate} from {rivals} of G2." if others else ""
