"""The lines of the evidence picture, in sections: values, then kept, dropped and added ties."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Literal, NamedTuple

from vncore.refinement.results import ValueComparison
from vncore.settings import Pair
from vngui.panels.nominations.dossier import Dossier
from vngui.widgets.text import percentage

Kind = Literal["heading", "kept", "dropped", "added", "unmatched", "same", "similar", "different", "missing"]

MOST_VALUES_ON_TOP = 4
_SIGNS = {"same": "=", "similar": "≈", "different": "≠", "missing": "?"}


class Line(NamedTuple):
    kind: Kind
    texts: tuple[str | None, str | None]  # on G1's side, and on G2's
    sign: str = ""  # what stands between them: how two values compare, or a doubtful pair's confidence
    rank: int = 1  # of the right name in the left one's list; 0 if far down

    def label(self, side: int) -> str:
        """A pair that the list does not rank first says so."""
        place = f" (rank {self.rank})" if self.rank else " (low rank)"
        return (self.texts[side] or "") + place * (side == 1 and self.rank != 1)

    @property
    def is_value(self) -> bool:
        return self.kind in _SIGNS

    @property
    def doubtful(self) -> bool:
        return bool(self.sign) and not self.is_value

    def has_tie(self, side: int) -> bool:
        """Whether the vertex on that side, 0 or 1, is tied to the neighbour on this line."""
        return self.texts[side] is not None and self.kind in ("kept", "unmatched", ("dropped", "added")[side])


class Section(NamedTuple):
    title: str
    lines: Sequence[Line]


def sections(dossier: Dossier) -> list[Section]:
    evidence, (left, right) = dossier.evidence, dossier.unmatched

    def ties(kind: Kind, title: str, pairs: Sequence[Pair]) -> Section:
        doubts = dossier.doubts
        lines = [Line(kind, pair) for pair in pairs if pair not in doubts]
        doubtful = sorted(filter(doubts.__contains__, pairs), key=lambda pair: -doubts[pair].confidence)
        lines += [
            Line(kind, pair, percentage(doubts[pair].confidence), doubts[pair].rank) for pair in doubtful
        ]
        return Section(f"{title} ({len(lines):,})", lines)

    unmatched = "Not compared" if dossier.confidence is None else "No match in the other network"
    parts = [
        ties("kept", "Kept", evidence.kept),
        ties("dropped", "Dropped: tied in G1 only", evidence.dropped),
        ties("added", "Added: tied in G2 only", evidence.added),
        Section(
            f"{unmatched} ({len(left) + len(right):,})",
            [Line("unmatched", names) for names in zip_longest(left, right)],
        ),
    ]
    values = Section("Values", [_value_line(each) for each in evidence.values])
    parts.insert(0 if len(values.lines) <= MOST_VALUES_ON_TOP else len(parts), values)
    return [part for part in parts if part.lines]


def flattened(parts: Sequence[Section], most: int | None = None) -> list[Line]:
    """Beyond `most` lines, every section is thinned evenly, so that its share stays honest."""
    total, lines = sum(len(part.lines) for part in parts), []
    for title, own in parts:
        count = len(own) if most is None or total <= most else max(1, len(own) * most // total)
        lines.append(Line("heading", (title + f", {count} shown" * (count < len(own)), None)))
        lines += [own[step * len(own) // count] for step in range(count)]
    return lines


def _value_line(values: ValueComparison) -> Line:
    texts = f"{values.title}: {values.value1 or '–'}", values.value2 or "–"
    return Line(values.agreement, texts, _SIGNS[values.agreement])
