"""The time of a whole `vncore nominate --all` process: on the real pairs, and on awkward shapes of graph."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
from harness import (
    REAL_PAIRS,
    add_data_options,
    add_earlier,
    add_only,
    against_earlier,
    is_wanted,
    print_row,
    run_peer,
    time_nominate,
    write_pair,
)

import vncore
from vncore.simulation import BlockModel, HeavyTailedModel, SimulatedPair
from vncore.simulation.draft import disguised

SIZE = 2_000
SHAPES = {  # G1, and G2 if it is not a copy.
    "tree": lambda: (nx.random_labeled_tree(SIZE, seed=1), None),
    "lattice": lambda: (nx.grid_2d_graph(40, 50), None),
    "star": lambda: (nx.star_graph(SIZE - 1), None),
    "two-mode": lambda: (nx.bipartite.random_graph(1_500, 500, 0.012, seed=1), None),
    "complete": lambda: (nx.complete_graph(500), None),
    "disconnected": lambda: (
        nx.disjoint_union_all(nx.gnm_random_graph(10, 20, seed=s) for s in range(200)),
        None,
    ),
    "very unequal": lambda: (
        (whole := nx.powerlaw_cluster_graph(SIZE, 5, 0.3, seed=1)).subgraph(range(60)),
        whole,
    ),
    "unrelated, heavy-tailed": lambda: tuple(nx.barabasi_albert_graph(SIZE, 10, seed=s) for s in (1, 2)),
    "unrelated, even": lambda: tuple(nx.gnm_random_graph(SIZE, 20_000, seed=s) for s in (1, 2)),
    "unrelated, clustered": lambda: tuple(nx.powerlaw_cluster_graph(SIZE, 4, 0.8, seed=s) for s in (1, 2)),
}


def real_pairs(arguments: argparse.Namespace, scratch: Path) -> None:
    print_row("Pair", "Seconds", "Peak, GB", "Earlier", "Ratio", "graspologic")
    write_pair(scratch, BlockModel(block_noise=400, rho=0.7).sample(np.random.default_rng(0)))
    real = {name: arguments.data / "pairs" / name for name in REAL_PAIRS} if arguments.data else {}
    for name, folder in ({"paper, m = 400": scratch} | real).items():
        seconds, peak = time_nominate(folder, scratch / "list.csv")
        earlier = against_earlier(seconds, arguments.earlier, folder, scratch / "list.csv")
        peer = arguments.peer and run_peer(arguments.peer, folder, arguments.peer_limit)
        print_row(name, f"{seconds:.1f}", f"{peak:.2f}", *earlier, f"{peer.seconds:.1f}" if peer else "–")


def shapes(only: list[str], scratch: Path) -> None:
    """The easy pair is two samples of a heavy-tailed graph with as many vertices and edges as G2."""
    print_row("Shape", "Seconds", "Easy pair", "Ratio")
    for name, make in SHAPES.items():
        if not is_wanted(f"shapes {name}", only):
            continue
        rng, (first, second) = np.random.default_rng(0), make()
        g1, g2 = (
            disguised(vncore.read_graph(g), prefix, rng)[0]
            for g, prefix in ((first, "a"), (second or first, "b"))
        )
        degree = 2 * g2.edge_count / g2.vertex_count
        # A graph that is far from complete needs more vertices to hold as many edges.
        vertices = max(g2.vertex_count, round((10 * g2.edge_count) ** 0.5))
        easy = HeavyTailedModel(
            vertices=vertices, mean_degree=degree * g2.vertex_count / vertices, edges_kept=1.0, extra=0.0
        )
        seconds = []
        for pair in (SimulatedPair(g1, g2, ()), easy.sample(rng)):
            write_pair(scratch, pair)
            seconds.append(time_nominate(scratch, scratch / "list.csv")[0])
        print_row(name, *(f"{each:.1f}" for each in (*seconds, seconds[0] / seconds[1])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_options(parser)
    add_earlier(parser)
    add_only(parser)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if is_wanted("real", arguments.only):
            real_pairs(arguments, Path(scratch))
        shapes(arguments.only, Path(scratch))


if __name__ == "__main__":
    main()
