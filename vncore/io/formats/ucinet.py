"""Reads UCINET's DL language: a header, then one or more matrices, edge lists or node lists."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, numbered, show_edges
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.tables.numbers import to_number, weight_fault

_WORD = re.compile(r'"([^"\n]*)"|([^\s,"]+)')
_DATA = re.compile(r"(?i)\bdata\s*:")
_LABEL_LIST = re.compile(r"(?i)\b(?:(row|col(?:umn)?|level|matrix)\s+)?labels\s*:")
_SETTING = re.compile(
    r"(?i)\b(?:(n|nr|nc|nm)[\s=,]+(\d{1,12})\b|(format)[\s=]+(\w+)|(diagonal)[\s=]+(absent|present)"
    r"|(?:(row|col(?:umn)?)\s+)?labels[\s=]+(embedded)(?:\s*:)?)"
)
_KEYWORD_LINE = re.compile(
    r"(?im)^\s*(?:n[rcm]?\s*=|format\b|diagonal\b|(?:row |col(?:umn)? )?labels[\s=]+embedded)"
)
_LAYOUTS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}

Entry = tuple[int, int, int, int, str]  # line, matrix, row, column and value


@dataclass
class _Side:
    """The rows or the columns. In a one-mode network they are one object."""

    count: int
    labels: list[str]
    index: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.index = {label.casefold(): place for place, label in enumerate(self.labels)}
        if self.labels and not len(self.index) == len(self.labels) == self.count:
            raise InputError(
                f"It should list {self.count:,} different labels and lists {len(self.index):,}. Correct them."
            )

    def place(self, word: str, embedded: bool) -> int:
        """The position of a label, in any case as in UCINET, or of a number. -1 if there is none."""
        if not embedded:
            return int(word) - 1 if re.fullmatch(r"[0-9]{1,12}", word) and int(word) <= self.count else -1
        if word.casefold() not in self.index and len(self.labels) < self.count:
            self.index[word.casefold()] = len(self.labels)
            self.labels.append(word)
        return self.index.get(word.casefold(), -1)

    def names(self, prefix: str) -> list[str]:
        return self.labels + numbered(self.count - len(self.labels), prefix, len(self.labels) + 1)


@dataclass
class _Header:
    layout: str
    rows: _Side
    columns: _Side
    embedded: tuple[bool, bool]  # whether the data name the rows, and the columns
    diagonal: bool
    matrices: int
    levels: list[str]


def read_dl(text: str, reading: Reading) -> RawEdges:
    if not (start := _DATA.search(text)):
        raise InputError('It lacks the line "DATA:" that ends a DL header. Export it again.')
    header = _header(text[: start.start()], limits.FILE_BYTES if reading.partial else len(text))
    lines = text[start.end() :].split("\n")
    first = text.count("\n", 0, start.end()) + 1
    rows = enumerate((_words(line) for batch in reading.batches(lines, 0.1, 0.75) for line in batch), first)
    entries = []
    for line, matrix, row, column, value in (_listed if "list" in header.layout else _gridded)(
        rows, header, reading
    ):
        if np.isnan(weight := to_number(value)):
            reading.refuse(line, weight_fault(value))
        elif min(row, column) < 0:
            reading.refuse(line, "has an edge to a vertex beyond those that the header declares")
        else:
            entries.append((line, matrix, row, column, weight))
    return _edges(np.array(entries).reshape(-1, 5), header, reading)


def _words(line: str) -> list[str]:
    return (
        [quoted or bare for quoted, bare in _WORD.findall(line)]
        if '"' in line
        else line.replace(",", " ").split()
    )


def _header(text: str, size: int) -> _Header:
    settings, *lists = _LABEL_LIST.split(text)
    labels: dict[str, list[str]] = {}
    for side, listed in zip(lists[::2], lists[1::2], strict=True):
        end = later.start() if (later := _KEYWORD_LINE.search(listed)) else len(listed)
        labels[(side or "").lower()[:3]] = _words(listed[:end])
        settings += "\n" + listed[end:]
    values: dict[str, str] = {}
    for found in _SETTING.findall(settings.lower()):
        key, value = next((found[j], found[j + 1]) for j in range(0, 8, 2) if found[j + 1])
        values[key[:3] if value == "embedded" else key] = value
    layout = values.get("format", "fm")
    layout = _LAYOUTS.get(layout, layout)
    if layout not in _LAYOUTS.values():
        raise InputError(f"Its DL format {quote(layout)} is not read. Export it as FULLMATRIX or EDGELIST1.")
    height, width = (int(values.get(key, values.get("n", 0))) for key in ("nr", "nc"))
    if not height or not width:
        raise InputError("Its DL header does not give N, or NR and NC. Add the number of vertices.")
    limits.check_declared_vertices(height + width, 2 * size)
    limits.check(matrices := int(values.get("nm", 1)), limits.LAYERS, "matrices")
    down, across = (labels.get(side) or labels.get("", []) for side in ("row", "col"))
    two_mode = (
        height != width or layout.endswith("2") or bool(down and across and set(down).isdisjoint(across))
    )
    if not two_mode and down and across and down != across:
        raise InputError("Its rows and columns list their labels differently. Give both in one order.")
    rows = _Side(height, down if two_mode else down or across)
    return _Header(
        layout,
        rows,
        _Side(width, list(across)) if two_mode else rows,
        ("" in values or "row" in values, "" in values or "col" in values),
        values.get("diagonal") != "absent",
        matrices,
        labels.get("lev") or labels.get("mat", []),
    )


def _listed(rows: Iterator[tuple[int, list[str]]], header: _Header, reading: Reading) -> Iterator[Entry]:
    matrix = 0
    for line, words in rows:
        if words == ["!"]:
            matrix += 1
        elif words:
            source = header.rows.place(words[0], header.embedded[0])
            pairs = header.layout.startswith("edge")
            if pairs and len(words) > 3:
                reading.refuse(line, f"has {len(words)} words where an edge has two or three")
                continue
            for target in words[1:2] if pairs else words[1:]:
                value = words[2] if pairs and len(words) > 2 else "1"
                yield line, matrix, source, header.columns.place(target, header.embedded[1]), value


def _gridded(rows: Iterator[tuple[int, list[str]]], header: _Header, reading: Reading) -> Iterator[Entry]:
    """A row of a matrix may run over several lines, so values are counted and lines are not."""
    words = ((line, word) for line, row in rows for word in row if word != "!")
    height, width, skip = header.rows.count, header.columns.count, not header.diagonal
    try:
        for matrix in range(header.matrices):
            columns = [
                header.columns.place(next(words)[1], True) if header.embedded[1] else j for j in range(width)
            ]
            for j in range(height):
                row = header.rows.place(next(words)[1], True) if header.embedded[0] else j
                span = {"upperhalf": range(j, width), "lowerhalf": range(min(j + 1, width))}.get(
                    header.layout, range(width)
                )
                for k in span:
                    if not (skip and j == k):
                        line, value = next(words)
                        if value.strip("0.") or value == ".":
                            yield line, matrix, row, columns[k], value
    except StopIteration:
        if not reading.partial:
            raise InputError(
                "It holds fewer values than its header declares, so it is cut short. Get a fresh copy."
            ) from None
    if extra := next(words, None):
        raise InputError(
            f"From line {extra[0]} on, it holds more values than its header declares. Correct N or NM."
        )


def _edges(entries: np.ndarray, header: _Header, reading: Reading) -> RawEdges:
    lines, matrices, sources, targets = entries[:, :4].astype(np.int64).T
    weights = (entries[:, 4] != 0).astype(float) if reading.options.weight == NO_WEIGHT else entries[:, 4]
    two_mode = header.columns is not header.rows
    names = header.rows.names("row " if two_mode else "")
    edges = RawEdges(names, sources, targets, weights, lines=lines, is_matrix="list" not in header.layout)
    if two_mode:
        others = header.columns.names("column ")
        if not set(names).isdisjoint(others):
            names, others = [f"row {name}" for name in names], [f"column {name}" for name in others]
        modes = np.repeat(np.array([0, 1], np.int8), [len(names), len(others)])
        edges = replace(edges, names=names + others, targets=targets + len(names), modes=modes)
    if count := int(matrices.max(initial=0)):
        levels = header.levels[: count + 1] + numbered(count + 1)[len(header.levels) :]
        edges = replace(edges, columns=(EdgeColumn("matrix", levels, matrices, role="layer"),))
    show_edges(edges, reading)
    return replace(edges, directed=False if header.layout.endswith("half") else None)
