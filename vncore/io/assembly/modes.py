"""Finds the two modes of a two-mode network, such as people and the boards they sit on."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from vncore.errors import InputError
from vncore.io import vocabulary
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.reading import Reading, quote
from vncore.io.results import Offer

_TELLING_RINGS = 10  # A one-mode network has so many rings, all of even length, about once in a thousand.
_QUICK_STEPS = 6
_NEARLY_ALL = 0.8


def with_modes(raw: RawEdges, reading: Reading) -> tuple[RawEdges, Offer | None]:
    """The rows with modes, if the file declares them or the user asks, and what the file offers."""
    choice = reading.options.two_mode
    edges = raw.take(raw.weights != 0)
    if raw.modes is not None and not _splits(edges, raw.modes):
        reading.warn("The file declares two modes but has edges within one, so its modes were not used.")
        raw = replace(raw, modes=None)
    if raw.modes is not None or raw.ends_apart:
        offer = _offer("The file declares two kinds of vertex.", advised=True, used=choice is not False)
        if choice is False:
            return replace(raw, modes=None), offer
        raw = raw if raw.modes is not None else _by_column(raw, reading)
    elif choice:
        raw = _derived(raw, edges, reading)
        offer = _offer("Every edge joins one vertex of each kind.", advised=True, used=True)
    else:
        return raw, _suggestion(edges, reading) if len(edges.sources) else None
    reading.resolve(two_mode=True)
    second = 0 if raw.modes is None else int(raw.modes.sum())
    reading.note(f"There are two modes, of {len(raw.names) - second:,} and {second:,} vertices.")
    return raw, offer


def _offer(detail: str, *, advised: bool, used: bool = False) -> Offer:
    return Offer("two_mode", True, "two kinds of vertex", detail, advised, used)


def _suggestion(edges: RawEdges, reading: Reading) -> Offer | None:
    if len(edges.sources) >= _TELLING_RINGS and (attribute := _by_attribute(edges)):
        return _offer(f"Every edge joins vertices that differ in {quote(attribute[0])}.", advised=True)
    first, second = _sides(edges)
    titled = vocabulary.name_two_kinds(edges.end_titles)
    if not (first & second).any():
        telling = titled or len(edges.sources) - len(edges.names) >= _TELLING_RINGS
        return _offer("No name occurs at both ends of the edges.", advised=True) if telling else None
    if edges.directed is None and _may_number_two_kinds(edges, titled):
        detail = "Both columns hold numbers, and may number two kinds of vertex."
        if reading.options.two_mode is None:
            reading.warn(
                f"{detail} Equal numbers were read as one vertex; if they are not, turn on the import "
                'option "two mode".'
            )
        return _offer(detail, advised=False)
    if (colouring := _two_colouring(edges)) is not None:
        pairs = _matrix(edges).nnz // 2
        if pairs - len(edges.names) + colouring[1].max() + 1 >= _TELLING_RINGS:
            return _offer("The vertices fall into two kinds, and every edge joins one of each.", advised=True)
    if titled and (first & second).sum() <= 0.5 * max(first.sum(), second.sum()):
        return _offer(f"The ends are headed {' and '.join(map(quote, edges.end_titles))}.", advised=False)
    return None


def _derived(raw: RawEdges, edges: RawEdges, reading: Reading) -> RawEdges:
    if attribute := _by_attribute(edges):
        reading.note(f"The modes are the values of {quote(attribute[0])}.")
        return replace(raw, modes=attribute[1])
    first, second = _sides(edges)
    shared = np.flatnonzero(first & second)
    if not len(shared):
        return _by_column(raw, reading, second)
    titled = vocabulary.name_two_kinds(raw.end_titles)
    if not titled and not _both_count_up(edges) and (colouring := _two_colouring(edges)) is not None:
        return replace(raw, modes=_oriented(edges, *colouring, reading))
    # A person and a firm may share a name. Where most names are shared, they are one network's vertices.
    numbers = all(raw.names[vertex].isdecimal() for vertex in shared[:1000].tolist())
    few = 2 * len(shared) <= min(first.sum(), second.sum())
    if raw.declares_vertices or not (numbers or few or titled):
        raise InputError(
            "Its vertices do not fall into two kinds with every edge joining one of each. Correct the edges "
            'that join two of a kind, or turn off the import option "two mode".'
        )
    return _by_column(raw, reading)


def _by_column(raw: RawEdges, reading: Reading, second: np.ndarray | None = None) -> RawEdges:
    """The first end of each row is of mode 0. A name at both ends stands for two vertices."""
    first, second = _sides(raw) if second is None else (~second, second)
    shared = np.flatnonzero(first & second)
    modes = (second & ~first).astype(np.int8)
    if not len(shared):
        return replace(raw, modes=modes)
    titles = raw.end_titles if all(raw.end_titles) and len(set(raw.end_titles)) == 2 else ("row", "column")
    marked = (first & second) | all(name.isdecimal() for name in raw.names)
    names = [
        f"{titles[mode]} {name}" if mark else name
        for name, mode, mark in zip(raw.names, modes, marked, strict=True)
    ]
    position = np.arange(len(names))
    position[shared] = len(names) + np.arange(len(shared))
    names += [f"{titles[1]} {raw.names[vertex]}" for vertex in shared.tolist()]
    if len(set(names)) < len(names):
        raise InputError("Its two modes share names that cannot be told apart. Rename the vertices of one.")
    (reading.note if raw.ends_apart else reading.warn)(
        f"A name found in both columns stands for two vertices, such as {quote(names[shared[0]])} and "
        f"{quote(names[position[shared[0]]])}."
    )
    modes = np.concatenate([modes, np.ones(len(shared), np.int8)])
    return replace(raw, names=names, targets=position[raw.targets], modes=modes)


def _by_attribute(edges: RawEdges) -> tuple[str, np.ndarray] | None:
    """An attribute with two values that differ along every edge, such as networkx's `bipartite`."""
    for title, values in sorted(edges.attributes.items()):
        if len(kinds := sorted(set(values))) == 2:
            modes = np.array([value == kinds[1] for value in values], dtype=np.int8)
            if _splits(edges, modes):
                return title, modes
    return None


