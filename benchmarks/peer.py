"""Match two edge lists with graspologic at its defaults. `harness.py` runs this in the peer's environment.

Usage: peer.py G1.csv G2.csv [SEEDS.csv]. Prints the matches, and the seconds spent reading and matching.
"""

import csv
import json
import sys
import time
from pathlib import Path

import numpy as np
from graspologic.match import graph_match


def rows(path: str) -> list[list[str]]:
    with Path(path).open(newline="", encoding="utf-8-sig") as stream:
        return list(csv.reader(stream))[1:]


def read(path: str) -> tuple[list[str], np.ndarray]:
    edges = [row for row in rows(path) if row[0] and row[1]]
    # Shuffled, as its ties fall by position.
    names = np.random.default_rng(len(edges)).permutation(sorted({name for row in edges for name in row[:2]}))
    index = {name: position for position, name in enumerate(names.tolist())}
    matrix = np.zeros((len(names), len(names)))
    for source, target, *weight in edges:
        value = float(weight[0]) if weight else 1.0
        matrix[index[source], index[target]] = matrix[index[target], index[source]] = value
    return names.tolist(), matrix


def main() -> None:
    began = time.perf_counter()
    (names1, first), (names2, second) = read(sys.argv[1]), read(sys.argv[2])
    seeds = [[names1.index(a), names2.index(b)] for path in sys.argv[3:] for a, b in rows(path)]
    found = graph_match(first, second, partial_match=np.array(seeds) if seeds else None, rng=0)
    matches = {names1[a]: names2[b] for a, b in zip(found.indices_A, found.indices_B, strict=True)}
    json.dump({"matches": matches, "seconds": time.perf_counter() - began}, sys.stdout)


if __name__ == "__main__":
    main()
