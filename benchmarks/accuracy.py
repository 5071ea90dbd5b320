"""Accuracy and confidence at the default settings, beside two peers: the tables of docs/benchmarks.md."""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import (
    REAL_PAIRS,
    add_data_options,
    print_row,
    read_pair,
    run_peer,
    share_right,
    write_pair,
)

import vncore
from vncore.settings import Pair
from vncore.simulation import BlockModel, DotProductModel, HeavyTailedModel, Overlap, SimulatedPair
from vncore.simulation.draft import disguised

CONFIDENT = 0.9
SEEDS = 10


def alike(blocks: int, size: int, inside: float, between: float) -> BlockModel:
    matrix = tuple(tuple(inside if i == j else between for j in range(blocks)) for i in range(blocks))
    return BlockModel(block_matrix=matrix, sizes=(size,) * blocks, block_noise=300, rho=0.75)


UNEQUAL = ((0.6, 0.1, 0.2, 0.1), (0.1, 0.5, 0.1, 0.15), (0.2, 0.1, 0.4, 0.1), (0.1, 0.15, 0.1, 0.3))
MODELS = {
    "paper, m = 200, ρ = 0.7": BlockModel(block_noise=200, rho=0.7),
    "paper, m = 400, ρ = 0.7": BlockModel(block_noise=400, rho=0.7),
    "paper, m = 200, ρ = 0.9": BlockModel(block_noise=200, rho=0.9),
    "paper, m = 200, ρ = 0.6": BlockModel(block_noise=200, rho=0.6),
    "paper, m = 400, ρ = 0.6": BlockModel(block_noise=400, rho=0.6),
    "paper, m = 400, ρ = 0.5": BlockModel(block_noise=400, rho=0.5),
    "paper, m = 400, ρ = 0.4": BlockModel(block_noise=400, rho=0.4),
    "paper, two-stage": BlockModel(block_noise=1000, white_noise=500, rho=0.7),
    "2 identical blocks": alike(2, 250, 0.5, 0.2),
    "5 identical blocks": alike(5, 100, 0.5, 0.15),
    "3 identical blocks, 2 negative eigenvalues": alike(3, 150, 0.1, 0.5),
    "2 unequal blocks, 1 negative eigenvalue": BlockModel(
        block_matrix=((0.1, 0.6), (0.6, 0.25)), sizes=(300, 200), block_noise=400, rho=0.75
    ),
    "4 unequal blocks": BlockModel(
        block_matrix=UNEQUAL, sizes=(60, 100, 140, 200), block_noise=400, rho=0.75
    ),
    "1 block": alike(1, 500, 0.3, 0.3),
    "paper's blocks at 15% density, ρ = 0.8": BlockModel(block_noise=300, rho=0.8, sparsity=0.15),
    "dot product graph, 200 diffuse": DotProductModel(vertices=500, white_noise=200, rho=0.75),
    "unrelated: paper, m = 400, ρ = 0": BlockModel(block_noise=400, rho=0.0),
    "unrelated: heavy-tailed": HeavyTailedModel(vertices=1000, related=False),
}


@dataclass(frozen=True)
class Outcome:
    """One run's first nominees. A vertex that the truth does not list counts as wrong in `right`."""

    hits: float
    hits20: float
    verdict: str
    confidence: np.ndarray
    right: np.ndarray

    @property
    def confident(self) -> np.ndarray:
        return self.confidence >= CONFIDENT


def measure(pair: SimulatedPair, seeds: Sequence[Pair] = ()) -> Outcome:
    result, truth = vncore.nominate(pair.g1, pair.g2, seeds=seeds), dict(pair.truth)
    rows = [row for row in result.nominations(top=1) if (row.query, row.candidate) not in seeds]
    scores = vncore.evaluate(result, pair.truth)
    return Outcome(
        scores.hits(1),
        scores.hits(20),
        result.verdict.level,
        np.array([row.confidence for row in rows]),
        np.array([truth.get(row.query) == row.candidate for row in rows]),
    )


def peer_hits(
    arguments: argparse.Namespace, folder: Path, truth: Sequence[Pair], seeds: Sequence[Pair] = ()
) -> float:
    run = run_peer(arguments.peer, folder, arguments.peer_limit, seeds) if arguments.peer else None
    return share_right(run.matches, set(truth) - set(seeds)) if run else float("nan")


def scipy_hits(arguments: argparse.Namespace, folder: Path, truth: Sequence[Pair]) -> float:
    run = run_peer(sys.executable, folder, arguments.peer_limit, peer="scipy")
    return share_right(run.matches, truth) if run else float("nan")


