"""Refusals of settings that these graphs cannot meet."""

from __future__ import annotations

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.settings import Settings
from vncore.spectral.clustering import distinct_positions

LARGEST_SETTING = 256
"""The most dimensions or blocks. Time and memory grow with the square of either."""


def check_settings(g1: Graph, g2: Graph, settings: Settings) -> None:
    """Refuse what can be seen to fail before any work is done."""
    if settings.trim == "auto":
        raise ValueError("The paper's procedure needs a named trim.")
    for label, graph in (("G1", g1), ("G2", g2)):
        if graph.vertex_count == 0:
            raise InputError(f"{label} has no vertices. Load a graph that has some.")
    sized = (("d1", "G1", g1), ("d1", "G2", g2), ("d2", "G2", g2), ("k1", "G1", g1), ("k2", "G2", g2))
    for name, label, graph in sized:
        value, remedy = getattr(settings, name) or 0, f"Lower {name}, or leave it automatic."
        if value > graph.vertex_count:
            raise InputError(
                f"{name} is {value}, but {label} has only {graph.vertex_count} vertices. {remedy}"
            )
        if value > LARGEST_SETTING:
            raise InputError(f"{name} is {value}, and the limit is {LARGEST_SETTING}. {remedy}")
    if settings.k1 and settings.k2 and settings.k1 > settings.k2 and settings.trim not in ("none", "degree"):
        raise InputError(
            f"k1 is {settings.k1} and k2 is {settings.k2}, but each block of G1 needs its own block of G2. "
            "Make k2 at least k1, or leave one of them automatic."
        )


def check_room(positions: np.ndarray, count: int | None, setting: str, label: str) -> None:
    """Refuse more blocks than an embedding has distinct positions."""
    if count is not None and count > (room := distinct_positions(positions)):
        raise InputError(
            f"{setting} is {count}, but {label} has room for only {room} block(s): its {len(positions)} "
            f"vertices take {room} distinct position(s). Lower {setting}, or leave it automatic."
        )