def _splits(edges: RawEdges, modes: np.ndarray) -> bool:
    return bool((modes[edges.sources] != modes[edges.targets]).all())


def _sides(edges: RawEdges) -> tuple[np.ndarray, np.ndarray]:
    """Which names occur as a first end, and which as a second."""
    size = len(edges.names)
    return np.bincount(edges.sources, minlength=size) > 0, np.bincount(edges.targets, minlength=size) > 0


def _numbers_by_side(edges: RawEdges) -> list[np.ndarray]:
    """The vertex numbers in each column of an edge list. Empty if the names are not numbers."""
    if edges.declares_vertices or edges.is_matrix:
        return []
    if not all(name.isdecimal() and len(name) < 10 for name in edges.names):
        return []
    numbers = np.array(list(map(int, edges.names)))
    return [numbers[side] for side in _sides(edges)]


def _both_count_up(edges: RawEdges) -> bool:
    """Whether each column holds nearly every number from 0, or from 1, up to its largest."""
    sides = _numbers_by_side(edges)
    return bool(sides) and all(
        side.min() == sides[0].min() <= 1 and len(side) >= _NEARLY_ALL * (side.max() - side.min() + 1)
        for side in sides
    )


def _may_number_two_kinds(edges: RawEdges, titled: bool) -> bool:
    """Two numberings end at different places, and now and then give a row the same number twice."""
    if not (sides := _numbers_by_side(edges)):
        return False
    low, high = sorted(side.max() for side in sides)
    loops = (edges.sources == edges.targets).any()
    return titled or bool(loops and low < _NEARLY_ALL * high and _both_count_up(edges))


def _matrix(edges: RawEdges) -> sparse.csr_array:
    ends = np.concatenate([edges.sources, edges.targets]), np.concatenate([edges.targets, edges.sources])
    return sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(edges.names),) * 2)


def _two_colouring(edges: RawEdges) -> tuple[np.ndarray, np.ndarray] | None:
    """A colour and a connected piece for each vertex, or None if there is a ring of odd length."""
    size = len(edges.names)
    reached = np.arange(size) == edges.sources[0]
    for _ in range(_QUICK_STEPS):  # Most one-mode networks give themselves away near any vertex.
        step = np.zeros(size, dtype=bool)
        step[edges.targets[reached[edges.sources]]] = step[edges.sources[reached[edges.targets]]] = True
        if (step & reached).any():
            return None
        reached = step
    # Each vertex gets two copies, and each edge crosses over. Only an odd ring connects the copies.
    matrix = _matrix(edges)
    copies = connected_components(sparse.block_array([[None, matrix], [matrix, None]]), directed=False)[1]
    one, other = copies[:size], copies[size:]
    if (one == other).any():
        return None
    return (one > other).astype(np.int8), np.unique(np.minimum(one, other), return_inverse=True)[1]


def _oriented(edges: RawEdges, colours: np.ndarray, pieces: np.ndarray, reading: Reading) -> np.ndarray:
    """With the ends in either order, the smaller side of each piece is mode 0, whatever the names."""
    surplus = np.bincount(pieces, 2.0 * colours - 1)
    as_written = np.bincount(pieces[edges.sources], 1 - 2.0 * colours[edges.sources], len(surplus))
    flipped = np.where(surplus != 0, surplus < 0, as_written < 0)
    reading.note("The ends of an edge come in either order, so the modes were worked out from the edges.")
    if apart := len(pieces) - int(np.bincount(pieces).max()):
        reading.warn(
            "The file does not say which mode is which for vertices cut off from the main network; there "
            f"are {apart:,}. To settle it, put one kind of vertex in each column."
        )
    return (colours ^ flipped[pieces]).astype(np.int8)
