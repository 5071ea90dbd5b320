"""What the window says while it works, and when something goes wrong."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QGridLayout, QProgressBar, QPushButton, QWidget

from vngui import theme
from vngui.widgets.building import STRETCH, button, clear, column, row
from vngui.widgets.dialogs import show_text
from vngui.widgets.text import ElidedLabel, plain_caption, plain_label, shortened
from vngui.workers import Jobs, Problem

LONGEST_MESSAGE = 600


class ProblemCard(QFrame):
    """Floats over the foot of the window until dismissed, without blocking it."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setObjectName("problem")
        self._window = window
        self.problem: Problem | None = None
        self.title = plain_label(role="heading", wrap=True)
        self.message = plain_label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = button("Details…", self._show_details)
        self.adjust = button("Preview and adjust…", self._adjust)
        self.dismiss = button("Dismiss", self.hide)
        self._choices = QGridLayout()
        self.setLayout(
            column(
                self.title,
                self.message,
                self._choices,
                row(STRETCH, self.adjust, self.details, self.dismiss),
                margin=14,
            )
        )
        window.installEventFilter(self)
        self.hide()

    def present(self, problem: Problem) -> None:
        self.problem = problem
        too_long = len(problem.message) > LONGEST_MESSAGE
        self.title.setText(problem.title)
        self.message.setText(problem.message[:LONGEST_MESSAGE] + "…" * too_long)
        self.details.setVisible(bool(problem.details) or too_long)
        self.adjust.setVisible(problem.adjust is not None)
        clear(self._choices)
        for place, (caption, act) in enumerate(problem.choices):
            choice = button(plain_caption(shortened(caption, 34)), partial(self._choose, act), tip=caption)
            self._choices.addWidget(choice, *divmod(place, 3 if len(problem.choices) == 3 else 2))
            choice.show()
        theme.set_role(self, "warning" if problem.mild else "danger")
        self.show()
        self._place()
        self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self.isVisible():
            self._place()
        return False

    def _place(self) -> None:
        width = min(560, self._window.width() - 40)
        height = self.heightForWidth(width)
        self.setGeometry(
            (self._window.width() - width) // 2, self._window.height() - height - 40, width, height
        )

    def _choose(self, act: Callable[[], object]) -> None:
        self.hide()
        act()

    def _adjust(self) -> None:
        self.hide()
        if self.problem and self.problem.adjust:
            self.problem.adjust()

    def _show_details(self) -> None:
        if self.problem is not None:
            show_text(
                self._window, self.problem.title, f"{self.problem.message}\n\n{self.problem.details}".strip()
            )


class JobProgress(QWidget):
    """The oldest running job, with Cancel. Jobs that end in a blink never show."""

    def __init__(self, jobs: Jobs, cancel: QPushButton) -> None:
        super().__init__()
        self._jobs = jobs
        self.activity = ElidedLabel()
        self.activity.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setMinimumWidth(50)
        self.bar.setMaximumWidth(180)
        self.bar.setAccessibleName("Progress")
        self.cancel = cancel
        self.setLayout(row(self.activity, self.bar, cancel, spacing=10))
        self._delay = QTimer(self, singleShot=True, interval=150)
        self._delay.timeout.connect(self.show)
        jobs.changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        if not (waiting := self._jobs.visible):
            self._delay.stop()
            self.hide()
            return
        self.activity.setText(f"{waiting[0].activity or waiting[0].title}…")
        self.bar.setValue(round(waiting[0].fraction * self.bar.maximum()))
        if self.isHidden() and not self._delay.isActive():
            self._delay.start()
