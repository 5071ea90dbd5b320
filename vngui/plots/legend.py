"""A legend that wraps under its plots. Choosing an entry hides or shows its group."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from vngui.plots.plot import draw_text, small_font
from vngui.theme import LIGHT

_LINES = {"line": Qt.PenStyle.SolidLine, "dashes": Qt.PenStyle.DashLine}
_SWATCH = 20
_LONGEST_LABEL = 260


class Entry(NamedTuple):
    label: str
    colour: str
    symbol: str = "o"  # one of pyqtgraph's, or one of _LINES
    hideable: bool = False


class Legend(QWidget):
    toggled = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.look = LIGHT
        self.entries: Sequence[Entry] = ()
        self.hidden_labels: set[str] = set()
        self._current = 0
        self.setAccessibleName("Legend")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_entries(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        if entries and self._current >= len(entries):
            self._current = 0
        hideable = any(entry.hideable for entry in entries)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if hideable else Qt.FocusPolicy.NoFocus)
        self.setToolTip("Click an entry to hide or show it." if hideable else "")
        self.setAccessibleDescription(", ".join(entry.label for entry in entries))
        self.updateGeometry()
        self.update()

    def boxes(self, width: float) -> list[QRectF]:
        """Where each entry goes in a legend this wide."""
        metrics = QFontMetrics(small_font())
        line, x, y = metrics.height() + 3, 6.0, 0.0
        boxes: list[QRectF] = []
        for entry in self.entries:
            needed = _SWATCH + min(metrics.horizontalAdvance(entry.label), _LONGEST_LABEL) + 8
            if boxes and x + needed > width:
                x, y = 6.0, y + line
            boxes.append(QRectF(x, y, needed, line))
            x += needed
        return boxes

    def height_at(self, width: float) -> int:
        return int(self.boxes(width)[-1].bottom()) + 2 if self.entries else 0

    def paint_entries(self, painter: QPainter, width: float) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(small_font())
        for entry, box in zip(self.entries, self.boxes(width), strict=True):
            painter.save()
            painter.setOpacity(0.35 if entry.label in self.hidden_labels else 1)
            painter.setPen(QColor(self.look.text))
            draw_text(painter, box.adjusted(_SWATCH, 0, 0, 0), entry.label, Qt.AlignmentFlag.AlignLeft)
            painter.translate(box.left() + _SWATCH / 2, box.center().y())
            if style := _LINES.get(entry.symbol):
                painter.setPen(QPen(QColor(entry.colour), 1.8, style, Qt.PenCapStyle.FlatCap))
                painter.drawLine(QPointF(-8, 0), QPointF(6, 0))
            else:
                drawSymbol(painter, entry.symbol, 9, QPen(Qt.PenStyle.NoPen), QBrush(QColor(entry.colour)))
            painter.restore()

    def sizeHint(self) -> QSize:
        return QSize(0, self.height_at(self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.updateGeometry()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_entries(painter, self.width())
            if self.hasFocus() and self.entries:
                painter.setPen(QColor(self.look.link))
                painter.drawRoundedRect(self.boxes(self.width())[self._current].adjusted(0, 0.5, -2, 0), 4, 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index, box in enumerate(self.boxes(self.width())):
            if box.contains(event.position()):
                self._toggle(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.entries and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._current = (self._current + (1 if event.key() == Qt.Key.Key_Right else -1)) % len(
                self.entries
            )
            self.update()
        elif self.entries and event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return):
            self._toggle(self._current)
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: int) -> None:
        if self.entries[index].hideable:
            self.hidden_labels ^= {self.entries[index].label}
            self.toggled.emit()
