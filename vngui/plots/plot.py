"""One pair of axes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QApplication, QGraphicsItem, QGraphicsPathItem

from vngui.theme import LIGHT, Colours

Range = tuple[float, float]


def small_font(bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(font.pointSizeF() * 0.9, 8))
    font.setBold(bold)
    return font


def translucent(colour: str, opacity: float) -> QColor:
    shade = QColor(colour)
    shade.setAlphaF(opacity)
    return shade


def draw_text(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag | None = None) -> None:
    """One line of plain text, shortened to fit; centred unless `align` says left or right."""
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, math.ceil(box.width()))
    flags = (align or Qt.AlignmentFlag.AlignHCenter) | Qt.AlignmentFlag.AlignVCenter
    painter.drawText(box, flags | Qt.TextFlag.TextSingleLine, fitted)


class _Axis(pg.AxisItem):
    """A single level of round ticks, as many as fit."""

    whole = False
    percent = False

    def boundingRect(self) -> QRectF:
        """With room for a label at the very end, which pyqtgraph would otherwise drop."""
        return super().boundingRect().adjusted(0, -8, 12, 8)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        gap = 30 if self.orientation == "left" else 56
        least = abs(maxVal - minVal) / max(size / gap, 2.5 if size < 70 else 4.5)
        if not 0 < least < math.inf:
            return []
        power = 10.0 ** math.floor(math.log10(least))
        factors = (1, 2, 5, 10) if self.whole or size > 150 else (1, 2, 2.5, 5, 10)
        step = next(power * factor for factor in factors if power * factor >= least)
        return [(max(step, 1) if self.whole else step, 0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        factor, unit = (100, "%") if self.percent else (1, "")
        return [f"{round(value * factor, 12) + 0.0:,.7g}{unit}".replace("-", "−") for value in values]


class _View(pg.ViewBox):
    """Dragging marks an area, or pans with `drag_pans` or any button but the left."""

    clicked = Signal(QPointF, bool)  # where, and whether it adds to the selection
    marked = Signal(QRectF, bool)
    drag_pans = False

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(self.mapToView(event.pos()), bool(event.modifiers()))

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        if any(self.mouseEnabled()):
            super().wheelEvent(event, axis)
        else:
            event.ignore()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if not any(self.mouseEnabled()):
            if event.button() == Qt.MouseButton.LeftButton:
                self.clicked.emit(self.mapToView(event.pos()), False)
        elif self.drag_pans or event.button() != Qt.MouseButton.LeftButton:
            self.translateBy(self.mapToView(event.lastPos()) - self.mapToView(event.pos()))
            self.sigRangeChangedManually.emit(self.mouseEnabled())
        elif event.isFinish():
            self.rbScaleBox.hide()
            area = QRectF(self.mapToView(event.buttonDownPos()), self.mapToView(event.pos()))
            self.marked.emit(area.normalized(), bool(event.modifiers()))
        else:
            self.updateScaleBox(event.buttonDownPos(), event.pos())


class Markers(pg.ScatterPlotItem):
    def mouseClickEvent(self, event: Any) -> None:
        """Leave the click to the plot; pyqtgraph would swallow one that hits a point."""
        event.ignore()


class Label(QGraphicsItem):
    """Plain text on a rounded patch. pyqtgraph's TextItem loses its patch in an export."""

    def __init__(self, text: str, look: Colours, anchor: tuple[float, float], prominent: bool) -> None:
        super().__init__()
        self.text, self.prominent = text, prominent
        self._ink = look.surface if prominent else look.text
        self._paper = QColor(look.text) if prominent else translucent(look.surface, 0.8)
        metrics = QFontMetrics(small_font(bold=True))
        width, height = (
            max(min(metrics.horizontalAdvance(text), 180) + 7, metrics.height()),
            metrics.height() + 1,
        )
        self._box = QRectF(-anchor[0] * width, -anchor[1] * height, width, height)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)

    def set_box(self, box: QRectF) -> None:
        """Where the label lies, in pixels from its point."""
        if box != self._box:
            self.prepareGeometryChange()
            self._box = box

    def boundingRect(self) -> QRectF:
        return self._box

    def paint(self, painter: QPainter, *_: Any) -> None:  # type: ignore[override]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._paper)
        painter.drawRoundedRect(self._box, 6, 6)
        painter.setFont(small_font(bold=True))
        painter.setPen(QColor(self._ink))
        draw_text(painter, self._box.adjusted(2, 0, -2, 0), self.text)


