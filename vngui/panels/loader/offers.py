"""What the files hold besides bare ties, each with a tick that makes it evidence."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from vncore.io import Offer
from vncore.reporting.remarks import unused_attributes
from vncore.wording import series
from vngui import theme
from vngui.document import Document
from vngui.files.attribute_offers import ColumnChoice
from vngui.files.importing import READ_AGAIN, Importer
from vngui.panels.loader.columns import NAMES_TIP, ColumnsDialog
from vngui.panels.loader.period import SplitDialog
from vngui.state import SIDES, Side, State
from vngui.widgets.building import STRETCH, Fold, button, check_box, clear, column, framed, row
from vngui.widgets.text import plain_caption, plain_label, shortened

MOST_COLUMNS = 4
CAPTIONS = {
    "directed": "Direction of ties",
    "layer": "Layers in “{}”",
    "repeats": "Repeats as weights",
    "two_mode": "Two kinds of vertex",
    "time": "Times in “{}”",
}
SWITCHED_OFF: dict[str, dict[str, bool | None]] = {
    "directed": {"directed": False},
    "two_mode": {"two_mode": False},
    "time": {"time": None, "from_": None, "until": None},
}


def file_offers(state: State) -> dict[str, dict[Side, Offer]]:
    """By caption. What both files offer is one choice, because it is evidence only if both have it."""
    offers: dict[str, dict[Side, Offer]] = {}
    for side in SIDES:
        source = state.source(side)
        for offer in source.summary.offers if source and source.summary else ():
            title = offer.value if isinstance(offer.value, str) else f"column {offer.value}"
            offers.setdefault(CAPTIONS[offer.option].format(shortened(title, 14)), {})[side] = offer
    return offers


class OffersCard(QFrame):
    """It is there only when the files offer something."""

    def __init__(self, document: Document, importer: Importer) -> None:
        super().__init__()
        self._document, self._importer = document, importer
        theme.set_role(self, "card")
        self.boxes: dict[str, QCheckBox] = {}
        self._rows = column(spacing=3)
        self.fold = Fold(
            "", self._rows, "What the files hold besides bare ties. What is not ticked is not used."
        )
        self.fold.heading.setChecked(True)
        self.setLayout(column(self.fold, margin=8))
        for signal in (document.settings_changed, importer.attribute_offers.changed):
            signal.connect(self._refresh)
        document.jobs.changed.connect(self._follow_reading)
        self._refresh()

    def choose_columns(self) -> None:
        ColumnsDialog(
            self.window(), self._importer.attribute_offers, self._document.settings.match_names
        ).open()

    def _refresh(self) -> None:
        focused = next((caption for caption, box in self.boxes.items() if box.hasFocus()), None)
        clear(self._rows)
        self.boxes = {}
        for caption, offers in file_offers(self._document.state).items():
            self._add_file_offer(caption, offers)
        self._add_attribute_offers()
        unused = sum(not box.isChecked() for box in self.boxes.values())
        self.fold.heading.setText("Use as evidence" + f" ({unused} unused)" * bool(unused))
        self.setVisible(self._rows.count() > 0)
        if focused in self.boxes:
            self.boxes[focused].setFocus()

    def _add_box(
        self, caption: str, tip: str, ticked: bool, act: Callable[[bool], object], *beside: QWidget
    ) -> None:
        box = self.boxes[caption] = check_box(plain_caption(caption), tip)
        box.setChecked(ticked)
        box.toggled.connect(act)
        self._rows.addWidget(framed(row(box, STRETCH, *beside, spacing=0)))

    def _add_attribute_offers(self) -> None:
        document, offers = self._document, self._importer.attribute_offers
        if offers.offered.names_alike or document.settings.match_names:
            ticked = document.settings.match_names
            self._add_box(
                "Similar names", NAMES_TIP, ticked, lambda wanted: offers.choose(offers.choices(), wanted)
            )
        choices = offers.choices()
        for choice in choices[:MOST_COLUMNS]:
            caption = (
                f"“{shortened(choice.entry.title, 14 if choice.rule else 22)}”" + ", must agree" * choice.rule
            )
            tip = (
                f"Compare the attribute “{choice.entry.title}”. {choice.offer.reason if choice.offer else ''}"
            )
            self._add_box(caption, tip.strip(), choice.used, partial(self._use_column, choice))
        if document.g1 is None or document.g2 is None:
            return
        boxed = {title for each in choices[:MOST_COLUMNS] for title in (each.entry.title1, each.entry.title2)}
        unused = unused_attributes(document.g1, document.g2, document.settings)
        others = [shortened(title) for title in dict.fromkeys(unused[0] + unused[1]) if title not in boxed]
        used = [shortened(each.entry.title) for each in choices[MOST_COLUMNS:] if each.used]
        for lead, titles in (("Also used", used), ("Not used", others)):
            if titles:
                self._rows.addWidget(plain_label(f"{lead}: {series(titles, most=4)}.", "muted", wrap=True))
        if choices or (offers.offered.titles1 and offers.offered.titles2):
            tip = "Pair columns with different titles, change their kinds, or make one a hard rule."
            self._rows.addWidget(
                framed(row(button("Choose columns…", self.choose_columns, "link", tip), STRETCH))
            )

    def _use_column(self, choice: ColumnChoice, wanted: bool) -> None:
        offers = self._importer.attribute_offers
        choices = [replace(each, used=wanted) if each == choice else each for each in offers.choices()]
        offers.choose(choices, self._document.settings.match_names)

    def _follow_reading(self) -> None:
        """A tick shows how the files were really read, also after a reading was cancelled or refused."""
        reading = self._document.jobs.is_running(READ_AGAIN)
        if self.isEnabled() == reading:
            self.setEnabled(not reading)
            if not reading:
                self._refresh()

    def _add_file_offer(self, caption: str, offers: Mapping[Side, Offer]) -> None:
        side, first = next(iter(offers.items()))
        alone = f" (G{side})" * (len(offers) == 1 and self._document.can_run)
        tip = "\n".join(
            [f"Use {first.label}.", *(f"G{side}: {each.detail}" for side, each in offers.items())]
        )
        beside = []
        if first.option == "time":
            purpose = "Make the rows before a date G1, and the rest G2."
            beside.append(button("Split…", partial(self._split, side, first), "link", purpose))
        used = all(each.used for each in offers.values())
        self._add_box(caption + alone, tip, used, partial(self._use, offers), *beside)

    def _use(self, offers: Mapping[Side, Offer], wanted: bool) -> None:
        side, first = next(iter(offers.items()))
        if first.option == "time" and wanted:  # Times are of no use without a period.
            self._importer.adjust(next((side for side, each in offers.items() if not each.used), side))
        else:
            off = SWITCHED_OFF.get(first.option, {first.option: None})
            changes = {side: {each.option: each.value} if wanted else off for side, each in offers.items()}
            self._importer.read_again(changes, f"{'Use' if wanted else 'Ignore'} {first.label}")
        if self.isEnabled():
            self._refresh()

    def _split(self, side: Side, offer: Offer) -> None:
        def split(time: str) -> None:
            before = {"time": offer.value, "from_": None, "until": time}
            after = {"time": offer.value, "from_": time, "until": None}
            self._importer.read_again({1: before, 2: after}, "Split the log", both_from=side)

        SplitDialog(self.window(), offer.label, split).open()
