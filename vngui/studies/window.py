"""The studies window: choose a comparison on the left, run it, and read it on the right."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtCore import QEventLoop, QSize, Qt, QThread
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QProgressBar, QStackedWidget, QWidget

from vncore.errors import InputError
from vncore.studies.design import Study
from vncore.studies.runner import run_study
from vngui.document import Document
from vngui.panels.parts import Message
from vngui.studies.form import StudyForm
from vngui.studies.outcome import Outcome, OutcomeView
from vngui.widgets.building import button, column, framed, row, scrolling
from vngui.widgets.feedback import ProblemCard
from vngui.widgets.text import counted, plain_label
from vngui.workers import Jobs

STUDY = "study"


class StudiesWindow(QWidget):
    """Closing it stops a running study. It can be shown again, with its last result."""

    def __init__(self, parent: QWidget | None = None, document: Document | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Studies – Vertex Nominator")
        self.jobs = Jobs(self)
        self.workers: int | None = None  # one process per core
        self.form = StudyForm(self.jobs, document)
        self.status = plain_label(role="muted", wrap=True)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.run = button("Run study", self._run, "primary", "Run the study (Ctrl+R).")
        self.cancel = button("Cancel", partial(self.jobs.cancel, STUDY), tip="Stop the study (Esc).")
        self.outcome = OutcomeView(self.jobs)
        welcome = Message()
        welcome.say(
            "Compare methods over many runs",
            "A study draws pairs of networks whose true counterparts are known, gives every method the same "
            "pairs, and plots how often each finds them. Choose one on the left and run it.",
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(welcome)
        self._pages.addWidget(self.outcome)
        fields = column(self.form)
        fields.setContentsMargins(0, 0, 4, 0)
        left = framed(
            column(scrolling(fields), self.status, self.bar, row(self.run, self.cancel, grow=self.run))
        )
        left.setFixedWidth(
            self.fontMetrics().horizontalAdvance("Two-stage trimming with and without seeds") + 56
        )
        self.setLayout(row(left, self._pages, spacing=12, margin=12, grow=self._pages))
        self.problems = ProblemCard(self)
        self.resize(QSize(1480, 900).boundedTo(self.screen().availableSize() * 0.94))

        self.jobs.failed.connect(self.problems.present)
        self.jobs.changed.connect(self._show_progress)
        self.form.changed.connect(self._show_plan)
        self.form.random_seed.valueChanged.connect(self._show_plan)
        for keys, act in (("Ctrl+R", self.run.click), ("Esc", self.cancel.click), ("Ctrl+W", self.close)):
            QShortcut(QKeySequence(keys), self, act)
        self._show_plan()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.jobs.cancel(STUDY)
        # Qt aborts the process when a running thread is destroyed, and the application may be quitting.
        while not self.jobs.idle:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            QThread.msleep(10)

    def _show_plan(self) -> None:
        running = self.jobs.is_running(STUDY)
        study: Study | None = None
        try:
            study = self.form.study()
            sizes = {"setting": len(study.scenarios), "method": len(study.methods), "run": study.runs}
            plan = " × ".join(counted(size, unit) for unit, size in sizes.items())
        except InputError as error:
            plan = str(error)
        if not running:
            self.status.setText(plan)
        self.run.setEnabled(study is not None and not running)
        self.cancel.setEnabled(running)
        self.bar.setVisible(running)
        result = self.outcome.result
        self.outcome.show_notices(result is not None and study != result.study)

    def _show_progress(self) -> None:
        for job in self.jobs.visible:
            if job.key == STUDY:
                self.status.setText(f"{job.activity or 'Starting'}…")
                self.bar.setValue(round(job.fraction * self.bar.maximum()))
        if self.jobs.is_running(STUDY) != self.cancel.isEnabled():
            self._show_plan()

    def _run(self, *, memory_limit: float | None = None) -> None:
        self.form.runs.interpretText()
        self.form.random_seed.interpretText()
        study, workers, scheduler = (
            self.form.study(),
            self.workers,
            self.form.scheduler.text().strip() or None,
        )
        self.problems.hide()
        self.jobs.start(
            "The study",
            lambda progress: Outcome.of(
                run_study(study, progress, workers=workers, scheduler=scheduler, memory_limit=memory_limit)
            ),
            self._present,
            key=STUDY,
            insist=lambda: self._run(memory_limit=math.inf),
        )

    def _present(self, outcome: Outcome) -> None:
        self.outcome.present(outcome)
        self._pages.setCurrentWidget(self.outcome)
        self._show_plan()
