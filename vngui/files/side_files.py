"""The small files that go with the graphs, each read and checked against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from vncore import io
from vncore.errors import InputError
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.graph import Graph

PairUse = Literal["seeds", "truth"]


@dataclass(frozen=True)
class SideTable:
    """What a file held, as rows of text that can be both previewed and used."""

    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    options: io.ImportOptions
    warnings: tuple[str, ...]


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
    return SideTable(("Vertex of interest",), rows, loaded.options, tuple(warnings))


def read_pairs(g1: Graph, g2: Graph, use: PairUse, path: Path, options: io.ImportOptions | None) -> SideTable:
    from vncore.reporting.evaluation import split_truth

    loaded = io.read_pairs(path, g1.names, g2.names, options)
    if use == "seeds":
        g1.positions((a for a, _ in loaded.pairs), "G1")
        g2.positions((b for _, b in loaded.pairs), "G2")
    present, absent = split_truth(g1, g2, loaded.pairs)
    left_out = (
        f'{counted(len(absent), "row")} left out for naming an unknown vertex, such as "{a}", "{b}".'
        for a, b in absent[:1]
    )
    return SideTable(("In G1", "In G2"), present, loaded.options, (*loaded.warnings, *left_out))


def read_attributes(graph: Graph, path: Path, options: io.ImportOptions | None) -> SideTable:
    loaded = io.read_attributes(path, graph.names, options)
    columns = graph.with_attributes(loaded.table).attributes
    rows = list(zip(graph.names, *(columns[title] for title in loaded.table), strict=True))
    return SideTable(("Vertex", *loaded.table), rows, loaded.options, loaded.warnings)
