"""A finished study: its figure, its table of means, its warnings, and their export."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QPushButton, QScrollArea, QTableView, QTabWidget, QWidget

from vncore.io import write_table
from vncore.studies.results import Estimate, StudyResult, Table
from vngui.plots.export import TABLE_FILTERS, ask_and_save_figure
from vngui.plots.figure import Figure
from vngui.studies.drawing import StudyDrawing
from vngui.widgets.building import STRETCH, column, framed, row
from vngui.widgets.dialogs import ask_to_save
from vngui.widgets.fields import Choice
from vngui.widgets.tables import tidy_table
from vngui.widgets.text import ElidedLabel, counted, plain_label, plain_tip
from vngui.workers import Jobs

TABLES: dict[str, Callable[[StudyResult], Table]] = {
    "Means": StudyResult.summary_table,
    "Every run": StudyResult.runs_table,
    "Curves": StudyResult.curves_table,
}


class Outcome(NamedTuple):
    """A result, and what is slow to derive from it."""

    result: StudyResult
    drawing: StudyDrawing
    estimates: Sequence[Estimate]

    @classmethod
    def of(cls, result: StudyResult) -> Outcome:
        return cls(result, StudyDrawing(result.panels()), result.summary())


class OutcomeView(QWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self.result: StudyResult | None = None
        self.title = ElidedLabel(role="heading")
        self.caption = plain_label(role="muted", wrap=True)
        self.notice = plain_label(role="warning", wrap=True)
        self.saved = plain_label(role="muted")
        self.figure = Figure()
        self.figure.canvas.setAccessibleName("The study's figure; the Means tab has its numbers")
        self.figure.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._whole = Figure()  # every page, for export only
        self.page = Choice()
        self.page.setAccessibleName("Page of the figure")
        self.page.setMinimumContentsLength(12)
        self.page.activated.connect(self._turn_page)
        sheet = QScrollArea(widgetResizable=True)
        sheet.setWidget(self.figure)
        self.means = QTableView()
        tidy_table(self.means, "Means with intervals")
        self._model = QStandardItemModel(self)
        self.means.setModel(self._model)
        self.means.horizontalHeader().setStretchLastSection(True)
        self.warnings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._estimates: Sequence[Estimate] = ()
        self.measure = Choice()
        self.measure.setAccessibleName("Measure")
        self.measure.setMinimumContentsLength(20)
        self.measure.activated.connect(self._list)
        means = framed(
            column(row(plain_label("Measure"), self.measure, STRETCH, margin=4), self.means, spacing=2)
        )
        self.tabs = QTabWidget()
        for widget, name in ((sheet, "Figure"), (means, "Means"), (self.warnings, "Warnings")):
            self.tabs.addTab(widget, name)
        self.export = QPushButton("Export")
        self.export.setMenu(menu := QMenu(self.export))
        menu.addAction("Figure…", self._export_figure)
        for name in TABLES:
            menu.addAction(f"Table of {name.lower()}…", partial(self._export_table, name))
        top = row(self.title, self.saved, self.page, self.export, grow=self.title)
        self.setLayout(column(top, self.notice, self.tabs, self.caption, spacing=4, grow=self.tabs))

    def present(self, outcome: Outcome) -> None:
        self.result, study = outcome.result, outcome.result.study
        self._whole.title = f"{study.title} ({counted(study.runs, 'run')})"
        self.title.setText(self._whole.title)
        self.saved.clear()
        swept = any(scenario.sweep for scenario in study.scenarios)
        if study.illustrate:
            self.caption.setText("The figure shows the first run. The means cover them all.")
        elif swept:
            self.caption.setText(
                "Targets' hits@1 is the share of the hiding vertices whose counterpart is still their first "
                "nominee. Where a curve falls, they escape."
            )
        elif study.label:
            self.caption.setText(
                "precision@k is the share of a vertex's first k nominees that share its label."
            )
        else:
            self.caption.setText(
                "hits@k is the share of vertices whose counterpart is among their first k nominees."
            )
        if len(study.methods) > 1 and not (study.illustrate or swept):
            self.caption.setText(f"{self.caption.text()} A difference above zero favours the first method.")
        self._whole.note = " ".join([self.caption.text(), *self._failures()])
        pages = outcome.drawing.pages() if outcome.drawing.panels else []
        if pages:
            self._whole.print_size = outcome.drawing.size(340, 270).expandedTo(Figure.PRINT_SIZE * 0.7)
        self._whole.set_drawing(outcome.drawing if pages else None)
        self.page.set_options(
            (f"Page {number} of {len(pages)}", page) for number, page in enumerate(pages, 1)
        )
        self.page.setVisible(len(pages) > 1)
        self._turn_page()
        self._estimates = outcome.estimates
        self.measure.set_options(
            (name, name) for name in dict.fromkeys(each.measure for each in self._estimates)
        )
        self._list()
        warnings = outcome.result.warnings
        self.warnings.setPlainText("\n\n".join(warnings))
        self.tabs.setTabText(2, counted(len(warnings), "warning"))
        self.tabs.setTabVisible(2, bool(warnings))

    def show_notices(self, changed: bool) -> None:
        """Say what a reader of the figure must know: failed runs, and whether the form has moved on."""
        notices = ["The form has changed since this study ran."] * changed + self._failures()
        self.notice.setText(" ".join(notices))
        self.notice.setVisible(bool(notices))

    def _turn_page(self) -> None:
        if (page := self.page.value()) is not None:
            self.figure.setMinimumSize(page.size(230, 180))
            self.figure.setMaximumHeight(page.size(230, 460).height())
        self.figure.set_drawing(page)

    def _failures(self) -> list[str]:
        failed = sum(bool(trial.failure) for trial in self.result.trials) if self.result else 0
        return [f"Missing from the means: {counted(failed, 'failed run')}."] * bool(failed)

    def _list(self) -> None:
        self._model.clear()
        self._model.setHorizontalHeaderLabels(["Setting", "Method", "Mean", "95% interval", "Runs"])
        for each in (each for each in self._estimates if each.measure == self.measure.value()):
            interval = "" if each.low is None else f"{each.low:.3f} to {each.high:.3f}"
            cells = [
                QStandardItem(text)
                for text in (each.scenario, each.method, f"{each.mean:.3f}", interval, str(each.runs))
            ]
            for cell in cells[:2]:
                cell.setToolTip(plain_tip(cell.text()))
            self._model.appendRow(cells)
        self.means.resizeColumnsToContents()
        for place in range(self._model.columnCount()):
            self.means.setColumnWidth(place, self.means.columnWidth(place) + 24)

    def _export_figure(self) -> None:
        if path := ask_and_save_figure(self, self._whole, "study"):
            self.saved.setText(f"Saved {path.name}")

    def _export_table(self, name: str) -> None:
        result, suggested = self.result, f"study-{name.lower().replace(' ', '-')}"
        if result and (path := ask_to_save(self, "Export table", suggested, TABLE_FILTERS)):
            self._jobs.start(
                "Exporting the table",
                lambda _: write_table(path, *TABLES[name](result)),
                lambda _: self.saved.setText(f"Saved {path.name}"),
                essential=True,
            )
