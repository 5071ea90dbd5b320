"""Pairs of many kinds with a known answer, for fitting the calibration. No real network goes into them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from vncore import Graph, Settings
from vncore.simulation import Attack

Rng = np.random.Generator


@dataclass(frozen=True)
class Case:
    kind: str
    g1: Graph
    g2: Graph
    truth: dict[str, str]
    settings: Settings


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def contacts(style: Rng, rng: Rng, size: int, degree: float, shape: str) -> list[np.ndarray]:
    """Counts of contacts in two periods, from positions or blocks, busy vertices and lasting friendships."""
    activity = rng.lognormal(0, style.choice([0, 0.3, 0.6, 1.0]), size)
    dimension, blocks = style.integers(2, 5), style.integers(1, 4 + size // 25)
    positions, labels = rng.random((size, dimension)), rng.integers(blocks, size=size)
    reach, contrast = (degree / size) ** (1 / dimension) * style.uniform(0.1, 0.5), log_uniform(style, 2, 60)
    lasting = style.choice([0.1, 0.3, 1.0, 3.0], p=[0.55, 0.3, 0.1, 0.05]) * log_uniform(style, 0.1, 1)
    friendship = rng.gamma(lasting, 1 / lasting, (size, size))
    if style.random() < 0.35:  # Some vertices come in types, such as cells or colleagues, that differ little.
        kin = np.where(
            rng.random(size) < style.uniform(0.2, 0.7),
            rng.integers(size // 4 + 1, size=size),
            np.arange(size),
        )
        friendship = (np.triu(friendship) + np.triu(friendship, 1).T)[kin][:, kin]
        friendship *= rng.lognormal(0, style.uniform(0, 0.8), (size, size))
        positions, labels, activity = positions[kin], labels[kin], activity[kin]
    drift, mood = (
        style.choice([0, 0, 0.3, 0.7]) * reach,
        style.choice([0, 0.2, 0.5, 0.8], p=[0.3, 0.4, 0.25, 0.05]),
    )
    passing, thinning = (
        style.choice([0, 0.4, 0.8, 1.3]),
        style.permutation([1, style.choice([1, 1, 1, 1, 1.5, 2, 3, 6])]),
    )
    sides = []
    for thinner in thinning:
        if shape == "space":
            moved = positions + drift * rng.standard_normal(positions.shape)
            closeness = np.exp(-cdist(moved, moved) / reach) + 0.003 * degree / size
        else:
            closeness = 1 + contrast * (labels[:, None] == labels)
        busy = activity * rng.lognormal(0, mood, size)
        rates = np.triu(
            closeness * np.outer(busy, busy) * friendship * rng.lognormal(0, passing, (size, size)), 1
        )
        sample, wanted = rates[rates > 0][:: 1 + size**2 // 100_000], max(degree / thinner, 2) * size / 2
        scales = np.geomspace(1e-4, 1e6, 80)
        ties = np.array([-np.expm1(-scale * sample).mean() for scale in scales]) * (rates > 0).sum()
        sides.append(rng.poisson(np.minimum(rates * scales[np.abs(ties - wanted).argmin()], 1e9)))
    return sides


def papers(style: Rng, rng: Rng, size: int, degree: float) -> list[np.ndarray]:
    """Cliques of co-authors. Each index misses whole papers, and now and then an author."""
    team, loyalty, listed = style.uniform(1, 4), style.uniform(0.3, 0.85), style.uniform(0.65, 1, 2)
    sides, written, fresh = np.zeros((2, size, size), np.int16), [np.arange(2)], 2
    for _ in range(max(int(size * min(degree, 15) / (team + 2) / (team + 1)), size // 2)):
        earlier, wanted = written[rng.integers(len(written))], 2 + rng.geometric(1 / (1 + team)) - 1
        authors = list(earlier[rng.random(len(earlier)) < loyalty][:wanted]) or [earlier[0]]
        while len(authors) < wanted:
            newcomer = fresh < size and rng.random() < 0.6
            authors.append(fresh if newcomer else rng.choice(written[rng.integers(len(written))]))
            fresh += newcomer
        written.append(np.unique(authors))
        for side, share in zip(sides, listed, strict=True):
            seen = written[-1][rng.random(len(written[-1])) < 0.7 + 0.3 * share]
            side[np.ix_(seen, seen)] += rng.random() < share
    return [np.triu(side, 1) for side in sides]


def samples(style: Rng, rng: Rng, parent: np.ndarray) -> list[np.ndarray]:
    """Two samples of one graph's ties, each with some ties of its own."""
    kept = (
        style.choice([1, 0.95, 0.9, 0.8, 0.7, 0.6], 2)
        if style.random() < 0.5
        else [style.uniform(0.7, 1)] * 2
    )
    parent, sides = np.triu(parent > 0, 1), []
    for share in kept:
        side, count = (
            parent & (rng.random(parent.shape) < share),
            int(style.choice([0, 0, 0.1, 0.3]) * parent.sum()),
        )
        ends = np.concatenate(np.nonzero(parent)) if style.random() < 0.5 else np.arange(len(parent))
        side[rng.choice(ends, count), rng.choice(ends, count)] = True
        sides.append(np.triu(side | side.T, 1).astype(np.int16))
    return sides


