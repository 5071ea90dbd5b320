"""Pins the format that sessions are now saved in: python tests/session/pin_format.py

It writes the list of the format's entries, a small session and that session's detailed list. It refuses a
released format, whose files stand for the ones that users hold.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from vncore.graph import Graph
from vncore.notes import DecisionNote
from vncore.pipeline import run_pipeline
from vncore.reporting.details import write_list
from vncore.session import Session, SessionGraph, save_session
from vncore.session.migrations import FORMAT
from vncore.session.schema import describe
from vncore.settings import Settings

LAST_RELEASED = 1
SIZE = 40


def example():
    """Two samples of a directed, layered, two-mode network. a0 is b0, and so on; b0 has added many ties."""
    rng = np.random.default_rng(0)
    rows = rng.integers((SIZE // 2, SIZE // 2, 2), size=(200, 3))
    hiding = np.column_stack([np.zeros(SIZE // 2, int), np.arange(SIZE // 2), np.ones(SIZE // 2, int)])

    def graph(prefix, ties):
        names, (sources, targets, layers) = [f"{prefix}{v}" for v in range(SIZE)], ties.T
        made = Graph.from_edges(
            names, sources, SIZE // 2 + targets, directed=True, layers=layers, layer_names=("call", "text")
        )
        towns = {"town": tuple(f"T{v % 7}" for v in range(SIZE))}
        return replace(made, attributes=towns, modes=(np.arange(SIZE) >= SIZE // 2).astype(np.int8))

    g1, g2 = graph("a", rows[10:]), graph("b", np.vstack([rows[:-10], hiding]))
    settings = Settings(match_on=["town"], confirmed=[("a1", "b1")], rejected=[("a2", "b3")])
    return Session(
        g1=SessionGraph(g1, "first"),
        g2=SessionGraph(g2, "second", simulated=True),
        settings=settings,
        notes=(DecisionNote("a2", "b3", "Was abroad", "2025-03-01T09:30:00+01:00"),),
        result=run_pipeline(g1, g2, settings),
    )


if __name__ == "__main__":
    if FORMAT <= LAST_RELEASED:
        sys.exit(f"Format {FORMAT} is released. Raise FORMAT and add a migration; see docs/sessions.md.")
    stem, session = Path(__file__).with_name(f"format-{FORMAT}"), example()
    lines = [f"{place}: {kind}\n" for place, kind in describe(Session).items()]
    stem.with_suffix(".txt").write_text("".join(lines), "utf-8", newline="\n")
    save_session(stem.with_suffix(".vnsession"), session)
    listed = session.result.nominations(top=2)
    write_list(
        stem.with_suffix(".csv"), session.result, listed, details=True, notes=session.notes, simulated=True
    )
