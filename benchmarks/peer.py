"""Match two edge lists with a peer at its defaults. `harness.py` runs this in the peer's environment.

Usage: peer.py graspologic|scipy G1.csv G2.csv [SEEDS.csv]. Prints the matches, and the seconds spent reading
and matching.
"""

import csv
import json
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np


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


def matcher(name: str) -> Callable[[np.ndarray, np.ndarray, np.ndarray | None], Iterable[tuple[int, int]]]:
    """Imported before the clock starts."""
    if name == "graspologic":
        from graspologic.match import graph_match

        def by_graspologic(first: np.ndarray, second: np.ndarray, seeds: np.ndarray | None) -> Iterable:
            found = graph_match(first, second, partial_match=seeds, rng=0)
            return zip(found.indices_A, found.indices_B, strict=True)

        return by_graspologic
    from scipy.optimize import quadratic_assignment

    def by_scipy(first: np.ndarray, second: np.ndarray, seeds: np.ndarray | None) -> Iterable:
        """The smaller graph is padded with isolated vertices."""
        padded = [
            np.pad(matrix, (0, max(len(first), len(second)) - len(matrix))) for matrix in (first, second)
        ]
        options = {"maximize": True, "partial_match": seeds, "rng": np.random.default_rng(0)}
        columns = quadratic_assignment(*padded, options=options).col_ind[: len(first)]
        return ((row, column) for row, column in enumerate(columns) if column < len(second))

    return by_scipy


def main() -> None:
    match, began = matcher(sys.argv[1]), time.perf_counter()
    (names1, first), (names2, second) = read(sys.argv[2]), read(sys.argv[3])
    seeds = [[names1.index(a), names2.index(b)] for path in sys.argv[4:] for a, b in rows(path)]
    matches = {names1[a]: names2[b] for a, b in match(first, second, np.array(seeds) if seeds else None)}
    json.dump({"matches": matches, "seconds": time.perf_counter() - began}, sys.stdout)


if __name__ == "__main__":
    main()
