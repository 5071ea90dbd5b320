"""Why the selected nominee fits or does not, and the user's decision on it."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QStackedWidget, QWidget

from vncore.refinement.results import Evidence
from vncore.reporting.flags import decision_of
from vngui import theme
from vngui.document import Document
from vngui.panels.nominations.dossier import Dossier
from vngui.panels.nominations.evidence_lines import Kind
from vngui.panels.nominations.lists import MOST_ROWS_LINKED
from vngui.panels.nominations.neighbourhoods import Neighbourhoods, tones
from vngui.shell.actions import Actions
from vngui.widgets.building import STRETCH, button, column, framed, row, scrolling
from vngui.widgets.text import (
    ElidedLabel,
    confidence_text,
    counted,
    local_time,
    plain_label,
    plain_tip,
)

DECISION_WORDS = {"known": "A known pair", "confirmed": "Confirmed", "rejected": "Rejected", "": ""}


class AgreementBar(QWidget):
    """The kept, dropped and added ties, to scale."""

    def __init__(self) -> None:
        super().__init__()
        self._parts: list[tuple[Kind, int, float]] = []  # each with its count and opacity
        self._convincing = False
        self.setFixedHeight(7)
        self.setToolTip(
            plain_tip("From the left: ties kept, doubtfully kept, dropped, added and not compared.")
        )

    def show_dossier(self, dossier: Dossier) -> None:
        evidence, self._convincing = dossier.evidence, dossier.convincing
        self._parts = [
            ("kept", len(evidence.kept) - dossier.doubtful_kept, 1),
            ("kept", dossier.doubtful_kept, 0.35),
            ("dropped", len(evidence.dropped), 1),
            ("added", len(evidence.added), 1),
            ("unmatched", sum(map(len, dossier.unmatched)), 0.6),
        ]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        left, total = 0.0, max(sum(count for _, count, _ in self._parts), 1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for kind, count, opacity in self._parts:
                width = self.width() * count / total
                if count:
                    painter.setOpacity(opacity)
                    painter.setBrush(QColor(tones(theme.colours(), kind, self._convincing)[0]))
                    painter.drawRoundedRect(QRectF(left, 0, max(width - 2, 1), self.height()), 3, 3)
                left += width


class EvidenceView(QStackedWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self.evidence: Evidence | None = None
        self.heading, self.confidence = ElidedLabel(role="heading"), plain_label(role="heading")
        self.confidence.setToolTip(plain_tip("The estimated chance that this pair is right."))
        self.summary = plain_label(wrap=True)
        self.caution = plain_label(role="warning", wrap=True)
        self.neighbourhoods = Neighbourhoods()
        self.confirm, self.reject = (
            actions.button("confirm", "✓ Confirm"),
            actions.button("reject", "✕ Reject"),
        )
        self.note = QLineEdit(placeholderText="Add a note on this decision")
        self.note.setAccessibleName("Note on this decision")
        self.note.textEdited.connect(self._write_note)
        self.decision = ElidedLabel(role="muted")
        self._bar = AgreementBar()
        self._hint = plain_label(role="muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._add = button("Add to vertices of interest", document.add_selection_to_queries)
        self._show_best = button(
            "Show its best nominee", lambda: document.select_with_nominee(document.selection.g1[0])
        )
        self._confirm_all, self._reject_all = actions.button("confirm", ""), actions.button("reject", "")
        offers = column(self._show_best, self._add, self._confirm_all, self._reject_all)
        self.addWidget(framed(column(STRETCH, self._hint, row(STRETCH, offers, STRETCH), STRETCH, margin=16)))
        parts = (self.summary, self._bar, self.caution, self.neighbourhoods)
        self._body = body = scrolling(column(*parts, spacing=7, grow=self.neighbourhoods))
        body.setObjectName("clear")
        body.setMinimumHeight(40)
        body.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        body.verticalScrollBar().valueChanged.connect(lambda: self.neighbourhoods.update())
        top = row(self.heading, STRETCH, self.confidence)
        decide = row(self.confirm, self.reject, STRETCH, self.decision)
        self.addWidget(framed(column(top, body, self.note, decide, margin=10, spacing=7, grow=body)))
        self.neighbourhoods.pair_chosen.connect(self._go_to)
        for signal in (document.selection_changed, document.shown_changed, document.queries_changed):
            signal.connect(self._refresh)
        for signal in (document.settings_changed, document.notes_changed):
            signal.connect(self._show_decision)
        self._refresh()

    @property
    def deciding_buttons(self) -> tuple[QPushButton, ...]:
        return self.confirm, self.reject, self._confirm_all, self._reject_all

    def _go_to(self, name1: str | None, name2: str | None) -> None:
        self._document.select([] if name1 is None else [name1], [] if name2 is None else [name2])

    def _refresh(self) -> None:
        document = self._document
        result, pair = document.shown, document.selection.pair
        if result is not None and pair is not None:
            document.jobs.start(
                "Gathering the evidence",
                lambda _: Dossier.of(result, pair),
                self._show,
                key="evidence",
                quiet=True,
            )
        else:
            document.jobs.cancel("evidence")
            self.evidence = None
            self._show_hint()

    def _show_hint(self) -> None:
        document, rows = self._document, len(self._document.selection.rows)
        unlisted = document.selection.count_outside(document.queries) if document.queries else 0
        self._add.setVisible(unlisted > 0)
        self._show_best.setVisible(len(document.selection.g1) == 1 and not rows)
        for each, verb in ((self._confirm_all, "✓ Confirm"), (self._reject_all, "✕ Reject")):
            each.setText(f"{verb} {counted(rows, 'pair')}")
            each.setVisible(rows > 0)
        if unlisted:
            hint = f"The list leaves out {counted(unlisted, 'selected vertex', 'selected vertices')}."
        else:
            hint = "Select one row to see why that nominee was proposed."
        which = "selected rows" if rows < MOST_ROWS_LINKED else f"first {rows:,} selected rows"
        self._hint.setText(hint + f"\nOr decide on the {which} together." * bool(rows))
        self.setCurrentIndex(0)

    def _show(self, dossier: Dossier) -> None:
        self.evidence = evidence = dossier.evidence
        self.heading.setText(f"Is {evidence.query} the same as {evidence.candidate}?")
        self.confidence.setText(
            "" if dossier.confidence is None or dossier.provisional else confidence_text(dossier.confidence)
        )
        self.summary.setText(dossier.summary)
        self.caution.setText("\n".join(dossier.cautions))
        self.caution.setVisible(bool(dossier.cautions))
        self._bar.show_dossier(dossier)
        self.neighbourhoods.show_dossier(dossier)
        self._body.verticalScrollBar().setValue(0)
        self._show_decision()
        self.setCurrentIndex(1)

    def _show_decision(self) -> None:
        state, pair = self._document.state, self._document.selection.pair
        decision = decision_of(state.settings, pair) if pair else ""
        note = state.note_on(pair) if pair else None
        when = f", {local_time(note.time)}" if note and note.time else ""
        self.decision.setText(DECISION_WORDS[decision] + when)
        self.note.setVisible(bool(decision))
        if self.note.text().strip() != (text := note.text if note else ""):
            self.note.setText(text)
            self.note.setCursorPosition(0)

    def _write_note(self, text: str) -> None:
        if pair := self._document.selection.pair:
            self._document.set_note(pair, text)
