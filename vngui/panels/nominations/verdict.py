"""The answer for the vertices of interest, how far to trust the lists, and what to do next."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from vncore.reporting.remarks import unused_attributes
from vngui import theme
from vngui.document import Document
from vngui.panels.nominations.findings import Finding
from vngui.panels.nominations.headline import CONFIDENT_MEANS, SIMULATED, Headline, headline
from vngui.shell.actions import Actions
from vngui.widgets.building import STRETCH, button, clear, column, framed, row
from vngui.widgets.text import counted, plain_label, plain_tip

MOST_ADVICE = 4
PROVISIONAL = (
    "Provisional: the search goes on, so the nominees may still change. Confidences come at the end."
)


class VerdictBanner(QWidget):
    findings_wanted = Signal()

    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document, self._actions = document, actions
        self._headline = Headline("", "", "info")
        self._urgent: list[str] = []
        self._captions: list[str] = []
        self.title = plain_label(wrap=True)
        self.title.setObjectName("verdict")
        self.text = plain_label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setToolTip(plain_tip(CONFIDENT_MEANS))
        self.simulation = plain_label("Simulation", "muted")
        self.simulation.setToolTip(plain_tip(SIMULATED))
        self.notes = QPushButton()
        theme.set_role(self.notes, "link")
        self._advice = row(spacing=6)
        self.advice = framed(row(self._advice, STRETCH))
        top = row(self.title, self.simulation, self.notes, grow=self.title)
        self.card = framed(column(top, self.text, self.advice, margin=10, spacing=3))
        self.stale_text = plain_label(wrap=True)
        self.rerun = button("Run again", document.run, "primary")
        self.stale = framed(row(self.stale_text, self.rerun, margin=7, grow=self.stale_text), "warning")
        self.setLayout(column(self.stale, self.card))
        for signal in (document.shown_changed, document.queries_changed):
            signal.connect(self._find_headline)
        document.status_changed.connect(self._refresh)
        self._find_headline()

    def point_to(self, findings: Sequence[Finding]) -> None:
        self._urgent = [finding.title for finding in findings if finding.urgent]
        self._offer_advice()

    def _find_headline(self) -> None:
        document = self._document
        if (result := document.shown) is None:
            document.jobs.cancel("headline")
            self._show(Headline("", "", "info"))
        else:
            work = partial(headline, result, document.state)
            document.jobs.start("Summing up", lambda _: work(), self._show, key="headline", quiet=True)

    def _show(self, found: Headline) -> None:
        self._headline = found
        self._offer_advice()
        self._refresh()

    def _refresh(self) -> None:
        document = self._document
        if (result := document.shown) is None:
            return
        provisional = document.provisional is not None
        outdated = document.stale and not provisional
        self.title.setText("Lists so far" if provisional else self._headline.title)
        self.text.setText(PROVISIONAL if provisional else self._headline.text)
        self.simulation.setVisible(document.state.simulated)
        self.notes.setVisible(not provisional)
        warnings = len(result.warnings)
        self.notes.setText(f"{counted(warnings, 'note')} on this run" if warnings else "How this was found")
        theme.set_role(self.card, "info" if provisional else "card" if outdated else self._headline.tone)
        self.card.setEnabled(not outdated)
        self.advice.setVisible(self._advice.count() > 0 and not provisional)
        # A re-rank is usually over in a moment, and a strip that came and went would shake the table.
        if outdated and document.running and self.stale.isHidden():
            self.title.setText("Updating…")
        else:
            self.stale.setVisible(outdated)
        self.stale_text.setText(
            "Updating. The results below are from the earlier settings."
            if document.running
            else "Out of date: the settings or the evidence have changed since these results were found."
        )
        self.rerun.setEnabled(not document.running)

    def _offer_advice(self) -> None:
        steps = dict(list(self._next_steps())[:MOST_ADVICE])
        if list(steps) != self._captions:  # Buttons that stay keep the focus.
            self._captions = list(steps)
            clear(self._advice)
            for caption, act in steps.items():
                self._advice.addWidget(made := button(caption, act))
                made.show()
        self.advice.setVisible(self._advice.count() > 0)

    def _next_steps(self) -> Iterator[tuple[str, Callable[[], object]]]:
        """Nothing when all is well."""
        document = self._document
        if (result := document.result) is None:
            return
        for title in self._urgent:
            yield f"{title}…", self.findings_wanted.emit
        if result.verdict is None:
            yield "Refine with the edges", partial(document.edit_settings, "Refine", refine=True, rerun=True)
        elif self._headline.tone != "good":
            if result.g1.weighted and result.g2.weighted and not result.settings.use_weights:
                weigh = partial(document.edit_settings, "Use weights", use_weights=True, rerun=True)
                yield "Use the edge weights", weigh
            if document.worth_checking:
                yield "Check the most useful pairs", self._actions["review"].trigger
            yield "Add a known pair…", self._actions["known_pair"].trigger
            if all(unused_attributes(result.g1, result.g2, result.settings)):
                yield "Use attributes…", self._actions["columns"].trigger
