"""Two neighbourhoods side by side, with counterparts on the same line."""

from __future__ import annotations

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


class Neighbourhoods(QAbstractScrollArea):
    pair_chosen = Signal(object, object)  # a G1 name and a G2 name; either may be None

    def __init__(self) -> None:
        super().__init__()
        self.figure_lines = FIGURE_LINES
        self._convincing = True
        self._sections: list[Section] = []
        self._hubs = ("", "")
        self._lines: list[Line] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("The two neighbourhoods")
        self.setMinimumHeight(90)

    def show_dossier(self, dossier: Dossier) -> None:
        self._convincing = dossier.convincing
        self._hubs = dossier.evidence.query, dossier.evidence.candidate
        self._sections = sections(dossier)
        self._lines = flattened(self._sections)
        self.verticalScrollBar().setValue(0)
        self._fit_scroll_bar()
        self.viewport().update()

    def figure_size(self) -> QSize:
        return QSize(560, (max(len(flattened(self._sections, self.figure_lines)), 2) + 2) * self._pitch)

    def paint_figure(self, painter: QPainter, area: QRectF) -> None:
        size = self.figure_size()
        painter.save()
        painter.translate(area.topLeft())
        painter.scale(area.width() / size.width(), area.height() / size.height())
        painter.setFont(self.font())
        lines = flattened(self._sections, self.figure_lines)
        self._paint(painter, QRectF(0, 0, size.width(), size.height()), lines, theme.LIGHT)
        painter.restore()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self._paint(painter, QRectF(self.viewport().rect()), self._visible_lines(), theme.colours())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        line, side = self._line_at(event.position().toPoint())
        if line is not None and line.kind == "unmatched":
            self.pair_chosen.emit(*(name if place == side else None for place, name in enumerate(line.texts)))
        elif line is not None and not line.is_value:
            self.pair_chosen.emit(*line.texts)

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        line, side = self._line_at(event.pos())
        QToolTip.showText(event.globalPos(), plain_tip(_explain(line, side) if line else ""), self)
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

    def _line_at(self, point: QPoint) -> tuple[Line | None, int]:
        area = QRectF(self.viewport().rect())
        for place, line in enumerate(self._visible_lines()):
            for side in (0, 1):
                filled = line.kind != "heading" and line.texts[side] is not None
                if filled and self._pill(area, place, side).contains(QPointF(point)):
                    return line, side
        return None, 0

    def _pill(self, area: QRectF, place: int, side: int) -> QRectF:
        gap = self.fontMetrics().horizontalAdvance("<1%") / 2 + 4
        width = area.width() * 0.39 - gap
        left = area.center().x() + (gap if side else -gap - width)
        return QRectF(left, (place + 1) * self._pitch + 4, width, self._pitch - 5)

    def _paint(self, painter: QPainter, area: QRectF, lines: list[Line], look: theme.Colours) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(area, QColor(look.surface))
        tied = [place for place, line in enumerate(lines) if line.has_tie(0) or line.has_tie(1)] or [0]
        middle = (self._pill(area, tied[0], 0).top() + self._pill(area, tied[-1], 0).bottom()) / 2
        hubs = QPointF(area.left() + 11, middle), QPointF(area.right() - 11, middle)
        for place, line in enumerate(lines):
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
            self._paint_text(painter, pill.adjusted(5, 0, -5, 0), text, look.text if solid else look.muted)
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
    else:
        fate = f"{first} is confidently matched to {second}."
    return f"{fate}\nDouble-click to go to it."
