"""The procedure's stages for one pair of graphs, each cached under exactly what it depends on."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import Progress
from vncore.runtime.randomness import generator_for
from vncore.settings import Settings
from vncore.spectral.blocks import Blocks, block_matrix, override_match, pair_blocks
from vncore.spectral.checks import check_room
from vncore.spectral.clustering import (
    SAMPLE_SIZE,
    SKETCH_SAMPLE_SIZE,
    USUAL_MOST_CLUSTERS,
    describe_clusters,
    distinct_positions,
    fit_mixture,
)
from vncore.spectral.eigen import Spectrum, leading_eigenpairs
from vncore.spectral.embedding import embed_spectrum, is_converged, onto_sphere, project, scree_length
from vncore.spectral.kmeans import kmeans, nearest_centre, subsample
from vncore.spectral.procrustes import find_transform
from vncore.spectral.results import (
    Alignment,
    BlockMatching,
    Clustering,
    DegreeTrim,
    DiffuseTrim,
    Embedding,
    ModelTrim,
)
from vncore.spectral.trimming.degree import choose_degree_trim
from vncore.spectral.trimming.diffuse import automatic_penalty, robust_kmeans
from vncore.spectral.trimming.model import blocks_to_keep, contaminated_counts

T = TypeVar("T")


class Stages:
    """Computes stages or recalls them. Arrays enter a cache key by content.

    Each stage draws from its own generator, so its result is the same whatever was recalled before it.
    """

    def __init__(
        self, g1: Graph, g2: Graph, settings: Settings, cache: StageCache, sketch: bool = False
    ) -> None:
        self.g1, self.g2, self._settings, self._cache = g1, g2, settings, cache
        self._sketch = sketch
        self._fit = partial(fit_mixture, sample_size=SKETCH_SAMPLE_SIZE if sketch else SAMPLE_SIZE)
        seeds1 = g1.positions((a for a, _ in settings.seeds), "G1")
        seeds2 = g2.positions((b for _, b in settings.seeds), "G2")
        by_position = np.argsort(seeds1)  # Settings sorts by name, and names must not matter.
        self.seeds1, self.seeds2 = seeds1[by_position], seeds2[by_position]

    def embed(
        self, graph: Graph, dimension: int | None, progress: Progress, vertices: np.ndarray | None = None
    ) -> Embedding:
        """Embed a graph, or the part of it on `vertices`."""
        vertices = np.arange(graph.vertex_count) if vertices is None else vertices
        elbow = self._settings.elbow

        def compute(_: np.random.Generator) -> Embedding:
            count = scree_length(len(vertices), dimension, self._sketch)
            spectrum = self._spectrum(graph, vertices, count, None, progress)
            return embed_spectrum(_induced(graph, vertices), spectrum, dimension, elbow, progress.part(1, 1))

        return self._stage("embedding", (graph.fingerprint, vertices, dimension, elbow), compute)

    def mixture(self, points: np.ndarray, counts: int | range, progress: Progress) -> Clustering:
        return self._stage("mixture", (points, counts), lambda rng: self._fit(points, counts, rng, progress))

    def cluster_g1(
        self, embedding: Embedding, progress: Progress, within: Embedding | None = None
    ) -> Clustering:
        """G1's blocks. With `within`, an embedding of G2, no more than can each be matched there."""
        k1 = self._settings.k1
        check_room(embedding.positions, k1, "k1", "G1")
        clustering = self.mixture(embedding.positions, k1 or range(1, USUAL_MOST_CLUSTERS + 1), progress)
        if within is None:
            return clustering
        check_room(within.positions, self._settings.k2, "k2", "G2")
        check_room(within.positions, k1, "k1", "G2")
        most = self._settings.k2 or distinct_positions(within.positions)
        if clustering.count <= most:
            return clustering
        return self.mixture(embedding.positions, range(1, most + 1), progress.part(1, 1))

    def cluster_directions(self, embedding: Embedding, count: int, progress: Progress) -> Clustering:
        """G1's blocks by K-means on the unit sphere, to correspond with a diffuse trim made there."""

        def compute(rng: np.random.Generator) -> np.ndarray:
            points = onto_sphere(embedding.positions)
            centres = kmeans(subsample(points, SAMPLE_SIZE, rng), count, rng, progress, restarts=5)
            return nearest_centre(points, centres)[0]

        labels = self._stage("directions", (embedding.positions, count), compute)
        return describe_clusters(embedding.positions, labels, count, self._settings.k1 is None)

    def trim_diffuse(
        self, embedding1: Embedding, clustering1: Clustering, embedding2: Embedding, progress: Progress
    ) -> DiffuseTrim:
        """Robust K-means on G2's embedding."""
        sphere, given = self._settings.sphere, self._settings.penalty
        # Block contamination turns each block into three, and a second stage needs to see them all.
        expected = clustering1.count * (3 if self._settings.trim == "two-stage" else 1)
        count = self._settings.k2 or min(expected, distinct_positions(embedding2.positions))
        progress()
        penalty = given or automatic_penalty(
            self.g1, embedding1, clustering1.labels, self.g2, embedding2, sphere
        )
        progress()
        points = onto_sphere(embedding2.positions) if sphere else embedding2.positions
        centres = self._stage(
            "robust k-means",
            (points, count, penalty),
            lambda rng: robust_kmeans(points, count, penalty, rng, progress),
        )
        progress(1.0)
        distances = nearest_centre(points, centres)[1]
        if given and (left := int((distances < penalty).sum())) <= count < len(points):
            raise InputError(
                f"A penalty of {penalty:g} leaves {left} of G2's {len(points)} vertices. "
                "Raise it, or leave it automatic."
            )
        return DiffuseTrim(points, centres, distances, penalty, given is None, sphere)

    def trim_model(
        self,
        embedding1: Embedding,
        clustering1: Clustering,
        vertices: np.ndarray,
        embedding: Embedding,
        progress: Progress,
    ) -> ModelTrim:
        """Cluster G2's `vertices`, given their embedding, and keep the blocks that match G1's."""
        counts = self._settings.k2 or contaminated_counts(clustering1.count)
        clustering = self.mixture(embedding.positions, counts, progress.part(0, 0.8, "Clustering G2"))
        blocks2 = np.full(self.g2.vertex_count, -1)
        blocks2[vertices] = clustering.labels
        b2 = block_matrix(clustering.centres, embedding.signs)
        matching = self.match(embedding1, clustering1, b2, blocks2, progress.part(0.8, 1, "Matching blocks"))
        kept_blocks = blocks_to_keep(matching, self._settings.keep_blocks)
        return ModelTrim(vertices, embedding, clustering, matching, kept_blocks)

    def trim_degree(self, dimension: int, count: int, progress: Progress) -> DegreeTrim:
        exempt, count = np.sort(self.seeds2), max(count, 2)  # One cluster has no modularity.
        return self._stage(
            "degree trim",
            (self.g2.fingerprint, exempt, dimension, count),
            lambda rng: choose_degree_trim(self.g2, exempt, dimension, count, rng, progress),
        )

    def match(
        self,
        embedding1: Embedding,
        clustering1: Clustering,
        b2: np.ndarray,
        blocks2: np.ndarray,
        progress: Progress,
    ) -> BlockMatching:
        """Pair G1's blocks with G2's, given G2's block matrix and each of its vertices' block."""
        first = Blocks(
            block_matrix(clustering1.centres, embedding1.signs), clustering1.labels, self.g1.pattern
        )
        matching = self._stage(
            "block matching",
            (self.g1.fingerprint, first.matrix, first.labels, self.g2.fingerprint, b2, blocks2),
            lambda _: pair_blocks(first, Blocks(b2, blocks2, self.g2.pattern), progress),
        )
        return override_match(matching, self._settings.block_match)

    def reembed(self, kept: np.ndarray, like: Embedding, progress: Progress) -> Embedding:
        """Embed the kept part of G2 in G1's dimension, and place the other vertices by their edges to it."""
        d = like.dimension
        signs = like.signs if self._settings.alignment == "indefinite" else None
        whole = signs is None and len(kept) == self.g2.vertex_count  # Then its spectrum is known already.

        def compute(_: np.random.Generator) -> Embedding:
            spectrum = self._spectrum(
                self.g2, kept, scree_length(len(kept), d, self._sketch) if whole else d, signs, progress
            )
            padded = np.zeros((self.g2.vertex_count, d))
            padded[kept] = spectrum.vectors[:, :d]
            positions = project(self.g2.pattern, replace(spectrum, vectors=padded), d, progress.part(1, 1))
            return Embedding(positions, spectrum.values, (), False, is_converged(spectrum, d))

        return self._stage("re-embedding", (self.g2.fingerprint, kept, d, signs), compute)

    def align(
        self,
        embedding1: Embedding,
        positions2: np.ndarray,
        kept: np.ndarray,
        anchors: tuple[np.ndarray, np.ndarray],
        method: str,
        progress: Progress,
    ) -> Alignment:
        """Turn G1's embedding so that its anchors meet G2's."""
        signs = embedding1.signs if self._settings.alignment == "indefinite" else None
        progress()
        clouds = (embedding1.positions, positions2[kept])
        transform, transported = self._stage(
            "alignment",
            (*anchors, *clouds, signs),
            lambda rng: find_transform(anchors, clouds, signs, rng, progress),
        )
        method += " and optimal transport" if transported else ""
        return Alignment(embedding1.positions @ transform, positions2, transform, method)

    def cluster_jointly(
        self, alignment: Alignment, kept: np.ndarray, k1: int, progress: Progress
    ) -> Clustering:
        """One mixture over G1 and the kept part of G2. Trimmed vertices join its clusters afterwards."""
        progress()
        points = np.vstack([alignment.positions1, alignment.positions2])
        n1 = len(alignment.positions1)
        fitted = np.concatenate([np.arange(n1), n1 + kept])
        counts = range(1, max(USUAL_MOST_CLUSTERS, k1) + 1)
        return self._stage(
            "joint mixture",
            (points, fitted, counts),
            lambda rng: self._fit(points, counts, rng, progress, fitted=fitted),
        )

    def _spectrum(
        self, graph: Graph, vertices: np.ndarray, count: int, signs: np.ndarray | None, progress: Progress
    ) -> Spectrum:
        progress()
        return self._stage(
            "spectrum",
            (graph.fingerprint, vertices, count, signs),
            lambda rng: leading_eigenpairs(
                _induced(graph, vertices), count, rng, progress, signs, sketch=self._sketch
            ),
        )

    def _stage(self, name: str, inputs: tuple[object, ...], compute: Callable[[np.random.Generator], T]) -> T:
        seed = self._settings.random_seed
        key = (name, seed, self._sketch, *map(_key_part, inputs))
        return self._cache.get(key, lambda: compute(generator_for(seed, name)))


def _key_part(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, hashlib.sha256(np.ascontiguousarray(value).data).digest()
    return value


def _induced(graph: Graph, vertices: np.ndarray) -> sparse.csr_array:
    return graph.pattern if len(vertices) == graph.vertex_count else graph.pattern[vertices][:, vertices]
