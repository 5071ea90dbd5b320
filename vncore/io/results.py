"""What the readers hand back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from vncore.graph import Graph
from vncore.io.options import ImportOptions
from vncore.settings import Pair


@dataclass(frozen=True)
class Refusal:
    line: int
    reason: str


@dataclass(frozen=True)
class Offer:
    """Something a file holds beyond bare edges. Setting the import option `option` to `value` uses it."""

    option: str  # "directed", "layer", "repeats", "two_mode" or "time"
    value: bool | int | str
    label: str  # a few words, to follow "Use"
    detail: str  # a sentence on what was seen
    advised: bool  # whether it looks real, and so worth using
    used: bool


@dataclass(frozen=True, kw_only=True)
class ImportSummary:
    """What a graph file held, and what became of each row.

    A row is whatever can state one edge: a line of an edge list, a filled cell of a matrix, an edge
    element. The eight counts from `used` to `refused` add up to `rows`.
    """

    vertices: int
    isolated: int
    edges: int
    weighted: bool
    rows: int
    used: int
    repeats: int  # the same two vertices again, in the same order
    reverses: int  # the same two vertices again, in the other order
    loops: int
    zero_weight: int
    vertex_only: int  # one name and no edge
    outside_period: int = 0
    refused: int
    other_lines: int  # header, titles, comments and blank lines
    refusals: tuple[Refusal, ...]  # the first thousand
    notes: tuple[str, ...]  # how the file was understood
    warnings: tuple[str, ...]  # guesses that could be wrong, and anything left out
    offers: tuple[Offer, ...] = ()

    @property
    def unused(self) -> tuple[Offer, ...]:
        return tuple(offer for offer in self.offers if not offer.used)

    @property
    def accounting(self) -> str:
        """The counts as a sentence."""
        fates = {
            "merged as repeats": self.repeats,
            "merged as reverses": self.reverses,
            "dropped as loops": self.loops,
            "of zero weight (no edge)": self.zero_weight,
            "naming a vertex only": self.vertex_only,
            "outside the period": self.outside_period,
            "refused": self.refused,
        }
        others = "".join(f", {count:,} {fate}" for fate, count in fates.items() if count)
        return f"{counted(self.rows, 'row')}: {self.used:,} used{others}."


@dataclass(frozen=True, eq=False)
class LoadedGraph:
    graph: Graph  # vertices in the order of their names
    source: str  # the file's name, without its folder
    options: ImportOptions  # with every guess filled in
    summary: ImportSummary


@dataclass(frozen=True)
class Preview:
    """The start of a file as it would be read. `problem` says why reading would be refused."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    options: ImportOptions
    sheets: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    problem: str | None
    edge_columns: tuple[tuple[str, int | str], ...] = ()  # what could be layers or times: title, option value
    encodings: tuple[tuple[str, str], ...] = ()  # if the file is not UTF-8: likely ones, each with an example


@dataclass(frozen=True)
class LoadedPairs:
    pairs: tuple[Pair, ...]
    options: ImportOptions
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class LoadedNames:
    names: tuple[str, ...]
    options: ImportOptions
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class LoadedAttributes:
    table: Mapping[str, Mapping[str, str]]  # column, then vertex name, as `Graph.with_attributes` takes it
    options: ImportOptions
    warnings: tuple[str, ...]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
