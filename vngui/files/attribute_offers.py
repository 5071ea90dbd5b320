"""Which attributes, and whether the names, can be evidence for the two loaded networks."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from vncore.refinement.model.attributes.entries import ALL, MatchEntry
from vngui.document import Document

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.refinement.model.attributes.offers import ColumnOffer

_JOB = "attribute offers"


@dataclass(frozen=True)
class Offered:
    columns: tuple[ColumnOffer, ...] = ()
    names_alike: bool = False
    titles1: tuple[str, ...] = ()  # every column that may be evidence, which an answer key never is
    titles2: tuple[str, ...] = ()

    @classmethod
    def by(cls, g1: Graph, g2: Graph) -> Offered:
        from vncore.refinement.model.attributes.offers import column_offers, names_alike, usable_titles

        titles = tuple(usable_titles(g1, g2)), tuple(usable_titles(g2, g1))
        return cls(column_offers(g1, g2), names_alike(g1, g2), *titles)

    @property
    def advised(self) -> list[MatchEntry]:
        return [MatchEntry(each.title1, each.title2) for each in self.columns if each.advised]


@dataclass(frozen=True)
class ColumnChoice:
    entry: MatchEntry
    used: bool
    rule: bool = False  # whether counterparts must agree on it
    offer: ColumnOffer | None = None


class AttributeOffers(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.offered = Offered()
        self._ticking = False
        document.graphs_changed.connect(self._look)

    def tick_new_ones(self) -> None:
        """Call this after loading a file. An opened session, an undo or a simulation keeps its choices."""
        self._ticking = True

    def choices(self) -> list[ColumnChoice]:
        """The columns on offer, and any others that the settings use."""
        settings = self._document.settings
        evidence, rules = self._entries(settings.match_on), self._entries(settings.require_same)
        offers = {(each.title1, each.title2): each for each in self.offered.columns}
        entries = {titles: MatchEntry(*titles) for titles in offers} | rules | evidence
        return [
            ColumnChoice(entry, titles in evidence or titles in rules, titles in rules, offers.get(titles))
            for titles, entry in entries.items()
        ]

    def choose(self, choices: list[ColumnChoice], match_names: bool) -> None:
        self._document.edit_settings(
            "Choose evidence",
            match_on=[each.entry.text for each in choices if each.used],
            require_same=[each.entry.text for each in choices if each.used and each.rule],
            match_names=match_names,
        )

    def _entries(self, texts: tuple[str, ...]) -> dict[tuple[str, str], MatchEntry]:
        entries = [*self.offered.advised * (ALL in texts), *self._document.state.entries(texts).values()]
        return {(entry.title1, entry.title2): entry for entry in entries}

    def _look(self) -> None:
        document, g1, g2, self._ticking = self._document, self._document.g1, self._document.g2, False
        if g1 is None or g2 is None:
            document.jobs.cancel(_JOB)
            self.offered = Offered()
        else:
            left = (
                each
                for each in self.offered.columns
                if each.title1 in g1.attributes and each.title2 in g2.attributes
            )
            self.offered = Offered(tuple(left), self.offered.names_alike)
            document.jobs.start(
                "Comparing the attributes", lambda _: Offered.by(g1, g2), self._take, key=_JOB, quiet=True
            )
        self.changed.emit()

    def _take(self, offered: Offered) -> None:
        before, self.offered, settings = self.offered, offered, self._document.settings
        if self._ticking:
            known = {(each.entry.title1, each.entry.title2) for each in self.choices() if each.used}
            known |= {(each.title1, each.title2) for each in before.columns}
            new = [entry.text for entry in offered.advised if (entry.title1, entry.title2) not in known]
            names = settings.match_names if offered.names_alike == before.names_alike else offered.names_alike
            self._document.amend(replace(settings, match_on=(*settings.match_on, *new), match_names=names))
        self.changed.emit()
