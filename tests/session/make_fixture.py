"""Writes the session that pins the current file format: python tests/session/make_fixture.py

Run it once for each new format. A released format's fixture must never be rewritten, because it stands
for the files that users hold.
"""

import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np

from vncore.io import read_graph_file, write_nominations, write_table
from vncore.pipeline import run_pipeline
from vncore.session import Session, SessionGraph, save_session
from vncore.session.files import FORMAT
from vncore.settings import Settings

HERE = Path(__file__).parent


def edges(blocks, chance):
    pairs = combinations(range(20 * blocks), 2)
    return [(a, b) for a, b in pairs if chance.random() < (0.7 - a // 20 / 8 if a // 20 == b // 20 else 0.08)]


def loaded(rows, name):
    with tempfile.TemporaryDirectory() as folder:
        write_table(Path(folder, name), ["source", "target", "weight"], rows)
        return read_graph_file(Path(folder, name))


def main():
    chance = np.random.default_rng(0)
    whole, alias = edges(3, chance), chance.permutation(60)
    first = loaded([(f"Zoë {a}", f"Zoë {b}", 1 + (a + b) % 3) for a, b in whole if b < 40], "trusted.csv")
    second = loaded([(f"{alias[a]:03}", f"{alias[b]:03}", 1 + (a + b) % 3) for a, b in whole], "suspect.csv")
    g2 = second.graph.with_attributes({"block": {f"{alias[v]:03}": str(v // 20) for v in range(60)}})
    truth = tuple((f"Zoë {v}", f"{alias[v]:03}") for v in range(40))
    settings = Settings(
        trim="two-stage", d1=2, d2=3, k1=2, k2=3, penalty=2.0, seeds=truth[:2], confirmed=truth[2:3]
    )
    result = run_pipeline(first.graph, g2, settings)
    session = Session(
        g1=SessionGraph.of(first),
        g2=SessionGraph(g2, second.source, second.options, second.summary),
        settings=settings,
        queries=("Zoë 7", "Zoë 30"),
        truth=truth,
        result=result,
        view={"example": [1, {"nested": True}]},
    )
    save_session(HERE / f"format-{FORMAT}.vnsession", session)
    write_nominations(HERE / f"format-{FORMAT}.csv", result.nominations(session.queries, top=5))


if __name__ == "__main__":
    main()
