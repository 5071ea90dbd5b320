"""Two neighbourhoods side by side, with the neighbours that agree joined."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from vncore.refinement.results import Evidence
from vngui import theme
from vngui.widgets.text import plain_tip

FIGURE_LINES = 40
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine


class Line(NamedTuple):
    """A neighbour from each side, each with the name of its match in the other graph."""

    names: tuple[str | None, str | None]
    matches: tuple[str | None, str | None]
    agrees: bool


def agreement_colours(look: theme.Colours, trusted: bool) -> theme.Colours:
    """Green would vouch for an agreement that the verdict calls chance."""
    return look if trusted else replace(look, good=look.muted, good_soft=look.hover)


class Neighbourhoods(QAbstractScrollArea):
    pair_chosen = Signal(object, object)  # a G1 name and a G2 name; either may be None

    def __init__(self) -> None:
        super().__init__()
        self._trusted = True
        self._hubs = ("", "")
        self._lines: list[Line] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("The two neighbourhoods")
        self.setMinimumHeight(90)

    def show_evidence(self, evidence: Evidence, trusted: bool) -> None:
        self._trusted = trusted
        self._hubs = evidence.query, evidence.candidate
        self._lines = [Line(pair, (pair[1], pair[0]), True) for pair in evidence.agreeing] + [
            Line((left[0], right[1]), (left[1], right[0]), False)
            for left, right in zip_longest(
                evidence.only_query, evidence.only_candidate, fillvalue=(None, None)
            )
        ]
        self.verticalScrollBar().setValue(0)
        self._fit_scroll_bar()
        self.viewport().update()

    def figure_size(self) -> QSize:
        return QSize(560, (max(min(len(self._lines), FIGURE_LINES), 3) + 3) * self._pitch)

    def paint_figure(self, painter: QPainter, area: QRectF) -> None:
        """Long neighbourhoods are thinned evenly, so that the share of agreeing lines stays honest."""
        total = len(self._lines)
        count = min(total, FIGURE_LINES)
        size = self.figure_size()
        painter.save()
        painter.translate(area.topLeft())
        painter.scale(area.width() / size.width(), area.height() / size.height())
        painter.setFont(self.font())
        lines = [self._lines[step * total // count] for step in range(count)]
        self._paint(painter, QRectF(0, 0, size.width(), size.height()), lines, theme.LIGHT)
        if count < total:
            painter.setPen(QColor(theme.LIGHT.muted))
            foot = QRectF(0, size.height() - self._pitch, size.width(), self._pitch)
            painter.drawText(foot, _CENTRED, f"An even sample: {count} of {total:,} rows")
        painter.restore()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self._paint(painter, QRectF(self.viewport().rect()), self._visible_lines(), theme.colours())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        side, name, match = self._neighbour_at(event.position().toPoint())
        if name is not None:
            self.pair_chosen.emit(*((match, name) if side else (name, match)))

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        side, name, match = self._neighbour_at(event.pos())
        fate = f"has no match in G{2 - side}" if match is None else f"is matched to {match}"
        tip = "" if name is None else f"{name} {fate}.\nDouble-click to go to it."
        QToolTip.showText(event.globalPos(), plain_tip(tip), self)
        return True

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + 9

    @property
    def _capacity(self) -> int:
        return max(1, (self.viewport().height() - 8) // self._pitch - 1)

    def _fit_scroll_bar(self) -> None:
        self.verticalScrollBar().setRange(0, max(0, len(self._lines) - self._capacity))
        self.verticalScrollBar().setPageStep(self._capacity)

    def _visible_lines(self) -> list[Line]:
        first = self.verticalScrollBar().value()
        return self._lines[first : first + self._capacity]

    def _neighbour_at(self, point: QPoint) -> tuple[int, str | None, str | None]:
        area = QRectF(self.viewport().rect())
        for place, line in enumerate(self._visible_lines()):
            for side in (0, 1):
                if self._pill(area, place, side).contains(QPointF(point)):
                    return side, line.names[side], line.matches[side]
        return 0, None, None

    def _pill(self, area: QRectF, place: int, side: int) -> QRectF:
        width, gap = area.width() * 0.33, area.width() * 0.03
        left = area.center().x() + (gap if side else -gap - width)
        return QRectF(left, (place + 1) * self._pitch + 8, width, self._pitch - 5)

    def _paint(self, painter: QPainter, area: QRectF, lines: list[Line], look: theme.Colours) -> None:
        look = agreement_colours(look, self._trusted)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(look.surface))
        middle = (self._pill(area, 0, 0).top() + self._pill(area, max(len(lines), 1) - 1, 0).bottom()) / 2
        for side, colour in enumerate((look.g1, look.g2)):
            hub = QPointF(area.right() - 11 if side else area.left() + 11, middle)
            for place, line in enumerate(lines):
                if (name := line.names[side]) is not None:
                    self._paint_neighbour(
                        painter, hub, self._pill(area, place, side), name, line.agrees, colour, look
                    )
            painter.setPen(QPen(QColor(look.surface), 2))
            painter.setBrush(QColor(colour))
            painter.drawEllipse(hub, 9, 9)
            heading = QRectF(area.center().x() * side + 2, 0, area.width() / 2 - 4, self._pitch)
            self._paint_text(painter, heading, f"Around {self._hubs[side]} in G{side + 1}", look.muted)
        painter.setPen(QPen(QColor(look.good), 2))
        for place, line in enumerate(lines):
            if line.agrees:
                left, right = self._pill(area, place, 0), self._pill(area, place, 1)
                painter.drawLine(
                    QPointF(left.right(), left.center().y()), QPointF(right.left(), left.center().y())
                )

    def _paint_neighbour(
        self,
        painter: QPainter,
        hub: QPointF,
        pill: QRectF,
        name: str,
        agrees: bool,
        colour: str,
        look: theme.Colours,
    ) -> None:
        end = QPointF(pill.left() if hub.x() < pill.left() else pill.right(), pill.center().y())
        bend = (hub.x() + end.x()) / 2
        edge = QPainterPath(hub)
        edge.cubicTo(QPointF(bend, hub.y()), QPointF(bend, end.y()), end)
        painter.strokePath(edge, QPen(QColor(colour if agrees else look.outline), 1.1))
        outline = QPen(QColor(look.outline), 1, Qt.PenStyle.DashLine)
        painter.setPen(QPen(Qt.PenStyle.NoPen) if agrees else outline)
        painter.setBrush(QColor(look.good_soft if agrees else look.surface))
        painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2)
        self._paint_text(painter, pill.adjusted(5, 0, -5, 0), name, look.text if agrees else look.muted)

    def _paint_text(self, painter: QPainter, area: QRectF, text: str, colour: str) -> None:
        painter.setPen(QColor(colour))
        shortened = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(area.width()))
        painter.drawText(area, _CENTRED, shortened)
