"""A place to drop a file."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QMimeData, Signal
from PySide6.QtGui import QDragEnterEvent, QDragLeaveEvent, QDropEvent
from PySide6.QtWidgets import QFrame

from vngui import theme


def dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class DropZone(QFrame):
    """Takes a single file. Several at once are left to the window."""

    file_dropped = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        theme.set_role(self, "card")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if len(dropped_files(event.mimeData())) == 1:
            event.acceptProposedAction()
            theme.set_role(self, "focused-card")

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        theme.set_role(self, "card")

    def dropEvent(self, event: QDropEvent) -> None:
        theme.set_role(self, "card")
        event.acceptProposedAction()
        self.file_dropped.emit(dropped_files(event.mimeData())[0])
