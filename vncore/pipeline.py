"""Two graphs and `Settings` in, a `Result` out."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from vncore.analysis_key import analysis_key
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.ordering import in_canonical_order
from vncore.refinement.cost import memory_needed
from vncore.refinement.decisions import apply_decisions
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.columns import ChosenColumns
from vncore.refinement.model.backbone import BACKBONE_TIES
from vncore.refinement.refine import refine
from vncore.refinement.results import Refinement
from vncore.result import Result
from vncore.runtime.cache import StageCache
from vncore.runtime.memory import check_memory
from vncore.runtime.progress import Progress, ProgressCallback, steadily
from vncore.runtime.threads import own_threads
from vncore.settings import Settings
from vncore.spectral.caveats import SKETCH
from vncore.spectral.procedure import is_only_shown, run_spectral
from vncore.spectral.results import SpectralRun


@own_threads()
def run_pipeline(
    g1: Graph,
    g2: Graph,
    settings: Settings,
    progress: ProgressCallback | None = None,
    cache: StageCache | None = None,
    previous: Result | None = None,
    memory_limit: float | None = None,
    provisional: Callable[[Result], None] | None = None,
) -> Result:
    """Run the stages that `cache` and the `previous` result do not already hold.

    `memory_limit` is as in `check_memory`. It decides whether the run starts, and never what it gives.
    `provisional` is given the untested lists so far, now and then during a long search.
    """
    bar, cache, timings = Progress(steadily(progress)), cache or StageCache(), dict[str, float]()
    undecided = settings.without_decisions()
    with _timed(timings, "preparation"):
        _check_inputs(g1, g2, settings)
        attribute_warnings = ChosenColumns(g1, g2, settings).checked()
        g1, g2 = _ordered(g1, "G1", bar, cache), _ordered(g2, "G2", bar, cache)

    refinement: Refinement | None = None
    key = analysis_key(g1, g2, undecided)
    if previous and analysis_key(previous.g1, previous.g2, previous.settings.without_decisions()) == key:
        spectral = previous.spectral
        refinement = previous.refinement and (previous.refinement.undecided or previous.refinement)
        deciding = bar
    else:
        check_memory(memory_needed(g1, g2, settings.refine), memory_needed(g1, g2, False), memory_limit)
        deciding = bar.part(1 if settings == undecided else 0.8, 1)
        analysing = bar.part(0, deciding.start)
        with _timed(timings, "spectral"):
            named = replace(undecided, trim="model") if settings.trim == "auto" else undecided
            embedding = analysing.part(0, 0.2 if settings.refine else 1)
            spectral = run_spectral(g1, g2, named, embedding, cache, is_only_shown(g1, g2, settings))
        if settings.refine:
            inputs = Inputs(g1, g2, undecided, analysing.part(0.2, 0.2), cache)
            preview = partial(_show, provisional, inputs, spectral) if provisional else None
            search = partial(refine, inputs, spectral, analysing.part(0.2, 1), preview=preview)
            with _timed(timings, "refinement"):
                refinement, spectral = cache.get(("refinement", key), search)

    if refinement and settings != undecided:
        with _timed(timings, "decisions"):
            refinement = apply_decisions(
                Inputs(g1, g2, settings, deciding.part(0, 0), cache), refinement, spectral, deciding
            )
    bar.part(1, 1, "Done")()
    warnings = attribute_warnings + _warnings(Inputs(g1, g2, settings), spectral, refinement)
    return Result(g1, g2, settings, spectral, refinement, warnings, timings)


def _show(to: Callable[[Result], None], inputs: Inputs, spectral: SpectralRun, lists: Refinement) -> None:
    to(Result(inputs.g1, inputs.g2, inputs.settings, spectral, lists, (), {}, provisional=True))


def _check_inputs(g1: Graph, g2: Graph, settings: Settings) -> None:
    pairs = settings.seeds + settings.confirmed + settings.rejected
    g1.positions((a for a, _ in pairs), "G1")
    g2.positions((*(b for _, b in pairs), *settings.force_keep, *settings.force_trim), "G2")
    for label, graph in (("G1", g1), ("G2", g2)):
        if graph.edge_count == 0:
            raise InputError(f"{label} has no edges, so there is nothing to compare. Check how it was read.")


def _ordered(graph: Graph, role: str, progress: Progress, cache: StageCache) -> Graph:
    progress.part(0, 0, f"Preparing {role}")()
    # A graph hashes by identity, so one with other attributes is ordered afresh and keeps them.
    return cache.get(("order", role, graph), lambda: in_canonical_order(graph, role))


def _warnings(inputs: Inputs, spectral: SpectralRun, refinement: Refinement | None) -> tuple[str, ...]:
    if refinement is None:
        if inputs.settings.trim != "auto":
            return spectral.warnings
        fallback = "Without refinement there is nothing to choose a trim by, so model trimming was used."
        return (fallback, *spectral.warnings)
    # The spectral stages' caveats say nothing about a ranking that did not start from them.
    warnings = list(spectral.warnings) if refinement.used_trim else [SKETCH] * spectral.sketch
    findings = refinement.findings
    if findings and findings.backbone:
        warnings.append(
            f"These graphs have very many light ties, so only each vertex's {BACKBONE_TIES} heaviest counted."
        )
    for each in findings.doubted if findings else ():
        better = f'"{each.better}" fits it better' if each.better else "no other candidate fits it either"
        warnings.append(
            f'The rest of the alignment contradicts the known pair "{each.query}" = "{each.given}"; '
            f"{better}. The pair is still honoured. Check it, and withdraw it if it is wrong."
        )
    if refinement.route == "sparse" and not (findings and findings.group):
        warnings.append(
            "These graphs are too large to score every pair in every round, so matches were spread from "
            "neighbour to neighbour. A part of G1 with no link to the rest may go unmatched."
        )
    if inputs.settings.use_weights and inputs.g1.weighted != inputs.g2.weighted:
        warnings.append(
            f"Only {'G1' if inputs.g1.weighted else 'G2'} has edge weights, so they were not used."
        )
    if refinement.verdict.level == "partial" and refinement.unmatched.any():
        warnings.append(
            "The match is partial, so some vertices marked as trimmed may be real ones it missed."
        )
    return tuple(warnings)


@contextmanager
def _timed(timings: dict[str, float], stage: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    timings[stage] = time.perf_counter() - began
