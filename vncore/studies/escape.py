"""The study of camouflage against its strength: how much must a vertex change to escape?"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vncore import simulation
from vncore.studies.design import METHODS, Study, Sweep

if TYPE_CHECKING:
    from vncore.studies.given import Files

EDGES_KEPT = 0.9
MOST_TARGETS = 30
VERTICES_PER_TARGET = 10  # on a small graph, more targets would leave few honest witnesses

_DROPPED, _ADDED = "share of ties dropped", "ties added for each original one"
_DROPS, _ADDS = (0, 0.25, 0.5, 0.75, 0.9), (0, 1, 2, 4, 8)
_SWEEPS: tuple[tuple[Sweep, dict[str, Any], tuple[Any, ...]], ...] = (
    (Sweep("Twice their ties added at random", "drop", _DROPPED), {"add": 2}, _DROPS),
    (Sweep("Twice their ties added nearby", "drop", _DROPPED), {"add": 2, "nearby": 1}, _DROPS),
    (Sweep("Half of their ties dropped", "add", _ADDED), {"drop": 0.5}, _ADDS),
)


def escape_study(files: Files) -> Study:
    """Without a list of targets, each run draws some from the better-connected half."""
    graph = files.graph("graph")
    targets = files.vertices("targets", graph)
    attack = simulation.Attack(graph=graph, edges_kept=EDGES_KEPT, g1_edges_kept=EDGES_KEPT, targets=targets)
    if not targets:
        attack = replace(
            attack,
            random_targets=min(MOST_TARGETS, max(graph.vertex_count // VERTICES_PER_TARGET, 1)),
            least_degree=max(sorted(graph.degrees.tolist())[graph.vertex_count // 2], 1),
        )
    scenarios = (
        sweep.scenario(replace(attack, **fixed, **{sweep.parameter: strength}))
        for sweep, fixed, strengths in _SWEEPS
        for strength in strengths
    )
    return Study(scenarios=tuple(scenarios), methods=(METHODS["default"],), runs=5)
