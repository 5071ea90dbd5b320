"""Vertices that structure cannot tell apart share their chances equally."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.ordering import colours
from vncore.refinement.model.pairs import Pairs


def lookalike_groups(
    graph: Graph, weighted: bool, singled_out: np.ndarray, told_apart: Sequence[np.ndarray] = ()
) -> np.ndarray:
    """A group number per vertex. Vertices that the user has named stand alone, and tell others apart.

    `told_apart` holds the marks of the pair terms.
    """
    marks = np.zeros(graph.vertex_count, np.int64)
    marks[singled_out] = singled_out + 1
    marks = (
        np.unique(np.column_stack([marks, *told_apart]), axis=0, return_inverse=True)[1]
        if told_apart
        else marks
    )
    return np.unique(colours(_described(graph, weighted), marks), return_inverse=True)[1]


def _described(graph: Graph, weighted: bool) -> sparse.csr_array:
    """The adjacency matrix, with entries that also differ if the ties' directions, layers or signs do."""
    matrix, ties = graph.adjacency if weighted else graph.pattern, graph.ties
    if ties is None:
        return matrix
    kinds = 4.0 * ties.layers + 2 * (weighted & (ties.weights < 0))
    ends = np.concatenate([ties.sources, ties.targets]), np.concatenate([ties.targets, ties.sources])
    # Irregular whole numbers, so that different sets of kinds have different sums, in any order.
    codes = np.floor(2**20 * (2 + np.sin((np.concatenate([kinds, kinds + ties.directed]) + 1) ** 1.5)))
    return matrix * np.pi + sparse.csr_array((codes, ends), shape=matrix.shape)


def share_equally(chances: Pairs, groups1: np.ndarray, groups2: np.ndarray, most: int) -> Pairs:
    """Average the chances over each pair of groups, listing up to `most` members of a column group."""
    sizes1, sizes2 = np.bincount(groups1), np.bincount(groups2)
    shared = Pairs.of(
        (len(sizes1), len(sizes2)), groups1[chances.rows], groups2[chances.columns], chances.values
    )
    shared = shared.with_values(shared.values / (sizes1[shared.rows] * sizes2[shared.columns]))
    shared = shared.where(shared.places() < most)
    entry, columns = _members(shared.columns, groups2, most)
    by_group = Pairs.of((len(sizes1), len(groups2)), shared.rows[entry], columns, shared.values[entry])
    by_group = by_group.where(by_group.places() < most)
    entry, rows = _members(by_group.rows, groups1, len(groups1))
    return Pairs.of(chances.shape, rows, by_group.columns[entry], by_group.values[entry])


def _members(wanted: np.ndarray, groups: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The members of each wanted group, beside that group's position in `wanted`."""
    sizes = np.bincount(groups)
    counts = np.minimum(sizes[wanted], most)
    entry = np.repeat(np.arange(len(wanted)), counts)
    offset = np.arange(len(entry)) - (np.cumsum(counts) - counts)[entry]
    return entry, np.argsort(groups, kind="stable")[(np.cumsum(sizes) - sizes)[wanted[entry]] + offset]
