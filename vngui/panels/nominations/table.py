"""The table of nominees: how its cells are painted, and which columns it shows."""

from __future__ import annotations

from functools import partial
from itertools import chain, islice

from PySide6.QtCore import (
    QItemSelectionModel,
    QRect,
    QRectF,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from vncore.reporting.remarks import FROM_ANSWER_KEY
from vngui import theme
from vngui.panels.nominations.dossier import is_convincing
from vngui.panels.nominations.headline import TONES
from vngui.panels.nominations.listing import ATTRIBUTE
from vngui.panels.nominations.table_model import NominationsModel, describe_column
from vngui.widgets.tables import Index, selected_ranges, tidy_table
from vngui.widgets.text import plain_caption

_PADDING, _MARK_WIDTH = 6, 14
WORTH_A_WARNING = 0.05  # Remarks on less likely nominees stay in the background.
BOLD_WIDTH = 1.16
FLEXIBLE = ("query", "candidate", "confidence")


class _Cells(QStyledItemDelegate):
    """Paints every cell itself: Qt's own painting asks Python seven questions per cell."""

    def __init__(self, model: NominationsModel, parent: QTableView) -> None:
        super().__init__(parent)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, look, row, cell = self._model, theme.colours(), index.row(), option.rect
        key, nomination = model.keys[index.column()], model.nomination(row)
        continues = row > 0 and model.nomination(row - 1).query == nomination.query
        convincing = is_convincing(nomination.confidence, model.row(row).flags)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, QColor(look.accent_soft))
        if row > 0 and not continues:
            painter.fillRect(QRect(cell.left(), cell.top(), cell.width(), 1), QColor(look.border))
        painter.setOpacity(0.45 if model.faded else 1)
        area = cell.adjusted(_PADDING, 0, -_PADDING, 0)
        text, colour, font = model.text(row, key), look.text, QFont(option.font)
        if key in ("rank", "score") or key.startswith(ATTRIBUTE) or (key == "query" and continues):
            colour = look.muted
        elif key == "candidate":
            font.setBold(convincing)
            if mark := model.mark(row):
                painter.setPen(QColor(look.good if mark == "✓" else look.danger))
                painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, mark)
                area.adjust(0, 0, -_MARK_WIDTH, 0)
        elif key == "answer" and (answer := model.row(row).answer):
            doubted = any(flag.kind == "doubted pair" for flag in model.row(row).flags)
            colour = look.warning if doubted else getattr(look, TONES[answer.kind])
            font.setBold(True)
        elif key == "status":
            matters = nomination.rank == 1 or (nomination.confidence or 0) >= WORTH_A_WARNING
            matters |= any(flag.kind == "better fit" for flag in model.row(row).flags)
            colour = look.good if not model.row(row).flags else look.warning if matters else look.muted
        elif (
            key == "confidence"
            and model.listing
            and (model.listing.request.result.provisional or nomination.confidence == 1)
        ):
            colour = look.muted
        elif key == "confidence":
            bar = area.adjusted(0, 0, -option.fontMetrics.horizontalAdvance(">99%") - 6, 0)
            self._paint_bar(painter, bar, nomination.confidence or 0, convincing)
            area.setLeft(bar.right() + 6)
        painter.setFont(font)
        painter.setPen(QColor(colour))
        shortened = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width() + 1)
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shortened)
        painter.restore()

    def _paint_bar(self, painter: QPainter, area: QRect, confidence: float, convincing: bool) -> None:
        look = theme.colours()
        bar = QRectF(area.left(), area.center().y() - 2, max(area.width(), 0), 7)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(look.border))
        painter.drawRoundedRect(bar, 3.5, 3.5)
        bar.setWidth(bar.width() * confidence)
        painter.setBrush(QColor(look.accent if convincing else look.disabled))
        painter.drawRoundedRect(bar, 3.5, 3.5)


class NominationsTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.rows = NominationsModel()
        self.setModel(self.rows)
        self.setItemDelegate(_Cells(self.rows, self))
        tidy_table(self, "Ranked nominees")
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        header = self.horizontalHeader()
        # Given the real selection, the header would ask about every selected row whenever it paints.
        header.setSelectionModel(QItemSelectionModel(self.rows, self))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        self._sized_for: object = None
        self._chosen_columns: dict[str, bool] = {}
        self.columns_menu = QMenu("Co&lumns", self)
        self.columns_menu.aboutToShow.connect(self._list_columns)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(lambda at: self.columns_menu.popup(header.mapToGlobal(at)))
        self.rows.modelReset.connect(self._size_new_columns)

    def selected_rows(self, most: int) -> list[int]:
        return sorted(set(islice(chain(*selected_ranges(self)), most)))

    @property
    def shown_columns(self) -> list[str]:
        return [key for key in self.rows.keys if self._chosen_columns.get(key, self._is_usual(key))]

    def _is_usual(self, key: str) -> bool:
        """A confidence says more than a score, and a simulation's labels would pass for findings."""
        listing = self.rows.listing
        if key == "answer":
            return listing is not None and not (listing.request.combine or listing.request.result.provisional)
        if key == "rank":
            return listing is not None and listing.request.length > 1
        return "confidence" not in self.rows.keys if key == "score" else not key.endswith(FROM_ANSWER_KEY)

    def _list_columns(self) -> None:
        self.columns_menu.clear()
        for key in self.rows.keys:
            action = self.columns_menu.addAction(plain_caption(describe_column(key)[0]))
            action.setCheckable(True)
            action.setChecked(key in self.shown_columns)
            action.setEnabled(key != "candidate")
            action.toggled.connect(partial(self._choose_column, key))

    def _choose_column(self, key: str, shown: bool) -> None:
        self._chosen_columns[key] = shown
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_width()

    def _size_new_columns(self) -> None:
        """A re-rank keeps the columns, and so any widths that the user gave them."""
        needs = {
            key: self._needed_width(key) if key in ("answer", "status") else 0 for key in self.shown_columns
        }
        if self._sized_for != (self.rows.keys, needs):
            self._sized_for = self.rows.keys, needs
            self._share_width()

    def _needed_width(self, key: str) -> int:
        """Judged by the heading, the first rows and a few spread over the rest."""
        measure, rows = self.fontMetrics().horizontalAdvance, range(self.rows.rowCount())
        cells = (self.rows.text(row, key) for row in (*rows[:30], *rows[:: -(len(rows) // 10 + 1)]))
        widest = max(map(measure, cells), default=0) * (BOLD_WIDTH if key in ("answer", "candidate") else 1)
        widest = min(round(widest), (18 if key == "status" else 30) * measure("0"))
        if key == "candidate":
            widest += _MARK_WIDTH * bool(self.rows.truth)
        return max(widest, measure(describe_column(key)[0]) + _PADDING) + 2 * _PADDING + 1

    def _share_width(self) -> None:
        """The names and the bar take up the slack."""
        keys = self.shown_columns
        widths = {key: self._needed_width(key) for key in keys}
        spare = max(self.viewport().width() - sum(widths.values()), 0)
        extra = spare // max(1, len(set(FLEXIBLE) & set(keys)))
        for position, key in enumerate(self.rows.keys):
            self.setColumnHidden(position, key not in widths)
            if key in widths:
                self.setColumnWidth(position, widths[key] + extra * (key in FLEXIBLE))
