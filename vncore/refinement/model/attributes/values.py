"""Reads one column of both graphs: what kind it is, and which of its values are equal."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vncore.io.tables.numbers import to_number
from vncore.io.vocabulary import is_placeholder
from vncore.refinement.model.attributes.dates import day_numbers
from vncore.refinement.model.attributes.entries import Kind

NO_VALUE = -1
_BLANKS = frozenset({"", "n/a", "nan", "null", "unknown", "\\n"})
_IDENTIFIER = re.compile(r"0\d+|\+?\d{9,}")  # Telephone numbers and postcodes are spelt, not measured.
_READABLE_FROM = 0.7  # Share of the values that must be numbers, or dates, for the column to be.
_MIXED_FROM = 0.2
_SAMPLE = 500
_MOST_CATEGORY_SHARE = 0.5  # With more distinct values per vertex than this, a column is free text.


@dataclass(frozen=True, eq=False)
class Column:
    """Each vertex holds the position of its value in `values`, or `NO_VALUE`."""

    title: str
    kind: Kind
    values: np.ndarray  # of both graphs, distinct and ascending: numbers, day numbers or folded texts
    codes1: np.ndarray
    codes2: np.ndarray
    warnings: tuple[str, ...] = ()

    @property
    def ordered(self) -> bool:
        return self.kind in ("number", "date")

    @cached_property
    def shares(self) -> tuple[np.ndarray, np.ndarray]:
        """How common each value is in G1 and in G2."""
        first, second = (tally(codes, len(self.values)) for codes in (self.codes1, self.codes2))
        return first / max(first.sum(), 1), second / max(second.sum(), 1)


def tally(codes: np.ndarray, size: int) -> np.ndarray:
    return np.bincount(codes[codes != NO_VALUE], minlength=size)


def read_column(title: str, first: Sequence[str], second: Sequence[str], kind: Kind | None = None) -> Column:
    """`first` is G1's and `second` is G2's. Each may have its own way to write numbers and dates."""
    sides = [_distinct(texts) for texts in (first, second)]
    warnings = []
    if kind is None:
        kind, mixed = _recognise(sides)
        if mixed:
            warnings.append(
                f'The attribute "{title}" mixes {mixed}s with other text, so all of it was compared as '
                f'text. If it holds {mixed}s, correct it or give its kind as "{mixed}".'
            )
    cells, known = [], []
    for graph, (texts, places) in zip(("G1", "G2"), sides, strict=True):
        given = texts != ""
        read = _measure(texts, kind) if kind in ("number", "date") else texts
        usable = ~np.isnan(read) if kind in ("number", "date") else given
        if unreadable := int((given & ~usable)[places].sum()):
            warnings.append(
                f'In the attribute "{title}" of {graph}, {unreadable:,} of {given[places].sum():,} values '
                f'could not be read as {kind}s, such as "{texts[given & ~usable][0][:40]}". They were '
                'treated as missing. Correct them, or give its kind as "text".'
            )
        elif not given.any():
            warnings.append(f'The attribute "{title}" has no values in {graph}, so it was not used.')
        cells.append(read)
        known.append(usable)
    values = np.unique(np.concatenate([read[usable] for read, usable in zip(cells, known, strict=True)]))
    codes1, codes2 = (
        np.where(usable, np.searchsorted(values, read), NO_VALUE).astype(np.int32)[places]
        for read, usable, (_, places) in zip(cells, known, sides, strict=True)
    )
    return Column(title, kind, values, codes1, codes2, tuple(warnings))


def fold(text: str) -> str:
    """One spelling whatever the case and spacing; empty for the ways to write that a value is missing."""
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return "" if folded in _BLANKS or is_placeholder(text.strip()) else folded


def _distinct(texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The distinct folded texts in order, and each vertex's place among them."""
    folded = {text: fold(text) for text in set(texts)}
    place = {text: number for number, text in enumerate(sorted(set(folded.values())))}
    return np.array(list(place), object), np.array([place[folded[text]] for text in texts], np.int64)


def _recognise(sides: list[tuple[np.ndarray, np.ndarray]]) -> tuple[Kind, Kind | None]:
    """The kind, and the kind that a part of the values has if the column is mixed."""
    given = [np.sort(places[(texts != "")[places]]) for texts, places in sides]
    samples = [
        texts[held[:: len(held) // _SAMPLE + 1]] for (texts, _), held in zip(sides, given, strict=True)
    ]
    every = np.concatenate(samples)
    if not len(every):
        return "category", None
    repeats = sum(len(np.unique(held)) for held in given) <= _MOST_CATEGORY_SHARE * sum(map(len, given))
    mixed: Kind | None = None
    if np.mean([bool(_IDENTIFIER.fullmatch(text)) for text in every]) < _MIXED_FROM / 4:
        ordered: tuple[Kind, ...] = ("number", "date")
        readable = {kind: [~np.isnan(_measure(s, kind)) for s in samples if len(s)] for kind in ordered}
        best = max(ordered, key=lambda kind: np.concatenate(readable[kind]).mean())
        shares = [flags.mean() for flags in readable[best]]
        if min(shares) >= _READABLE_FROM:
            return best, None
        # One graph may code as 1 and 2 what the other spells out, and that is no mixture.
        if any(share >= _MIXED_FROM and not (repeats and share == 1) for share in shares):
            mixed = best
    return "category" if repeats else "text", mixed


def _measure(texts: np.ndarray, kind: Kind) -> np.ndarray:
    if kind == "date":
        return np.array(day_numbers(texts.tolist()))
    marks = ".," if any("," in text for text in texts) else "."
    readings = (np.array([to_number(text, mark) if text else np.nan for text in texts]) for mark in marks)
    return min(readings, key=lambda numbers: np.isnan(numbers).sum())
