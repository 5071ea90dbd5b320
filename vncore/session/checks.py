"""Checks that a stored result's arrays fit its graphs and each other, so that damage cannot crash later."""

from __future__ import annotations

import numpy as np

from vncore.graph import Graph
from vncore.refinement.results import Findings, Refinement
from vncore.result import Result
from vncore.session.archive import Damage
from vncore.spectral.results import BlockMatching, Clustering, Embedding, ModelTrim, RemovedBy, SpectralRun

Shape = tuple[int | None, ...]


def check_result(result: Result) -> None:
    n1, n2 = result.g1.vertex_count, result.g2.vertex_count
    settings = result.settings
    pairs = settings.seeds + settings.confirmed + settings.rejected
    named2 = (*(b for _, b in pairs), *settings.force_keep, *settings.force_trim)
    known = all(a in result.g1.index for a, _ in pairs) and all(b in result.g2.index for b in named2)
    _require(known and n1 > 0 and n2 > 0, "settings")
    _check_spectral(result.spectral, n1, n2)
    if result.refinement:
        _check_refinement(result.refinement, result.g1, result.g2)


def _check_spectral(run: SpectralRun, n1: int, n2: int) -> None:
    d1, d2 = _check_embedding(run.embedding1, n1), _check_embedding(run.embedding2, n2)
    k1 = _check_clustering(run.clustering1, n1, d1)
    _indices(run.removed_by, (n2,), 0, len(RemovedBy), "trim")
    _numbers(run.alignment.positions1, (n1, d1), "alignment")
    _numbers(run.alignment.positions2, (n2, d1), "alignment")
    _numbers(run.alignment.transform, (d1, d1), "alignment")
    _check_clustering(run.joint, n1 + n2, d1)
    if run.diffuse:
        _numbers(run.diffuse.points, (n2, d2), "diffuse trim")
        _numbers(run.diffuse.centres, (None, d2), "diffuse trim")
        _numbers(run.diffuse.distances, (n2,), "diffuse trim")
    if run.model:
        _check_model(run.model, k1, n2)
    if run.matching:
        k2 = _check_matching(run.matching, k1)
        if run.blocks2 is not None:
            _indices(run.blocks2, (n2,), -1, k2, "blocks")


def _check_embedding(embedding: Embedding, count: int) -> int:
    _numbers(embedding.positions, (count, None), "embedding")
    _numbers(embedding.scree, (None,), "embedding")
    _require(1 <= embedding.dimension <= len(embedding.scree), "embedding")
    _require(all(1 <= elbow <= len(embedding.scree) for elbow in embedding.elbows), "elbows")
    return embedding.dimension


def _check_clustering(clustering: Clustering, count: int, dimension: int) -> int:
    _numbers(clustering.centres, (None, dimension), "clustering")
    _numbers(clustering.covariances, (clustering.count, dimension, dimension), "clustering")
    _indices(clustering.labels, (count,), 0, clustering.count, "clustering")
    return clustering.count


def _check_model(model: ModelTrim, k1: int, n2: int) -> None:
    _indices(model.vertices, (None,), 0, n2, "model trim")
    count = len(model.vertices)
    k2 = _check_clustering(model.clustering, count, _check_embedding(model.embedding, count))
    _require(_check_matching(model.matching, k1) == k2, "model trim")
    _require(all(0 <= block < k2 for block in model.kept_blocks), "model trim")


def _check_matching(matching: BlockMatching, k1: int) -> int:
    _numbers(matching.b1, (k1, k1), "block matrices")
    _numbers(matching.b2, (None, None), "block matrices")
    k2 = len(matching.b2)
    _require(matching.b2.shape == (k2, k2) and bool(matching.candidates), "block matrices")
    for match in (matching.chosen, *matching.candidates):
        _require(len(match.blocks) == k1 and all(0 <= block < k2 for block in match.blocks), "block matches")
    return k2


def _check_refinement(refinement: Refinement, g1: Graph, g2: Graph) -> None:
    short, n1, n2 = refinement.shortlist, g1.vertex_count, g2.vertex_count
    _indices(short.candidates, (n1, None), 0, n2, "shortlist")
    _shaped(short.scores, short.candidates.shape, "f", "scores")
    _require(short.candidates.size > 0 and not np.isnan(short.scores).any(), "scores")
    _numbers(short.confidence, short.candidates.shape, "confidences")
    _require(bool(((short.confidence >= 0) & (short.confidence <= 1.001)).all()), "confidences")
    _indices(short.partners, (n1,), -1, n2, "matches")
    _shaped(refinement.unmatched, (n2,), "b", "unmatched vertices")
    _indices(refinement.lookalikes, (n2,), 0, 2 * n2, "look-alike vertices")  # Decisions add groups.
    _require(0 <= refinement.trust <= 1, "confidences")
    if refinement.findings:
        _check_findings(refinement.findings, g1, g2)
    if refinement.undecided:
        _check_refinement(refinement.undecided, g1, g2)


def _check_findings(findings: Findings, g1: Graph, g2: Graph) -> None:
    n1, n2, altered, hits = g1.vertex_count, g2.vertex_count, findings.alterations, findings.expected_hits
    _indices(altered.vertices, (None,), 0, n2, "altered vertices")
    _require(bool((np.diff(altered.vertices) > 0).all()), "altered vertices")
    for counts in (altered.dropped, altered.added):
        _indices(counts, altered.vertices.shape, 0, np.iinfo(np.int32).max, "altered vertices")
    for reading in findings.readings:
        _indices(reading.partners, (n1,), -1, n2, "readings")
    shares = [hits.first, hits.five, hits.twenty]
    shares += [each.share for each in findings.readings] + [each.share for each in findings.contributions]
    _require(all(0 <= share <= 1.001 for share in shares), "shares")
    _require(hits.depth is None or hits.depth >= 1, "expected hits")
    pairs = [
        *findings.check_next,
        *findings.name_conflicts,
        *(reading.deciding for reading in findings.readings if reading.deciding),
        *((each.query, name) for each in findings.imitations for name in each.candidates),
        *((each.query, b) for each in findings.doubted for b in (each.given, each.better) if b is not None),
    ]
    _require(all(a in g1.index and b in g2.index for a, b in pairs), "findings")
    _require(all(each.candidates for each in findings.imitations), "findings")


def _numbers(array: np.ndarray, shape: Shape, part: str) -> None:
    _shaped(array, shape, "f", part)
    _require(bool(np.isfinite(array).all()), part)


def _indices(array: np.ndarray, shape: Shape, least: int, count: int, part: str) -> None:
    _shaped(array, shape, "i", part)
    _require(bool(((array >= least) & (array < count)).all()), part)


def _shaped(array: np.ndarray, shape: Shape, kind: str, part: str) -> None:
    sizes_fit = all(size in (None, actual) for size, actual in zip(shape, array.shape, strict=False))
    _require(array.ndim == len(shape) and sizes_fit and array.dtype.kind == kind, part)


def _require(condition: bool, part: str) -> None:
    if not condition:
        raise Damage(f"the result does not fit together, in its {part}")
