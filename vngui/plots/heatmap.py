"""A square matrix as an annotated heat map."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QLinearGradient, QPainter, QPen

from vngui.plots.plot import Tile, draw_text, small_font

LARGEST_CELL = 84
_SMALLEST_TYPE = 5.8  # points


class Header(NamedTuple):
    name: str  # over the column, and beside the row
    detail: str  # beside the row only
    colour: str
    flagged: bool = False


@dataclass(frozen=True, eq=False)
class Matrix:
    title: str
    values: np.ndarray
    headers: Sequence[Header]
    limit: float  # the value with the strongest colour; shared by maps that are to be compared
    describe: Callable[[int, int], str]
    on_click: Callable[[int, int], None]
    skewed: bool = False  # most values are tiny beside the limit, so the colours must rise early
    signed: bool = False
    shares: bool = False  # written as percentages
    framed: int = 0  # how many of the first rows and columns to frame


class HeatMap(Tile):
    matrix: Matrix | None = None
    _contrast = 1.0

    def set_matrix(self, matrix: Matrix) -> None:
        self.matrix, self._contrast = matrix, 0.4 if matrix.skewed else 1.0
        self.update()

    def cell_box(self, row: int, column: int) -> QRectF:
        assert self.matrix is not None
        area, count = self._area(self.matrix), len(self.matrix.headers)
        width, height = area.width() / count, area.height() / count
        return QRectF(area.left() + column * width, area.top() + row * height, width, height)

    def describe(self, scene_position: QPointF) -> str:
        cell = self._cell_at(self.mapFromScene(scene_position))
        return self.matrix.describe(*cell) if self.matrix and cell else ""

    def mouseClickEvent(self, event: Any) -> None:
        if self.matrix and (cell := self._cell_at(event.pos())):
            event.accept()
            self.matrix.on_click(*cell)

    def paint(self, painter: QPainter, *_: Any) -> None:
        if (matrix := self.matrix) is None:
            return
        area, line = self._area(matrix), _line_height()
        painter.setFont(small_font(bold=True))
        painter.setPen(QColor(self.look.text))
        left = max(
            min(area.left(), self.width() - painter.fontMetrics().horizontalAdvance(matrix.title) - 4), 4
        )
        box = QRectF(left, area.top() - 2 * line - 2, self.width() - left, line)
        draw_text(painter, box, matrix.title, Qt.AlignmentFlag.AlignLeft)
        self._paint_cells(painter, matrix)
        self._paint_headers(painter, matrix, area)
        if self._has_scale():
            self._paint_scale(painter, matrix, area)
        if matrix.framed:
            painter.setPen(QPen(QColor(self.look.text), 1.6))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            last = matrix.framed - 1
            painter.drawRoundedRect(self.cell_box(0, 0).united(self.cell_box(last, last)), 2, 2)

    def _has_scale(self) -> bool:
        return self.height() > 190

    def _area(self, matrix: Matrix) -> QRectF:
        line, count = _line_height(), len(matrix.headers)
        metrics = QFontMetrics(small_font())
        beside = max(metrics.horizontalAdvance(f"{each.name} {each.detail}") for each in matrix.headers) + 14
        above, below = 2 * line + 4, line + 10 if self._has_scale() else 4
        width = max(min(self.width() - beside - 6, count * LARGEST_CELL), 1)
        height = max(min(self.height() - above - below, width), 1)
        width = min(width, max(height * 1.25, count * 38))
        spare_width, spare_height = self.width() - beside - 6 - width, self.height() - above - below - height
        return QRectF(beside + spare_width / 2, above + spare_height / 2, width, height)

    def _cell_at(self, position: QPointF) -> tuple[int, int] | None:
        if self.matrix is None or not (area := self._area(self.matrix)).contains(position):
            return None
        count, offset = len(self.matrix.headers), position - area.topLeft()
        row, column = int(offset.y() / area.height() * count), int(offset.x() / area.width() * count)
        return min(row, count - 1), min(column, count - 1)

    def _shade(self, matrix: Matrix, value: float) -> QColor:
        strength = min(abs(value) / matrix.limit, 1.0) if matrix.limit > 0 else 0.0
        strength **= self._contrast
        low, high = QColor(self.look.grid), QColor(self.look.g2 if value < 0 else self.look.g1)
        mixed = (a + (b - a) * strength for a, b in zip(low.getRgbF(), high.getRgbF(), strict=True))  # type: ignore
        return QColor.fromRgbF(*mixed)

    def _paint_cells(self, painter: QPainter, matrix: Matrix) -> None:
        first, font = self.cell_box(0, 0), small_font()
        texts = [[_number(value, matrix) for value in row] for row in matrix.values.tolist()]
        metrics = QFontMetrics(font)
        # The odd sign or leading digit is squeezed, so that it does not shrink every other number.
        widest = max(metrics.horizontalAdvance(text) for text in {text for row in texts for text in row})
        usual = _number(matrix.limit, replace(matrix, signed=first.width() > 30))
        widest = min(widest, metrics.horizontalAdvance(usual) + 1)
        room = min(
            (first.width() - 3) / widest, first.height() / metrics.height(), 1.2 if first.height() > 44 else 1
        )
        font.setPointSizeF(max(font.pointSizeF() * room, 1))
        painter.setFont(font)
        gap = 1 if first.height() > 24 else 0.4
        for (row, column), value in np.ndenumerate(matrix.values):
            box, shade = (
                first.translated(column * first.width(), row * first.height()),
                self._shade(matrix, value),
            )
            painter.fillRect(box.adjusted(gap, gap, -gap, -gap), shade)
            if font.pointSizeF() >= _SMALLEST_TYPE:
                luminance = 0.3 * shade.redF() + 0.59 * shade.greenF() + 0.11 * shade.blueF()
                painter.setPen(QColor("#10151c" if luminance > 0.5 else "#ffffff"))
                _draw_squeezed(painter, box, texts[row][column])

    def _paint_headers(self, painter: QPainter, matrix: Matrix, area: QRectF) -> None:
        line, first = _line_height(), self.cell_box(0, 0)
        over = small_font(bold=True)
        widest = max(QFontMetrics(over).horizontalAdvance(header.name) for header in matrix.headers)
        over.setPointSizeF(max(over.pointSizeF() * min((first.width() - 3) / widest, 1), 1))
        for index, header in enumerate(matrix.headers):
            top, left = area.top() + index * first.height(), area.left() + index * first.width()
            painter.fillRect(QRectF(left + 1, area.top() - 4, first.width() - 2, 2.5), QColor(header.colour))
            painter.fillRect(QRectF(area.left() - 4, top + 1, 2.5, first.height() - 2), QColor(header.colour))
            beside = QRectF(0, top, area.left() - 7, first.height())
            above = QRectF(left, area.top() - line - 3, first.width(), line)
            font = small_font()
            font.setPointSizeF(font.pointSizeF() * min(min(first.height(), first.width()) / (line - 3), 1))
            if font.pointSizeF() < _SMALLEST_TYPE - 1:
                continue
            painter.setFont(font)
            painter.setPen(QColor(self.look.muted))
            right = Qt.AlignmentFlag.AlignRight
            draw_text(painter, beside, header.detail, right)
            beside.setRight(beside.right() - painter.fontMetrics().horizontalAdvance(f" {header.detail}"))
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(QColor(self.look.danger if header.flagged else self.look.text))
            draw_text(painter, beside, header.name, right)
            if over.pointSizeF() >= _SMALLEST_TYPE - 1:  # The columns are in the rows' order anyway.
                painter.setFont(over)
                painter.drawText(above, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, header.name)

    def _paint_scale(self, painter: QPainter, matrix: Matrix, area: QRectF) -> None:
        lowest = -matrix.limit if matrix.signed else 0.0
        width = min(area.width() - 76, 110)
        bar = QRectF(area.center().x() - width / 2, area.bottom() + 10, width, 6)
        if width < 20:
            return
        ramp = QLinearGradient(bar.topLeft(), bar.topRight())
        for stop in np.linspace(0, 1, 21).tolist():
            ramp.setColorAt(stop, self._shade(matrix, lowest + stop * (matrix.limit - lowest)))
        painter.fillRect(bar, ramp)
        painter.setFont(small_font())
        painter.setPen(QColor(self.look.muted))
        low, high = (_number(value, matrix) for value in (lowest, matrix.limit))
        high += " or more" * bool(matrix.values.max() > matrix.limit and not matrix.signed)
        draw_text(painter, QRectF(bar.left() - 54, bar.top() - 7, 50, 20), low, Qt.AlignmentFlag.AlignRight)
        draw_text(painter, QRectF(bar.right() + 4, bar.top() - 7, 90, 20), high, Qt.AlignmentFlag.AlignLeft)


def _draw_squeezed(painter: QPainter, box: QRectF, text: str) -> None:
    painter.save()
    painter.translate(box.center())
    painter.scale(min((box.width() - 2) / painter.fontMetrics().horizontalAdvance(text), 1), 1)
    painter.drawText(QRectF(-50, -20, 100, 40), Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def _line_height() -> int:
    return QFontMetrics(small_font()).height() + 1


def _number(value: float, matrix: Matrix) -> str:
    """With decimals enough for two digits of the limit, or a sparse graph's values would all be zeros."""
    size, limit = (abs(value) * 100, matrix.limit * 100) if matrix.shares else (abs(value), matrix.limit)
    decimals = 1 - math.floor(math.log10(max(limit, size))) if limit > 0 else 0
    decimals = max(decimals, 0 if matrix.shares else 2)
    if not float(digits := f"{size:.{decimals}f}"):
        rare = size > 0 and matrix.shares and not matrix.signed
        return f"<{10.0**-decimals:.{decimals}f}%" if rare else "0"
    sign = "−" if value < 0 else "+" if matrix.signed else ""
    return sign + (f"{digits}%" if matrix.shares else digits.removeprefix("0"))
