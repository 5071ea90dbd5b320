"""Random graph models, each as a correlated pair whose second graph can be contaminated."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.runtime.progress import SILENT, Progress
from vncore.simulation import contamination
from vncore.simulation.edges import EdgeChances, sample_correlated_edges, sample_edges
from vncore.simulation.pair import CLEAN, DIFFUSE, EXTRA, SimulatedPair, disguised_pair
from vncore.simulation.parameters import MOST_VERTICES, Model, Parameter, check_block_matrix, count, number

_CHECKED_POSITIONS = 20_000


@dataclass(frozen=True, kw_only=True)
class Contaminated(Model):
    """What can be done to G2. With the defaults, nothing is."""

    pi_plus: float = number(0.0, "chance that a vertex joins W+, the set that gains edges")
    pi_minus: float = number(0.0, "chance that any other vertex joins W-, the set that loses edges")
    s_plus: float = number(0.2, "chance that an edge missing at a vertex of W+ is added")
    s_minus: float = number(0.2, "chance that an edge at a vertex of W- is deleted")
    white_noise: int = count(0, "diffuse noise vertices added to G2")


@dataclass(frozen=True, kw_only=True)
class _Correlated(Contaminated):
    vertices: int = count(500, "vertices of G1", least=2)
    rho: float = number(0.7, "correlation between the two graphs' edges; 0 makes them unrelated")
    sparsity: float = number(1.0, "factor on every edge probability (the paper's nu)")

    def _pair(
        self,
        chances: EdgeChances,
        noise: np.ndarray,
        rng: np.random.Generator,
        progress: Progress,
        blocks: np.ndarray | None = None,
    ) -> SimulatedPair:
        """Draw both graphs, then draw W+ and W- from G2's clean vertices, which come first."""
        core = int((noise == CLEAN).sum())
        edges1, edges2 = sample_correlated_edges(chances, self.rho, rng, progress.part(0, 0.7))
        attacked = np.full(len(noise), CLEAN)
        attacked[:core] = contamination.choose_attacked(core, self.pi_plus, self.pi_minus, rng)
        survives, added = contamination.attack_edges(
            edges2, attacked, self.s_plus, self.s_minus, rng, progress.part(0.7, 0.8)
        )
        edges2 = np.concatenate([edges2[survives], added])
        noise = np.where(noise == CLEAN, attacked, noise)
        return disguised_pair(core, edges1, edges2, noise, rng, blocks, chances.positions)


@dataclass(frozen=True, kw_only=True)
class BlockModel(_Correlated):
    """A correlated stochastic block model. The defaults are the paper's, without noise.

    Blocks are equally large, unless `sizes` fixes them (and so the number of vertices) or each vertex
    draws its block with `block_probabilities`. `block_noise` is the 3K-block form of the contamination.
    """

    block_matrix: tuple[tuple[float, ...], ...] = ((0.7, 0.2), (0.2, 0.3))
    sizes: tuple[int, ...] | None = None
    block_probabilities: tuple[float, ...] | None = None
    block_noise: int = count(
        0, "vertices added to G2, spread evenly over each block's W+ and W- (the paper's m)"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "block_matrix", check_block_matrix(self.block_matrix))
        if self.sizes is not None and self.block_probabilities is not None:
            raise InputError("sizes and block_probabilities both decide the blocks; give only one of them.")
        for name, most, whole in (("sizes", MOST_VERTICES, True), ("block_probabilities", 1, False)):
            if (values := getattr(self, name)) is None:
                continue
            if len(values) != len(self.block_matrix):
                raise InputError(
                    f"{name} has {len(values)} values for {len(self.block_matrix)} blocks; give one for each."
                )
            for value in values:
                Parameter("", 0, most, whole).check(f"A value of {name}", value)
        if self.sizes is not None and sum(self.sizes) < 2:
            raise InputError(f"sizes add up to {sum(self.sizes)}; a graph needs at least 2 vertices.")
        if self.block_probabilities is not None and not math.isclose(sum(self.block_probabilities), 1):
            raise InputError(f"block_probabilities add up to {sum(self.block_probabilities):g}; make that 1.")

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        matrix = np.array(self.block_matrix)
        blocks = self._core_blocks(rng)
        noise = np.full(len(blocks), CLEAN)
        rows = blocks  # each vertex's row of `matrix`
        if self.block_noise:
            block, kind = np.divmod(np.arange(self.block_noise) % (2 * len(matrix)), 2)
            blocks, noise = np.concatenate([blocks, block]), np.concatenate([noise, kind + 1])
            matrix = contamination.contaminated_block_matrix(matrix, self.s_plus, self.s_minus)
            rows = 3 * blocks + noise
        if not self.white_noise:
            return self._pair(
                EdgeChances.of_blocks(rows, self.sparsity * matrix), noise, rng, progress, blocks
            )
        centres, signs = contamination.block_positions(matrix)
        scattered = contamination.white_noise_positions(self.white_noise, centres, signs, rng)
        chances = EdgeChances.of_positions(np.concatenate([centres[rows], scattered]), signs, self.sparsity)
        padding = (0, self.white_noise)
        noise, blocks = (
            np.pad(noise, padding, constant_values=DIFFUSE),
            np.pad(blocks, padding, constant_values=-1),
        )
        return self._pair(chances, noise, rng, progress, blocks)

    def _core_blocks(self, rng: np.random.Generator) -> np.ndarray:
        block_count = len(self.block_matrix)
        if self.sizes is not None:
            return np.repeat(np.arange(block_count), self.sizes)
        if self.block_probabilities is not None:
            return rng.choice(block_count, self.vertices, p=self.block_probabilities)
        return np.arange(self.vertices) % block_count


