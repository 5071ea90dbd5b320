"""Text that shows as typed. Qt would render a name that looks like HTML, and swallow an ampersand."""

from __future__ import annotations

import html
from datetime import datetime

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from vncore.wording import counted as counted
from vncore.wording import percentage as percentage
from vngui import theme


def plain_label(text: str = "", role: theme.Role = "", *, wrap: bool = False) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if wrap:
        label.setMinimumWidth(40)  # Else one long word would widen the whole panel.
    theme.set_role(label, role)
    return label


def badge(side: int) -> QLabel:
    """G1 or G2, in the colour that the graph has in every plot."""
    label = plain_label(f"G{side}")
    label.setObjectName(f"badge{side}")
    label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return label


def plain_tip(text: str) -> str:
    """A tooltip that wraps, and shows `text` literally."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def plain_caption(text: str) -> str:
    """A button or menu caption that shows `text` literally."""
    return text.replace("&", "&&")


def shortened(text: str, most: int = 24) -> str:
    """For a button, which would otherwise grow as wide as the longest name."""
    return text if len(text) <= most else text[: most - 1] + "…"


def confidence_text(confidence: float) -> str:
    """Only a pair that the analyst gave is certain, and "100%" would pass for the evidence's own verdict."""
    return "Your word" if confidence == 1 else percentage(confidence)


def local_time(time: str) -> str:
    """An ISO 8601 time on this computer's clock. Any other text stays as it is."""
    try:
        return f"{datetime.fromisoformat(time).astimezone():%Y-%m-%d %H:%M}"
    except (ValueError, OverflowError, OSError):
        return time


class ElidedLabel(QLabel):
    """One line of the user's text, shortened in the middle when it does not fit."""

    def __init__(self, text: str = "", role: theme.Role = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setText(text)
        theme.set_role(self, role)

    def minimumSizeHint(self) -> QSize:
        return QSize(30, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment() | Qt.TextFlag.TextSingleLine, text)
