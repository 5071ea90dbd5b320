"""The tabs beside the list: how the result was found, and the user's decisions."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from vncore.ranking.nominations import TRIMMED
from vncore.result import Result
from vncore.settings import Pair
from vngui.document import Document
from vngui.panels.contamination.defence import DEFENCES
from vngui.widgets.building import STRETCH, button, clear, column, framed, row, scrolling
from vngui.widgets.text import ElidedLabel, plain_label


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
        if refinement := result.refinement:
            self._section("Starts tried, and how well the edges support each")
            for place, start in enumerate(refinement.starts):
                self._fact(_sentence(start.name) + ("" if place else "  ✓"), f"{start.support:z,.0f}")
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

    def _fact(self, name: str, value: str) -> None:
        left, right = ElidedLabel(name), plain_label(value, "muted", wrap=True)
        right.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._lines.addWidget(framed(row(left, right, grow=right)))


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def _choices(result: Result) -> list[tuple[str, str]]:
    run = result.spectral
    unused = result.refinement is not None and not result.refinement.used_trim
    choices = [
        ("Defended against", DEFENCES[run.trim][0].lower() + (", not used in the ranking" if unused else "")),
        ("Dimensions of G1, G2", f"{run.embedding1.dimension}, {run.embedding2.dimension}"),
        ("Groups in G1", str(run.clustering1.count)),
        ("Aligned by", run.alignment.method),
        ("Suspected contamination", f"{(result.status == TRIMMED).sum():,} of {result.g2.vertex_count:,}"),
    ]
    if run.model:
        choices.insert(3, ("Groups in G2", str(run.model.clustering.count)))
    if result.refinement:
        choices.append(("Edge weights", "used" if result.refinement.used_weights else "not used"))
    return choices


class Decisions(QWidget):
    """Rejected nominees leave the list, so this is where they can be found again."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.pairs: list[Pair] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Your decisions")
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.withdraw = button("Withdraw", self._withdraw, tip="Forget the selected decisions, and re-rank.")
        self.withdraw.setEnabled(False)
        self.setLayout(column(self.list, row(self.withdraw, STRETCH), margin=12))
        self.list.itemSelectionChanged.connect(
            lambda: self.withdraw.setEnabled(bool(self.list.selectedItems()))
        )
        document.settings_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        settings = self._document.settings
        self.pairs = [*settings.confirmed, *settings.rejected]
        self.list.clear()
        self.list.addItems([f"✓  {a} is {b}" for a, b in settings.confirmed])
        self.list.addItems([f"✕  {a} is not {b}" for a, b in settings.rejected])

    def _withdraw(self) -> None:
        self._document.withdraw([self.pairs[index.row()] for index in self.list.selectedIndexes()])
