"""The graph type: text names over a sparse, undirected adjacency matrix."""

from __future__ import annotations

import difflib
import hashlib
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from vncore.errors import InputError
from vncore.ties import Repeats, Ties


@dataclass(frozen=True, eq=False)
class Graph:
    """A graph without loops.

    Attributes
    ----------
    names
        One distinct name per vertex.
    adjacency
        Symmetric, with positive weights (all 1 in an unweighted graph) and sorted indices.
    attributes
        Column name to one text value per vertex; an empty text is a missing value.
    ties
        The same edges with their directions, layers and signs, if they have any.
    modes
        For a two-mode network, 0 or 1 per vertex. Vertices of different modes are never counterparts.
    """

    names: tuple[str, ...]
    adjacency: sparse.csr_array
    attributes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    ties: Ties | None = None
    modes: np.ndarray | None = None

    def __post_init__(self) -> None:
        matrix = self.adjacency
        if matrix.shape != (len(self.names),) * 2:
            raise InputError(
                f"There are {len(self.names)} names for a matrix of {matrix.shape}. Give one each."
            )
        # Two products with an irregular vector cost far less than a transpose.
        probe = 2 + np.sin(np.arange(len(self.names)) ** 1.5)
        if not np.allclose(matrix @ probe, matrix.T @ probe, rtol=1e-12, atol=0):
            raise InputError("A Graph's adjacency must be symmetric. Pass a directed matrix to read_graph.")

    @classmethod
    def from_edges(
        cls,
        names: Sequence[str],
        sources: ArrayLike,
        targets: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        directed: bool = False,
        layers: ArrayLike | None = None,
        layer_names: Sequence[str] = (),
        repeats: Repeats = "max",
    ) -> Graph:
        """Build from positions in `names`, as `Ties.of` reads them."""
        ties = Ties.of(
            sources,
            targets,
            weights,
            directed=directed,
            layers=layers,
            layer_names=layer_names,
            repeats=repeats,
        )
        return cls(tuple(names), ties.adjacency(len(names), repeats), ties=None if ties.plain else ties)

    def __repr__(self) -> str:
        return f"<Graph: {self.vertex_count:,} vertices, {self.edge_count:,} edges>"

    @property
    def vertex_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return int(self.adjacency.nnz) // 2

    @cached_property
    def degrees(self) -> np.ndarray:
        """Neighbours per vertex, whatever the weights."""
        return np.diff(self.adjacency.indptr)

    @cached_property
    def weighted(self) -> bool:
        """Whether the weights differ from edge to edge."""
        weights = self.adjacency.data
        return bool(len(weights) and weights.min() != weights.max())

    @cached_property
    def pattern(self) -> sparse.csr_array:
        """The adjacency matrix with every weight 1."""
        matrix = self.adjacency
        if matrix.dtype == np.float64 and (matrix.data == 1).all():
            return matrix
        return sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each name's position."""
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything but the attributes."""
        digest = hashlib.sha256("\0".join(self.names).encode(errors="surrogatepass"))
        for part in (self.adjacency.indptr, self.adjacency.indices):
            digest.update(part.astype(np.int64).tobytes())
        digest.update(self.adjacency.data.tobytes())
        if (ties := self.ties) is not None:
            digest.update(ascii((ties.directed, ties.layer_names)).encode())
            for part in (ties.sources, ties.targets, ties.layers, ties.weights):
                digest.update(part.astype(np.float64).tobytes())
        if self.modes is not None:
            digest.update(self.modes.astype(np.int8).tobytes())
        return digest.hexdigest()

    @cached_property
    def attribute_fingerprint(self) -> str:
        return hashlib.sha256(ascii(sorted(self.attributes.items())).encode()).hexdigest()

    def neighbours(self, vertex: int) -> np.ndarray:
        return self.adjacency.indices[self.adjacency.indptr[vertex] : self.adjacency.indptr[vertex + 1]]

    def positions(self, names: Iterable[str], label: str = "the graph") -> np.ndarray:
        """Look names up; an unknown one is refused with near names, calling the graph `label`."""
        found = [self.index[n] if n in self.index else self._position(str(n), label) for n in names]
        return np.array(found, np.int64)

    def subgraph(self, vertices: ArrayLike) -> Graph:
        """The graph induced on these positions, in the order given."""
        chosen = np.asarray(vertices, dtype=np.int64)
        listed = chosen.tolist()
        return Graph(
            tuple(self.names[v] for v in listed),
            sparse.csr_array(self.adjacency[chosen][:, chosen]).sorted_indices(),
            {column: tuple(values[v] for v in listed) for column, values in self.attributes.items()},
            None if self.ties is None else self.ties.among(chosen, self.vertex_count),
            None if self.modes is None else self.modes[chosen],
        )

    def with_attributes(self, table: Mapping[str, Mapping[str, str]]) -> Graph:
        """A copy with more attribute columns, each given as vertex name to value."""
        added = {column: tuple(values.get(v, "") for v in self.names) for column, values in table.items()}
        return replace(self, attributes={**self.attributes, **added})

    def near_names(self, name: str) -> list[str]:
        """Up to three names that `name` may be a misspelling of, the likeliest first."""
        folded = {known.casefold(): known for known in sorted(self.names)}
        return [folded[key] for key in difflib.get_close_matches(name.casefold(), folded, n=3, cutoff=0.5)]

    def _position(self, name: str, label: str) -> int:
        """An accent typed on one system may be stored as two characters by another."""
        for spelling in (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)):
            if spelling in self.index:
                return self.index[spelling]
        raise InputError(self._unknown_vertex_message(name, label))

    def _unknown_vertex_message(self, name: str, label: str) -> str:
        if near := self.near_names(name):
            return f'{label} has no vertex named "{name}". Did you mean {_quoted(near, " or ")}?'
        examples = _quoted(sorted(self.names)[:3], ", ")
        return f'{label} has no vertex named "{name}". Check the spelling; its names look like {examples}.'


def _quoted(names: Iterable[str], joint: str) -> str:
    return joint.join(f'"{name}"' for name in names)
