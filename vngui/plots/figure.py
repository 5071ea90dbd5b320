"""A widget of plots and their legend, drawn by a function so that it can be drawn again for print."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QLabel, QVBoxLayout

from vngui import theme
from vngui.plots.legend import Legend
from vngui.plots.plot import Plot, Tile, draw_text, small_font

TileType = TypeVar("TileType", bound=Tile)
Drawing = Callable[[Any], None]
"""Called with the figure to draw on."""
Placing = Callable[[int, int], Sequence[tuple[float, float, float, float]]]
"""From the figure's width and height, each tile's left, top, width and height as shares of them."""


def in_columns(count: int, columns: int) -> Placing:
    rows = max(math.ceil(count / columns), 1)
    boxes = [(i % columns / columns, i // columns / rows, 1 / columns, 1 / rows) for i in range(count)]
    return lambda width, height: boxes


class Figure(QFrame):
    """Tiles in a grid over a legend. A hidden figure puts its drawing off until it is shown.

    Attributes
    ----------
    title, note
        Printed above and below an exported figure; on screen the panel says the same.
    """

    PRINT_SIZE = QSize(880, 560)

    def __init__(self, look: theme.Colours | None = None) -> None:
        super().__init__()
        self._fixed_look = look
        self.title = self.note = ""
        self.print_size = self.PRINT_SIZE
        self.tiles: list[Tile] = []
        self.legend = Legend()
        self.canvas = pg.GraphicsView()
        self._pool: list[Tile] = []
        self._placing = in_columns(0, 1)
        self._drawing: Drawing | None = None
        self._print_ratio: float | None = None
        self._outdated = False
        self._keep_view = False

        self.canvas.setAntialiasing(True)
        self.canvas.setMinimumSize(120, 90)
        self.canvas.installEventFilter(self)
        self.canvas.viewport().installEventFilter(self)
        self.tip = QLabel(self, textFormat=Qt.TextFormat.PlainText, margin=5)
        self.tip.hide()
        self.tip.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.tip.setObjectName("tip")
        theme.set_role(self, "card")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(3, 3, 3, 2)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self.legend)
        self.setFocusProxy(self.canvas)
        self.legend.toggled.connect(self.redraw)
        if look is None:
            theme.changed.connect(self.redraw)

    @property
    def look(self) -> theme.Colours:
        return self._fixed_look or theme.colours()

    def set_drawing(self, drawing: Drawing | None, *, keep_view: bool = False) -> None:
        """Show what `drawing` draws; `keep_view` keeps the zoom and the hidden groups."""
        self._keep_view = keep_view and (self._keep_view or not self._outdated)
        self._drawing, self._outdated = drawing, True
        if not keep_view:
            self.legend.hidden_labels = set()
        if self.isVisible():
            self._draw()

    def redraw(self) -> None:
        self.set_drawing(self._drawing, keep_view=True)

    def grid(self, kind: type[TileType], count: int, placing: Placing | None = None) -> list[TileType]:
        """Empty tiles for a drawing to fill; in one row, unless `placing` says otherwise."""
        # Tiles are reused: leaving them to the cycle collector could destroy them on a worker thread.
        tiles = [tile for tile in self._pool if type(tile) is kind][:count]
        while len(tiles) < count:
            tiles.append(kind())
            self._pool.append(tiles[-1])
            self.canvas.scene().addItem(tiles[-1])
        for tile in tiles:
            tile.look, tile.pixel_ratio = self.look, self._print_ratio or self.devicePixelRatioF()
            tile.show()
            if isinstance(tile, Plot):
                tile.reset(self.look)
        self.tiles, self._placing = list(tiles), placing or in_columns(count, count)
        self._arrange()
        return tiles

    @property
    def plots(self) -> list[Plot]:
        return [tile for tile in self.tiles if isinstance(tile, Plot)]

    def fit(self) -> None:
        for plot in self.plots:
            plot.fit()

    def show_tip(self, text: str, scene_position: QPointF) -> None:
        self.tip.setVisible(bool(text))
        if text:
            metrics, room = self.tip.fontMetrics(), max(self.width() - 30, 60)
            lines = (metrics.elidedText(line, Qt.TextElideMode.ElideRight, room) for line in text.split("\n"))
            self.tip.setText("\n".join(lines))
            self.tip.adjustSize()
            at = self.canvas.mapTo(self, self.canvas.mapFromScene(scene_position))
            above = at.y() - self.tip.height() - 12
            x = max(min(at.x() + 12, self.width() - self.tip.width() - 2), 2)
            self.tip.move(QPoint(x, above if above > 0 else at.y() + 20))
            self.tip.raise_()

    def figure_size(self) -> QSize:
        return self.print_size

    def paint_figure(self, painter: QPainter, rect: QRectF) -> None:
        """Draw afresh in the light look, so that an export does not depend on the dock's size or theme."""
        twin = self._twin()
        twin.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        twin._print_ratio = painter.device().devicePixelRatioF()
        twin.resize(rect.size().toSize())
        twin.legend.hidden_labels = set(self.legend.hidden_labels)
        twin.set_drawing(self._drawing, keep_view=True)
        twin.show()
        try:
            twin._print(painter, rect.adjusted(12, 10, -12, -8), self)
        finally:
            twin.hide()
            twin.deleteLater()

    def _twin(self) -> Figure:
        return Figure(theme.LIGHT)

    def _print(self, painter: QPainter, page: QRectF, original: Figure) -> None:
        heading = QApplication.font()
        heading.setBold(True)
        heading.setPointSizeF(heading.pointSizeF() * 1.2)
        top = QFontMetrics(heading).height() + 8 if original.title else 0
        wrapped = Qt.TextFlag.TextWordWrap
        note = QFontMetrics(small_font()).boundingRect(page.toRect(), wrapped, original.note).height() + 6
        below = self.legend.height_at(page.width()) + (note if original.note else 0)
        area = page.adjusted(0, top, 0, -below)
        self.canvas.setFixedSize(area.size().toSize())
        if not original._outdated:
            for mine, theirs in zip(self.plots, original.plots, strict=False):
                if any(theirs.view.mouseEnabled()):
                    mine.view.setRange(theirs.view.viewRect(), padding=0)
        scene = self.canvas.scene()
        for item in scene.items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "painter": painter})
        scene.prepareForPaint()
        scene.render(painter, area, QRectF(QPointF(), area.size()))
        painter.setFont(heading)
        painter.setPen(QColor(self.look.text))
        draw_text(
            painter,
            QRectF(page.x() + 4, page.y(), page.width(), top),
            original.title,
            Qt.AlignmentFlag.AlignLeft,
        )
        painter.setFont(small_font())
        painter.setPen(QColor(self.look.muted))
        painter.drawText(page.adjusted(8, page.height() - note + 4, 0, 8), wrapped, original.note)
        painter.save()
        painter.translate(area.bottomLeft())
        self.legend.paint_entries(painter, page.width())
        painter.restore()

    def _draw(self) -> None:
        self._outdated = False
        views = {plot: plot.view.viewRect() for plot in self.plots if any(plot.view.mouseEnabled())}
        self.tip.hide()
        self.canvas.setBackground(self.look.surface)
        self.legend.look = self.look
        self.tiles = []
        self.legend.set_entries(())
        if self._drawing is not None:
            self._drawing(self)
        for tile in self._pool:
            if tile not in self.tiles:
                tile.hide()
                if isinstance(tile, Plot):
                    tile.reset(self.look)
        for plot in self.plots:
            if self._keep_view and plot in views:
                plot.view.setRange(views[plot], padding=0)

    def _arrange(self) -> None:
        width, height = self.canvas.width(), self.canvas.height()
        for tile, (x, y, across, down) in zip(self.tiles, self._placing(width, height), strict=False):
            tile.setGeometry(
                QRectF(round(x * width), round(y * height), int(across * width), int(down * height))
            )

    def showEvent(self, event: QShowEvent) -> None:
        if self._outdated:
            self._draw()
        self.canvas.setBackground(self.look.surface)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            theme.set_role(self, "focused-card" if self.canvas.hasFocus() else "card")
        if event.type() == QEvent.Type.Resize:
            self._arrange()
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.Wheel, QEvent.Type.FocusOut):
            self.tip.hide()
        elif event.type() == QEvent.Type.MouseMove and isinstance(event, QMouseEvent):
            at = self.canvas.mapToScene(event.position().toPoint())
            under = [tile for tile in self.tiles if tile.geometry().contains(at) and not event.buttons()]
            self.show_tip(under[0].describe(at) if under else "", at)
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            return self._key_pressed(event)
        return False

    def _key_pressed(self, event: QKeyEvent) -> bool:
        return False