def neighbourhoods(style: Rng, rng: Rng, size: int, degree: float) -> list[np.ndarray]:
    """Tissue: ties follow from position almost alone, so that close neighbours are nearly twins."""
    positions, reach = (
        rng.random((size, style.integers(2, 5))),
        rng.lognormal(0, style.uniform(0, 0.35), size),
    )
    gaps = cdist(positions, positions) / np.sqrt(np.outer(reach, reach))
    gaps *= rng.lognormal(0, log_uniform(style, 0.03, 0.4), gaps.shape)
    limit, noise, steepness = np.quantile(gaps, degree / size), style.uniform(0.03, 0.2), style.uniform(3, 8)
    measured = (limit / (gaps * rng.lognormal(0, noise, gaps.shape) + 0.2 * limit) * 1.2 for _ in range(2))
    return [np.triu(np.floor(closeness**steepness), 1) for closeness in measured]


def distances(style: Rng, rng: Rng, size: int) -> list[np.ndarray]:
    """Every pair is tied, by how far apart or how close they are. Any two such clouds are much alike."""
    positions, jitter = rng.random((size, style.integers(1, 5))), log_uniform(style, 0.002, 0.1)
    power, moved = style.choice([1, 1, -1]), positions + jitter * rng.standard_normal((2, *positions.shape))
    return [np.triu((cdist(each, each) + 0.01) ** power, 1) for each in moved]


def observed(kind: str, style: Rng, rng: Rng, size: int, degree: float) -> list[np.ndarray]:
    """`style` draws the parameters, so that two calls can give unrelated graphs of one kind."""
    family, _, sampled = kind.partition(", ")
    if family == "attachment":
        grown = nx.powerlaw_cluster_graph(
            size, max(1, round(degree / 2.5)), style.random(), int(rng.integers(2**31))
        )
        return samples(style, rng, nx.to_numpy_array(grown))
    if family == "distances":
        return distances(style, rng, size)
    if family == "ring":
        reach, rewired = 2 * style.integers(1, 5), log_uniform(style, 0.02, 0.4)
        ring = nx.watts_strogatz_graph(size, reach, rewired, int(rng.integers(2**31)))
        return samples(style, rng, nx.to_numpy_array(ring))
    if family in ("space", "blocks"):
        sides = contacts(style, rng, size, degree, family)
    else:
        sides = (papers if family == "papers" else neighbourhoods)(style, rng, size, degree)
    return samples(style, rng, sides[0]) if sampled else sides


def with_acquaintances(rng: Rng, counts: np.ndarray, share: float) -> np.ndarray:
    """Adds that share of ties again, mostly between vertices with neighbours in common."""
    ties = ((counts + counts.T) > 0).astype(np.float32)
    rates = np.triu((ties @ ties) ** rng.uniform(1, 2) + 0.02, 1) * (counts == 0)
    return counts + rng.poisson(rates * share * ties.sum() / 2 / (rates.sum() + 1e-9))


