"""The columns that the settings choose, read from both graphs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.refinement.model.attributes.entries import ALL, MatchEntry
from vncore.refinement.model.attributes.offers import column_offers
from vncore.refinement.model.attributes.rules import SameValue
from vncore.refinement.model.attributes.values import Column, read_column
from vncore.settings import Settings

_NAMES = "names"
_UNREFINED = (
    "Attributes, names and required values count only in the refinement, which is off. This is the paper's "
    "procedure, on the ties alone."
)


def chosen_entries(g1: Graph, g2: Graph, settings: Settings) -> list[MatchEntry]:
    """Every pair of columns that a run compares, once. One that is named overrides what "all" would do."""
    texts = [text for text in settings.match_on if text != ALL] + list(settings.require_same)
    named: dict[tuple[str, str], MatchEntry] = {}
    for text in texts:
        entry = MatchEntry.parse(text, g1.attributes, g2.attributes)
        if entry.kind or (entry.title1, entry.title2) not in named:
            named[entry.title1, entry.title2] = entry
    offers = column_offers(g1, g2) if ALL in settings.match_on else ()
    others = [
        MatchEntry(offer.title1, offer.title2)
        for offer in offers
        if offer.advised and not any(offer.title1 == a or offer.title2 == b for a, b in named)
    ]
    return sorted([*named.values(), *others], key=lambda entry: (entry.title1, entry.title2))


@dataclass(frozen=True, eq=False)
class ChosenColumns:
    """Reads each column when it is first needed, and only once."""

    g1: Graph
    g2: Graph
    settings: Settings

    @cached_property
    def entries(self) -> list[MatchEntry]:
        return chosen_entries(self.g1, self.g2, self.settings)

    @cached_property
    def evidence(self) -> list[Column]:
        """A column for each entry, and then the names if they count."""
        columns = [self._read(entry) for entry in self.entries]
        if self.settings.match_names:
            columns.append(read_column(_NAMES, self.g1.names, self.g2.names, "text"))
        return columns

    @cached_property
    def rules(self) -> list[SameValue]:
        """G1 by G2."""
        entries = (
            MatchEntry.parse(t, self.g1.attributes, self.g2.attributes) for t in self.settings.require_same
        )
        return [SameValue(column.codes1, column.codes2, column.title) for column in map(self._read, entries)]

    def texts(self, row: int, column: int) -> list[tuple[str, str]]:
        """What a vertex of G1 and a vertex of G2 hold in each column of `evidence`, as it was written."""
        texts = [
            (self.g1.attributes[e.title1][row], self.g2.attributes[e.title2][column]) for e in self.entries
        ]
        return texts + [(self.g1.names[row], self.g2.names[column])] * self.settings.match_names

    def checked(self) -> tuple[str, ...]:
        """What the user should be warned of. Unknown columns are refused, and rules that no pair can keep."""
        settings = self.settings
        if not settings.refine:
            return (_UNREFINED,) if settings.uses_attributes or settings.match_names else ()
        for rule in self.rules:
            first, second = rule.first[rule.first >= 0], rule.second[rule.second >= 0]
            if len(first) and len(second) and not np.isin(first, second).any():
                raise InputError(
                    f'G1 and G2 have no value of "{rule.name}" in common, so requiring it to be the same '
                    "rules out every pair. Write its values alike in both, or only match on it."
                )
        return tuple(self._warnings())

    def _warnings(self) -> list[str]:
        warnings = [warning for column in self.evidence for warning in column.warnings]
        if ALL in self.settings.match_on and not self.entries:
            warnings.append(
                "G1 and G2 share no attribute that could be matched on, so none was used. Load a table of "
                "attributes for each, or name two columns as G1_TITLE=G2_TITLE."
            )
        known = self.settings.seeds + self.settings.confirmed
        rows, columns = self.g1.positions(a for a, _ in known), self.g2.positions(b for _, b in known)
        for rule in self.rules:
            if len(broken := np.flatnonzero(rule.broken(rows, columns))):
                a, b = known[broken[0]]
                warnings.append(
                    f'Known pairs differ in "{rule.name}", which is required to be the same: {len(broken):,} '
                    f'in all, such as "{a}" and "{b}". They were kept; check them or the attribute.'
                )
        return warnings

    def _read(self, entry: MatchEntry) -> Column:
        texts = self.g1.attributes[entry.title1], self.g2.attributes[entry.title2]
        return read_column(entry.title, *texts, entry.kind)
