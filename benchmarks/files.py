"""How quickly files are read and written: python benchmarks/files.py

Times are processor seconds, the best of three. A gap is the longest wait between two progress reports,
which is also the longest that Cancel waits.
"""

import json
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow
from pyarrow import parquet
from scipy import sparse
from scipy.io import savemat

from vncore.io import ImportOptions, read_graph_file, write_nominations, write_table
from vncore.nominations import Nominations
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


def read_log(folder, rng, rows):
    """Calls on two channels through one year, of which half are read."""
    ends = [map("v{}".format, rng.integers(rows // 100, size=rows)) for _ in range(2)]
    times = np.datetime64("2024-01-01T00:00:00") + rng.integers(366 * 86_400, size=rows)
    cells = zip(*ends, rng.choice(["call", "text"], rows), times.astype(str), strict=True)
    write_table(folder / "log.csv", ["from", "to", "channel", "time"], cells)
    options = ImportOptions(directed=True, layer="channel", repeats="count", until="2024-07-01")
    label = f"Read half a year of a log of {rows:,} calls, directed and in layers"
    measure(label, partial(read_graph_file, folder / "log.csv", options))


def read_other_formats(folder, graph):
    upper = sparse.triu(graph.adjacency, format="coo")
    sparse.save_npz(folder / "g.npz", upper)
    savemat(folder / "g.mat", {"A": upper.tocsc()})
    parquet.write_table(pyarrow.table({"source": upper.row, "target": upper.col}), folder / "g.parquet")
    links = [{"source": a, "target": b} for a, b in zip(upper.row.tolist(), upper.col.tolist(), strict=True)]
    nodes = [{"id": vertex} for vertex in range(graph.vertex_count)]
    (folder / "g.json").write_text(json.dumps({"nodes": nodes, "links": links}))
    for title, suffix in {"SciPy": "npz", "MATLAB": "mat", "Parquet": "parquet", "JSON": "json"}.items():
        measure(f"Read the same from {title}", partial(read_graph_file, folder / f"g.{suffix}"))


def main(folder):
    rng = np.random.default_rng(0)
    print("| Job | Time | Longest gap |\n|---|---|---|")
    read_other_formats(folder, read(folder, rng, 100_000).graph)
    g1, g2 = read(folder, rng, 1_000_000), read(folder, rng, 1_000_000, weighted=True)
    read_log(folder, rng, 1_000_000)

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
