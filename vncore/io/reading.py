"""The running record of one file being read: choices made, remarks, and rows refused."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, TypeVar

from vncore.errors import InputError
from vncore.io.options import ImportOptions
from vncore.io.results import Refusal, counted
from vncore.runtime.progress import SILENT, Progress

T = TypeVar("T")

PREVIEW_ROWS = 50
PREVIEW_COLUMNS = 40
_REFUSALS_LISTED = 1000
_BATCH = 20_000


@dataclass
class Reading:
    """Stages fill this in as they go, so that a preview can show how far a refused file got."""

    options: ImportOptions
    progress: Progress = SILENT
    previewing: bool = False
    partial: bool = False  # only the start of the file is at hand
    file_name: str = ""  # inside any archive
    place: str = "Line"  # what a refusal's number counts
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    refused: int = 0
    other_lines: int = 0
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    edge_columns: tuple[tuple[str, int | str], ...] = ()
    encodings: tuple[tuple[str, str], ...] = ()

    def resolve(self, **choices: Any) -> None:
        self.options = replace(self.options, **choices)

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def refuse(self, line: int, reason: str) -> None:
        """Set a row aside. `reason` continues the words "Line 12"."""
        self.refused += 1
        if len(self.refusals) < _REFUSALS_LISTED:
            self.refusals.append(Refusal(int(line), reason))

    def settle_refusals(self) -> None:
        """Refuse the file for its bad rows, unless the user has agreed to do without them."""
        if not self.refused:
            return
        self.refusals.sort(key=lambda refusal: refusal.line)
        listed = " ".join(f"{self.place} {refusal.line} {refusal.reason}." for refusal in self.refusals[:3])
        if self.options.skip_bad_rows:
            self.warn(f"Left out {counted(self.refused, 'unreadable row')}. {listed}")
            return
        total = f" In all, {self.refused:,} rows cannot be read." if self.refused > 3 else ""
        raise InputError(
            f'{listed}{total} Correct the file, or turn on the import option "skip bad rows" to do without '
            f"{'that row' if self.refused == 1 else 'those rows'}."
        )

    def choose(self, titles: Sequence[str], noun: str, likely: int = 0) -> int:
        """Which of a file's networks or matrices to read. The option "sheet" chooses, as in a workbook."""
        seen: Counter[str] = Counter()
        for title in titles:
            seen[title] += 1
            self.sheets += (title if seen[title] == 1 else f"{title} ({seen[title]})",)
        if (choice := self.options.sheet) is not None and len(titles) > 1:
            for spelling in (str, str.casefold):
                if spelling(choice) in (spelled := list(map(spelling, self.sheets))):
                    return spelled.index(spelling(choice))
            known = " or ".join(map(quote, self.sheets[:12]))
            raise InputError(f'It has no {noun} {quote(choice)}. Set the import option "sheet" to {known}.')
        if len(titles) > 1:
            self.resolve(sheet=self.sheets[likely])
            self.warn(
                f"It holds more than one {noun}, and only {quote(self.sheets[likely])} was read. For "
                'another, set the import option "sheet".'
            )
        return likely

    def show(self, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Keep the first rows for a preview, all of one length."""
        first = [tuple(row[:PREVIEW_COLUMNS]) for row in islice(rows, PREVIEW_ROWS)]
        width = min(PREVIEW_COLUMNS, max([len(columns), *map(len, first)]))
        titles = [*columns, *[""] * width]
        self.columns = tuple(titles[j] or f"Column {j + 1}" for j in range(width))
        self.rows = tuple(row + ("",) * (width - len(row)) for row in first)

    def batches(self, items: Sequence[T], start: float, end: float) -> Iterator[Sequence[T]]:
        """Slices short enough that progress is reported, and other threads run, between them."""
        for offset in range(0, len(items), _BATCH):
            self.progress(start + (end - start) * offset / len(items))
            yield items[offset : offset + _BATCH]


@contextmanager
def blaming(label: str) -> Iterator[None]:
    """Say which file a refusal is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot read {label}. {error}") from None


def quote(text: str) -> str:
    """The user's text for a message: short, on one line, and harmless in a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return f'"{shown}..."' if len(text) > 60 else f'"{shown}"'
