"""What each cell of the table of nominees says. Only the rows on screen are read, however long the list."""

from __future__ import annotations

from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    Qt,
)

from vncore.nominations import Nomination
from vncore.reporting.answers import Answer, answers
from vncore.reporting.flags import Flag, flags_of
from vncore.reporting.remarks import FROM_ANSWER_KEY
from vngui.panels.nominations.dossier import remarks
from vngui.panels.nominations.headline import CONFIDENT_MEANS
from vngui.panels.nominations.listing import ATTRIBUTE, Listing
from vngui.widgets.tables import ROOT, Index
from vngui.widgets.text import confidence_text, plain_tip

Role = Qt.ItemDataRole
MARKS = {
    "✓": "The true counterpart, by your answer key.",
    "✕": "Your answer key gives this vertex another counterpart.",
}

# Key: heading and tooltip.
COLUMNS = {
    "query": ("Vertex", "The vertex of interest, in the trusted network G1."),
    "answer": (
        "Answer",
        "Whether this vertex was found, narrowed to a few, or has no likely counterpart.",
    ),
    "rank": ("Rank", "The nominee's place in its list."),
    "candidate": ("Nominee", "The vertex of G2 proposed as its counterpart."),
    "confidence": ("Confidence", CONFIDENT_MEANS),
    "status": ("Remarks", "Your decision on the nominee, and anything unusual about it."),
    "score": ("Score", "Orders the nominees of one vertex: higher is better. It is not a chance."),
}


def describe_column(key: str) -> tuple[str, str]:
    """Its heading and tooltip."""
    if key in COLUMNS:
        return COLUMNS[key]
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
                else confidence_text(nomination.confidence or 0)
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
        heading, tip = describe_column(self.keys[section])
        return heading if role == Role.DisplayRole else plain_tip(tip) if role == Role.ToolTipRole else None
