"""What attributes, names, direction, layers and repeats add, at the default settings."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import add_only, is_wanted, print_row
from scipy import sparse

import vncore
from vncore.graph import Graph
from vncore.io import read_attributes, read_pairs
from vncore.refinement.model.attributes.columns import ChosenColumns
from vncore.refinement.model.attributes.values import NO_VALUE
from vncore.settings import Pair, Settings

CONFIDENT = 0.9
EDGES_KEPT = 0.9
VICTIMS = 30
DIRECTED, LAYERED = {"directed": True}, {"directed": True, "layer": "layer"}

Row = tuple[str, Callable[[], Sequence[object]]]
"""A row's name, and how to measure its cells."""


@dataclass(frozen=True)
class Case:
    folder: str
    reading: dict[str, Any] = field(default_factory=dict)
    match_on: tuple[str, ...] = ()

    @property
    def options(self) -> str:
        flags = [f"--{k.replace('_', '-')}" + f" {v}" * (v is not True) for k, v in self.reading.items()]
        return " ".join(flags + ["--match-on", *self.match_on] * bool(self.match_on)) or "none"

    def load(self, data: Path) -> tuple[Graph, Graph, list[Pair]]:
        folder, graphs = data / self.folder, []
        for side in "12":
            graph = vncore.read_graph(folder / f"g{side}.csv", **self.reading)
            if self.match_on:
                graph = graph.with_attributes(read_attributes(folder / f"attributes{side}.csv").table)
            graphs.append(graph)
        g1, g2 = graphs
        return (
            g1,
            g2,
            [p for p in read_pairs(folder / "truth.csv").pairs if p[0] in g1.index and p[1] in g2.index],
        )


CASES = (
    Case("rich/mice"),
    Case("rich/celegans_growth", LAYERED, ("all",)),
    Case("rich/drosophila_directed", DIRECTED, ("group", "lineage")),
    Case("rich/copenhagen", LAYERED, ("all",)),
    Case("rich/workplace", {}, ("all",)),
    Case("rich/phone_email"),
    Case("rich/foursquare_twitter"),
    Case("rich/douban_places", {}, ("all",)),
    Case("rich/acm_dblp_venues", {}, ("all",)),
    Case("rich/flights", LAYERED, ("all",)),
    Case("rich/airlines_airports", {"two_mode": True}),
    Case("rich/dbp15k_fr_en", LAYERED, ("all",)),
    Case("reported/pair_repeats", {"repeats": "count"}),
    Case("reported/pair_tournament", DIRECTED),
)
CONTROLS = ("pairs/enron", "pairs/drosophila", "pairs/yeast", "pairs/douban")


def ranks(g1: Graph, g2: Graph, truth: Sequence[Pair], **settings: Any) -> np.ndarray:
    known = set(settings.get("seeds", ()))
    return vncore.nominate(g1, g2, **settings).ranks(pair for pair in truth if pair not in known)


def accuracy(case: Case, data: Path, seeded: bool) -> Sequence[object]:
    g1, g2, truth = case.load(data)
    seeds = read_pairs(data / case.folder / "seeds.csv").pairs if seeded else ()
    began = time.perf_counter()
    found = ranks(g1, g2, truth, match_on=case.match_on, seeds=seeds)
    seconds = time.perf_counter() - began
    hits = (f"{(found <= k).mean():.3f}" for k in (1, 10))
    return f"`{case.options}`", *hits, f"{seconds:.0f}", equal_shares(g1, g2, truth, case.match_on)


def equal_shares(g1: Graph, g2: Graph, truth: Sequence[Pair], match_on: tuple[str, ...]) -> str:
    """How often each attribute is equal in the true pairs that have it. Real data is seldom free of noise."""
    rows, columns = g1.positions(a for a, _ in truth), g2.positions(b for _, b in truth)
    shares = {}
    for column in ChosenColumns(g1, g2, Settings(match_on=match_on)).evidence:
        first, second = column.codes1[rows], column.codes2[columns]
        shares[column.title] = (first == second)[(first != NO_VALUE) & (second != NO_VALUE)].mean()
    if len(shares) > 1 and min(shares.values()) == 1:
        return f"all {len(shares)} free of noise"
    return ", ".join(f"{t} {'free of noise' if s == 1 else f'{s:.1%}'}" for t, s in shares.items()) or "–"


