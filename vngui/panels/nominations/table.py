"""The table of nominees. It reads only the rows on screen, however long the list."""

from __future__ import annotations

from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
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

from vncore.nominations import Nomination
from vncore.reporting.answers import Answer, answers
from vncore.reporting.flags import Flag, flags_of
from vncore.reporting.matches import LIKELY_ABOVE
from vncore.reporting.remarks import FROM_ANSWER_KEY
from vngui import theme
from vngui.panels.nominations.dossier import remarks
from vngui.panels.nominations.headline import CONFIDENT_MEANS, TONES
from vngui.panels.nominations.listing import ATTRIBUTE, Listing
from vngui.widgets.tables import ROOT, Index, selected_ranges, tidy_table
from vngui.widgets.text import percentage, plain_caption, plain_tip

Role = Qt.ItemDataRole
_PADDING = 6
WORTH_A_WARNING = 0.05  # Remarks on less likely nominees stay in the background.
MARKS = {
    "✓": "The true counterpart, by your answer key.",
    "✕": "Your answer key gives this vertex another counterpart.",
}
BOLD_WIDTH = 1.16
FLEXIBLE = ("query", "candidate", "confidence")

# Key: heading, tooltip, least width in characters.
COLUMNS = {
    "query": ("Vertex", "The vertex of interest, in the trusted network G1.", 9),
    "answer": (
        "Answer",
        "Whether this vertex was found, narrowed to a few, or has no likely counterpart.",
        8,
    ),
    "rank": ("Rank", "The nominee's place in its list.", 5),
    "candidate": ("Nominee", "The vertex of G2 proposed as its counterpart.", 12),
    "confidence": ("Confidence", CONFIDENT_MEANS, 14),
    "status": ("Remarks", "Your decision on the nominee, and anything unusual about it.", 10),
    "score": ("Score", "Orders the nominees of one vertex: higher is better. It is not a chance.", 8),
}


def _describe_column(key: str) -> tuple[str, str]:
    """Its heading and tooltip."""
    if key in COLUMNS:
        return COLUMNS[key][:2]
    name = key.removeprefix(ATTRIBUTE)
    if name.endswith(FROM_ANSWER_KEY):
        return name, "What the simulation really did. It is not a finding, and the search never sees it."
    return name, f"The nominee's attribute {name}."


class Row(NamedTuple):
    nomination: Nomination
    answer: Answer | None  # only on the first of a vertex's rows
    remarks: str
    flags: tuple[Flag, ...]


class NominationsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.listing: Listing | None = None
        self.keys: list[str] = []
        self.truth: dict[str, str] = {}
        self.faded = False
        self._rows: dict[int, Row] = {}

    def show(self, listing: Listing | None) -> None:
        self.beginResetModel()
        self.listing, self.keys, self._rows = listing, [], {}
        if listing is not None:
            result = listing.request.result
            self.keys = [key for key in COLUMNS if key not in ("answer", "confidence") or result.refinement]
            self.keys += [ATTRIBUTE + name for name in result.g2.attributes]
        self.endResetModel()

    def row(self, place: int) -> Row:
        assert self.listing is not None
        if place not in self._rows:
            if len(self._rows) > 1000:
                self._rows.clear()
            result, shown = self.listing.request.result, self.listing.shown
            nomination = shown[place]
            pair = nomination.query, nomination.candidate
            opens = place == 0 or shown.query[place - 1] != shown.query[place]
            # Beside an also-ran, "Found" would seem to speak of that nominee.
            answered = (
                opens and nomination.rank == 1 and not (self.listing.request.combine or result.provisional)
            )
            answer = answers(result, pair[:1])[0] if answered else None
            self._rows[place] = Row(nomination, answer, remarks(result, nomination), flags_of(result, *pair))
        return self._rows[place]

    def nomination(self, row: int) -> Nomination:
        return self.row(row).nomination

    def mark(self, row: int) -> str:
        """What the answer key says of the nominee. Of the wrong ones, only a first nominee is marked."""
        nomination = self.nomination(row)
        counterpart = self.truth.get(nomination.query)
        if counterpart == nomination.candidate:
            return "✓"
        return "✕" if counterpart is not None and nomination.rank == 1 else ""

    def text(self, row: int, key: str) -> str:
        assert self.listing is not None
        nomination = self.nomination(row)
        if key.startswith(ATTRIBUTE):
            values = self.listing.request.result.g2.attributes[key.removeprefix(ATTRIBUTE)]
            return values[self.listing.shown.candidate[row]]
        if key == "confidence":
            return (
                "Not yet known"
                if self.listing.request.result.provisional
                else percentage(nomination.confidence or 0)
            )
        if key == "answer":
            return answer.headline if (answer := self.row(row).answer) else ""
        if key == "status":
            return self.row(row).remarks
        return f"{nomination.score:z.2f}" if key == "score" else str(getattr(nomination, key))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if self.listing is None or parent.isValid() else len(self.listing.shown)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.AccessibleTextRole, Role.ToolTipRole):
            return None
        key = self.keys[index.column()]
        text = self.text(index.row(), key)
        if role != Role.ToolTipRole:
            return text
        _, answer, _, flags = self.row(index.row())
        if key == "answer" and answer:
            return plain_tip(answer.text)
        if key == "status" and flags:
            return plain_tip("\n".join(flag.sentence for flag in flags))
        mark = self.mark(index.row()) if key == "candidate" else ""
        return plain_tip(f"{text}\n{mark} {MARKS[mark]}" if mark else text)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.keys):
            return None
        heading, tip = _describe_column(self.keys[section])
        return heading if role == Role.DisplayRole else plain_tip(tip) if role == Role.ToolTipRole else None


