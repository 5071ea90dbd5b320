"""What a drawing of a network needs besides its points: lines for ties, and as many names as fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from vngui.plots.cloud import WholeView
from vngui.plots.plot import draw_text, small_font, translucent
from vngui.theme import Colours

HOLLOW = "hollow"  # a symbol
LONGEST_NAME = 120  # pixels
NAME_GAP = 7  # pixels from a point to its name
TRIES_PER_NAME = 3
AREA_PER_NAME = 6000  # square pixels; more names would crowd a small plot

Symbols[HOLLOW] = _ring = QPainterPath()
for _radius in (0.55, 0.3):
    _ring.addEllipse(QPointF(), _radius, _radius)


def segments(points: np.ndarray, ends: np.ndarray, stroke: QPen) -> Any:
    """One item with a line for each row of `ends`, which holds positions in `points`."""
    x, y = points[ends.ravel()].T
    item = pg.PlotCurveItem(x, y, pen=stroke, antialias=True, connect="pairs", skipFiniteCheck=True)
    item.setSegmentedLineMode("on")  # As one path, crossing lines take far longer to paint.
    return item


class Names(WholeView):
    """Names beside their points, earlier vertices first. One that finds no room waits for a closer zoom."""

    def __init__(
        self, names: Sequence[str], vertices: np.ndarray, points: np.ndarray, look: Colours, most: int
    ) -> None:
        super().__init__()
        self._names, self._vertices, self._points, self._look, self._most = (
            names,
            vertices,
            points,
            look,
            most,
        )
        self.written: list[str] = []

    def paint(self, painter: QPainter, *_: Any) -> None:
        transform = painter.worldTransform()
        room = transform.mapRect(self.boundingRect())
        painter.setWorldTransform(QTransform())
        painter.setFont(small_font())
        self.written = []
        for name, box in self._placed(painter, transform, room):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(translucent(self._look.surface, 0.72))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(QColor(self._look.text))
            draw_text(painter, box, name)
            self.written.append(name)
        painter.setWorldTransform(transform)

    def _placed(self, painter: QPainter, transform: QTransform, room: QRectF) -> list[tuple[str, QRectF]]:
        """Each name lies on the side of its point that faces away from the middle of the drawing."""
        x = self._points[:, 0] * transform.m11() + transform.dx()
        y = self._points[:, 1] * transform.m22() + transform.dy()
        inside = np.flatnonzero(
            (x > room.left()) & (x < room.right()) & (y > room.top()) & (y < room.bottom())
        )
        metrics = painter.fontMetrics()
        placed: list[tuple[str, QRectF]] = []
        most = min(self._most, max(round(room.width() * room.height() / AREA_PER_NAME), 1))
        taken = np.zeros((most, 4))
        for index in inside[: TRIES_PER_NAME * most].tolist():
            name = self._names[self._vertices[index]]
            width, height = min(metrics.horizontalAdvance(name), LONGEST_NAME) + 5, metrics.height() - 1
            angle = np.arctan2(-self._points[index, 1], self._points[index, 0])
            across, down = np.cos(angle), np.sin(angle)
            left = x[index] + NAME_GAP * across + (np.clip(3 * across, -1, 1) - 1) * width / 2
            top = y[index] + NAME_GAP * down + (down - 1) * height / 2
            left = max(min(left, room.right() - width), room.left())
            others, box = taken[: len(placed)], QRectF(left, top, width, height)
            clear = ((others[:, :2] >= (left + width, top + height)) | (others[:, 2:] <= (left, top))).any(1)
            if clear.all() and room.top() <= top <= room.bottom() - height:
                taken[len(placed)] = left, top, left + width, top + height
                placed.append((name, box))
                if len(placed) == most:
                    break
        return placed
