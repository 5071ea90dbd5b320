"""What the benchmarks share: pairs on disk, timed processes, and the peer."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from vncore.io import read_graph_file, read_pairs, write_graph, write_table
from vncore.settings import Pair
from vncore.simulation import SimulatedPair

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
REAL_PAIRS = (
    "enron",
    "brain_left_vs_whole",
    "brain_retest",
    "drosophila",
    "yeast",
    "acm_dblp",
    "douban",
    "school_facebook_core",
    "school_friendship_core",
    "celegans",
)


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data", nargs="?", type=Path, metavar="DATA", help="holds pairs/NAME/{g1,g2,truth}.csv"
    )
    parser.add_argument("--peer", metavar="PYTHON", help="an interpreter that has graspologic")
    parser.add_argument("--peer-limit", type=float, default=300, help="seconds that the peer gets per pair")


def add_earlier(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--earlier", type=Path, metavar="FOLDER", help="a checkout of another version, to time too"
    )


def against_earlier(
    seconds: float, earlier: Path | None, folder: Path, out: Path, *options: str
) -> tuple[str, str]:
    """The other version's seconds on the same files, and ours as a share of them."""
    if earlier is None:
        return "–", "–"
    theirs, _ = time_nominate(folder, out, *options, checkout=earlier)
    return f"{theirs:.1f}", f"{seconds / theirs:.2f}"


def add_only(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="TEXT",
        help='rows whose table or names have this text, or one of "A|B"; repeat to narrow further',
    )


def is_wanted(row: str, only: Iterable[str]) -> bool:
    return all(any(word in row for word in each.split("|")) for each in only)


def read_pair(folder: Path) -> SimulatedPair:
    g1, g2 = (read_graph_file(folder / name).graph for name in ("g1.csv", "g2.csv"))
    return SimulatedPair(g1, g2, tuple(read_pairs(folder / "truth.csv").pairs))


def write_pair(folder: Path, pair: SimulatedPair) -> None:
    write_graph(folder / "g1.csv", pair.g1)
    write_graph(folder / "g2.csv", pair.g2)


@dataclass(frozen=True)
class PeerRun:
    matches: dict[str, str]
    seconds: float  # reading and matching, without its imports


def run_peer(
    python: str, folder: Path, limit: float, seeds: Sequence[Pair] = (), peer: str = "graspologic"
) -> PeerRun | None:
    """The peer on the pair in `folder`; None if it ran out of time."""
    command = [python, Path(__file__).with_name("peer.py"), peer, folder / "g1.csv", folder / "g2.csv"]
    with tempfile.TemporaryDirectory() as scratch:
        if seeds:
            command.append(Path(scratch, "seeds.csv"))
            write_table(command[-1], ["g1", "g2"], seeds)
        try:
            output = subprocess.run(command, capture_output=True, check=True, timeout=limit).stdout
        except subprocess.TimeoutExpired:
            return None
    return PeerRun(**json.loads(output))


def time_nominate(folder: Path, out: Path, *options: str, checkout: Path = ROOT) -> tuple[float, float]:
    """Seconds and peak gigabytes of a whole `vncore nominate --all` process, files in to list out."""
    graphs = folder.resolve() / "g1.csv", folder.resolve() / "g2.csv"
    command = [sys.executable, "-m", "vncore.cli", "nominate", *graphs, "--all", "--out", out, *options]
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as messages:
        process = psutil.Popen(command, stderr=messages, cwd=checkout)  # -m runs the code in that folder.
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        if process.returncode:
            messages.seek(0)
            raise RuntimeError(messages.read())
    return time.perf_counter() - began, peak / 1e9


def share_right(firsts: dict[str, str], truth: Iterable[Pair]) -> float:
    outcomes = [firsts.get(a) == b for a, b in truth]
    return sum(outcomes) / len(outcomes) if outcomes else float("nan")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
