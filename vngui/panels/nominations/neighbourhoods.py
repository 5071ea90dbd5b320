"""Two neighbourhoods side by side, with counterparts on the same line."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QToolTip, QWidget

from vngui import theme
from vngui.panels.nominations.dossier import Dossier
from vngui.panels.nominations.evidence_lines import Kind, Line, Section, flattened, sections
from vngui.widgets.text import plain_tip

FIGURE_LINES = 40
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine


def tones(look: theme.Colours, kind: Kind, convincing: bool) -> tuple[str, str]:
    """The colour of a kind of line, and its fill. Green would vouch for a guess."""
    if kind in ("kept", "same", "similar"):
        return (look.good, look.good_soft) if convincing else (look.muted, look.hover)
    if kind in ("dropped", "different"):
        return look.danger, look.danger_soft
    violet = look.series[6]  # as in the Network panel
    return (violet, f"#30{violet[1:]}") if kind == "added" else (look.outline, look.surface)


class Neighbourhoods(QWidget):
    """As tall as its lines. It paints only those in view, so it must be updated when it is scrolled."""

    pair_chosen = Signal(object, object)  # a G1 name and a G2 name; either may be None

    def __init__(self) -> None:
        super().__init__()
        self.figure_lines = FIGURE_LINES
        self._convincing = True
        self._sections: list[Section] = []
        self._hubs = ("", "")
        self._lines: list[Line] = []
        self.setAccessibleName("The two neighbourhoods")

    def show_dossier(self, dossier: Dossier) -> None:
        self._convincing = dossier.convincing
        self._hubs = dossier.evidence.query, dossier.evidence.candidate
        self._sections = sections(dossier)
        self._lines = flattened(self._sections)
        self.setMinimumHeight((len(self._lines) + 1) * self._pitch + 4)
        self.update()

    def figure_size(self) -> QSize:
        return QSize(560, (max(len(flattened(self._sections, self.figure_lines)), 2) + 2) * self._pitch)

    def paint_figure(self, painter: QPainter, area: QRectF) -> None:
        size = self.figure_size()
        painter.save()
        painter.translate(area.topLeft())
        painter.scale(area.width() / size.width(), area.height() / size.height())
        painter.setFont(self.font())
        lines = flattened(self._sections, self.figure_lines)
        self._paint(painter, QRectF(0, 0, size.width(), size.height()), dict(enumerate(lines)), theme.LIGHT)
        painter.restore()

    def paintEvent(self, event: QPaintEvent) -> None:
        in_view = self.visibleRegion().boundingRect().united(event.rect())
        first, last = max(in_view.top() // self._pitch - 1, 0), in_view.bottom() // self._pitch
        lines = dict(enumerate(self._lines[first:last], first))
        with QPainter(self) as painter:
            self._paint(painter, QRectF(self.rect()), lines, theme.colours())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        line, side = self._line_at(event.position().toPoint())
        if line is not None and line.kind == "unmatched":
            self.pair_chosen.emit(*(name if place == side else None for place, name in enumerate(line.texts)))
        elif line is not None and not line.is_value:
            self.pair_chosen.emit(*line.texts)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        line, side = self._line_at(event.pos())
        QToolTip.showText(event.globalPos(), plain_tip(_explain(line, side) if line else ""), self)
        return True

    @property
    def _pitch(self) -> int:
        return self.fontMetrics().height() + 9

    def _line_at(self, point: QPoint) -> tuple[Line | None, int]:
        place, side = point.y() // self._pitch - 1, int(2 * point.x() > self.width())
        if 0 <= place < len(self._lines) and self._pill(QRectF(self.rect()), place, side).contains(point):
            line = self._lines[place]
            if line.kind != "heading" and line.texts[side] is not None:
                return line, side
        return None, 0

    def _pill(self, area: QRectF, place: int, side: int) -> QRectF:
        gap = self.fontMetrics().horizontalAdvance("<1%") / 2 + 4
        width = area.width() * 0.39 - gap
        left = area.center().x() + (gap if side else -gap - width)
        return QRectF(left, (place + 1) * self._pitch + 4, width, self._pitch - 5)

    def _paint(self, painter: QPainter, area: QRectF, lines: Mapping[int, Line], look: theme.Colours) -> None:
        """`lines` are by their places, from the top."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(look.surface))
        tied = [place for place, line in lines.items() if line.has_tie(0) or line.has_tie(1)] or [0]
        middle = (self._pill(area, tied[0], 0).top() + self._pill(area, tied[-1], 0).bottom()) / 2
        hubs = QPointF(area.left() + 11, middle), QPointF(area.right() - 11, middle)
        for place, line in lines.items():
            self._paint_line(painter, line, [self._pill(area, place, side) for side in (0, 1)], hubs, look)
        for side, colour in enumerate((look.g1, look.g2)):
            painter.setPen(QPen(QColor(look.surface), 2))
            painter.setBrush(QColor(colour))
            painter.drawEllipse(hubs[side], 9, 9)
            heading = QRectF(area.center().x() * side + 2, 0, area.width() / 2 - 4, self._pitch)
            self._paint_text(painter, heading, f"Around {self._hubs[side]} in G{side + 1}", look.muted)

    def _paint_line(
        self,
        painter: QPainter,
        line: Line,
        pills: list[QRectF],
        hubs: tuple[QPointF, ...],
        look: theme.Colours,
    ) -> None:
        if line.kind == "heading":
            self._paint_text(painter, pills[0].united(pills[1]), line.texts[0] or "", look.text)
            return
        colour, fill = tones(look, line.kind, self._convincing)
        for side, (text, pill) in enumerate(zip(line.texts, pills, strict=True)):
            if text is None:
                continue
            if line.has_tie(side):
                own = (look.g1, look.g2)[side] if line.kind == "kept" else colour
                _paint_tie(painter, hubs[side], pill, own)
            present = line.has_tie(side) or line.is_value
            solid = present and not line.doubtful and fill != look.surface
            outline = QPen(QColor(colour if present else look.outline), 1, Qt.PenStyle.DashLine)
            painter.setPen(QPen(Qt.PenStyle.NoPen) if solid else outline)
            painter.setBrush(QColor(fill if solid else look.surface))
            radius = 3 if line.is_value else pill.height() / 2
            painter.drawRoundedRect(pill, radius, radius)
            self._paint_text(
                painter, pill.adjusted(5, 0, -5, 0), line.label(side), look.text if solid else look.muted
            )
        between = QRectF(pills[0].topRight(), pills[1].bottomLeft())
        if line.sign:
            self._paint_text(painter, between, line.sign, look.text if line.is_value else look.warning)
        elif line.kind != "unmatched":
            painter.setPen(QPen(QColor(colour), 2) if line.kind == "kept" else QPen(QColor(look.outline), 1))
            height = between.center().y()
            painter.drawLine(QPointF(between.left(), height), QPointF(between.right(), height))

    def _paint_text(self, painter: QPainter, area: QRectF, text: str, colour: str) -> None:
        painter.setPen(QColor(colour))
        shortened = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(area.width()))
        painter.drawText(area, _CENTRED, shortened)


def _paint_tie(painter: QPainter, hub: QPointF, pill: QRectF, colour: str) -> None:
    end = QPointF(pill.left() if hub.x() < pill.left() else pill.right(), pill.center().y())
    bend = (hub.x() + end.x()) / 2
    edge = QPainterPath(hub)
    edge.cubicTo(QPointF(bend, hub.y()), QPointF(bend, end.y()), end)
    painter.strokePath(edge, QPen(QColor(colour), 1.1))


def _explain(line: Line, side: int) -> str:
    first, second = line.texts
    if line.is_value:
        return f"{first} in G1, and {second} in G2: {line.kind}."
    if line.kind == "unmatched":
        fate = f"{line.texts[side]} has no match in G{2 - side}."
    elif line.doubtful:
        fate = f"{first} may be {second}, but the confidence is only {line.sign}."
        fate += " It is not the first nominee, but no two vertices can share one here." * (line.rank != 1)
    else:
        fate = f"{first} is confidently matched to {second}."
    return f"{fate}\nDouble-click to go to it."
