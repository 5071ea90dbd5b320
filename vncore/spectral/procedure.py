"""The paper's procedure (Peyman, Tang and Lyzinski, Algorithm 1), with each of its trims."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vncore.cache import StageCache
from vncore.errors import InputError
from vncore.graph import Graph
from vncore.progress import Progress
from vncore.settings import Settings
from vncore.spectral.blocks import block_matrix, override_match
from vncore.spectral.caveats import list_caveats
from vncore.spectral.kmeans import group_means, nearest_centre
from vncore.spectral.results import (
    Alignment,
    BlockMatching,
    Clustering,
    DegreeTrim,
    DiffuseTrim,
    Embedding,
    ModelTrim,
    RemovedBy,
    SpectralRun,
)
from vncore.spectral.stages import Stages, centre_anchors
from vncore.trimming.degree import degree_removals
from vncore.trimming.model import unmatched_vertices


@dataclass(frozen=True, eq=False)
class _Trimmed:
    """What a trim decided, and the blocks of G1 that it worked with."""

    clustering1: Clustering
    removed_by: np.ndarray
    diffuse: DiffuseTrim | None = None
    model: ModelTrim | None = None
    degree: DegreeTrim | None = None

    @property
    def kept(self) -> np.ndarray:
        return np.flatnonzero(self.removed_by == RemovedBy.NOTHING)


def run_spectral(
    g1: Graph, g2: Graph, settings: Settings, progress: Progress, cache: StageCache
) -> SpectralRun:
    """Embed both graphs, trim G2 as `settings.trim` says, embed what is left, align, and cluster."""
    _check_settings(g1, g2, settings)
    stages = Stages(g1, g2, settings, cache)
    spared = np.concatenate([stages.seeds2, g2.positions(settings.force_keep, "G2")])
    banned = g2.positions(settings.force_trim, "G2")

    embedding1 = stages.embed(g1, settings.d1, progress.part(0, 0.15, "Embedding G1"))
    embedding2 = stages.embed(g2, settings.d2, progress.part(0.15, 0.35, "Embedding G2"))

    trimmed = _trim(stages, g2, settings, embedding1, embedding2, progress.part(0.35, 0.75, "Trimming G2"))
    trimmed.removed_by[spared] = RemovedBy.NOTHING
    trimmed.removed_by[banned] = RemovedBy.USER
    if len(trimmed.kept) == 0:
        raise InputError("No vertex of G2 is left after trimming. Force fewer vertices out.")

    cleaned = stages.reembed(trimmed.kept, embedding1, progress.part(0.75, 0.85, "Embedding the trimmed G2"))
    alignment, matching, blocks2 = _align(
        stages, settings, embedding1, cleaned, trimmed, progress.part(0.85, 0.9, "Aligning")
    )
    joint = stages.cluster_jointly(
        alignment, trimmed.kept, trimmed.clustering1.count, progress.part(0.9, 1, "Clustering both graphs")
    )

    run = SpectralRun(
        trim=settings.trim,
        embedding1=embedding1,
        clustering1=trimmed.clustering1,
        embedding2=embedding2,
        diffuse=trimmed.diffuse,
        model=trimmed.model,
        degree=trimmed.degree,
        removed_by=trimmed.removed_by,
        alignment=alignment,
        joint=joint,
        warnings=(),
        matching=matching,
        blocks2=blocks2,
    )
    progress(1.0)
    return replace(run, warnings=tuple(list_caveats(run, cleaned, g2, settings)))


def _trim(
    stages: Stages,
    g2: Graph,
    settings: Settings,
    embedding1: Embedding,
    embedding2: Embedding,
    progress: Progress,
) -> _Trimmed:
    removed_by = np.zeros(g2.vertex_count, dtype=np.int8)
    clustering_g1 = progress.part(0, 0.2, "Clustering G1")
    if settings.trim in ("none", "degree"):
        clustering1 = stages.cluster_g1(embedding1, clustering_g1)
        if settings.trim == "none":
            return _Trimmed(clustering1, removed_by)
        degree = stages.trim_degree(embedding1.dimension, clustering1.count, progress.part(0.2, 1))
        return _Trimmed(clustering1, degree_removals(g2.degrees, degree.low, degree.high), degree=degree)

    room = stages.room_in_g2(embedding2)
    clustering1 = stages.cluster_g1(embedding1, clustering_g1, most=room)
    diffuse, vertices, embedding = None, np.arange(g2.vertex_count), embedding2
    if settings.trim in ("diffuse", "two-stage"):
        by_direction = settings.sphere and stages.cluster_directions(
            embedding1, clustering1.count, progress.part(0.2, 0.2)
        )
        reference = by_direction or clustering1
        # Block contamination turns each block into three, and the model trim needs to see them all.
        count = settings.k2 or min(clustering1.count * (3 if settings.trim == "two-stage" else 1), room)
        diffuse = stages.trim_diffuse(embedding1, reference, embedding2, count, progress.part(0.2, 0.35))
        vertices = np.flatnonzero(diffuse.distances < diffuse.penalty)
        if len(vertices) < count and not diffuse.automatic:
            raise InputError(
                f"A penalty of {diffuse.penalty:g} leaves {len(vertices)} of G2's {g2.vertex_count} "
                "vertices. Raise it, or leave it automatic."
            )
        removed_by[diffuse.distances >= diffuse.penalty] = RemovedBy.DIFFUSE
        if settings.trim == "diffuse":
            return _Trimmed(reference, removed_by, diffuse)
        embedding = stages.embed(g2, settings.d2, progress.part(0.35, 0.6), vertices)
        clustering1 = stages.cluster_g1(
            embedding1, progress.part(0.6, 0.6), most=stages.room_in_g2(embedding)
        )

    blocks1 = stages.blocks_of_g1(embedding1, clustering1)
    model = stages.trim_model(blocks1, vertices, embedding, progress.part(0.6 if diffuse else 0.2, 1))
    removed_by[unmatched_vertices(model)] = RemovedBy.MODEL
    return _Trimmed(clustering1, removed_by, diffuse, model)


def _align(
    stages: Stages,
    settings: Settings,
    embedding1: Embedding,
    cleaned: Embedding,
    trimmed: _Trimmed,
    progress: Progress,
) -> tuple[Alignment, BlockMatching | None, np.ndarray | None]:
    """Align by the seeds if there are any, and otherwise by the centres of paired blocks."""
    kept, positions, clustering1 = trimmed.kept, cleaned.positions, trimmed.clustering1
    matching, blocks2 = None, np.full(len(positions), -1)
    if trimmed.model:
        matching, blocks2[trimmed.model.vertices] = trimmed.model.matching, trimmed.model.clustering.labels
    if settings.seeds:
        anchors = stages.seed_anchors(embedding1, positions)
        method = f"{len(settings.seeds)} seed{'s' * (len(settings.seeds) > 1)}"
    else:
        if matching is None:
            if trimmed.diffuse:
                count = len(trimmed.diffuse.centres)
                blocks2[kept] = nearest_centre(trimmed.diffuse.points[kept], trimmed.diffuse.centres)[0]
            else:
                count = clustering1.count
                blocks2[kept] = stages.cluster_kept(positions[kept], count, progress.part(0, 0.4))
            matrix = block_matrix(group_means(positions, blocks2, count)[0], cleaned.signs)
            blocks1 = stages.blocks_of_g1(embedding1, clustering1)
            matching = stages.match(blocks1, matrix, kept, blocks2[kept], progress.part(0.4, 0.5))
            matching = override_match(matching, settings.block_match)
        anchors, method = (
            centre_anchors(clustering1, positions[kept], blocks2[kept], matching),
            "block centres",
        )
    alignment = stages.align(embedding1, positions, kept, anchors, method, progress.part(0.5, 1))
    return alignment, matching, blocks2 if matching else None


def _check_settings(g1: Graph, g2: Graph, settings: Settings) -> None:
    if settings.trim == "auto":
        raise ValueError("The paper's procedure needs a named trim.")
    for label, graph in (("G1", g1), ("G2", g2)):
        if graph.vertex_count == 0:
            raise InputError(f"{label} has no vertices. Load a graph that has some.")
    limits = (("d1", "G1", g1), ("d1", "G2", g2), ("d2", "G2", g2), ("k1", "G1", g1), ("k2", "G2", g2))
    for name, label, graph in limits:
        if (value := getattr(settings, name)) is not None and value > graph.vertex_count:
            raise InputError(
                f"{name} is {value}, but {label} has only {graph.vertex_count} vertices. "
                f"Lower {name}, or leave it automatic."
            )
    if settings.k1 and settings.k2 and settings.k1 > settings.k2 and settings.trim not in ("none", "degree"):
        raise InputError(
            f"k1 is {settings.k1} and k2 is {settings.k2}, but each block of G1 needs its own block of G2. "
            "Make k2 at least k1, or leave one of them automatic."
        )