def noise_costs(folder: str, data: Path) -> Sequence[object]:
    """hits@1 with evidence that means nothing: each column has the same values in both graphs, shuffled."""
    (g1, g2, truth), rng = Case(folder).load(data), np.random.default_rng(2024)
    size = max(g1.vertex_count, g2.vertex_count)
    values = {"two": np.arange(size) % 2, "twenty": np.arange(size) % 20, "unique": np.arange(size)}

    def with_columns(graph: Graph) -> Graph:
        columns = {
            t: tuple(f"v{v}" for v in rng.permutation(each)[: graph.vertex_count])
            for t, each in values.items()
        }
        return replace(graph, attributes=columns)

    def with_directions(graph: Graph) -> Graph:
        edges = sparse.triu(graph.adjacency, format="coo")
        ends = rng.permuted(np.array([edges.row, edges.col]), axis=0)
        return Graph.from_edges(graph.names, ends[0], ends[1], edges.data, directed=True)

    runs = (
        ranks(g1, g2, truth),
        ranks(with_columns(g1), with_columns(g2), truth, match_on="all"),
        ranks(with_directions(g1), with_directions(g2), truth),
    )
    return [f"{(found == 1).mean():.3f}" for found in runs]


def copied_names(graph_name: str, least: int, most: int, present: bool, data: Path) -> Sequence[object]:
    """Names survive, but each victim's has gone to a newcomer with as many ties, placed at random."""
    graph, rng = vncore.read_graph(data / "pairs" / graph_name / "g1.csv"), np.random.default_rng(2024)
    size, edges = graph.vertex_count, sparse.triu(graph.adjacency, format="coo")
    names = np.array(["".join(w) for w in rng.choice(list("abcdefghiklmnoprstu"), (size + VICTIMS, 10))])
    victims = rng.choice(np.flatnonzero((least <= graph.degrees) & (graph.degrees <= most)), VICTIMS, False)
    first, second = (np.array([edges.row, edges.col])[:, rng.random(edges.nnz) < EDGES_KEPT] for _ in "12")
    impostors = np.repeat(size + np.arange(VICTIMS), graph.degrees[victims])
    second = np.hstack([second, [impostors, rng.integers(size, size=len(impostors))]])
    others = names.copy()
    others[victims], others[size:] = names[size:], names[victims]
    g1, g2 = Graph.from_edges(names[:size].tolist(), *first), Graph.from_edges(others.tolist(), *second)
    g2 = g2 if present else g2.subgraph(np.setdiff1d(np.arange(size + VICTIMS), victims))
    result, renamed = vncore.nominate(g1, g2, match_names=True), dict(zip(names, others, strict=True))
    firsts = list(result.nominations(names[victims].tolist(), top=1))
    flagged = {a for a, _ in result.findings.name_conflicts} if result.findings else set()
    return (
        sum(first.candidate == first.query and first.confidence >= CONFIDENT for first in firsts),
        sum(first.candidate == renamed[first.query] for first in firsts) if present else "–",
        len(flagged & set(names[victims])),
        len(flagged - set(names[victims])),
    )


def tables(data: Path) -> Iterator[tuple[str, tuple[str, ...], list[Row]]]:
    columns = ("Pair", "Options", "hits@1", "hits@10", "Seconds", "Equal in true pairs")
    for title, seeded in (("Seedless", False), ("With known pairs", True)):
        cases = [case for case in CASES if not seeded or (data / case.folder / "seeds.csv").exists()]
        yield (
            title,
            columns,
            [(Path(case.folder).name, partial(accuracy, case, data, seeded)) for case in cases],
        )
    yield (
        "Meaningless evidence",
        ("Pair", "hits@1", "With shuffled columns", "With random directions"),
        [(Path(folder).name, partial(noise_costs, folder, data)) for folder in CONTROLS],
    )
    yield (
        f"Copied names, of {VICTIMS}",
        (
            "Victims",
            "Impostor confidently first",
            "Counterpart first",
            "Conflict reported",
            "Others reported",
        ),
        [
            (
                f"{graph}, {least} to {most} ties, {'renamed' if present else 'absent'}",
                partial(copied_names, graph, least, most, present, data),
            )
            for graph in ("polblogs", "yeast")
            for least, most in ((3, 6), (7, 40))
            for present in (True, False)
        ],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="holds rich/, reported/ and pairs/")
    add_only(parser)
    arguments = parser.parse_args()
    for title, columns, rows in tables(arguments.data):
        rows = [row for row in rows if is_wanted(f"{title} {row[0]}", arguments.only)]
        if rows:
            print(f"\n### {title}\n")
            print_row(*columns)
            print("|---" * len(columns) + "|")
        for name, measure in rows:
            print_row(name, *measure())


if __name__ == "__main__":
    main()
