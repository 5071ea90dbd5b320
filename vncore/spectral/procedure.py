"""The paper's procedure (Peyman, Tang and Lyzinski, Algorithm 1), with each of its trims."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import Progress
from vncore.settings import Settings
from vncore.spectral.blocks import block_matrix
from vncore.spectral.caveats import list_caveats
from vncore.spectral.checks import check_settings
from vncore.spectral.kmeans import group_means, nearest_centre
from vncore.spectral.results import (
    BlockMatching,
    Clustering,
    DegreeTrim,
    DiffuseTrim,
    Embedding,
    ModelTrim,
    RemovedBy,
    SpectralRun,
)
from vncore.spectral.stages import Stages
from vncore.spectral.trimming.degree import degree_removals
from vncore.spectral.trimming.diffuse import clustered_vertices
from vncore.spectral.trimming.model import unmatched_vertices

_SKETCH_FROM_PAIRS = 200_000_000  # More than the refinement ever scores in full.


@dataclass(frozen=True, eq=False)
class _Trim:
    """What a trim found, and the blocks of G1 that it worked with."""

    clustering1: Clustering
    diffuse: DiffuseTrim | None = None
    model: ModelTrim | None = None
    degree: DegreeTrim | None = None


def is_only_shown(g1: Graph, g2: Graph, settings: Settings) -> bool:
    """Whether no ranking will rest on the procedure: the refinement starts from it only on smaller graphs."""
    large = g1.vertex_count * g2.vertex_count >= _SKETCH_FROM_PAIRS
    return large and settings.refine and settings.trim == "auto"


def run_spectral(
    g1: Graph, g2: Graph, settings: Settings, progress: Progress, cache: StageCache, sketch: bool = False
) -> SpectralRun:
    """Everything up to the ranking, with the trim that `settings` names. A `sketch` is quick and rough."""
    check_settings(g1, g2, settings)
    stages = Stages(g1, g2, settings, cache, sketch)

    # Step 1: embed each graph.
    embedding1 = stages.embed(g1, settings.d1, progress.part(0, 0.15, "Embedding G1"))
    embedding2 = stages.embed(g2, settings.d2, progress.part(0.15, 0.35, "Embedding G2"))

    # Steps 2 to 4: cluster each, estimate their block matrices and match them. Other trims differ here.
    trim = _trim(stages, settings, embedding1, embedding2, progress.part(0.35, 0.75, "Trimming G2"))

    # Step 5: embed what is kept of G2, in G1's dimension.
    removed_by = _removals(trim, g2, settings)
    kept = np.flatnonzero(removed_by == RemovedBy.NOTHING)
    cleaned = stages.reembed(kept, embedding1, progress.part(0.75, 0.85, "Embedding the trimmed G2"))

    # Step 6: align the two embeddings, by seeds or else by the centres of paired blocks.
    aligning = progress.part(0.85, 0.9, "Aligning the graphs")
    matching, blocks2 = _pair_blocks(stages, settings, trim, embedding1, cleaned, kept, aligning.part(0, 0.5))
    if settings.seeds or matching is None or blocks2 is None:
        anchors = embedding1.positions[stages.seeds1], cleaned.positions[stages.seeds2]
        method = "1 seed" if len(settings.seeds) == 1 else f"{len(settings.seeds)} seeds"
    else:
        # A block with no vertex left has its centre at the origin, where it pulls on nothing.
        centres2, _ = group_means(cleaned.positions[kept], blocks2[kept], len(matching.b2))
        anchors, method = (trim.clustering1.centres, centres2[list(matching.chosen.blocks)]), "block centres"
    alignment = stages.align(embedding1, cleaned.positions, kept, anchors, method, aligning.part(0.5, 1))

    # Step 7: cluster both graphs together. `mahalanobis` ranks by these clusters' covariances.
    clustering = progress.part(0.9, 1, "Clustering both graphs")
    joint = stages.cluster_jointly(alignment, kept, trim.clustering1.count, clustering)
    clustering(1.0)

    run = SpectralRun(
        trim=settings.trim,
        embedding1=embedding1,
        clustering1=trim.clustering1,
        embedding2=embedding2,
        diffuse=trim.diffuse,
        model=trim.model,
        degree=trim.degree,
        removed_by=removed_by,
        alignment=alignment,
        joint=joint,
        warnings=(),
        matching=matching,
        blocks2=blocks2,
        sketch=sketch,
    )
    return replace(run, warnings=tuple(list_caveats(run, cleaned, g2, settings)))


def _trim(
    stages: Stages, settings: Settings, embedding1: Embedding, embedding2: Embedding, progress: Progress
) -> _Trim:
    clustering = progress.part(0, 0.2, "Clustering G1")
    if settings.trim == "none":
        return _Trim(stages.cluster_g1(embedding1, clustering))
    if settings.trim == "degree":
        clustering1 = stages.cluster_g1(embedding1, clustering)
        degree = stages.trim_degree(embedding1.dimension, clustering1.count, progress.part(0.2, 1))
        return _Trim(clustering1, degree=degree)

    clustering1 = stages.cluster_g1(embedding1, clustering, within=embedding2)
    if settings.trim == "model":
        everyone = np.arange(len(embedding2.positions))
        model = stages.trim_model(embedding1, clustering1, everyone, embedding2, progress.part(0.2, 1))
        return _Trim(clustering1, model=model)

    if settings.sphere:
        clustering1 = stages.cluster_directions(embedding1, clustering1.count, progress.part(0.2, 0.25))
    diffuse = stages.trim_diffuse(embedding1, clustering1, embedding2, progress.part(0.25, 0.35))
    if settings.trim == "diffuse":
        return _Trim(clustering1, diffuse)

    survivors = clustered_vertices(diffuse)
    embedding = stages.embed(stages.g2, settings.d2, progress.part(0.35, 0.6), survivors)
    clustering1 = stages.cluster_g1(embedding1, progress.part(0.6, 0.6), within=embedding)
    model = stages.trim_model(embedding1, clustering1, survivors, embedding, progress.part(0.6, 1))
    return _Trim(clustering1, diffuse, model)


def _removals(trim: _Trim, g2: Graph, settings: Settings) -> np.ndarray:
    """Why each vertex of G2 goes, if it does. Seeds and the user's choices overrule the trim."""
    removed_by = np.zeros(g2.vertex_count, dtype=np.int8)
    if trim.degree:
        removed_by = degree_removals(g2.degrees, trim.degree.low, trim.degree.high)
    if trim.diffuse:
        removed_by[trim.diffuse.distances >= trim.diffuse.penalty] = RemovedBy.DIFFUSE
    if trim.model:
        removed_by[unmatched_vertices(trim.model)] = RemovedBy.MODEL
    spared = (*settings.force_keep, *(name for _, name in settings.seeds))
    removed_by[g2.positions(spared, "G2")] = RemovedBy.NOTHING
    removed_by[g2.positions(settings.force_trim, "G2")] = RemovedBy.USER
    if removed_by.all():
        raise InputError("No vertex of G2 is left after trimming. Force fewer vertices out.")
    return removed_by


def _pair_blocks(
    stages: Stages,
    settings: Settings,
    trim: _Trim,
    embedding1: Embedding,
    cleaned: Embedding,
    kept: np.ndarray,
    progress: Progress,
) -> tuple[BlockMatching | None, np.ndarray | None]:
    """The pairing of blocks and each G2 vertex's block in it: the model trim's, or one made to align by."""
    blocks2 = np.full(len(cleaned.positions), -1)
    if trim.model:
        blocks2[trim.model.vertices] = trim.model.clustering.labels
        return trim.model.matching, blocks2
    if settings.seeds:
        return None, None
    if trim.diffuse:
        count = len(trim.diffuse.centres)
        blocks2[kept] = nearest_centre(trim.diffuse.points[kept], trim.diffuse.centres)[0]
    else:
        count = trim.clustering1.count
        blocks2[kept] = stages.mixture(cleaned.positions[kept], count, progress.part(0, 0.8)).labels
    b2 = block_matrix(group_means(cleaned.positions, blocks2, count)[0], cleaned.signs)
    return stages.match(embedding1, trim.clustering1, b2, blocks2, progress.part(0.8, 1)), blocks2
