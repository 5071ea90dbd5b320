"""What two graphs' attributes and names have to offer as evidence."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.graph import Graph
from vncore.refinement.model.attributes.entries import Kind
from vncore.refinement.model.attributes.spelling import Spellings
from vncore.refinement.model.attributes.values import Column, fold, read_column

_KEY_TITLES = ("truth", "ground truth", "counterpart", "true match", "true name")
_LEAST_DISTINCT = 0.9  # An answer key holds each name once,
_LEAST_NAMED = 0.8  # and little else.
_PAIRED_FROM, _CLEAR_LEAD = 0.5, 0.25  # Of the share of values that two columns have in common.
_LEAST_SHARED_NUMBERS = 50  # Any two counts or ratings have a few numbers in common.
_MOST_SPARE_COLUMNS = 400  # Pairs of differently titled columns that are compared.
_SAMPLED_NAMES = 300
_ALIKE_COSINE, _ALIKE_SHARE = 0.7, 0.3


@dataclass(frozen=True)
class ColumnOffer:
    title1: str
    title2: str
    kind: Kind
    reason: str = ""  # why it is not advised

    @property
    def advised(self) -> bool:
        return not self.reason


def column_offers(g1: Graph, g2: Graph) -> tuple[ColumnOffer, ...]:
    """The columns that share a title, and those that clearly hold the same values. Never an answer key."""
    titles1, titles2 = usable_titles(g1, g2), usable_titles(g2, g1)
    by_words = {_words(title): title for title in titles2}
    pairs = {t: t if t in titles2 else by_words[_words(t)] for t in titles1 if _words(t) in by_words}
    spare1, spare2 = [t for t in titles1 if t not in pairs], [t for t in titles2 if t not in pairs.values()]
    pairs |= _paired_by_values(g1, g2, spare1, spare2)
    columns = {(a, b): read_column(a, g1.attributes[a], g2.attributes[b]) for a, b in sorted(pairs.items())}
    return tuple(ColumnOffer(a, b, column.kind, _objection(column)) for (a, b), column in columns.items())


def names_alike(g1: Graph, g2: Graph) -> bool:
    """Whether many names have a close likeness in the other graph. Serial numbers always do, in vain."""
    fewer, more = (
        sorted(
            {fold(name) for name in graph.names if sum(map(str.isalpha, name)) > sum(map(str.isdigit, name))}
        )
        for graph in sorted((g1, g2), key=lambda graph: graph.vertex_count)
    )
    if 2 * len(fewer) < min(g1.vertex_count, g2.vertex_count) or not fewer or not more:
        return False
    asked = fewer[:: len(fewer) // _SAMPLED_NAMES + 1]
    positions = np.split(np.arange(len(asked) + len(more)), [len(asked)])
    closest = Spellings(asked + more).nearest(positions[0], positions[1]).row_maxima()[: len(asked)]
    return bool((closest >= _ALIKE_COSINE).mean() >= _ALIKE_SHARE)


def _words(title: str) -> str:
    return " ".join(title.casefold().replace("_", " ").replace("-", " ").split())


def usable_titles(graph: Graph, other: Graph) -> list[str]:
    """The graph's columns, without any answer key or labels of a simulation."""
    simulated = any("clean" in each.attributes.get("noise", ()) for each in (graph, other))
    return [
        title
        for title, values in graph.attributes.items()
        if not (simulated and title in ("noise", "block"))
        and "answer key" not in _words(title)
        and _words(title) not in _KEY_TITLES
        and not _names_the_counterparts(values, graph, other)
    ]


def _names_the_counterparts(values: tuple[str, ...], graph: Graph, other: Graph) -> bool:
    given = [value for value in values if value]
    distinct = set(given)
    if not given or len(distinct) < _LEAST_DISTINCT * len(given):
        return False
    theirs, own = (sum(value in each.index for value in distinct) for each in (other, graph))
    return theirs >= _LEAST_NAMED * min(len(distinct), other.vertex_count) and own < theirs / 2


def _paired_by_values(g1: Graph, g2: Graph, titles1: list[str], titles2: list[str]) -> dict[str, str]:
    if not 0 < len(titles1) * len(titles2) <= _MOST_SPARE_COLUMNS:
        return {}
    first, second = ([_shares(g.attributes[t]) for t in ts] for g, ts in ((g1, titles1), (g2, titles2)))
    common = np.array([[_in_common(own, other) for other in second] for own in first])
    pairs = {}
    for row, column in np.argwhere(common >= _PAIRED_FROM):
        rivals = np.append(np.delete(common[row], column), np.delete(common[:, column], row))
        if common[row, column] - rivals.max(initial=0) >= _CLEAR_LEAD:
            pairs[titles1[row]] = titles2[column]
    return pairs


def _shares(texts: tuple[str, ...]) -> dict[object, float]:
    """How common each value is. Empty for a column whose values could belong to anything."""
    column = read_column("", texts, ())
    if len(column.values) < (_LEAST_SHARED_NUMBERS if column.ordered else 2) or {*column.values} <= {
        "yes",
        "no",
    }:
        return {}
    return dict(zip(column.values.tolist(), column.shares[0].tolist(), strict=True))


def _in_common(first: dict[object, float], second: dict[object, float]) -> float:
    return sum(min(share, second.get(value, 0.0)) for value, share in first.items())


def _objection(column: Column) -> str:
    for graph, shares in zip(("G1", "G2"), column.shares, strict=True):
        if not shares.any():
            return f"It has no values in {graph}."
    return "Every vertex has the same value." if len(column.values) < 2 else ""
