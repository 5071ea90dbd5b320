"""Background jobs: plain functions run in threads, with progress and Cancel."""

from __future__ import annotations

import gc
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from vncore.errors import Cancelled, InputError, NotEnoughMemory
from vncore.runtime.progress import ProgressCallback
from vngui import diagnostics

T = TypeVar("T")

STACK_BYTES = 16 * 2**20  # OpenBLAS overflows the 512 KB that macOS gives a thread.
SECONDS_BETWEEN_REPORTS = 0.05


@dataclass(frozen=True)
class Problem:
    """A failure as the user reads it. `details` is empty when the message says it all."""

    title: str
    message: str
    details: str = ""
    mild: bool = False  # the work was done, but deserves a look
    adjust: Callable[[], None] | None = None  # opens the preview of the file at fault
    choices: tuple[tuple[str, Callable[[], object]], ...] = ()  # captions and remedies, such as spellings

    @classmethod
    def from_error(cls, title: str, error: BaseException) -> Problem:
        diagnostics.record(error)
        if isinstance(error, InputError):
            return cls(title, str(error))
        if isinstance(error, MemoryError):
            message = "The computer ran out of memory. Close other programs, or use smaller graphs."
        elif isinstance(error, OSError) and error.strerror:
            message = f"{error.strerror}: {error.filename}" if error.filename else error.strerror
        else:
            message = "Something unexpected went wrong. Your work is as it was."
        return cls(title, message, "".join(traceback.format_exception(error)))


class Job(QThread):
    """One function call in its own thread. Start it through `Jobs`."""

    progressed = Signal(str, float)

    def __init__(
        self,
        title: str,
        work: Callable[[ProgressCallback], Any],
        done: Callable[[Any], object],
        failed: Callable[[Problem], object],
        key: str | None,
        quiet: bool,
        essential: bool,
    ) -> None:
        super().__init__()
        self.title, self.key, self.quiet, self.essential = title, key, quiet, essential
        self.activity, self.fraction = "", 0.0
        self.cancelled = False
        self.after: Job | None = None
        self.insist: Callable[[], None] | None = None
        self._work, self._done, self._failed = work, done, failed
        self._value: Any = None
        self._problem: Problem | None = None
        self._reported_at = 0.0
        self.setStackSize(STACK_BYTES)

    def run(self) -> None:
        if self.after is not None:
            self.after.wait()
        try:
            self._value = self._work(self._report)
        except Cancelled:
            self.cancelled = True
        except BaseException as error:
            self._problem = Problem.from_error(f"{self.title} failed", error)
            if isinstance(error, NotEnoughMemory) and self.insist:
                self._problem = replace(self._problem, choices=(("Run anyway", self.insist),))

    def deliver(self) -> None:
        """Hand the outcome to its callback, on the GUI thread."""
        if self.cancelled:
            return
        if self._problem is None:
            self._done(self._value)
        else:
            self._failed(self._problem)

    def _report(self, activity: str, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        now = time.monotonic()
        if activity != self.activity or now - self._reported_at > SECONDS_BETWEEN_REPORTS:
            self.activity, self.fraction, self._reported_at = activity, fraction, now
            self.progressed.emit(activity, fraction)


class Jobs(QObject):
    """The running jobs of one window. A cancelled job never delivers, so a stale result cannot land."""

    changed = Signal()  # a job started, progressed, ended or was cancelled
    failed = Signal(object)  # the Problem of a job that has no `failed` callback

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: list[Job] = []
        self._closed = False
        self._preparation: Job | None = None

    def prepare(self, work: Callable[[ProgressCallback], T], done: Callable[[T], object]) -> None:
        """Run a job that later ones wait for. Two threads importing SciPy at once can break the import."""
        self._preparation = self.start("Starting", work, done, quiet=True)

    def start(
        self,
        title: str,
        work: Callable[[ProgressCallback], T],
        done: Callable[[T], object] = lambda _: None,
        *,
        failed: Callable[[Problem], object] | None = None,
        key: str | None = None,
        quiet: bool = False,
        essential: bool = False,
        insist: Callable[[], None] | None = None,
    ) -> Job:
        """Call `work(progress)` in a thread, then `done(value)` or `failed(problem)` on this one.

        `title` reads like "Reading the file". A job replaces the one with the same `key`. A `quiet` job
        stays out of the progress bar. An `essential` one, such as a save, finishes even on Cancel or close.
        `insist` starts it again without the memory check, and is offered if that check refuses it.
        """
        if key is not None:
            self.cancel(key)
        job = Job(title, work, done, failed or self.failed.emit, key, quiet, essential)
        job.after, job.insist = self._preparation, insist
        if not self._closed:
            job.progressed.connect(self._announce)
            job.finished.connect(self._collect)
            self._threads.append(job)
            job.start()
            self.changed.emit()
        return job

    @property
    def idle(self) -> bool:
        """Whether every thread has ended and delivered, cancelled ones included."""
        return not self._threads

    @property
    def visible(self) -> list[Job]:
        """The jobs the user is waiting for, oldest first."""
        return [job for job in self._threads if not job.cancelled and not job.quiet]

    def is_running(self, key: str) -> bool:
        return any(job.key == key and not job.cancelled for job in self._threads)

    def cancel(self, key: str | None = None) -> None:
        """Stop the job with this key, or every visible one."""
        chosen = self.visible if key is None else [job for job in self._threads if job.key == key]
        stopping = [job for job in chosen if not job.essential and not job.cancelled]
        for job in stopping:
            job.cancelled = True
        if stopping:
            self.changed.emit()

    def shut_down(self) -> None:
        """Cancel and wait, because Qt aborts the process when a running thread is destroyed."""
        self._closed = True
        for job in self._threads:
            job.cancelled = not job.essential
        for job in self._threads:
            job.wait()
        self._threads.clear()

    def _announce(self) -> None:
        self.changed.emit()

    def _collect(self) -> None:
        job = self.sender()
        if not isinstance(job, Job) or job not in self._threads:
            return
        job.wait()
        self._threads.remove(job)
        try:
            job.deliver()
        finally:
            self.changed.emit()


class GuiThreadCollector(QTimer):
    """Runs Python's cycle collector on the GUI thread only; in a worker it would destroy widgets there."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        self.timeout.connect(self._collect)
        self.start(500)

    def _collect(self) -> None:
        due = [age for age in range(3) if gc.get_count()[age] > gc.get_threshold()[age]]
        if due:
            gc.collect(max(due))
