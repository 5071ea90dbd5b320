"""How quickly files are read and written: python benchmarks/files.py

Times are processor seconds, the best of three. A gap is the longest wait between two progress reports,
which is also the longest that Cancel waits.
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from vncore.io import read_graph_file, write_nominations, write_table
from vncore.ranking.nominations import Nominations
from vncore.runtime.progress import Progress
from vncore.session import Session, SessionGraph, load_session, save_session


def timed(job):
    times = [time.process_time()]
    outcome = job(progress=Progress(lambda *_: times.append(time.process_time())))
    times.append(time.process_time())
    return times[-1] - times[0], np.diff(times).max(), outcome


def measure(label, job):
    seconds, gap, outcome = min((timed(job) for _ in range(3)), key=lambda run: run[0])
    print(f"| {label} | {seconds:.2f} s | {gap:.2f} s |")
    return outcome


def read(folder, rng, edges, weighted=False):
    columns = [map("v{}".format, rng.integers(edges // 10, size=edges)) for _ in range(2)]
    columns += [rng.random(edges).tolist()] * weighted
    write_table(folder / "g.csv", ["source", "target", "weight"][: len(columns)], zip(*columns, strict=True))
    label = f"Read {edges:,} edges" + ", each with its own weight" * weighted
    return measure(label, partial(read_graph_file, folder / "g.csv"))


def main(folder):
    rng = np.random.default_rng(0)
    print("| Job | Time | Longest gap |\n|---|---|---|")
    read(folder, rng, 100_000)
    g1, g2 = read(folder, rng, 1_000_000), read(folder, rng, 1_000_000, weighted=True)

    query, place = np.divmod(np.arange(20 * g1.graph.vertex_count), 20)
    candidate = rng.integers(g2.graph.vertex_count, size=len(query))
    columns = query, place + 1, candidate, *rng.random((2, len(query))), np.zeros_like(query)
    nominations = Nominations(g1.graph.names, g2.graph.names, *columns)
    measure(f"Write {len(query):,} nominations", partial(write_nominations, folder / "n.csv", nominations))

    path, session = folder / "s.vnsession", Session(g1=SessionGraph.of(g1), g2=SessionGraph.of(g2))
    measure("Save the two large graphs as a session", partial(save_session, path, session))
    measure("Open it", partial(load_session, path))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
