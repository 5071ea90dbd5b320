"""A run as plain data for JSON: what was asked, what each stage chose, and how far to trust it.

Blocks are numbered from 1, as they are in the window and on the command line.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from vncore import DISTRIBUTION
from vncore.nominations import STATUSES
from vncore.reporting.answers import answers, count_answers
from vncore.reporting.findings import describe_decisions, describe_findings
from vncore.reporting.remarks import unused_remarks
from vncore.reporting.trim_stages import settings_behind_blocks
from vncore.spectral.results import BlockMatching, Clustering, Embedding, RemovedBy, SpectralRun

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.io import LoadedGraph
    from vncore.notes import DecisionNote
    from vncore.reporting.evaluation import Evaluation
    from vncore.result import Result
    from vncore.session import SessionGraph

FORMAT = 1


def build_report(
    result: Result,
    evaluation: Evaluation | None = None,
    inputs: Sequence[LoadedGraph | SessionGraph] | None = None,
    warnings: Iterable[str] = (),
    *,
    queries: Sequence[str] | None = None,
    notes: Sequence[DecisionNote] = (),
    simulated: bool = False,
) -> dict[str, Any]:
    """`inputs` says how G1 and G2 were read; `warnings` are any beyond the result's own.

    The `queries` each get an answer. Without any, the answers for all of G1 are only counted.
    """
    verdict = result.verdict
    graphs = [describe_input(each) for each in inputs] if inputs else [_counts(result.g1), _counts(result.g2)]
    statuses = np.bincount(result.status, minlength=len(STATUSES)).tolist()
    return {
        "format": FORMAT,
        "version": version(DISTRIBUTION),
        "answers": [asdict(each) for each in answers(result, queries or ())],
        "answer_counts": count_answers(result, queries),
        "verdict": verdict.level if verdict else None,
        "summary": verdict.summary if verdict else None,
        "advice": verdict.advice if verdict else None,
        "warnings": [*warnings, *result.warnings],
        "unused": unused_remarks(result.g1, result.g2, result.settings),
        "simulated": simulated,
        **describe_findings(result),
        "decisions": describe_decisions(result, notes),
        "graphs": dict(zip(("g1", "g2"), graphs, strict=True)),
        **_settings(result),
        "stages": _spectral_stages(result.spectral) | {"refinement": _refinement(result)},
        "blocks_need": settings_behind_blocks(result),
        "status": dict(zip(STATUSES, statuses, strict=True)),
        "evaluation": _evaluation(evaluation) if evaluation else None,
        "timings": {stage: round(float(seconds), 3) for stage, seconds in result.timings.items()},
    }


def describe_input(loaded: LoadedGraph | SessionGraph) -> dict[str, Any]:
    """A graph's counts and, if it came from a file, how the file was understood."""
    return {
        "file": loaded.source,
        **_counts(loaded.graph),
        **(asdict(loaded.summary) if loaded.summary else {}),
        "attributes": list(loaded.graph.attributes),
        "options": asdict(loaded.options) if loaded.options else None,
    }


def _counts(graph: Graph) -> dict[str, Any]:
    isolated = int((graph.degrees == 0).sum())
    return {
        "vertices": graph.vertex_count,
        "isolated": isolated,
        "edges": graph.edge_count,
        "weighted": graph.weighted,
    }


def _settings(result: Result) -> dict[str, Any]:
    run, asked = result.spectral, asdict(result.settings)
    k2 = len(run.matching.b2) if run.matching else len(run.diffuse.centres) if run.diffuse else None
    chosen = {
        "trim": run.trim,
        "d1": run.embedding1.dimension,
        "d2": run.embedding2.dimension,
        "k1": run.clustering1.count,
        "k2": k2,
        "penalty": float(run.diffuse.penalty) if run.diffuse else None,
        "block_match": _numbered(run.matching.chosen.blocks) if run.matching else None,
    }
    return {
        "settings": asked | chosen | {"keep_blocks": _numbered(result.settings.keep_blocks)},
        "automatic": [
            name for name, value in chosen.items() if value is not None and asked[name] in (None, "auto")
        ],
    }


def _spectral_stages(run: SpectralRun) -> dict[str, Any]:
    removed = np.bincount(run.removed_by, minlength=len(RemovedBy))
    diffuse, model = run.diffuse, run.model
    return {
        "sketch": run.sketch,
        "embedding1": _embedding(run.embedding1),
        "clustering1": _clustering(run.clustering1),
        "embedding2": _embedding(run.embedding2),
        "diffuse": diffuse
        and {
            "penalty": float(diffuse.penalty),
            "clusters": len(diffuse.centres),
            "sphere": diffuse.on_sphere,
        },
        "model": model
        and {
            "embedding": _embedding(model.embedding),
            "clustering": _clustering(model.clustering),
            "kept_blocks": _numbered(model.kept_blocks),
        },
        "degree": run.degree and {name: float(value) for name, value in asdict(run.degree).items()},
        "matching": run.matching and _matching(run.matching),
        "trimmed_by": {
            cause.name.lower(): int(removed[cause]) for cause in RemovedBy if cause != RemovedBy.NOTHING
        },
        "alignment": run.alignment.method,
        "joint_clustering": _clustering(run.joint),
    }


def _embedding(embedding: Embedding) -> dict[str, Any]:
    return {
        "dimension": embedding.dimension,
        "signature": list(embedding.signature),
        "elbows": [int(elbow) for elbow in embedding.elbows],
        "eigenvalues": embedding.scree[: embedding.dimension].tolist(),
    }


def _clustering(clustering: Clustering) -> dict[str, Any]:
    sizes = clustering.sizes.tolist()
    return {"blocks": clustering.count, "sizes": sizes, "covariance": clustering.covariance_type}


def _matching(matching: BlockMatching) -> dict[str, Any]:
    return {
        "b1": matching.b1.tolist(),
        "b2": matching.b2.tolist(),
        "chosen": _numbered(matching.chosen.blocks),
        "exact": bool(matching.exact),
        "candidates": [
            {"blocks": _numbered(each.blocks), "cost": float(each.cost)} for each in matching.candidates
        ],
    }


def _refinement(result: Result) -> dict[str, Any] | None:
    if (refinement := result.refinement) is None:
        return None
    return {
        "route": refinement.route,
        "starts": [{"name": start.name, "support": float(start.support)} for start in refinement.starts],
        "reason": refinement.reason,
        "used_trim": bool(refinement.used_trim),
        "used_weights": bool(refinement.used_weights),
    }


def _evaluation(evaluation: Evaluation) -> dict[str, Any]:
    return {
        "pairs": len(evaluation.pairs),
        "given": len(evaluation.given),
        "absent": [list(pair) for pair in evaluation.absent],
        "estimated": evaluation.estimated,
        **evaluation.scores(),
    }


def _numbered(blocks: Iterable[int]) -> list[int]:
    return [int(block) + 1 for block in blocks]
