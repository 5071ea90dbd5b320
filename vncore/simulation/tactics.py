"""What chosen vertices can do to hide, and the hubs that can be planted around them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from vncore.errors import InputError
from vncore.runtime.progress import Progress
from vncore.simulation.draft import Draft
from vncore.simulation.edges import MOST_PAIRS
from vncore.simulation.pair import CAMOUFLAGED, COPY, HUB, SPLIT


def camouflage(
    draft: Draft,
    targets: np.ndarray,
    drop: float,
    add: float,
    nearby: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Draft:
    """Each target drops the share `drop` of its ties, and adds `add` times as many as it had.

    The share `nearby` of the new ties goes to neighbours' neighbours, in proportion to the neighbours in
    common. The rest, and any for which those do not suffice, go to anybody who was not a neighbour.
    """
    graph, kept = draft.graph, np.ones(len(draft.edges), bool)
    added, cramped = [], 0
    joined = {target: [target] for target in targets.tolist()}
    for done, (target, rows) in enumerate(zip(joined, _rows_at(draft.edges, targets), strict=True)):
        progress(done / len(targets))
        kept[rng.choice(rows, _rounded(drop * len(rows), rng), replace=False)] = False
        free = _may_join(draft, target)
        free[np.concatenate([graph.neighbours(target), draft.edges[rows].ravel(), joined[target]])] = False
        wanted = _rounded(add * len(rows), rng)
        paths = _short_paths(graph.pattern, target, graph.modes is not None) * free[: graph.vertex_count]
        wanted_near = _rounded(nearby * wanted, rng)
        near = _draw(paths, wanted_near, rng)
        free[near] = False
        others = np.concatenate([near, _draw(free.astype(np.float64), wanted - len(near), rng)])
        cramped += len(near) < wanted_near or len(others) < wanted
        for other in joined.keys() & others.tolist():
            joined[other].append(target)
        added.append(np.column_stack([np.full(len(others), target), others]))
    if cramped:
        warning = (
            f"{cramped:,} of the {len(targets):,} targets ran out of vertices to join, so their new ties are "
            "fewer, or farther away, than was asked."
        )
        draft = replace(draft, warnings=(*draft.warnings, warning))
    return draft.keeping(kept).with_edges(np.concatenate(added)).labelled(targets, CAMOUFLAGED)


def imitate(
    draft: Draft, targets: np.ndarray, copies: int, share: float, rng: np.random.Generator
) -> tuple[Draft, np.ndarray]:
    """New vertices that have each of a target's original ties with chance `share`, a row per target."""
    _check_size(copies * int(draft.graph.degrees[targets].sum()), "copies")
    doubles = len(draft.labels) + np.arange(len(targets) * copies).reshape(-1, copies)
    edges, models = [], []
    for target, own, rows in zip(targets, doubles, _rows_at(draft.originals, targets), strict=True):
        for double in own:
            models.append(copied := rows[rng.random(len(rows)) < share])
            edges.append(np.where(draft.originals[copied] == target, double, draft.originals[copied]))
    grown = draft.with_vertices(np.repeat(targets, copies), COPY)
    return grown.with_edges(np.concatenate(edges), np.concatenate(models)), doubles


def split(
    draft: Draft, targets: np.ndarray, parts: int, rng: np.random.Generator
) -> tuple[Draft, np.ndarray]:
    """Each target's ties dealt out evenly between itself and new vertices, and those in a row per target."""
    doubles = len(draft.labels) + np.arange(len(targets) * (parts - 1)).reshape(-1, parts - 1)
    edges = draft.edges.copy()
    for target, own, rows in zip(targets, doubles, _rows_at(draft.edges, targets), strict=True):
        owners = rng.permutation(np.resize([target, *own], len(rows)))
        edges[rows] = np.where(edges[rows] == target, owners[:, None], edges[rows])
    grown = draft.with_vertices(np.repeat(targets, parts - 1), SPLIT).labelled(targets, SPLIT)
    return replace(grown, edges=edges), doubles


def plant_hubs(draft: Draft, hubs: int, ties: int, rng: np.random.Generator, progress: Progress) -> Draft:
    """New vertices, each tied to `ties` of the graph's own at random."""
    _check_size(hubs * ties, "hubs")
    first, draft, added = len(draft.labels), draft.with_strangers(hubs, HUB, rng), []
    for hub in range(first, first + hubs):
        progress((hub - first) / hubs)
        free = np.flatnonzero(_may_join(draft, hub))
        if ties > len(free):
            raise InputError(f"hub_ties is {ties:,}, but a hub has only {len(free):,} to join. Give fewer.")
        added.append(np.column_stack([np.full(ties, hub), rng.choice(free, ties, replace=False)]))
    return draft.with_edges(np.concatenate(added))


def _rows_at(edges: np.ndarray, vertices: np.ndarray) -> list[np.ndarray]:
    """For each vertex, the rows of `edges` in which it stands."""
    order = np.argsort(edges.ravel(), kind="stable")
    starts, stops = np.searchsorted(edges.ravel()[order], [vertices, vertices + 1])
    return [order[start:stop] // 2 for start, stop in zip(starts, stops, strict=True)]


def _may_join(draft: Draft, vertex: int) -> np.ndarray:
    """The graph's own vertices; in a two-mode network, those of the other mode."""
    own = np.arange(len(draft.labels)) < draft.graph.vertex_count
    return own if draft.modes is None else own & (draft.modes != draft.modes[vertex])


def _short_paths(pattern: sparse.csr_array, vertex: int, two_mode: bool) -> np.ndarray:
    """The paths of two steps to each vertex; of three in a two-mode network, where two lead back home."""
    paths = pattern[[vertex]] @ pattern
    return (paths @ pattern if two_mode else paths).toarray().ravel()


def _draw(weights: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Distinct positions in proportion to their weights: `count` of them, or all that have any."""
    possible = np.flatnonzero(weights)
    return possible[np.argsort(rng.exponential(size=len(possible)) / weights[possible])[:count]]


def _rounded(amount: float, rng: np.random.Generator) -> int:
    """Up or down at random, so that small degrees get the asked share on average."""
    return int(amount + rng.random())


def _check_size(edges: int, cause: str) -> None:
    if edges > MOST_PAIRS:
        raise InputError(f"The {cause} would have {edges:,} edges; the limit is {MOST_PAIRS:,}. Give fewer.")
