"""Writes rank lists and graphs, a column at a time so that millions of rows are quick."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.io import tables
from vncore.io.tables import Destination
from vncore.ranking.nominations import STATUSES, Nominations
from vncore.runtime.progress import SILENT, Progress


@dataclass(frozen=True, eq=False)
class _Texts:
    """A column that picks from a list of texts."""

    texts: Sequence[str]
    picks: np.ndarray

    def speller(self, for_workbook: bool) -> Callable[[slice], list]:
        spelled = np.array(self.texts, dtype=object)
        if not for_workbook:
            used = np.flatnonzero(np.bincount(self.picks))
            spelled[used] = [tables.text_cell(text) for text in spelled[used]]
        return lambda rows: spelled[self.picks[rows]].tolist()


@dataclass(frozen=True, eq=False)
class _Numbers:
    values: np.ndarray
    spell: Callable[[float], str]

    def speller(self, for_workbook: bool) -> Callable[[slice], list]:
        def cells(rows: slice) -> list:
            distinct, picks = np.unique(self.values[rows] + 0.0, return_inverse=True)  # -0.0 becomes 0.0
            spelled = np.array(list(map(self.spell, distinct.tolist())), dtype=object)
            if for_workbook:
                return spelled.astype(float)[picks].tolist()
            spelled[np.isnan(distinct)] = ""
            return spelled[picks].tolist()

        return cells


def write_nominations(
    destination: Destination,
    nominations: Nominations,
    attributes: Mapping[str, Sequence[str]] | None = None,
    progress: Progress = SILENT,
) -> None:
    """Write a rank list. `attributes` adds columns about each candidate, in the order of `names2`."""
    columns: dict[str, _Texts | _Numbers] = {
        "query": _Texts(nominations.names1, nominations.query),
        "rank": _Numbers(nominations.rank, "{:.0f}".format),
        "candidate": _Texts(nominations.names2, nominations.candidate),
        "score": _Numbers(nominations.score, "{:.6g}".format),
        "confidence": _Numbers(nominations.confidence, "{:.6g}".format),
        "status": _Texts(STATUSES, nominations.status),
    }
    for title, values in (attributes or {}).items():
        while title in columns:
            title = f"candidate {title}"
        columns[title] = _Texts(values, nominations.candidate)
    _write_columns(destination, columns, len(nominations), progress)


def write_graph(destination: Destination, graph: Graph, progress: Progress = SILENT) -> None:
    """Write an edge list. A vertex without edges gets a row with an empty target."""
    upper = sparse.triu(graph.adjacency, format="coo")
    isolated = np.flatnonzero(graph.degrees == 0)
    names = (*graph.names, "")
    columns: dict[str, _Texts | _Numbers] = {
        "source": _Texts(names, np.concatenate([upper.row, isolated])),
        "target": _Texts(names, np.concatenate([upper.col, np.full(len(isolated), graph.vertex_count)])),
    }
    if (upper.data != 1).any():
        weights = np.concatenate([upper.data, np.full(len(isolated), np.nan)])
        columns["weight"] = _Numbers(weights, lambda weight: repr(weight).removesuffix(".0"))
    _write_columns(destination, columns, upper.nnz + len(isolated), progress)


def _write_columns(
    destination: Destination, columns: Mapping[str, _Texts | _Numbers], count: int, progress: Progress
) -> None:
    for_workbook = tables.is_workbook(destination)
    spellers = [column.speller(for_workbook) for column in columns.values()]
    step = 500 if for_workbook else tables.ROWS_AT_ONCE

    def batches() -> Iterator[Iterator[tuple]]:
        for start in range(0, count, step):
            progress(start / count)
            yield zip(*(speller(slice(start, start + step)) for speller in spellers), strict=True)

    def blocks() -> Iterator[str]:
        separator = tables.separator_for(destination)
        yield separator.join(map(tables.text_cell, columns)) + "\n"
        for batch in batches():
            yield "\n".join(map(separator.join, batch)) + "\n"

    if for_workbook:
        tables.check_fits_sheet(count + 1)
        tables.write_table(destination, list(columns), (row for batch in batches() for row in batch))
    else:
        tables.write_text(destination, blocks())