def worn(rng: Rng, sides: list[np.ndarray]) -> list[np.ndarray]:
    """Two kinds of tie among the same people: each network has few of the other's, and many of its own."""
    kept = rng.permutation([rng.uniform(0.5, 1), log_uniform(rng, 0.12, 0.8)])
    thinned = (side * (rng.random(side.shape) < share) for side, share in zip(sides, kept, strict=True))
    return [with_acquaintances(rng, side, rng.choice([0, 0.3, 1])) for side in thinned]


@dataclass(frozen=True)
class Family:
    """A part of the cases, with its kinds of network and ranges of size."""

    name: str
    kinds: tuple[str, ...]
    sizes: dict[tuple[int, int], float]
    overlaps: tuple[float, float, float]  # the chances of: whole; each lacks some vertices; one is a part
    least_degree: float = 10
    unrelated: float = 0.1


_MIXED = ("space", "blocks", "space, sampled") * 2 + (
    "papers",
    "papers, sampled",
    "blocks, sampled",
    "attachment",
)
GENERAL = Family(
    "general",
    _MIXED,
    {(15, 60): 0.1, (60, 250): 0.57, (250, 700): 0.28, (1600, 2200): 0.05},
    (0.45, 0.42, 0.13),
    3,
)
# A stranger can pass for a missing counterpart.
TIGHT = Family(
    "tight",
    ("tissue, sampled", "tissue", "tissue, sampled", "papers, sampled"),
    {(120, 500): 1},
    (0.3, 0.65, 0.05),
)
# Only known pairs give a useful list.
WEAK = Family(
    "weak",
    ("space", "blocks", "space", "blocks", "papers", "tissue"),
    {(60, 250): 0.7, (250, 600): 0.3},
    (0.4, 0.35, 0.25),
    8,
)
# One network has every tie of the other, so that the smallest difference between twins counts.
NESTED = Family("nested", ("papers", "papers", "space", "tissue"), {(100, 500): 1}, (0.8, 0.1, 0.1), 4)
# Even unrelated graphs have one alignment that fits best, and that grows back.
REGULAR = Family(
    "regular",
    ("ring", "ring", "distances", "distances", "attachment"),
    {(12, 160): 1},
    (0.8, 0.15, 0.05),
    3,
    0.6,
)
_ROUND = (GENERAL, WEAK, GENERAL, TIGHT, GENERAL, WEAK, GENERAL, NESTED, GENERAL, WEAK, GENERAL, TIGHT, WEAK)
FAMILIES = _ROUND * 100 + (REGULAR,) * 300
"""The family of each case."""


