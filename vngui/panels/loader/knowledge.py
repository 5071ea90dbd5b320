"""The optional inputs: known pairs, an answer key and attributes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QPushButton

from vngui.document import Document
from vngui.files.side_files import PairUse
from vngui.files.side_importing import SideImporter
from vngui.panels.loader.known_pair import KnownPairDialog
from vngui.state import SIDES, Side
from vngui.widgets.building import Fold, form
from vngui.widgets.text import counted

SEEDS_TIP = "Pairs you are already sure of (the paper's seeds). Even a few can help a great deal."
TRUTH_TIP = "The true pairs, if you have them (ground truth). They measure the result and never influence it."
ATTRIBUTES_TIP = (
    "A table with a name and other columns for each vertex. Columns that both have can be evidence."
)


class Knowledge(Fold):
    def __init__(self, document: Document, importer: SideImporter) -> None:
        self.seeds = _chooser({"Type a Pair…": lambda: self.type_pair(), **_pair_sources(importer, "seeds")})
        self.truth = _chooser(_pair_sources(importer, "truth"))
        self.attributes = {side: _attribute_chooser(importer, side) for side in SIDES}
        fields = form(
            ("Known pairs", self.seeds, SEEDS_TIP),
            ("Answer key", self.truth, TRUTH_TIP),
            *((f"G{side} attributes", self.attributes[side], ATTRIBUTES_TIP) for side in SIDES),
        )
        super().__init__("", fields, "Optional: known pairs, an answer key and attributes.")
        self._document = document
        for signal in (document.graphs_changed, document.settings_changed, document.truth_changed):
            signal.connect(self._refresh)
        self._refresh()

    def type_pair(self) -> None:
        KnownPairDialog(self.window(), self._document).open()

    def _refresh(self) -> None:
        document = self._document
        seeds = len(document.settings.seeds)
        self.heading.setText(
            f"What you know ({counted(seeds, 'pair')})" if seeds else "What you already know"
        )
        _show_count(self.seeds, seeds, "pair", document.can_run)
        _show_count(self.truth, len(document.truth), "pair", document.can_run)
        for side, chooser in self.attributes.items():
            graph = document.graph(side)
            _show_count(chooser, len(graph.attributes) if graph else 0, "column", graph is not None)


def _pair_sources(importer: SideImporter, use: PairUse) -> dict[str, Callable[[], None]]:
    return {
        "From a File…": partial(importer.choose_pairs, use),
        "From a File, with Preview…": partial(importer.choose_pairs, use, preview=True),
        "Use Equal Names": partial(importer.use_equal_names, use),
        "Remove": partial(importer.set_pairs, use, ()),
    }


def _attribute_chooser(importer: SideImporter, side: Side) -> QPushButton:
    load, remove = partial(importer.choose_attributes, side), partial(importer.remove_attributes, side)
    return _chooser(
        {"From a File…": load, "From a File, with Preview…": partial(load, preview=True), "Remove": remove}
    )


def _chooser(entries: dict[str, Callable[[], None]]) -> QPushButton:
    chooser = QPushButton()
    menu = QMenu(chooser)
    for caption, act in entries.items():
        menu.addAction(caption).triggered.connect(lambda _=False, act=act: act())
    chooser.setMenu(menu)
    return chooser


def _show_count(chooser: QPushButton, count: int, unit: str, enabled: bool) -> None:
    chooser.setText(counted(count, unit) if count else "Add")
    chooser.setEnabled(enabled)
    chooser.menu().actions()[-1].setEnabled(count > 0)
