"""Our whole `vncore nominate --all` process against graspologic's reading and matching of the same files."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from harness import REAL_PAIRS, add_data_options, print_row, run_peer, time_nominate, write_pair

from vncore.simulation import BlockModel


def compare(name: str, folders: list[Path], out: Path, arguments: argparse.Namespace) -> None:
    ours = [time_nominate(folder, out) for folder in folders]
    seconds, peak = median(run[0] for run in ours), max(run[1] for run in ours)
    peers = [run_peer(arguments.peer, folder, arguments.peer_limit) for folder in folders if arguments.peer]
    if peers and all(peers):
        theirs, whole = median(run.seconds for run in peers), median(run.process_seconds for run in peers)
        against = f"{theirs:.1f}", f"{seconds / theirs:.2f}", f"{whole:.1f}", f"{seconds / whole:.2f}"
    else:
        against = f"over {arguments.peer_limit:.0f}" if peers else "–", "–", "–", "–"
    print_row(name, f"{seconds:.1f}", f"{peak:.2f}", *against)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_options(parser)
    parser.add_argument("--runs", type=int, default=5, help="simulated pairs; the median is reported")
    arguments = parser.parse_args()
    print_row("Pair", "Ours, s", "Peak, GB", "graspologic, s", "Ratio", "With its imports, s", "Ratio")
    with tempfile.TemporaryDirectory() as scratch:
        out, folders = Path(scratch, "list.csv"), [Path(scratch, str(run)) for run in range(arguments.runs)]
        for run, folder in enumerate(folders):
            folder.mkdir()
            write_pair(folder, BlockModel(block_noise=400, rho=0.7).sample(np.random.default_rng(run)))
        compare("paper, m = 400", folders, out, arguments)
        for name in REAL_PAIRS if arguments.data else ():
            compare(name, [arguments.data / "pairs" / name], out, arguments)


if __name__ == "__main__":
    main()
