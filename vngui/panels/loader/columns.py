"""Choosing which attributes are compared, with which, as what, and how strictly."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from vncore.refinement.model.attributes.entries import KINDS, MatchEntry
from vngui.files.attribute_offers import AttributeOffers, ColumnChoice
from vngui.widgets.building import STRETCH, button, check_box, column, row, scrolling
from vngui.widgets.dialogs import fit_screen
from vngui.widgets.fields import Choice
from vngui.widgets.text import plain_caption, plain_label, plain_tip, shortened

NAMES_TIP = "Tick this if most names survived roughly. The ties can still overrule a name."
HEADINGS = {
    "Column of G1": "Tick the columns that count as evidence. The run learns how far to trust each.",
    "Compared with, in G2": "The two columns may have different titles.",
    "Kind": "Categories are equal or not. Numbers and dates can be close, and texts can be alike.",
    "Hard rule": "Counterparts must agree on it, wherever both have a value.",
}
ADVICE = (
    "A ticked column is soft evidence: a value that agrees helps a nominee, and one that differs counts "
    "against it. A hard rule excludes every nominee that differs, so use one only on values that you trust."
)


class ColumnRow:
    def __init__(self, choice: ColumnChoice, titles2: tuple[str, ...]) -> None:
        entry, offer = choice.entry, choice.offer
        self._title, self._offer = entry.title1, offer
        self.used = check_box(plain_caption(shortened(entry.title1, 28)), offer.reason if offer else "")
        self.partner = Choice(
            (title, title) for title in dict.fromkeys(filter(None, (*titles2, entry.title2)))
        )
        self.partner.setPlaceholderText("Choose a column")
        self.partner.set_value(entry.title2)
        self.kind = Choice([("Auto", None), *((kind.capitalize(), kind) for kind in KINDS)])
        self.kind.set_value(entry.kind)
        self.rule = check_box("Must agree", HEADINGS["Hard rule"])
        self.used.setChecked(choice.used)
        self.rule.setChecked(choice.rule)
        for field, heading in zip(self.fields, HEADINGS, strict=True):
            field.setAccessibleName(f"{entry.title1}: {heading}")
        self.partner.activated.connect(lambda: self.used.setChecked(True))
        self.partner.activated.connect(self._refresh)
        self.used.toggled.connect(self._refresh)
        self._refresh()

    @property
    def fields(self) -> tuple[QWidget, ...]:
        return self.used, self.partner, self.kind, self.rule

    @property
    def choice(self) -> ColumnChoice:
        entry = MatchEntry(self._title, self.partner.value() or "", self.kind.value())
        return ColumnChoice(entry, self.used.isChecked(), self.rule.isChecked())

    def _refresh(self) -> None:
        offer = self._offer if self._offer and self._offer.title2 == self.partner.value() else None
        self.kind.setItemText(0, f"Auto: {offer.kind}" if offer else "Auto")
        self.used.setEnabled(self.partner.value() is not None)
        for field in (self.kind, self.rule):
            field.setEnabled(self.used.isChecked())


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, offers: AttributeOffers, match_names: bool) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Attributes and names as evidence")
        choices, offered = offers.choices(), offers.offered
        paired = {each.entry.title1 for each in choices}
        if offered.titles2:
            choices += [
                ColumnChoice(MatchEntry(title, ""), False) for title in offered.titles1 if title not in paired
            ]
        self.rows = [ColumnRow(each, offered.titles2) for each in choices]
        self.names = check_box("Compare the names of the vertices", NAMES_TIP)
        self.names.setChecked(match_names)
        grid = QGridLayout()
        for place, (heading, tip) in enumerate(HEADINGS.items() if self.rows else ()):
            grid.addWidget(label := plain_label(heading, "muted"), 0, place)
            label.setToolTip(plain_tip(tip))
            grid.setColumnStretch(place, (0, 3, 2, 0)[place])
        for line, each in enumerate(self.rows, 1):
            for place, field in enumerate(each.fields):
                grid.addWidget(field, line, place)
        lacking = (
            "To compare attributes, load a table of them for each network, under “What you already know”."
        )
        advice = plain_label(ADVICE if self.rows else lacking, "muted", wrap=True)
        table = scrolling(column(grid, STRETCH))
        done = button("OK", self.accept, "primary")
        done.setDefault(True)
        buttons = row(self.names, STRETCH, button("Cancel", self.reject), done)
        self.setLayout(column(advice, table, buttons, margin=16, spacing=10, grow=table))
        fit_screen(self, 680, 180 + 34 * min(len(self.rows), 10))
        self.accepted.connect(
            lambda: offers.choose([each.choice for each in self.rows], self.names.isChecked())
        )
