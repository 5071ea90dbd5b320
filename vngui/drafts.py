"""The lists so far of a long run, on their way from its worker to the window."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

if TYPE_CHECKING:
    from vncore.result import Result

LONG_RUN_MS = 2000  # A shorter run shows no provisional lists: they would only flicker.


class Drafts(QObject):
    changed = Signal()
    _arrived = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.shown: Result | None = None
        self._latest: Result | None = None
        self._run: object = None
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(self._show)
        self._arrived.connect(self._take)

    def expect(self) -> Callable[[Result], None]:
        """Begin a run. Its worker calls what this returns, and an earlier run's is no longer heard."""
        run = self._run = object()
        self._patience.start(LONG_RUN_MS)
        return lambda result: self._arrived.emit(run, result)

    def discard(self) -> None:
        self._run = self._latest = None
        self._show()

    def _take(self, run: object, result: Result) -> None:
        if run is self._run:
            self._latest = result
            if not self._patience.isActive():
                self._show()

    def _show(self) -> None:
        if self.shown is not self._latest:
            self.shown = self._latest
            self.changed.emit()