def random_case(number: int) -> Case:
    rng, family = np.random.default_rng([1, number]), FAMILIES[number]
    kind = str(rng.choice(family.kinds))
    size = int(log_uniform(rng, *rng.choice(list(family.sizes), p=list(family.sizes.values()))))
    most = min(size / 3, 20 if size > 1000 else 70)
    degree = log_uniform(rng, family.least_degree if rng.random() < 0.4 else min(10, size / 4), most)
    related = rng.random() > family.unrelated
    first, second = (
        observed(
            kind, np.random.default_rng([2, number]), np.random.default_rng([3, number, draw]), size, degree
        )[side]
        for side, draw in enumerate((0, 0 if related else 1))
    )
    if family is WEAK:
        first, second = worn(rng, [first, second])
    elif family is NESTED and related:
        first, second = rng.permutation([first, with_acquaintances(rng, first, rng.uniform(0.02, 0.4))])
    present = [np.ones(size, bool), np.ones(size, bool)]
    overlap = rng.choice(["whole", "each lacks some", "a part"], p=family.overlaps)
    if overlap == "each lacks some":
        present = [rng.random(size) > rng.uniform(0.02, 0.3) for _ in range(2)]
    elif overlap == "a part":
        nearest = sparse.csgraph.breadth_first_order(
            sparse.csr_array(first), int(first.sum(axis=1).argmax()), False
        )[0]
        order = nearest if rng.random() < 0.5 and len(nearest) > size / 2 else rng.permutation(size)
        present[0] = np.isin(np.arange(size), order[: int(size * rng.uniform(0.4, 0.9))])
    weighted, values = rng.random() < 0.45 or kind == "distances", attribute_values(rng, present, related)
    (g1, names1), (g2, names2) = (
        named(prefix, counts * np.outer(chosen, chosen), weighted, column, rng)
        for prefix, counts, chosen, column in zip("ab", (first, second), present, values, strict=True)
    )
    truth = {a: b for a, b in zip(names1, names2, strict=True) if a in g1.index and b in g2.index}
    if related and family not in (WEAK, REGULAR) and rng.random() < 0.25 and g2.vertex_count > 50:
        g2, truth = attacked(g2, truth, rng)
    shares = [0, 0.05, 0.2, 0.75] if family is WEAK else [0.6, 0.05, 0.1, 0.25]
    count = int(rng.choice([0, 3, 10, len(truth) // 5], p=shares))
    pairs = sorted(truth.items())
    seeds = [pairs[i] for i in rng.permutation(len(pairs))[: min(count, len(pairs) // 3)]]
    settings = Settings(seeds=seeds, match_on=list(g1.attributes))
    # Between unrelated graphs the truth is arbitrary, and is found as often as chance has it.
    return Case(f"{family.name}: {kind}" if related else "unrelated", g1, g2, truth, settings)


def attribute_values(rng: Rng, present: list[np.ndarray], related: bool) -> list[np.ndarray | None]:
    """Now and then a category, from coarse to unique, that has changed for some vertices or been copied."""
    if rng.random() > 0.17:
        return [None, None]
    size = len(present[0])
    popularity = rng.dirichlet(np.full(int(log_uniform(rng, 3, 50 * size)), 0.7))
    first, other = rng.choice(len(popularity), (2, size), p=popularity)
    second = np.where(rng.random(size) < related * rng.choice([1, 0.95, 0.8, 0.5]), first, other)
    gone, impostors = np.flatnonzero(present[0] & ~present[1]), np.flatnonzero(present[1] & ~present[0])
    count = int(min(len(gone), len(impostors)) * rng.choice([0, 0.3, 1]))
    second[impostors[:count]] = first[gone[:count]]
    return [first, second]


def named(
    prefix: str, counts: np.ndarray, weighted: bool, values: np.ndarray | None, rng: Rng
) -> tuple[Graph, list[str]]:
    names, (sources, targets) = [f"{prefix}{n}" for n in rng.permutation(len(counts))], np.nonzero(counts)
    graph = Graph.from_edges(names, sources, targets, counts[sources, targets] if weighted else None)
    if values is not None:
        graph = replace(graph, attributes={"place": tuple(f"place{value}" for value in values)})
    return graph.subgraph(np.flatnonzero(graph.degrees)), names


def attacked(graph: Graph, truth: dict[str, str], rng: Rng) -> tuple[Graph, dict[str, str]]:
    targets = {"random_targets": max(1, int((graph.degrees >= 5).sum() * rng.uniform(0.02, 0.1)))}
    options = (
        targets
        | {"drop": rng.uniform(0, 0.6), "add": rng.uniform(0.5, 3), "nearby": float(rng.random() < 0.3)},
        targets | {"tactic": str(rng.choice(["copies", "split"]))},
        {"pi_plus": 0.1, "s_plus": min(rng.uniform(0.03, 0.2), 100 / graph.vertex_count), "pi_minus": 0.05},
    )[rng.integers(3)]
    pair = Attack(graph=graph, **({"pi_plus": 0, "pi_minus": 0} | options)).sample(rng)
    renamed = dict(pair.truth)
    return pair.g2, {a: renamed[b] for a, b in truth.items() if b in renamed}
