"""What every reader yields: the rows of a file, before any import option has shaped them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from vncore.errors import InputError
from vncore.io.reading import Reading, quote
from vncore.io.tables.cells import Cells


@dataclass(frozen=True, eq=False)
class EdgeColumn:
    """A further value for each row, which may serve as its layer or its time."""

    title: str
    texts: Sequence[str]
    codes: np.ndarray  # positions in `texts`
    number: int | None = None  # its place in a table, from 1
    role: Literal["layer"] | None = None  # what the format itself says of it

    @classmethod
    def of(cls, title: str, values: Iterable[str], role: Literal["layer"] | None = None) -> EdgeColumn:
        index: dict[str, int] = {}
        codes = np.array([index.setdefault(value, len(index)) for value in values], dtype=np.int32)
        return cls(title, list(index), codes, role=role)

    @cached_property
    def distinct(self) -> np.ndarray:
        return np.flatnonzero(np.bincount(self.codes))

    @property
    def key(self) -> int | str:
        """What an import option calls it."""
        return self.number if self.number and (not self.title or self.title.isdecimal()) else self.title

    @property
    def label(self) -> str:
        return quote(self.title) if self.title else f"column {self.number}"

    def sample(self, count: int = 200) -> list[str]:
        """Some of its different values, without the empty one."""
        spread = self.distinct[:: 1 + len(self.distinct) // count]
        return [text for code in spread.tolist() if (text := self.texts[code])]


@dataclass(frozen=True, eq=False)
class RawEdges:
    """One entry per readable row: loops, repeats and zero weights are still there."""

    names: Sequence[str]
    sources: np.ndarray  # positions in names
    targets: np.ndarray
    weights: np.ndarray
    vertex_only: int = 0
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    columns: tuple[EdgeColumn, ...] = ()
    lines: np.ndarray | None = None  # each row's line, if it has columns
    directed: np.ndarray | bool | None = None  # for each row or for all; None if the file does not say
    modes: np.ndarray | None = None  # for each name, if the file says
    declares_vertices: bool = False  # so that a name is one vertex, at whichever end it stands
    ends_apart: bool = False  # the file says that its two columns name different vertices
    end_titles: tuple[str, str] = ("", "")
    is_matrix: bool = False  # an undirected edge may then fill two cells

    def take(self, rows: np.ndarray) -> RawEdges:
        """Only the rows marked true."""
        if rows.all():
            return self
        return replace(
            self,
            sources=self.sources[rows],
            targets=self.targets[rows],
            weights=self.weights[rows],
            columns=tuple(replace(column, codes=column.codes[rows]) for column in self.columns),
            lines=None if self.lines is None else self.lines[rows],
            directed=self.directed[rows] if isinstance(self.directed, np.ndarray) else self.directed,
        )

    def renumbered(self, names: Sequence[str], position: np.ndarray) -> RawEdges:
        """With other names. `position` is each old name's place among them, or -1 if no row has it."""
        origin = np.zeros(len(names), dtype=np.int64)
        origin[position[position >= 0]] = np.flatnonzero(position >= 0)
        return replace(
            self,
            names=names,
            sources=position[self.sources],
            targets=position[self.targets],
            attributes={
                title: [values[j] for j in origin.tolist()] for title, values in self.attributes.items()
            },
            modes=None if self.modes is None else self.modes[origin],
        )

    def column(self, choice: int | str, option: str) -> EdgeColumn:
        """The column that an import option names."""
        for matches in (
            lambda column: column.title == choice,
            lambda column: column.title.casefold() == str(choice).casefold() or column.number == choice,
            lambda column: column.role == option == str(choice).casefold(),
        ):
            if found := next(filter(matches, self.columns), None):
                return found
        known = ", ".join(column.label for column in self.columns[:12])
        raise InputError(
            f'The import option "{option}" asks for {quote(str(choice))}, but '
            + (
                f"the edges have only {known}. Choose one of those."
                if known
                else "the edges have no such values. Leave it out."
            )
        )


def from_cells(
    cells: Cells,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray,
    others: np.ndarray,
    vertex_only: int = 0,
) -> RawEdges:
    """Edges given as cell codes. `others` are further vertices, which may have no edge."""
    codes = cells.distinct(np.concatenate([sources, targets, others]))
    position = np.zeros(len(cells.texts), dtype=np.int32)
    position[codes] = np.arange(len(codes))
    return RawEdges(cells.spell(codes), position[sources], position[targets], weights, vertex_only)


def show_edges(edges: RawEdges, reading: Reading) -> None:
    """Preview a file that is no table as the edge list that it amounts to."""
    names, columns = edges.names, edges.columns
    if len(edges.sources):
        reading.show(
            ["Source", "Target", "Weight", *(column.title for column in columns)],
            (
                (
                    names[edges.sources[row]],
                    names[edges.targets[row]],
                    f"{weight:g}",
                    *(column.texts[column.codes[row]] for column in columns),
                )
                for row, weight in enumerate(edges.weights)
            ),
        )


def numbered(count: int, prefix: str = "", first: int = 1) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, first + count)]


def rows_then_columns(height: int, width: int, first: int = 1) -> tuple[list[str], np.ndarray]:
    """The names and modes of an unlabelled two-mode matrix."""
    names = numbered(height, "row ", first) + numbered(width, "column ", first)
    return names, np.repeat(np.array([0, 1], np.int8), [height, width])