class Tile(pg.GraphicsWidget):
    """A rectangle of a figure. Its texts are always plain."""

    look: Colours = LIGHT
    pixel_ratio = 1.0

    def describe(self, scene_position: QPointF) -> str:
        """What to show when the pointer rests here."""
        return ""


class Plot(Tile):
    """Axes, a title, and whatever is added.

    Attributes
    ----------
    on_click, on_hover
        Called with a position in data units. `on_hover` returns the text to show.
    """

    def __init__(self) -> None:
        super().__init__()
        self.view = _View(parent=self, enableMenu=False)
        self.view.disableAutoRange()
        self.view.clicked.connect(self._clicked)
        self._x_axis, self._y_axis = (
            _Axis(side, linkView=self.view, parent=self, maxTickLength=0) for side in ("bottom", "left")
        )
        self.view.sigYRangeChanged.connect(self._arrange)
        self._items: list[QGraphicsItem] = []
        self._home: tuple[Range, Range] = ((0, 1), (0, 1))
        self.reset(LIGHT)

    def reset(self, look: Colours) -> None:
        self.look = look
        self.title = self.subtitle = self._x_label = self._y_label = ""
        self.on_click: Callable[[QPointF], None] | None = None
        self.on_hover: Callable[[QPointF], str] | None = None
        self.remove(self._items.copy())
        self.view.setMouseEnabled(False, False)
        self.view.setAspectLocked(False)
        self.view.rbScaleBox.setPen(self.pen(look.link))
        self.view.rbScaleBox.setBrush(translucent(look.link, 0.12))
        for axis in (self._x_axis, self._y_axis):
            axis.setPen(self.pen(look.border))
            axis.setTickPen(self.pen(look.grid))
            axis.setTextPen(look.muted)
            axis.setStyle(tickFont=small_font(), tickAlpha=255, hideOverlappingLabels=False)
            axis.setGrid(255)
            axis.setZValue(-1000)
            axis.show()
            axis.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def set_axes(
        self, x_label: str, y_label: str, x: Range, y: Range, *, whole: str = "", percent: str = ""
    ) -> None:
        """Name and span the axes. `whole` and `percent` hold "x", "y" or both, and decide the ticks."""
        self._x_label, self._y_label = x_label, y_label
        for letter, axis in (("x", self._x_axis), ("y", self._y_axis)):
            axis.whole, axis.percent, axis.picture = letter in whole, letter in percent, None
        self._home = (x, y)
        self.fit()
        self._arrange()

    def hide_axes(self, may_stretch: bool = False) -> None:
        """For a drawing whose coordinates mean nothing."""
        self._x_axis.hide()
        self._y_axis.hide()
        self.view.setAspectLocked(not may_stretch)
        self._arrange()

    def fit(self) -> None:
        x, y = ((low, high) if high > low else (low - 0.5, high + 0.5) for low, high in self._home)
        self.view.setRange(xRange=x, yRange=y, padding=0.05)

    def pen(self, colour: str | QColor, width: float = 1.0, dashed: bool = False) -> QPen:
        """Qt counts the width of a pen that ignores zoom in device pixels."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(colour, width=width * self.pixel_ratio, style=style)

    def add(self, item: Any, layer: float = 0) -> Any:
        self.view.addItem(item, ignoreBounds=True)
        item.setZValue(layer)
        self._items.append(item)
        return item

    def remove(self, items: Sequence[QGraphicsItem]) -> None:
        for item in items:
            self._items.remove(item)
            self.view.removeItem(item)

    def line(self, x: ArrayLike, y: ArrayLike, stroke: QPen, layer: float = 0) -> None:
        data = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        self.add(pg.PlotCurveItem(*data, pen=stroke, antialias=True, connect="finite"), layer)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> None:
        edges = (
            pg.PlotCurveItem(np.asarray(x, dtype=float), np.asarray(y, dtype=float)) for y in (low, high)
        )
        self.add(pg.FillBetweenItem(*edges, brush=translucent(colour, 0.18)), -1)

    def bars(self, left: ArrayLike, right: ArrayLike, heights: ArrayLike, colour: str | QColor) -> None:
        if np.size(heights):
            self.add(pg.BarGraphItem(x0=left, x1=right, height=heights, brush=colour, pen=pg.mkPen(None)))

    def markers(
        self, x: ArrayLike, y: ArrayLike, colour: str | QColor, symbol: str, size: float, layer: float = 0
    ) -> None:
        self.add(Markers(x, y, symbol=symbol, size=size, brush=colour, pen=None), layer)

    def disc(self, outline: np.ndarray, fill: str, edge: str, layer: float) -> None:
        shape = QGraphicsPathItem(pg.arrayToQPath(*outline.T))
        shape.setBrush(QColor(fill))
        shape.setPen(self.pen(edge))
        self.add(shape, layer)

    def rule(self, x: float, colour: str) -> None:
        self.add(pg.InfiniteLine(x, pen=self.pen(colour, 1.5, dashed=True)), 5)

    def label(
        self, x: float, y: float, text: str, anchor: tuple[float, float] = (0.5, 0.5), prominent: bool = False
    ) -> Label:
        """`anchor` is where the point lies in the label, as shares of its width and height."""
        item = Label(text, self.look, anchor, prominent)
        item.setPos(x, y)
        return self.add(item, 30 if prominent else 12)

    def describe(self, scene_position: QPointF) -> str:
        if scene_position.y() < self.view.sceneBoundingRect().top() and self.subtitle:
            return f"{self.title}\n{self.subtitle}"
        if self.on_hover is None or not self.view.sceneBoundingRect().contains(scene_position):
            return ""
        return self.on_hover(self.view.mapSceneToView(scene_position))

    def resizeEvent(self, event: Any) -> None:
        self._arrange()

    def _arrange(self, *_: object) -> None:
        metrics = QFontMetrics(small_font())
        line = metrics.height() + 3
        low, high = self.view.viewRange()[1]
        above, below = line * (bool(self.title) + bool(self.subtitle)) + 7, 2 * line + 2
        if not self._x_axis.isVisibleTo(self):
            self.view.setGeometry(self.rect().adjusted(2, above - 5, -2, -2))
            self.update()
            return
        levels = self._y_axis.tickValues(low, high, max(self.height() - above - below, 1))
        ticks = [tick for _, level in levels for tick in level]
        widths = map(metrics.horizontalAdvance, ["0.00", *self._y_axis.tickStrings(ticks, 1, 1)])
        ticks_width = max(widths) + 10
        inner = self.rect().adjusted(line + ticks_width, above, -12, -below)
        self.view.setGeometry(inner)
        self._y_axis.setWidth(ticks_width)
        self._x_axis.setHeight(line + 2)
        self._y_axis.setGeometry(QRectF(inner.left() - ticks_width, inner.top(), ticks_width, inner.height()))
        self._x_axis.setGeometry(QRectF(inner.left(), inner.bottom(), inner.width(), line + 2))
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        inner, line = self.view.geometry(), QFontMetrics(small_font()).height() + 3
        painter.setFont(small_font(bold=True))
        painter.setPen(QColor(self.look.text))
        draw_text(painter, QRectF(4, 2, self.width() - 8, line), self.title, Qt.AlignmentFlag.AlignLeft)
        painter.setFont(small_font())
        painter.setPen(QColor(self.look.muted))
        draw_text(painter, QRectF(4, line, self.width() - 8, line), self.subtitle, Qt.AlignmentFlag.AlignLeft)
        reach = min(inner.left(), 12)
        below = QRectF(inner.left() - reach, self.height() - line, inner.width() + 2 * reach, line)
        draw_text(painter, below, self._x_label)
        painter.rotate(-90)
        draw_text(painter, QRectF(-inner.bottom() - 10, 1, inner.height() + 20, line), self._y_label)
        painter.rotate(90)

    def _clicked(self, position: QPointF) -> None:
        if self.on_click is not None:
            self.on_click(position)
