"""A small group inside a large network, at the default settings: the tables of docs/groups.md.

Each group is grown around a random vertex of a real graph, without weights. The group and the whole each
keep 90% of their edges, and are renamed and shuffled. A group from a real pair is instead grown in its G1,
and sought in its G2.
"""

from __future__ import annotations

import argparse
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import add_only, is_wanted, print_row, read_pair

import vncore
from vncore.graph import Graph
from vncore.simulation import Group, SimulatedPair
from vncore.simulation.circles import social_circles
from vncore.simulation.draft import disguised

CONFIDENT = 0.9
GRAPHS = ("polblogs", "drosophila", "acm_dblp")
REAL_PAIRS = ("drosophila", "acm_dblp", "yeast")
SETTINGS: dict[str, tuple[int, dict[str, Any]]] = {  # with the number of draws from each graph
    "40, three known": (10, {"size": 40, "known": 3}),
    "150, three known": (10, {"size": 150, "known": 3}),
    "150, none known": (3, {"size": 150, "known": 0}),
    "4 subjects and their contacts, none known": (3, {"subjects": 4, "known": 0}),
    "40, absent": (2, {"size": 40, "known": 0, "absent": True}),
    "150, absent": (1, {"size": 150, "known": 0, "absent": True}),
}
COLUMNS = ("hits@1", "Without the known", "Confident and right", "Verdict `none`", "CPU seconds")

Outcomes = dict[str, list[float]]
Draw = Callable[[np.random.Generator], SimulatedPair]


def measure(pair: SimulatedPair) -> Outcomes:
    """Known pairs count towards hits@1, and not towards the confident nominees."""
    began = time.process_time()
    result = vncore.nominate(pair.g1, pair.g2, seeds=pair.known)
    seconds, truth, known = time.process_time() - began, dict(pair.truth), dict(pair.known)
    firsts = {first.query: first for first in result.nominations(top=1)}
    right = {query: first.candidate == truth.get(query) for query, first in firsts.items()}
    sought = [query for query in firsts if query not in known]
    return {
        "hits@1": [np.mean([right[query] for query in truth])] if truth else [],
        "Without the known": [np.mean([right[query] for query in sought])] if known else [],
        "Confident and right": [right[query] for query in sought if firsts[query].confidence >= CONFIDENT],
        "Verdict `none`": [result.verdict.level == "none"],
        "CPU seconds": [seconds],
    }


def sampled(graph: Graph, values: dict[str, Any], rng: np.random.Generator) -> SimulatedPair:
    renamed, _ = disguised(Graph(graph.names, graph.pattern), "a", rng)
    return Group(graph=renamed, **values).sample(rng)


def from_real_pair(pair: SimulatedPair, rng: np.random.Generator) -> SimulatedPair:
    first, second = (Graph(graph.names, graph.pattern) for graph in (pair.g1, pair.g2))
    group = Group(graph=first, size=150, edges_kept=1, known=0).sample(rng).g1
    truth = [(a, b) for a, b in pair.truth if a in group.index]
    better = sorted(truth, key=lambda each: -group.degrees[group.index[each[0]]])[: len(truth) // 2]
    known = tuple(better[each] for each in rng.permutation(len(better))[:3])
    return replace(pair, g1=group, g2=second, truth=tuple(truth), known=known)


def cell(column: str, outcomes: list[float]) -> str:
    if not outcomes:
        return "–"
    if column == "Verdict `none`":
        return f"{sum(outcomes)} of {len(outcomes)}"
    if column == "CPU seconds":
        return f"{np.mean(outcomes):.1f}"
    return f"{np.mean(outcomes):.3f}" + f" of {len(outcomes):,}" * (column == "Confident and right")


def print_setting(setting: str, sources: dict[str, Draw], draws: int) -> None:
    pooled: dict[str, Outcomes] = defaultdict(lambda: defaultdict(list))
    for name, draw in sources.items():
        for number in range(draws):
            for column, outcomes in measure(draw(np.random.default_rng([2025, number]))).items():
                pooled[name][column] += outcomes
                pooled["all"][column] += outcomes
        print_row(setting, name, *(cell(column, pooled[name][column]) for column in COLUMNS))
    if len(sources) > 1:
        print_row(setting, "all", *(cell(column, pooled["all"][column]) for column in COLUMNS))


def rows_of(data: Path, large: int | None) -> dict[str, tuple[dict[str, Draw], int]]:
    """For each kind of group, where it is drawn from and how often."""
    if large:
        network = social_circles(large, np.random.default_rng(0))
        return {
            setting: ({f"{large:,} generated": partial(sampled, network, SETTINGS[setting][1])}, 1)
            for setting in ("150, three known", "150, none known")
        }
    graphs = {name: vncore.read_graph(data / "pairs" / name / "g1.csv") for name in GRAPHS}
    rows: dict[str, tuple[dict[str, Draw], int]] = {
        setting: ({name: partial(sampled, graph, values) for name, graph in graphs.items()}, draws)
        for setting, (draws, values) in SETTINGS.items()
    }
    real: dict[str, Draw] = {
        name: partial(from_real_pair, read_pair(data / "pairs" / name)) for name in REAL_PAIRS
    }
    return rows | {"150 from a real pair, three known": (real, 2)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="holds pairs/NAME/{g1,g2,truth}.csv")
    add_only(parser)
    parser.add_argument("--draws", type=int, help="groups drawn from each graph; by default as in the docs")
    parser.add_argument("--large", type=int, metavar="N", help="instead, 150 in a generated network of N")
    arguments = parser.parse_args()
    print_row("Group", "Graph", *COLUMNS)
    print("|---" * (2 + len(COLUMNS)) + "|")
    for setting, (sources, draws) in rows_of(arguments.data, arguments.large).items():
        if is_wanted(setting, arguments.only):
            print_setting(setting, sources, arguments.draws or draws)


if __name__ == "__main__":
    main()
