"""What each of the paper's stages hands on. Sessions store these fields by name."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from vncore.settings import Trim


@dataclass(frozen=True, eq=False)
class Embedding:
    positions: np.ndarray  # (n, d); column j belongs to scree[j]
    scree: np.ndarray  # signed eigenvalues, largest magnitude first; at least d of them
    elbows: tuple[int, ...]  # dimensions at the Zhu-Ghodsi elbows
    automatic: bool
    converged: bool = True  # False when the eigensolver ran out of steps on a column in use

    @property
    def dimension(self) -> int:
        return int(self.positions.shape[1])

    @property
    def signs(self) -> np.ndarray:
        return np.where(self.scree[: self.dimension] < 0, -1.0, 1.0)

    @property
    def signature(self) -> tuple[int, int]:
        negative = int((self.signs < 0).sum())
        return self.dimension - negative, negative


@dataclass(frozen=True, eq=False)
class Clustering:
    labels: np.ndarray  # (n,)
    centres: np.ndarray  # (K, d)
    covariances: np.ndarray  # (K, d, d), whatever the covariance type
    covariance_type: str
    automatic: bool

    @property
    def count(self) -> int:
        return len(self.centres)

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.labels, minlength=self.count)


@dataclass(frozen=True)
class BlockMatch:
    blocks: tuple[int, ...]  # for each block of G1, its block of G2
    cost: float  # Frobenius distance between the paired block matrices


@dataclass(frozen=True, eq=False)
class BlockMatching:
    b1: np.ndarray  # (K1, K1)
    b2: np.ndarray  # (K2, K2)
    candidates: tuple[BlockMatch, ...]  # best first: by cost, but near-ties by block size and degree
    chosen: BlockMatch
    exact: bool  # False when a heuristic found the candidates
    near_ties: int = 1  # how many of the first candidates cost too nearly the same to tell apart


@dataclass(frozen=True, eq=False)
class ModelTrim:
    vertices: np.ndarray  # the vertices of G2 that reached this stage; rows below follow them
    embedding: Embedding
    clustering: Clustering
    matching: BlockMatching
    kept_blocks: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class DiffuseTrim:
    points: np.ndarray  # (n2, d2), projected when on_sphere
    centres: np.ndarray
    distances: np.ndarray  # (n2,) to the nearest centre; a vertex is kept below the penalty
    penalty: float
    automatic: bool
    on_sphere: bool


@dataclass(frozen=True, eq=False)
class DegreeTrim:
    low: float  # share trimmed from the low-degree end
    high: float
    modularity: float


@dataclass(frozen=True, eq=False)
class Alignment:
    positions1: np.ndarray  # (n1, d1): G1 after the transform
    positions2: np.ndarray  # (n2, d1): the kept vertices re-embedded, the trimmed ones projected in
    transform: np.ndarray  # (d1, d1)
    method: str  # in words, such as "block centres" or "10 seeds"


class RemovedBy(IntEnum):
    NOTHING = 0
    DIFFUSE = 1
    MODEL = 2
    LOW_DEGREE = 3
    HIGH_DEGREE = 4
    USER = 5


@dataclass(frozen=True, eq=False)
class SpectralRun:
    """One pass of the paper's procedure with one named trim."""

    trim: Trim
    embedding1: Embedding
    clustering1: Clustering
    embedding2: Embedding  # all of G2, before any trim
    diffuse: DiffuseTrim | None
    model: ModelTrim | None
    degree: DegreeTrim | None
    removed_by: np.ndarray  # (n2,) of RemovedBy
    alignment: Alignment
    joint: Clustering  # labels cover G1's vertices, then all of G2's
    warnings: tuple[str, ...]
    matching: BlockMatching | None = None  # the model trim's, or else the one that stood in for seeds
    blocks2: np.ndarray | None = None  # (n2,) each vertex's block in `matching`, or -1
    sketch: bool = False  # embeddings and clusters are rough, because no ranking rests on them

    @property
    def kept(self) -> np.ndarray:
        return self.removed_by == RemovedBy.NOTHING
