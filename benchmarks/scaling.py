"""Time, memory and accuracy of `vncore nominate --all` as the graphs grow."""

from __future__ import annotations

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np
from harness import IMAGES, add_earlier, against_earlier, print_row, share_right, time_nominate, write_pair
from matplotlib.figure import Figure

from vncore.refinement.cost import memory_needed
from vncore.simulation import BlockModel, HeavyTailedModel, SimulatedPair

SIZES = (1_000, 1_250, 1_500, 3_000, 10_000, 30_000, 100_000)


def measure(name: str, pair: SimulatedPair, earlier: Path | None, *options: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch), Path(scratch, "list.csv")
        write_pair(folder, pair)
        seconds, peak = time_nominate(folder, out, *options)
        with out.open(newline="", encoding="utf-8-sig") as stream:
            firsts = {row[0]: row[2] for row in csv.reader(stream) if row[1] == "1"}
        before = against_earlier(seconds, earlier, folder, out, *options)
    estimate = memory_needed(pair.g1, pair.g2, refine="--no-refine" not in options) / 1e9
    edges, hits = f"{pair.g1.edge_count:,} / {pair.g2.edge_count:,}", share_right(firsts, pair.truth)
    print_row(name, edges, f"{seconds:.1f}", *before, f"{peak:.2f}", f"{estimate:.2f}", f"{hits:.3f}")
    return seconds, peak


def draw(sizes: list[int], measured: list[tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    for axes, values, label in zip(
        figure.subplots(1, 2), np.array(measured).T, ("Seconds", "Peak GB"), strict=True
    ):
        axes.loglog(sizes, values, "o-", color="#0072b2")
        axes.set(xlabel="Vertices of G1", ylabel=label)
        axes.grid(alpha=0.3, which="both")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, action="append", help="only these sizes, and no plot")
    parser.add_argument("--images", type=Path, default=IMAGES)
    add_earlier(parser)
    arguments = parser.parse_args()
    earlier = arguments.earlier
    print_row("Vertices of G1", "Edges", "Seconds", "Earlier", "Ratio", "Peak, GB", "Estimate, GB", "hits@1")
    sizes, measured = arguments.size or list(SIZES), []
    for size in sizes:
        pair = HeavyTailedModel(vertices=size).sample(np.random.default_rng(size))
        measured.append(measure(f"{size:,}", pair, earlier))
    if arguments.size:
        return
    draw(sizes, measured, arguments.images / "scaling.png")
    measure(f"{sizes[-1]:,}, the paper's method", pair, earlier, "--trim", "model", "--no-refine")
    rng = np.random.default_rng(0)
    measure("100,000, unrelated", HeavyTailedModel(vertices=100_000, related=False).sample(rng), earlier)
    measure(
        "3,000, dense blocks", BlockModel(sizes=(1500, 1500), block_noise=2400, rho=0.7).sample(rng), earlier
    )


if __name__ == "__main__":
    main()
