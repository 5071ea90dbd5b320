"""What the window exchanges with the desktop around it: files to open, and the text for a bug report."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QFileOpenEvent, QGuiApplication
from PySide6.QtWidgets import QWidget

from vngui import diagnostics
from vngui.widgets.dialogs import message_box


class OpenRequests(QObject):
    """macOS hands over a double-clicked file as an event, where other systems give it as an argument."""

    def __init__(self, parent: QObject, open_files: Callable[[Sequence[Path]], None]) -> None:
        super().__init__(parent)
        self._open_files = open_files

    def listen(self, app: QObject) -> None:
        # The filter sees every event of the application, which other systems need not pay for.
        if sys.platform == "darwin":
            app.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        if event.file() not in sys.argv:  # Arguments come as events too, and are opened already.
            self._open_files([Path(event.file())])
        return True


def show_bug_report(parent: QWidget) -> None:
    """Copy the report, and let the user read what was copied."""
    report = diagnostics.bug_report()
    QGuiApplication.clipboard().setText(report)
    text = (
        "The versions and the last error are on the clipboard. They hold nothing from your networks, and no "
        "file names. Paste them into your report, and add what you did and what you expected.\n\n"
        f"Earlier errors are in the log, {diagnostics.log_file()}"
    )
    box = message_box(parent, "Details for a bug report", text)
    box.setDetailedText(report)
    box.open()
