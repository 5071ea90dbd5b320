"""A small group inside a large network, at the default settings: the tables of docs/groups.md.

Each group is grown around a random vertex of a real graph, without weights. The group and the whole each
keep 90% of their edges, and are renamed and shuffled.
"""

from __future__ import annotations

import argparse
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from harness import print_row

import vncore
from vncore.graph import Graph
from vncore.simulation import Group, SimulatedPair
from vncore.simulation.circles import social_circles
from vncore.simulation.draft import disguised

CONFIDENT = 0.9
GRAPHS = ("polblogs", "drosophila", "acm_dblp")
SETTINGS: dict[str, dict[str, Any]] = {
    "40, three known": {"size": 40, "known": 3},
    "150, three known": {"size": 150, "known": 3},
    "150, none known": {"size": 150, "known": 0},
    "4 subjects with their contacts, none known": {"subjects": 4, "known": 0},
    "40, absent": {"size": 40, "known": 0, "absent": True},
    "150, absent": {"size": 150, "known": 0, "absent": True},
}
COLUMNS = ("hits@1", "Without the known", "Confident and right", "Verdict `none`", "CPU seconds")

Outcomes = dict[str, list[float]]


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


def measure_draws(graph: Graph, values: dict[str, Any], draws: int) -> Outcomes:
    pooled: Outcomes = defaultdict(list)
    for draw in range(draws):
        rng = np.random.default_rng([2025, draw])
        renamed, _ = disguised(Graph(graph.names, graph.pattern), "a", rng)
        for column, outcomes in measure(Group(graph=renamed, **values).sample(rng)).items():
            pooled[column] += outcomes
    return pooled


def cell(column: str, outcomes: list[float]) -> str:
    if not outcomes:
        return "–"
    if column == "Verdict `none`":
        return f"{sum(outcomes)} of {len(outcomes)}"
    if column == "CPU seconds":
        return f"{np.mean(outcomes):.1f}"
    return f"{np.mean(outcomes):.3f}" + f" of {len(outcomes):,}" * (column == "Confident and right")


def print_setting(setting: str, graphs: dict[str, Graph], values: dict[str, Any], draws: int) -> None:
    pooled: Outcomes = defaultdict(list)
    for name, graph in graphs.items():
        outcomes = measure_draws(graph, values, draws)
        print_row(setting, name, *(cell(column, outcomes[column]) for column in COLUMNS))
        for column in COLUMNS:
            pooled[column] += outcomes[column]
    if len(graphs) > 1:
        print_row(setting, "all", *(cell(column, pooled[column]) for column in COLUMNS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="holds pairs/NAME/g1.csv")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the groups whose row has this text")
    parser.add_argument("--draws", type=int, default=10, help="groups drawn from each graph")
    parser.add_argument("--large", type=int, metavar="N", help="instead, 150 in a generated network of N")
    arguments = parser.parse_args()
    print_row("Group", "Graph", *COLUMNS)
    print("|---" * (2 + len(COLUMNS)) + "|")
    if arguments.large:
        graphs = {f"{arguments.large:,} generated": social_circles(arguments.large, np.random.default_rng(0))}
        settings = ["150, three known", "150, none known"]
    else:
        graphs = {name: vncore.read_graph(arguments.data / "pairs" / name / "g1.csv") for name in GRAPHS}
        settings = list(SETTINGS)
    for setting in settings:
        if arguments.only in setting:
            print_setting(setting, graphs, SETTINGS[setting], arguments.draws)


if __name__ == "__main__":
    main()
