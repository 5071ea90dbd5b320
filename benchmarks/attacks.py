"""What survives an attack, at the default settings: the attack tables of docs/benchmarks.md.

Each pair is two independent 90% edge samples of one real graph, without weights, renamed and shuffled. The
attack is made on the second.
"""

from __future__ import annotations

import argparse
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from harness import add_only, is_wanted, print_row

import vncore
from vncore.graph import Graph
from vncore.simulation import Attack, SimulatedPair
from vncore.simulation.draft import disguised

CONFIDENT = 0.9
EDGES_KEPT = 0.9
GRAPHS = ("polblogs", "drosophila", "yeast", "brain_retest")
TARGETS = {"random_targets": 30, "least_degree": 15}
CAMOUFLAGE = {**TARGETS, "drop": 0.5, "add": 2}

Outcomes = dict[str, list[bool]]
"""For each column, a yes or no for every vertex that it is about."""


@dataclass(frozen=True)
class Table:
    title: str
    graphs: tuple[str, ...]
    attacks: dict[str, dict[str, Any]]
    columns: tuple[str, ...]


_EVERYBODY = ("Others' hits@1", "Confident and right", "Untouched called altered")
TABLES = (
    Table(
        "Vertices that hide",
        GRAPHS,
        {
            "clean": {},
            "camouflage, random": CAMOUFLAGE,
            "camouflage, neighbours' neighbours": {**CAMOUFLAGE, "nearby": 1},
            "W+": {"pi_plus": 0.1, "pi_minus": 0.1, "s_plus": 0.2, "s_minus": 0.2},
        },
        ("Attacked hits@1", "Attacked, confident and right", "Found altered", *_EVERYBODY),
    ),
    Table(
        "Copies and splits",
        GRAPHS,
        {"2 copies": {**TARGETS, "tactic": "copies"}, "split in 2": {**TARGETS, "tactic": "split"}},
        ("Listed together", "Attacked, confident and right", "Others called imitated", *_EVERYBODY),
    ),
    Table(
        "Planted hubs",
        ("acm_dblp",),
        {"clean": {}, "1,500 hubs of 150 ties": {"hubs": 1500, "hub_ties": 150}},
        _EVERYBODY,
    ),
)


def measure(pair: SimulatedPair) -> Outcomes:
    """W− counts as neither attacked nor untouched. Any part of a split vertex is a right nominee."""
    result, truth, how = vncore.nominate(pair.g1, pair.g2), dict(pair.truth), pair.attacked
    findings = result.findings
    altered = {result.g2.names[v] for v in findings.alterations.vertices} if findings else set()
    together = {each.query: set(each.candidates) for each in findings.imitations} if findings else {}
    outcomes: Outcomes = defaultdict(list)
    for first in result.nominations(top=1):
        query = first.query
        identity = {truth[query], *pair.doubles.get(query, ())}
        right = first.candidate in identity if how.get(query) == "split" else first.candidate == truth[query]
        confident = [right] * bool(first.confidence >= CONFIDENT)
        outcomes["Confident and right"] += confident
        if query not in how:
            outcomes["Others' hits@1"].append(right)
            outcomes["Untouched called altered"].append(truth[query] in altered)
            outcomes["Others called imitated"].append(query in together)
        elif how[query] != "edges removed":
            outcomes["Attacked hits@1"].append(right)
            outcomes["Attacked, confident and right"] += confident
            outcomes["Found altered"].append(truth[query] in altered)
            outcomes["Listed together"].append(identity <= together.get(query, set()))
    return outcomes


def measure_draws(graph: Graph, values: dict[str, Any], draws: int) -> Outcomes:
    pooled: Outcomes = defaultdict(list)
    for draw in range(draws):
        rng = np.random.default_rng([2024, draw])
        renamed, _ = disguised(Graph(graph.names, graph.pattern), "a", rng)
        attack = Attack(graph=renamed, edges_kept=EDGES_KEPT, g1_edges_kept=EDGES_KEPT, **values)
        for column, outcomes in measure(attack.sample(rng)).items():
            pooled[column] += outcomes
    return pooled


def print_table(table: Table, data: Path, only: Iterable[str], draws: int) -> None:
    rows = [
        (graph, attack)
        for graph in table.graphs
        for attack in table.attacks
        if is_wanted(f"{table.title} {graph} {attack}", only)
    ]
    if rows:
        print(f"\n### {table.title}\n")
        print_row("Graph", "Attack", *table.columns)
        print("|---" * (2 + len(table.columns)) + "|")
    for name, attack in rows:
        graph = vncore.read_graph(data / "pairs" / name / "g1.csv")
        outcomes = measure_draws(graph, table.attacks[attack], draws)
        print_row(name, attack, *(cell(column, outcomes[column]) for column in table.columns))


def cell(column: str, outcomes: list[bool]) -> str:
    if not outcomes:
        return "–"
    return f"{np.mean(outcomes):.3f}" + f" of {len(outcomes):,}" * column.endswith("and right")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA", help="holds pairs/NAME/g1.csv")
    add_only(parser)
    parser.add_argument("--draws", type=int, default=5, help="pairs pooled in each row")
    arguments = parser.parse_args()
    for table in TABLES:
        print_table(table, arguments.data, arguments.only, arguments.draws)


if __name__ == "__main__":
    main()
