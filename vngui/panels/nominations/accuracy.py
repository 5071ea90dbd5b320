"""The result against the answer key, or against an attribute that both networks have."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from vncore.reporting.evaluation import Evaluation, evaluate
from vncore.reporting.labels import LabelSummary, summarise_labels
from vncore.reporting.remarks import FROM_ANSWER_KEY, unused_attributes
from vncore.result import Result
from vngui import theme
from vngui.document import Document
from vngui.plots import hits, precision
from vngui.plots.figure import Figure
from vngui.widgets.building import column
from vngui.widgets.fields import Choice
from vngui.widgets.text import counted, percentage, plain_label, plain_tip

MOST_PAIRS_SCORED = 20_000


class Accuracy(QWidget):
    """It is scored only when looked at."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._outdated = True
        self.measure = Choice()
        self.measure.setAccessibleName("What to check the lists against")
        self.measure.setToolTip(
            plain_tip("The answer key (hits@k), or an attribute that both networks have (precision@k).")
        )
        self.summary = plain_label(wrap=True)
        self.curve = Figure()
        self.curve.print_size = QSize(720, 440)
        self.figures = plain_label(role="muted", wrap=True)
        self.setLayout(
            column(self.measure, self.summary, self.curve, self.figures, margin=12, grow=self.curve)
        )
        self.measure.activated.connect(self._expire)
        document.result_changed.connect(self._offer_measures)
        document.truth_changed.connect(partial(self._offer_measures, keep_choice=False))
        self._offer_measures()

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self.score()

    def score(self, then: Callable[[], object] = lambda: None) -> None:
        """`then` is called once the curve is drawn."""
        result, attribute = self._document.result, self.measure.value()
        if result is None or not self.measure.count():
            return
        self._outdated = False
        self.summary.setText("Checking…")
        if attribute is None:
            self._score_pairs(result, then)
        else:
            self._start(
                lambda: summarise_labels(result, attribute, len(theme.colours().series), hits.DEPTH),
                partial(self._show_labels, attribute, then),
            )

    def _offer_measures(self, keep_choice: bool = True) -> None:
        before = self.measure.value() if keep_choice else None
        options: list[tuple[str, str | None]] = [("Against the answer key", None)] * bool(
            self._document.truth
        )
        result = self._document.result
        shared = [name for name in result.g1.attributes if name in result.g2.attributes] if result else []
        options += [(f"Against “{name}”", name) for name in shared]
        self.measure.set_options(options)
        self.measure.set_value(before)
        self.measure.setCurrentIndex(max(self.measure.currentIndex(), 0))
        self.measure.setVisible(len(options) > 1)
        self._expire()

    def _expire(self) -> None:
        self._outdated = True
        self._document.jobs.cancel("accuracy")
        self.curve.set_drawing(None)
        self.figures.clear()
        if self.isVisible():
            self.score()

    def _start(self, work: Callable[[], Any], done: Callable[[Any], None]) -> None:
        self._document.jobs.start(
            "Checking the lists",
            lambda _: work(),
            done,
            failed=lambda problem: self.summary.setText(problem.message),
            key="accuracy",
            quiet=True,
        )

    def _score_pairs(self, result: Result, then: Callable[[], object]) -> None:
        truth = self._document.truth
        sample = truth[:: (len(truth) - 1) // MOST_PAIRS_SCORED + 1]

        def done(evaluation: Evaluation) -> None:
            self.summary.setText(_describe_ranks(evaluation, sampled=len(sample) < len(truth)))
            self.figures.setText(_describe_trim(evaluation))
            scores = (f"{name} {value:.3f}" for name, value in evaluation.scores().items())
            self.figures.setToolTip(plain_tip("\n".join(scores)))
            self.summary.setToolTip(self.figures.toolTip())
            if evaluation.pairs:
                self._draw(hits.TITLE, partial(hits.draw_hits, evaluation))
                then()

        self._start(
            lambda: evaluate(result, sample, set(result.g2.names).difference(b for _, b in truth)), done
        )

    def _show_labels(self, attribute: str, then: Callable[[], object], found: LabelSummary) -> None:
        scope = "a sample of " * found.sampled + counted(found.queries, "vertex", "vertices")
        self.summary.setText(
            f"The first nominee has the same “{attribute}” for {percentage(found.first)} of {scope}. "
            f"Chance would give {percentage(found.chance)}."
            + " It was used as evidence, so this is no independent check."
            * self._is_evidence(attribute)
        )
        if len(found.commonest) < found.values:
            self.figures.setText(
                f"The plot shows the {len(found.commonest)} commonest of {found.values:,} values."
            )
        for label in (self.summary, self.figures):
            label.setToolTip("")
        self._draw(precision.TITLE.format(attribute), partial(precision.draw_precision, found.commonest))
        then()

    def _is_evidence(self, attribute: str) -> bool:
        result = self._document.result
        if result is None or attribute.endswith(FROM_ANSWER_KEY):
            return False
        return attribute not in unused_attributes(result.g1, result.g2, result.settings)[0]

    def _draw(self, title: str, drawing: Callable[[Figure], None]) -> None:
        self.curve.title, self.curve.note = title, self.summary.text()
        self.curve.canvas.setAccessibleName(title)
        self.curve.set_drawing(drawing)


def _describe_ranks(evaluation: Evaluation, sampled: bool) -> str:
    if not evaluation.pairs:
        return "Every pair in the answer key was given to the run, so none is left to check."
    scope = "a sample of " * sampled + counted(len(evaluation.pairs), "vertex", "vertices")
    return (
        f"The true counterpart comes first for {percentage(evaluation.hits(1))} of {scope}, "
        f"and in the top 20 for {percentage(evaluation.hits(20))}."
    ) + (" Pairs that you supplied are not counted." if evaluation.given else "")


def _describe_trim(evaluation: Evaluation) -> str:
    sentences = (
        (
            evaluation.trim_recall,
            "The trim caught {:.0%} of the vertices that the answer key leaves unpaired.",
        ),
        (1 - evaluation.trim_precision, "Of those trimmed, {:.0%} have a counterpart."),
    )
    return " ".join(text.format(share) for share, text in sentences if not math.isnan(share))