def simulations(arguments: argparse.Namespace) -> None:
    chosen = [name for name in MODELS if not arguments.only or any(word in name for word in arguments.only)]
    if chosen:
        print_row("Model", "Runs", "hits@1", "Worst run", "graspologic", "Verdicts", "Confident and wrong")
    for name in chosen:
        model, runs = MODELS[name], arguments.runs
        outcomes, peer = [], []
        for run in range(runs):
            pair = model.sample(np.random.default_rng([2024, run]))
            outcomes.append(measure(pair))
            if run < arguments.peer_runs and not name.startswith("unrelated"):
                with tempfile.TemporaryDirectory() as folder:
                    write_pair(Path(folder), pair)
                    peer.append(peer_hits(arguments, Path(folder), pair.truth))
        hits = [outcome.hits for outcome in outcomes]
        verdicts = ", ".join(
            f"{n} {level}" for level, n in Counter(o.verdict for o in outcomes).most_common()
        )
        wrong = sum(int((o.confident & ~o.right).sum()) for o in outcomes)
        print_row(
            name, runs, *map(figure, (np.mean(hits), min(hits), np.mean(peer or np.nan))), verdicts, wrong
        )


def real_pairs(arguments: argparse.Namespace) -> None:
    print_row(
        "Pair",
        "hits@1",
        "hits@20",
        "SciPy",
        "graspologic",
        "Verdict",
        "Confident",
        "Of them right",
        "10 seeds",
        "graspologic",
    )
    for folder in [
        *(arguments.data / "pairs" / name for name in REAL_PAIRS),
        arguments.data / "rich" / "mice",
    ]:
        name, pair = folder.name, read_pair(folder)
        truth = sorted(pair.truth)
        outcome = measure(pair)
        seeded, peer_seeded = [], []
        for draw in range(0 if name == "acm_dblp" else arguments.seed_draws):
            seeds = [truth[i] for i in np.random.default_rng(draw).choice(len(truth), SEEDS, replace=False)]
            seeded.append(measure(pair, seeds).hits)
            if draw == 0:
                peer_seeded.append(peer_hits(arguments, folder, truth, seeds))
        right = outcome.right[outcome.confident]
        print_row(
            name,
            *map(
                figure,
                (
                    outcome.hits,
                    outcome.hits20,
                    scipy_hits(arguments, folder, truth),
                    peer_hits(arguments, folder, truth),
                ),
            ),
            outcome.verdict,
            len(right),
            *(figure(np.mean(values if len(values) else np.nan)) for values in (right, seeded, peer_seeded)),
        )


def overlap(arguments: argparse.Namespace) -> None:
    """Two 90% edge samples of acm_dblp's G2, in each of which only some vertices are in the other too."""
    print_row(
        "Vertices shared",
        "hits@1",
        "Verdicts",
        "With 20 known pairs",
        "Verdicts",
        "Confident",
        "Of them right",
    )
    whole = read_pair(arguments.data / "pairs" / "acm_dblp").g2
    for shared in (0.9, 0.7, 0.5):
        runs = []
        for draw in range(arguments.overlap_draws):
            rng = np.random.default_rng(draw)
            pair = Overlap(graph=disguised(whole, "a", rng)[0], shared=shared, known=20).sample(rng)
            runs.append((measure(pair), measure(pair, pair.known)))
        cells = [
            cell
            for outcomes in zip(*runs, strict=True)
            for cell in (figure(np.mean([o.hits for o in outcomes])), ", ".join(o.verdict for o in outcomes))
        ]
        right = np.concatenate([o.right[o.confident] for both in runs for o in both])
        print_row(f"{shared:.0%}", *cells, len(right), figure(right.mean() if len(right) else np.nan))


def figure(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_options(parser)
    parser.add_argument(
        "--only", action="append", help='models whose name has this text, "real" or "overlap"'
    )
    parser.add_argument(
        "--peer-runs", type=int, default=2, help="how many of a model's runs the peer repeats"
    )
    parser.add_argument("--runs", type=int, default=5, help="of each model")
    parser.add_argument("--seed-draws", type=int, default=3)
    parser.add_argument("--overlap-draws", type=int, default=1)
    arguments = parser.parse_args()
    simulations(arguments)
    if arguments.data and (not arguments.only or "real" in arguments.only):
        real_pairs(arguments)
    if arguments.data and (not arguments.only or "overlap" in arguments.only):
        overlap(arguments)


if __name__ == "__main__":
    main()
