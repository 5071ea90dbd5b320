"""What the files hold besides bare ties, each with a tick that makes it evidence."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame

from vncore.io import Offer
from vngui import theme
from vngui.document import Document
from vngui.files.importing import READ_AGAIN, Importer
from vngui.panels.loader.period import SplitDialog
from vngui.state import SIDES, Side, State
from vngui.widgets.building import STRETCH, Fold, button, check_box, clear, column, framed, row
from vngui.widgets.text import plain_caption, shortened

CAPTIONS = {
    "directed": "Direction of ties",
    "layer": "Layers: {}",
    "repeats": "Repeats as weights",
    "two_mode": "Two kinds of vertex",
    "time": "Times: {}",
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
        document.graphs_changed.connect(self._refresh)
        document.jobs.changed.connect(self._follow_reading)
        self._refresh()

    def _refresh(self) -> None:
        clear(self._rows)
        self.boxes = {}
        for caption, offers in file_offers(self._document.state).items():
            self._add_file_offer(caption, offers)
        unused = sum(not box.isChecked() for box in self.boxes.values())
        self.fold.heading.setText("Use as evidence" + f" ({unused} unused)" * bool(unused))
        self.setVisible(bool(self.boxes))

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
        box = self.boxes[caption] = check_box(plain_caption(caption + alone), tip)
        box.setChecked(all(each.used for each in offers.values()))
        box.toggled.connect(partial(self._use, offers))
        if first.option == "time":
            tip = "Make the rows before a date G1, and the rest G2."
            split = button("Split…", partial(self._split, side, first), "link", tip)
            self._rows.addWidget(framed(row(box, STRETCH, split, spacing=0)))
        else:
            self._rows.addWidget(framed(row(box, STRETCH)))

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
