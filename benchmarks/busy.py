"""How much longer `vncore nominate --all` takes while two other processes keep cores busy."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
from harness import print_row, time_nominate, write_pair

from vncore.simulation import BlockModel, HeavyTailedModel

MODELS = {
    "paper, m = 400": BlockModel(block_noise=400, rho=0.7),
    "heavy-tailed, 20,000": HeavyTailedModel(vertices=20_000),
}
SPIN = "import time\nend = time.monotonic() + 600\nwhile time.monotonic() < end: pass"


@contextmanager
def other_programs(count: int) -> Iterator[None]:
    others = [subprocess.Popen([sys.executable, "-c", SPIN]) for _ in range(count)]
    try:
        yield
    finally:
        for other in others:
            other.kill()
            other.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    arguments = parser.parse_args()
    print_row("Pair", "Idle, s", "Busy, s", "Ratio")
    for name, model in MODELS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder, seconds = Path(scratch), []
            write_pair(folder, model.sample(np.random.default_rng(0)))
            for count in (0, 2):
                with other_programs(count):
                    runs = [time_nominate(folder, folder / "list.csv")[0] for _ in range(arguments.runs)]
                seconds.append(median(runs))
        print_row(name, *(f"{each:.1f}" for each in seconds), f"{seconds[1] / seconds[0]:.2f}")


if __name__ == "__main__":
    main()
