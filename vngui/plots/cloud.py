"""Point clouds. Every point is drawn, however many there are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from vngui.plots.plot import Markers, translucent
from vngui.state import Side

MOST_SYMBOLS = 6000  # Beyond this, symbols take too long to paint and points become dots in one image.


@dataclass(frozen=True, eq=False)
class Group:
    """Vertices of one graph that look alike. Groups with the same label share a legend entry."""

    label: str
    colour: str
    side: Side
    vertices: np.ndarray
    points: np.ndarray  # (len(vertices), 2)
    symbol: str = "o"


def cloud_items(groups: Sequence[Group], area: float) -> list[Any]:
    """The graphics items that draw these groups in a plot of `area` square pixels."""
    total = sum(len(group.vertices) for group in groups)
    if total > MOST_SYMBOLS:
        return [Dots(groups)]
    size = min(max(round(math.sqrt(area / total) / 3 + 2), 3), 9)
    return [
        Markers(
            *group.points.T,
            symbol=group.symbol,
            size=size + (group.symbol != "o"),
            brush=translucent(group.colour, 0.75),
            pen=pg.mkPen(None),
        )
        for group in sorted(groups, key=lambda group: -len(group.vertices))
        if len(group.vertices)
    ]


class WholeView(pg.GraphicsObject):
    """An item that covers whatever is in view, and paints in pixels."""

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()


class Dots(WholeView):
    """All the points as one image, rebuilt when the view moves."""

    def __init__(self, groups: Sequence[Group]) -> None:
        super().__init__()
        points = np.concatenate([group.points for group in groups])
        shades = np.array([QColor(group.colour).rgba() for group in groups], dtype=np.uint32)
        sizes = [len(group.points) for group in groups]
        # Interleaved, so that a group is not buried just for coming first.
        order = np.argsort(
            np.concatenate([(np.arange(size) + 0.5) / max(size, 1) for size in sizes]), kind="stable"
        )
        self._x, self._y, self._shades = points[order, 0], points[order, 1], np.repeat(shades, sizes)[order]
        self._image = QImage()
        self._made_for: tuple[QTransform, QRectF, float] | None = None
        self._exporting = False

    def setExportMode(self, export: bool, opts: Any = None) -> None:
        self._exporting = export

    def paint(self, painter: QPainter, *_: Any) -> None:
        transform = painter.worldTransform()
        area = transform.mapRect(self.boundingRect())
        scale = 2.0 if self._exporting else painter.device().devicePixelRatioF()
        if self._made_for != (transform, area, scale):
            self._image, self._made_for = self._render(transform, area, scale), (transform, area, scale)
        painter.setWorldTransform(QTransform())
        painter.drawImage(area, self._image)
        painter.setWorldTransform(transform)

    def _render(self, transform: QTransform, area: QRectF, scale: float) -> QImage:
        width, height = max(round(area.width() * scale), 1), max(round(area.height() * scale), 1)
        x = (self._x * transform.m11() + transform.dx() - area.left()) * scale
        y = (self._y * transform.m22() + transform.dy() - area.top()) * scale
        inside = np.flatnonzero((x >= 0) & (x < width) & (y >= 0) & (y < height))
        centres = np.zeros((height, width), dtype=np.uint32)
        centres[y[inside].astype(np.intp), x[inside].astype(np.intp)] = self._shades[inside]
        lit = np.flatnonzero(centres)
        radius = scale * (3.2 if len(lit) < 1500 else 2.3 if len(lit) < 8000 else 1.5)
        margin = math.ceil(radius)
        stride = width + 2 * margin
        pixels = np.zeros((height + 2 * margin, stride), dtype=np.uint32)
        start, shades = (lit // width + margin) * stride + lit % width + margin, centres.ravel()[lit]
        reach = range(-margin, margin + 1)
        # Rims first, so that each dot keeps its own centre.
        for distance, dx, dy in sorted(
            ((math.hypot(i, j), i, j) for i in reach for j in reach), reverse=True
        ):
            if distance <= radius:
                pixels.ravel()[start + dy * stride + dx] = shades
        image = QImage(pixels.data, stride, len(pixels), QImage.Format.Format_ARGB32_Premultiplied)
        return image.copy(margin, margin, width, height)
