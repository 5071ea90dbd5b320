"""Two graphs and `Settings` in, a `Result` out."""

from __future__ import annotations

import time
from dataclasses import replace

from vncore.cache import StageCache
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.ordering import in_canonical_order
from vncore.progress import Progress, ProgressCallback
from vncore.result import Result
from vncore.settings import Settings
from vncore.spectral.procedure import run_spectral


def run_pipeline(
    g1: Graph,
    g2: Graph,
    settings: Settings,
    progress: ProgressCallback | None = None,
    cache: StageCache | None = None,
    previous: Result | None = None,
) -> Result:
    """Run every stage that `cache` and `previous` do not already hold."""
    began = time.perf_counter()
    _check_inputs(g1, g2, settings)
    g1, g2 = in_canonical_order(g1, "G1"), in_canonical_order(g2, "G2")
    named = replace(settings, trim="model") if settings.trim == "auto" else settings
    spectral = run_spectral(g1, g2, named, Progress(progress), cache or StageCache())
    return Result(g1, g2, settings, spectral, None, spectral.warnings, {"total": time.perf_counter() - began})


def _check_inputs(g1: Graph, g2: Graph, settings: Settings) -> None:
    pairs = settings.seeds + settings.confirmed + settings.rejected
    g1.positions((a for a, _ in pairs), "G1")
    g2.positions((*(b for _, b in pairs), *settings.force_keep, *settings.force_trim), "G2")
    for label, graph in (("G1", g1), ("G2", g2)):
        if graph.edge_count == 0:
            raise InputError(f"{label} has no edges, so there is nothing to compare. Check how it was read.")
