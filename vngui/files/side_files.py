"""The small files that go with the graphs, each read and checked against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from vncore import io
from vncore.errors import InputError
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.graph import Graph

PairUse = Literal["seeds", "truth"]
Row = tuple[str, ...]

MOST_RESPELT = 4


@dataclass(frozen=True)
class SideTable:
    """What a file held, as rows of text that can be both previewed and used."""

    header: tuple[str, ...]
    rows: Sequence[Row]
    options: io.ImportOptions
    warnings: tuple[str, ...]
    respelt: Sequence[Sequence[Row]] = ()  # for the first few rows left out, what they may have meant


def read_queries(g1: Graph, path: Path, options: io.ImportOptions | None) -> SideTable:
    return known_names(g1, io.read_vertex_list(path, g1.names, options))


def known_names(g1: Graph, loaded: io.LoadedNames) -> SideTable:
    """One mistyped name does not cost the user the rest of the list."""
    unknown = [name for name in loaded.names if name not in g1.index]
    warnings = list(loaded.warnings)
    try:
        g1.positions(unknown, "G1")
    except InputError as error:
        warnings.append(str(error))
    if len(unknown) > 1:
        warnings.append(f"{counted(len(unknown), 'unknown name')} left out: {', '.join(unknown)}")
    rows = [(name,) for name in loaded.names if name in g1.index]
    each = None if len(unknown) == 1 else 1
    respelt = [[(near,) for near in g1.near_names(name)[:each]] for name in unknown[:MOST_RESPELT]]
    return SideTable(
        ("Vertex of interest",), rows, loaded.options, tuple(warnings), list(filter(None, respelt))
    )


def read_pairs(g1: Graph, g2: Graph, use: PairUse, path: Path, options: io.ImportOptions | None) -> SideTable:
    from vncore.reporting.evaluation import split_truth

    loaded = io.read_pairs(path, g1.names, g2.names, options)
    if use == "seeds" and not any(a in g1.index and b in g2.index for a, b in loaded.pairs):
        g1.positions((a for a, _ in loaded.pairs), "G1")
        g2.positions((b for _, b in loaded.pairs), "G2")
    present, absent = split_truth(g1, g2, loaded.pairs)
    left_out = (
        f'{counted(len(absent), "row")} left out for naming an unknown vertex, such as "{a}", "{b}".'
        for a, b in absent[:1]
    )
    respelt = [list(product(_spellings(g1, a), _spellings(g2, b))) for a, b in absent[:MOST_RESPELT]]
    warnings = (*loaded.warnings, *left_out)
    return SideTable(("In G1", "In G2"), present, loaded.options, warnings, list(filter(None, respelt)))


def _spellings(graph: Graph, name: str) -> list[str]:
    return [name] if name in graph.index else graph.near_names(name)[:1]


def read_attributes(graph: Graph, path: Path, options: io.ImportOptions | None) -> SideTable:
    loaded = io.read_attributes(path, graph.names, options)
    columns = graph.with_attributes(loaded.table).attributes
    rows = list(zip(graph.names, *(columns[title] for title in loaded.table), strict=True))
    return SideTable(("Vertex", *loaded.table), rows, loaded.options, loaded.warnings)
