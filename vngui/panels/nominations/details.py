"""The tabs beside the list: how the result was found, its accuracy, and the user's decisions."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from vncore.evaluation import Evaluation, evaluate
from vncore.nominations import TRIMMED
from vncore.progress import ProgressCallback
from vncore.result import Result
from vncore.settings import Pair
from vngui.document import Document
from vngui.plots.hits import HitsCurve
from vngui.widgets.building import STRETCH, button, clear, column, framed, row, scrolling
from vngui.widgets.text import ElidedLabel, counted, percentage, plain_label

MOST_PAIRS_SCORED = 20_000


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
            self._section("Starts tried, with their support from the edges")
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
        ("Trim", run.trim + (", not used in the ranking" if unused else "")),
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


class Accuracy(QWidget):
    """The result against the answer key. It is scored only when looked at."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._outdated = True
        self.summary = plain_label(wrap=True)
        self.curve = HitsCurve()
        self.figures = plain_label(role="muted", wrap=True)
        self.figures.setToolTip(
            "The trim's figures count each vertex outside the answer key as contamination."
        )
        self.setLayout(column(self.summary, self.curve, self.figures, margin=12, grow=self.curve))
        document.result_changed.connect(self._expire)
        document.truth_changed.connect(self._expire)

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.score()

    def _expire(self) -> None:
        self._outdated = True
        self._document.jobs.cancel("accuracy")
        self.curve.clear()
        self.figures.clear()
        if self.isVisible():
            self.score()

    def score(self, then: Callable[[], object] = lambda: None) -> None:
        result, truth = self._document.result, self._document.truth
        if result is None or not truth:
            return
        self._outdated = False
        self.summary.setText("Checking against the answer key…")
        sample = truth[:: (len(truth) - 1) // MOST_PAIRS_SCORED + 1]

        def work(progress: ProgressCallback) -> Evaluation:
            return evaluate(result, sample, set(result.g2.names).difference(name for _, name in truth))

        def done(evaluation: Evaluation) -> None:
            self.summary.setText(_describe_ranks(evaluation, sampled=len(sample) < len(truth)))
            self.figures.setText(_other_figures(evaluation))
            if evaluation.pairs:
                self.curve.set_ranks(evaluation.ranks, evaluation.candidates)
                then()

        self._document.jobs.start(
            "Checking against the answer key",
            work,
            done,
            failed=lambda problem: self.summary.setText(problem.message),
            key="accuracy",
            quiet=True,
        )


def _describe_ranks(evaluation: Evaluation, sampled: bool) -> str:
    if not evaluation.pairs:
        return "Every pair in the answer key was given to the run, so none is left to check."
    scope = ("a sample of " if sampled else "") + counted(len(evaluation.pairs), "vertex", "vertices")
    return (
        f"The true counterpart comes first for {percentage(evaluation.hits(1))} of {scope}, "
        f"and in the top 20 for {percentage(evaluation.hits(20))}."
    ) + (" Pairs that you supplied are not counted." if evaluation.given else "")


def _other_figures(evaluation: Evaluation) -> str:
    figures = [f"{name} {value:.2f}" for name, value in evaluation.scores().items() if "@" not in name]
    return _sentence(", ".join(figures))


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