class _Cells(QStyledItemDelegate):
    """Paints every cell itself: Qt's own painting asks Python seven questions per cell."""

    def __init__(self, model: NominationsModel, parent: QTableView) -> None:
        super().__init__(parent)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, look, row, cell = self._model, theme.colours(), index.row(), option.rect
        key, nomination = model.keys[index.column()], model.nomination(row)
        continues = row > 0 and model.nomination(row - 1).query == nomination.query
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
            font.setBold((nomination.confidence or 0) > LIKELY_ABOVE)
            if mark := model.mark(row):
                painter.setPen(QColor(look.good if mark == "✓" else look.danger))
                painter.drawText(area, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, mark)
                area.adjust(0, 0, -14, 0)
        elif key == "answer" and (answer := model.row(row).answer):
            doubted = any(flag.kind == "doubted pair" for flag in model.row(row).flags)
            colour = look.warning if doubted else getattr(look, TONES[answer.kind])
            font.setBold(True)
        elif key == "status":
            matters = nomination.rank == 1 or (nomination.confidence or 0) >= WORTH_A_WARNING
            colour = look.good if not model.row(row).flags else look.warning if matters else look.muted
        elif key == "confidence" and model.listing and model.listing.request.result.provisional:
            colour = look.muted
        elif key == "confidence":
            bar = area.adjusted(0, 0, -option.fontMetrics.horizontalAdvance(">99%") - 6, 0)
            self._paint_bar(painter, bar, nomination.confidence or 0)
            area.setLeft(bar.right() + 6)
        painter.setFont(font)
        painter.setPen(QColor(colour))
        shortened = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width() + 1)
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, shortened)
        painter.restore()

    def _paint_bar(self, painter: QPainter, area: QRect, confidence: float) -> None:
        look = theme.colours()
        bar = QRectF(area.left(), area.center().y() - 2, max(area.width(), 0), 7)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(look.border))
        painter.drawRoundedRect(bar, 3.5, 3.5)
        bar.setWidth(bar.width() * confidence)
        painter.setBrush(QColor(look.accent if confidence > LIKELY_ABOVE else look.disabled))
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
            action = self.columns_menu.addAction(plain_caption(_describe_column(key)[0]))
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
        """Judged by the heading and the first rows."""
        measure = self.fontMetrics().horizontalAdvance
        texts = [key.removeprefix(ATTRIBUTE)] + [
            self.rows.text(row, key) for row in range(min(self.rows.rowCount(), 30))
        ]
        digit = measure("0")
        widest = max(map(measure, texts)) * (BOLD_WIDTH if key == "answer" else 1)
        fitting = (
            min(round(widest), (18 if key == "status" else 30) * digit)
            + (6 if key in FLEXIBLE else 2) * digit
        )
        return max(fitting, digit * COLUMNS[key][2]) if key in COLUMNS else fitting

    def _share_width(self) -> None:
        """The names and the bar take up the slack."""
        keys, character = self.shown_columns, self.fontMetrics().horizontalAdvance("0")
        widths = {key: self._needed_width(key) for key in keys}
        spare = self.viewport().width() - sum(widths.values())
        extra = max(spare // max(1, len(set(FLEXIBLE) & set(keys))), -2 * character)
        for position, key in enumerate(self.rows.keys):
            self.setColumnHidden(position, key not in widths)
            if key in widths:
                self.setColumnWidth(position, widths[key] + extra * (key in FLEXIBLE))