@dataclass(frozen=True, kw_only=True, eq=False)
class DotProductModel(_Correlated):
    """A correlated generalised random dot product graph.

    `positions` has one row per vertex, the dimensions of negative sign last. Without it, `vertices`
    positions in `dimension` dimensions are drawn uniformly from the white noise region.
    """

    positions: np.ndarray | None = None
    dimension: int = count(2, "dimensions of the latent positions, when none are given", least=1, most=100)
    negative: int = count(0, "how many of the dimensions have a negative sign (the paper's q)", most=99)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.positions is not None:
            given = np.asarray(self.positions, dtype=np.float64)
            if given.ndim != 2 or len(given) < 2 or not np.isfinite(given).all():
                raise InputError(
                    "positions must be a table of numbers with a row for each of 2 or more vertices."
                )
            object.__setattr__(self, "positions", given)
            object.__setattr__(self, "dimension", given.shape[1])
        if self.negative >= self.dimension:
            raise InputError(f"negative is {self.negative}; keep it below the {self.dimension} dimensions.")
        if self.positions is not None:
            _check_products(self.positions, self._signs)

    @property
    def _signs(self) -> np.ndarray:
        return np.repeat([1.0, -1.0], [self.dimension - self.negative, self.negative])

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        signal = self.positions
        if signal is None:
            signal = contamination.sample_cone(self.vertices, np.eye(self.dimension)[0], rng)
        scattered = contamination.white_noise_positions(self.white_noise, signal, self._signs, rng)
        chances = EdgeChances.of_positions(np.concatenate([signal, scattered]), self._signs, self.sparsity)
        return self._pair(chances, np.repeat([CLEAN, DIFFUSE], [len(signal), len(scattered)]), rng, progress)


def _check_products(positions: np.ndarray, signs: np.ndarray) -> None:
    """Refuse positions whose products are not probabilities. Of very many, an even sample is checked."""
    rows = np.sort(np.unique(positions, axis=0, return_index=True)[1])
    rows = rows[:: math.ceil(len(rows) / _CHECKED_POSITIONS)]
    signed = (positions[rows] * signs).T
    for batch in np.array_split(rows, math.ceil(len(rows) / 200)):
        products = positions[batch] @ signed
        for i, j in np.argwhere(~contamination.are_probabilities(products))[:1]:
            raise InputError(
                f"positions in rows {batch[i] + 1} and {rows[j] + 1} give the edge probability "
                f"{products[i, j]:.3g}. Rescale or rotate them so that every product is from 0 to 1."
            )


@dataclass(frozen=True, kw_only=True)
class HeavyTailedModel(Model):
    """Two edge samples of one power-law (Chung-Lu) graph, G2 with extra vertices of the same kind.

    With `related` off, the two graphs are drawn independently and no vertex has a counterpart.
    """

    vertices: int = count(1_000, "vertices of G1", least=2)
    mean_degree: float = number(22.0, "mean degree before the edges are sampled", least=0.1, most=10_000)
    exponent: float = number(2.5, "exponent of the degree distribution's tail", least=2.05, most=10)
    edges_kept: float = number(0.9, "share of the edges that each graph keeps")
    extra: float = number(0.2, "vertices added to G2, as a share of G1's", most=10)
    related: bool = True

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        noise = np.repeat([CLEAN, EXTRA], [self.vertices, round(self.extra * self.vertices)])
        parent2 = self._parent(len(noise), rng, progress.part(0, 0.4))
        parent1 = parent2 if self.related else self._parent(self.vertices, rng, progress.part(0.4, 0.7))
        edges1, edges2 = (edges[rng.random(len(edges)) < self.edges_kept] for edges in (parent1, parent2))
        pair = disguised_pair(self.vertices, edges1, edges2, noise, rng)
        return pair if self.related else SimulatedPair(pair.g1, Graph(pair.g2.names, pair.g2.adjacency), ())

    def _parent(self, size: int, rng: np.random.Generator, progress: Progress) -> np.ndarray:
        weights = rng.uniform(1 / self.vertices, 1, size) ** (-1 / (self.exponent - 1))
        scale = math.sqrt(self.mean_degree * self.vertices) / weights[: self.vertices].sum()
        return sample_edges(EdgeChances.of_positions(scale * weights[:, None], np.ones(1)), rng, progress)
