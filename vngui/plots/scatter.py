"""A figure whose points are vertices: hover, click, area and keyboard selection."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from vngui import theme
from vngui.plots.cloud import MOST_SYMBOLS, Dots, Group, cloud_items
from vngui.plots.figure import Figure
from vngui.plots.legend import Entry
from vngui.plots.name_tags import place_tags
from vngui.plots.plot import Label, Markers, Plot
from vngui.state import Side

HELP = (
    "Click a vertex or drag over an area to select; hold Shift to add. Scroll to zoom, right-drag to pan.\n"
    "Keys: arrows step from vertex to vertex, Space selects, A selects all in view, + and − zoom, "
    "Shift with arrows pans, 0 shows everything."
)
REACH = 9  # pixels within which the pointer is on a vertex
MOST_NAMES = 4
MOST_STARS = 500  # More would hide the map.
OF_INTEREST = "Of interest"
_DIRECTIONS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_ZOOMS = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1 / 0.7}


@dataclass(eq=False)
class _Layer:
    """The visible vertices of one plot, by column."""

    plot: Plot
    sides: np.ndarray
    vertices: np.ndarray
    points: np.ndarray
    overlay: list[Any] = field(default_factory=list)
    named: dict[int, str] = field(default_factory=dict)  # vertices of G1, named even when not selected

    def offsets(self, origin: QPointF) -> tuple[np.ndarray, np.ndarray]:
        """How far right of and above `origin` each vertex is, in pixels."""
        width, height = self.plot.view.viewPixelSize()
        return (self.points[:, 0] - origin.x()) / width, (self.points[:, 1] - origin.y()) / height

    def nearest(self, position: QPointF, reach: float) -> np.ndarray:
        """The index of the nearest vertex within reach, as an array of one or none."""
        x, y = self.offsets(position)
        squares = x * x + y * y
        best = np.array([squares.argmin()] if len(squares) else [], dtype=np.intp)
        return best[squares[best] <= reach**2]

    def inside(self, area: QRectF) -> np.ndarray:
        x, y = self.points.T
        return np.flatnonzero(
            (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())
        )


class VertexFigure(Figure):
    """Vertices are positions in a graph; `describe` words one, with its name on the first line.

    Attributes
    ----------
    decorate, zooms_together
        Set by a drawing. The first adds to a plot, and returns, the items that depend on the selection.
    """

    picked = Signal(object, bool)  # {side: vertices}, and whether they add to the selection

    def __init__(self, look: theme.Colours | None = None) -> None:
        super().__init__(look)
        self.describe: Callable[[Side, int], str] = lambda side, vertex: ""
        self.decorate: Callable[[Plot, Mapping[Side, np.ndarray]], list[Any]] | None = None
        self.zooms_together = False
        self._selected: Mapping[Side, np.ndarray] = {}
        self._layers: list[_Layer] = []
        self._connected: set[Plot] = set()
        self._cursor: tuple[_Layer, int] | None = None
        self._drag_pans = False
        self.canvas.setAccessibleDescription(HELP)

    def scatter(
        self, plot: Plot, groups: Sequence[Group], x_label: str, y_label: str, whole: str = ""
    ) -> None:
        """Within a drawing: put the groups on `plot`, and list them in the legend."""
        groups = [group for group in groups if len(group.vertices)]
        if not groups:
            return
        x, y = np.concatenate([group.points for group in groups]).T
        plot.set_axes(x_label, y_label, (x.min(), x.max()), (y.min(), y.max()), whole=whole)
        listed = {entry.label: entry for entry in self.legend.entries}
        for group in groups:
            shared = group.label in listed or len(x) > MOST_SYMBOLS
            listed[group.label] = Entry(
                group.label, group.colour, "s" if shared else group.symbol, hideable=True
            )
        self.legend.set_entries(list(listed.values()))
        groups = [group for group in groups if group.label not in self.legend.hidden_labels]
        plot.view.setMouseEnabled(True, True)
        plot.view.drag_pans = self._drag_pans
        if not groups:
            return
        for item in cloud_items(groups, plot.width() * plot.height()):
            plot.add(item)
        layer = _Layer(
            plot,
            np.repeat([group.side for group in groups], [len(group.vertices) for group in groups]),
            np.concatenate([group.vertices for group in groups]),
            np.concatenate([group.points for group in groups]),
        )
        self._layers.append(layer)
        plot.on_hover = partial(self._hover_text, layer)
        if plot not in self._connected:
            self._connected.add(plot)
            plot.view.clicked.connect(self._clicked)
            plot.view.marked.connect(self._marked)
            plot.view.sigRangeChanged.connect(self._place_names)
            plot.view.sigResized.connect(self._place_names)
            plot.view.sigRangeChangedManually.connect(self._follow_zoom)
        self._highlight(layer)

    def name_vertices(self, plot: Plot, names: Mapping[int, str]) -> None:
        """Within a drawing, after `scatter`: write these names of G1's vertices wherever there is room."""
        for layer in self._layers:
            if layer.plot is plot:
                layer.named = dict(names)
                self._highlight(layer)

    def mark_of_interest(self, plot: Plot, points: np.ndarray) -> bool:
        """Within a drawing, after `scatter`: star the vertices of interest, and say whether they show."""
        if not 0 < len(points) <= MOST_STARS:
            return False
        self.legend.set_entries([*self.legend.entries, Entry(OF_INTEREST, self.look.text, "star", True)])
        if OF_INTEREST in self.legend.hidden_labels:
            return False
        x, y = points.T
        plot.markers(x, y, self.look.surface, "star", 20, layer=14)
        plot.markers(x, y, self.look.text, "star", 13, layer=15)
        return True

    def bring_into_view(self, side: Side, vertices: np.ndarray) -> None:
        """Pan to the first of these vertices, if the zoom hides them all."""
        for layer in self._layers:
            wanted = np.flatnonzero((layer.sides == side) & np.isin(layer.vertices, vertices))
            area = layer.plot.view.viewRect()
            if len(wanted) and not np.isin(wanted, layer.inside(area)).any():
                layer.plot.view.translateBy(QPointF(*layer.points[wanted[0]]) - area.center())

    @property
    def shows_symbols(self) -> bool:
        """False when there are so many points that all are drawn as dots."""
        return all(len(layer.vertices) <= MOST_SYMBOLS for layer in self._layers)

    def set_selection(self, selected: Mapping[Side, np.ndarray]) -> None:
        self._selected = selected
        if not self._outdated:
            for layer in self._layers:
                self._highlight(layer)

    def set_drag_pans(self, pans: bool) -> None:
        self._drag_pans = pans
        self.canvas.viewport().setCursor(
            Qt.CursorShape.OpenHandCursor if pans else Qt.CursorShape.ArrowCursor
        )
        for plot in self.plots:
            plot.view.drag_pans = pans

    def _draw(self) -> None:
        self._layers, self._cursor, self.decorate, self.zooms_together = [], None, None, False
        super()._draw()

    def _twin(self) -> Figure:
        twin = VertexFigure(theme.LIGHT)
        twin.describe, twin._selected = self.describe, self._selected
        return twin

    def _highlight(self, layer: _Layer) -> None:
        plot = layer.plot
        plot.remove(layer.overlay)
        chosen = np.zeros(len(layer.vertices), dtype=bool)
        for side, vertices in self._selected.items():
            chosen |= (layer.sides == side) & np.isin(layer.vertices, vertices)
        found, layer.overlay = np.flatnonzero(chosen), []
        points, few = layer.points[found], len(found) <= MOST_NAMES
        if len(found) > MOST_SYMBOLS // 3:
            layer.overlay = [plot.add(Dots([Group("", self.look.text, 1, found, points)]), 20)]
        elif len(found):
            stroke = plot.pen(self.look.text, 2 if few else 1)
            rings = Markers(*points.T, size=13 if few else 8, pen=stroke, brush=pg.mkBrush(None))
            layer.overlay = [plot.add(rings, 20)]
        for index in found.tolist() if few else ():
            name = self._words(layer, index).split("\n")[0]
            x, y = layer.points[index]
            layer.overlay.append(plot.label(x, y, name, prominent=True))
        named = (layer.sides == 1) & np.isin(layer.vertices, list(layer.named)) & ~(chosen & few)
        for index in np.flatnonzero(named).tolist():
            x, y = layer.points[index]
            layer.overlay.append(plot.label(x, y, layer.named[layer.vertices[index]]))
        if self.decorate is not None:
            layer.overlay += self.decorate(plot, self._selected)
        self._place_names()

    def _follow_zoom(self, *_: object) -> None:
        moved: Any = self.sender()
        for plot in self.plots if self.zooms_together else ():
            if plot.view is not moved:
                plot.view.setRange(moved.viewRect(), padding=0)

    def _place_names(self, *_: object) -> None:
        for layer in self._layers:
            place_tags(layer.plot, [item for item in layer.overlay if isinstance(item, Label)])

    def _words(self, layer: _Layer, index: int) -> str:
        return self.describe(1 if layer.sides[index] == 1 else 2, int(layer.vertices[index]))

    def _hover_text(self, layer: _Layer, position: QPointF) -> str:
        return "".join(self._words(layer, index) for index in layer.nearest(position, REACH))

    def _clicked(self, position: QPointF, adds: bool) -> None:
        for layer in self._layers:
            if layer.plot.view is self.sender():
                found = layer.nearest(position, REACH)
                self._cursor = (layer, int(found[0])) if len(found) else None
                self._pick([(layer, found)], adds)

    def _marked(self, area: QRectF, adds: bool) -> None:
        for layer in self._layers:
            if layer.plot.view is self.sender():
                self._pick([(layer, layer.inside(area))], adds)

    def _pick(self, found: Sequence[tuple[_Layer, np.ndarray]], adds: bool) -> None:
        sides = np.concatenate([layer.sides[indices] for layer, indices in found])
        vertices = np.concatenate([layer.vertices[indices] for layer, indices in found])
        self.picked.emit({side: vertices[sides == side] for side in (1, 2)}, adds)

    def _key_pressed(self, event: QKeyEvent) -> bool:
        key, shift = Qt.Key(event.key()), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not self._layers:
            return False
        if key in _DIRECTIONS and not shift:
            self._step(*_DIRECTIONS[key])
        elif key in _DIRECTIONS:
            for layer in self._layers:
                (dx, dy), area = _DIRECTIONS[key], layer.plot.view.viewRect()
                layer.plot.view.translateBy(x=dx * area.width() / 8, y=dy * area.height() / 8)
        elif key in _ZOOMS:
            for layer in self._layers:
                centre = (
                    QPointF(*layer.points[self._cursor[1]])
                    if self._cursor and self._cursor[0] is layer
                    else None
                )
                layer.plot.view.scaleBy((_ZOOMS[key], _ZOOMS[key]), centre)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit()
        elif key == Qt.Key.Key_A:
            self._pick([(layer, layer.inside(layer.plot.view.viewRect())) for layer in self._layers], shift)
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return) and self._cursor:
            self._pick([(self._cursor[0], np.array([self._cursor[1]]))], shift)
        else:
            return False
        self._show_cursor()
        return True

    def _step(self, dx: int, dy: int) -> None:
        """Move the keyboard's cursor to the nearest vertex that way, or on to the next plot."""
        layer = self._layers[0]
        if self._cursor is not None:
            layer, index = self._cursor
            x, y = layer.offsets(QPointF(*layer.points[index]))
            ahead, aside = x * dx + y * dy, np.abs(x * dy - y * dx)
            if (ahead > 0).any():
                self._cursor = layer, int(np.where(ahead > 0, ahead + 2 * aside, np.inf).argmin())
                return
            following = self._layers.index(layer) + dx
            if not dx or not 0 <= following < len(self._layers):
                return
            layer = self._layers[following]
        self._cursor = layer, int(layer.nearest(layer.plot.view.viewRect().center(), np.inf)[0])

    def _show_cursor(self) -> None:
        if self._cursor is None:
            return
        layer, index = self._cursor
        view, point = layer.plot.view, QPointF(*layer.points[index])
        for each in self._layers:
            self._highlight(each)
        mark = Markers(
            [point.x()], [point.y()], symbol="s", size=15, pen=layer.plot.pen(self.look.link, 2), brush=None
        )
        layer.overlay.append(layer.plot.add(mark, 25))
        visible = view.viewRect().contains(point)
        self.show_tip(self._words(layer, index) if visible else "", view.mapViewToScene(point))
