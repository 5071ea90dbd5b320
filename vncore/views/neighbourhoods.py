"""The neighbourhoods of a query and a candidate on one layout, where counterparts share a place."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from vncore.reporting.chances import pair_chances

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

MOST_IN_RING = (120, 240)  # One and two steps out. More would overlap.
MOST_OTHER_TIES = 700  # besides those of the pair itself
SECTOR_GAP = 0.03  # between the kinds of neighbour, as a share of the circle


class Tie(IntEnum):
    KEPT = 0  # in both graphs
    DROPPED = 1  # in G1 only, although both ends are matched
    ADDED = 2  # in G2 only, although both ends are matched
    UNMATCHED1 = 3  # in G1, and an end has no match, so it cannot be compared
    UNMATCHED2 = 4  # likewise in G2


_SECTORS = (Tie.KEPT, Tie.DROPPED, Tie.UNMATCHED1, Tie.UNMATCHED2, Tie.ADDED)


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """A place holds a vertex of G1, a vertex of G2, or a matched pair. Place 0 is the query and candidate."""

    vertices: np.ndarray  # (m, 2) the G1 and G2 vertex at each place, or -1
    steps: np.ndarray  # (m,) how far out
    points: np.ndarray  # (m, 2)
    confidence: np.ndarray  # (m,) of the place's pair; 0 for a single vertex
    ends: np.ndarray  # (t, 2) the places that each tie joins, the smaller first
    kinds: np.ndarray  # (t,) of Tie
    counts: np.ndarray  # the pair's own ties of each kind, drawn or not
    places_left_out: int
    ties_left_out: int  # between the places that are drawn


def around_pair(
    result: Result, query: int, candidate: int, steps: int, rng: np.random.Generator
) -> Neighbourhoods:
    """The pair is taken to be true, whatever the result matched its two vertices with."""
    graphs = result.g1, result.g2
    vertices, places = _share_places(result, query, candidate)
    own = [
        side[graph.neighbours(v)] for graph, side, v in zip(graphs, places, (query, candidate), strict=True)
    ]
    inner = np.union1d(*own)
    kinds = _kinds_of(np.isin(inner, own[0]), np.isin(inner, own[1]), (vertices[inner] >= 0).all(axis=1))
    sectors = np.argsort(_SECTORS)[kinds]
    # Evenly spaced within the sectors' order, so that a sample keeps the share of each kind.
    drawn = _spaced(np.argsort(sectors, kind="stable"), MOST_IN_RING[0])
    outer = np.empty(0, dtype=np.int64)
    if steps > 1:
        reached = np.union1d(*(_reach(graphs[s], vertices[inner[drawn], s], places[s]) for s in (0, 1)))
        outer = np.setdiff1d(reached, [query, *inner])
    shown = vertices[np.concatenate([[query], inner[drawn], _spaced(outer, MOST_IN_RING[1])])]
    rings = np.repeat([0, 1, 2], [1, len(drawn), len(shown) - 1 - len(drawn)])
    in1, in2 = (_ties_among(graphs[side], shown[:, side]) for side in (0, 1))
    matched = (shown >= 0).all(axis=1)
    ends = np.argwhere(np.triu(in1 | in2))
    own_ties = int((ends[:, 0] == 0).sum())
    chosen = np.concatenate([ends[:own_ties], rng.permutation(ends[own_ties:])[:MOST_OTHER_TIES]])
    confidence = np.zeros(len(shown))
    confidence[matched] = pair_chances(
        result, [(result.g1.names[a], result.g2.names[b]) for a, b in shown[matched].tolist()]
    )
    return Neighbourhoods(
        vertices=shown,
        steps=rings,
        points=_rings(in1 | in2, sectors[drawn]),
        confidence=confidence,
        ends=chosen,
        kinds=_kinds_of(in1[tuple(chosen.T)], in2[tuple(chosen.T)], matched[chosen].all(axis=1)),
        counts=np.bincount(kinds, minlength=len(Tie)),
        places_left_out=1 + len(inner) + len(outer) - len(shown),
        ties_left_out=len(ends) - len(chosen),
    )


def _share_places(result: Result, query: int, candidate: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """Each place's two vertices, and for each graph its vertices' places. G1's are their own positions."""
    n1, n2 = result.g1.vertex_count, result.g2.vertex_count
    partners = np.where(result.partners == candidate, -1, result.partners)
    partners[query] = candidate
    second = n1 + np.arange(n2)
    second[partners[partners >= 0]] = np.flatnonzero(partners >= 0)
    vertices = np.full((n1 + n2, 2), -1)
    vertices[:n1, 0], vertices[second, 1] = np.arange(n1), np.arange(n2)
    return vertices, [np.arange(n1), second]


def _kinds_of(in1: np.ndarray, in2: np.ndarray, matched: np.ndarray) -> np.ndarray:
    return np.select(
        [in1 & in2, in1 & matched, matched, in1],
        [Tie.KEPT, Tie.DROPPED, Tie.ADDED, Tie.UNMATCHED1],
        Tie.UNMATCHED2,
    )


def _spaced(items: np.ndarray, most: int) -> np.ndarray:
    return items if len(items) <= most else items[np.linspace(0, len(items) - 1, most).astype(int)]


def _reach(graph: Graph, vertices: np.ndarray, places: np.ndarray) -> np.ndarray:
    return places[graph.adjacency[vertices[vertices >= 0]].indices]


def _ties_among(graph: Graph, vertices: np.ndarray) -> np.ndarray:
    present = vertices >= 0
    block: sparse.csr_array = graph.adjacency[vertices[present]][:, vertices[present]]
    tied = np.zeros((len(vertices),) * 2, dtype=bool)
    tied[np.ix_(present, present)] = block.toarray() > 0
    return tied


def _rings(tied: np.ndarray, sectors: np.ndarray) -> np.ndarray:
    """The pair in the middle, its neighbours around it by kind, and theirs further out, near them."""
    count = len(sectors)
    inner, outer = slice(1, count + 1), slice(count + 1, None)
    spots = np.zeros(len(tied), dtype=complex)
    if count:
        among = tied[inner, inner].astype(float)
        # The Laplacian's second eigenvector (Fiedler's) puts neighbours that are tied next to each other.
        joined = among + 0.1 / count
        along = np.linalg.eigh(np.diag(joined.sum(axis=1)) - joined)[1][:, min(1, count - 1)]
        turns = np.argsort(np.lexsort((along, sectors))) / count
        present, sector = np.unique(sectors, return_inverse=True)
        turns = (turns + SECTOR_GAP * sector) / (1 + SECTOR_GAP * len(present) * (len(present) > 1))
        spots[inner] = 1j * np.exp(2j * np.pi * turns)
    if len(tied) > count + 1:
        wanted = np.angle(tied[outer, inner] @ spots[inner])
        even = np.exp(2j * np.pi * np.argsort(np.argsort(wanted, kind="stable")) / len(wanted))
        turn = np.angle((np.exp(1j * wanted) / even).sum())
        spots[outer] = 1.8 * even * np.exp(1j * turn)
    return np.column_stack([spots.real, spots.imag])
