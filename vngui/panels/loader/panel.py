"""The loader's cards, in the order of the work."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from vngui.document import Document
from vngui.files.importing import Importer
from vngui.panels.loader.cards import GraphCard
from vngui.panels.loader.interest import InterestPicker
from vngui.panels.loader.knowledge import Knowledge
from vngui.panels.loader.offers import OffersCard
from vngui.shell.actions import Actions
from vngui.state import SIDES
from vngui.widgets.building import column, framed, scrolling


class LoaderPanel(QWidget):
    def __init__(self, document: Document, actions: Actions, importer: Importer) -> None:
        super().__init__()
        self.offers = OffersCard(document, importer)
        self.cards = {side: GraphCard(document, importer, side) for side in SIDES}
        self.interest = InterestPicker(document, actions, importer.side_files)
        self.knowledge = Knowledge(document, importer.side_files)
        swap = actions.button("swap", "Swap", "link")
        self.cards[2].heading.addWidget(swap)
        parts = (
            *self.cards.values(),
            self.offers,
            self.interest,
            framed(column(self.knowledge, margin=8), "card"),
        )
        self.setLayout(column(scrolling(column(*parts, spacing=8, margin=8, grow=self.interest))))
