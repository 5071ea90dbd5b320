"""How the result was found: what helped, what to expect of it, and what was chosen."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QWidget

from vncore.nominations import TRIMMED
from vncore.refinement.results import Contribution, ExpectedHits
from vncore.reporting.kinds import sought_a_group
from vncore.reporting.remarks import unused_remarks
from vncore.result import Result
from vngui.document import Document
from vngui.panels.contamination.defence import DEFENCES
from vngui.widgets.building import clear, column, framed, row, scrolling
from vngui.widgets.text import ElidedLabel, percentage, plain_label

NEVER_CERTAIN = 0.999  # An estimate reads as ">99%" at most.


class RunDetails(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._lines = column(margin=12, spacing=6)
        area = scrolling(self._lines)
        area.setObjectName("clear")
        area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setLayout(column(area))
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        clear(self._lines)
        result = self._document.result
        if result is None:
            return
        for warning in result.warnings:
            self._lines.addWidget(plain_label(warning, "warning", wrap=True))
        for remark in unused_remarks(result.g1, result.g2, result.settings):
            self._lines.addWidget(plain_label(remark, "muted", wrap=True))
        if findings := result.findings:
            if len(findings.contributions) > 1:
                self._section("How much each kind of evidence helped")
                for contribution in findings.contributions:
                    self._share(contribution)
            self._section("How often to expect the counterpart")
            for name, value in expectations(findings.expected_hits):
                self._fact(name, value)
        if refinement := result.refinement:
            self._section("How the search went")
            self._lines.addWidget(plain_label(refinement.reason, "muted", wrap=True))
        self._section("What was chosen")
        for name, value in _choices(result):
            self._fact(name, value)
        self._section("Time taken")
        for stage, seconds in result.timings.items():
            self._fact(_sentence(stage), f"{seconds:.2f} s")
        self._lines.addStretch(1)

    def _section(self, title: str) -> None:
        if self._lines.count():
            self._lines.addSpacing(8)
        self._lines.addWidget(plain_label(title, "heading", wrap=True))

    def _share(self, contribution: Contribution) -> None:
        bar = QProgressBar(maximum=100, value=round(100 * contribution.share), textVisible=False)
        bar.setFixedWidth(110)
        bar.setAccessibleName(contribution.name)
        share = plain_label(percentage(contribution.share), "muted")
        share.setFixedWidth(self.fontMetrics().horizontalAdvance(">99% "))
        share.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        name = ElidedLabel(contribution.name)
        self._lines.addWidget(framed(row(name, bar, share, grow=name)))

    def _fact(self, name: str, value: str) -> None:
        left, right = ElidedLabel(name), plain_label(value, "muted", wrap=True)
        right.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._lines.addWidget(framed(row(left, right, grow=right)))


def expectations(hits: ExpectedHits) -> list[tuple[str, str]]:
    shares = {"As the first nominee": hits.first, "In the first 5": hits.five, "In the first 20": hits.twenty}
    return [(place, percentage(min(share, NEVER_CERTAIN))) for place, share in shares.items()]


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _choices(result: Result) -> list[tuple[str, str]]:
    """The embedding and its trim are left out if the ranking did not start from them."""
    run, refinement, choices = result.spectral, result.refinement, []
    if refinement is None or refinement.used_trim:
        choices += [
            ("Defended against", DEFENCES[run.trim][0].lower()),
            ("Dimensions of G1, G2", f"{run.embedding1.dimension}, {run.embedding2.dimension}"),
            ("Groups in G1", str(run.clustering1.count)),
        ]
        if run.model:
            choices.append(("Groups in G2", str(run.model.clustering.count)))
    if not sought_a_group(result):
        suspects = (result.status == TRIMMED).sum()
        choices.append(("Suspected contamination", f"{suspects:,} of {result.g2.vertex_count:,}"))
    if refinement:
        choices.append(("Edge weights", "used" if refinement.used_weights else "not used"))
    return choices
