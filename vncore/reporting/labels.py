"""How good a result is, judged by an attribute that both graphs have."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from vncore.errors import InputError
from vncore.graph import Graph
from vncore.reporting.places import MOST_COMPARISONS
from vncore.runtime.progress import ProgressCallback
from vncore.wording import natural_key

if TYPE_CHECKING:
    from vncore.result import Result


@dataclass(frozen=True, eq=False)
class LabelPrecision:
    """For G1's vertices with one label, how many of their first nominees have that label too."""

    curve: np.ndarray  # mean precision@1 onwards
    chance: float  # the label's share of G2
    queries: int


def shared_labels(g1: Graph, g2: Graph, column: str) -> list[str]:
    """The values of an attribute that occur in both graphs. An attribute with none is refused."""
    for name, graph in (("G1", g1), ("G2", g2)):
        if column not in graph.attributes:
            others = ", ".join(f'"{known}"' for known in graph.attributes)
            remedy = f"It has {others}." if others else "Load its attributes first."
            raise InputError(f'{name} has no attribute "{column}". {remedy}')
    labels = sorted(set(g1.attributes[column]).intersection(g2.attributes[column]) - {""})
    if not labels:
        raise InputError(
            f'No value of "{column}" occurs in both graphs. Choose an attribute that they share.'
        )
    return labels


def precision_by_label(
    result: Result, column: str, depth: int = 50, progress: ProgressCallback | None = None
) -> dict[str, LabelPrecision]:
    """Precision@k up to `depth`, or to the end of the lists, for each value that both graphs have."""
    labels = shared_labels(result.g1, result.g2, column)
    code = {label: number for number, label in enumerate(labels)}
    codes1, codes2 = (
        np.array([code.get(value, -1) for value in graph.attributes[column]])
        for graph in (result.g1, result.g2)
    )
    depth = min(depth, result.g2.vertex_count)
    listed = result.nominations(
        (result.g1.names[v] for v in np.flatnonzero(codes1 >= 0)), top=depth, progress=progress
    )
    wanted = codes1[listed.query]
    alike = np.zeros((len(labels), depth))
    np.add.at(alike, (wanted, listed.rank - 1), wanted == codes2[listed.candidate])
    queries = np.bincount(codes1[codes1 >= 0])
    curves = alike.cumsum(axis=1) / np.outer(queries, np.arange(1, depth + 1))
    chances = np.bincount(codes2[codes2 >= 0]) / len(codes2)
    return {label: LabelPrecision(curves[n], float(chances[n]), int(queries[n])) for label, n in code.items()}


@dataclass(frozen=True, eq=False)
class LabelSummary:
    """Precision by label: over all of an attribute's values, and for the commonest ones."""

    commonest: dict[str, LabelPrecision]
    values: int
    queries: int
    first: float  # the share of first nominees that have their vertex's value
    chance: float
    sampled: bool


def summarise_labels(result: Result, column: str, most: int, depth: int) -> LabelSummary:
    """Large graphs are judged by evenly spaced vertices of G1, among those whose value G2 has too."""
    shared, values = set(shared_labels(result.g1, result.g2, column)), result.g1.attributes[column]
    labelled = [vertex for vertex, value in enumerate(values) if value in shared]
    step = math.ceil(len(labelled) * result.g2.vertex_count / MOST_COMPARISONS)
    if step > 1:
        chosen = set(labelled[::step])
        thinned = tuple(value if vertex in chosen else "" for vertex, value in enumerate(values))
        result = replace(result, g1=replace(result.g1, attributes={column: thinned}))
    labels = precision_by_label(result, column, depth)
    queries = sum(each.queries for each in labels.values())
    commonest = sorted(labels, key=lambda label: -labels[label].queries)[:most]
    return LabelSummary(
        commonest={label: labels[label] for label in sorted(commonest, key=natural_key)},
        values=len(shared),
        queries=queries,
        first=sum(each.curve[0] * each.queries for each in labels.values()) / queries,
        chance=sum(each.chance * each.queries for each in labels.values()) / queries,
        sampled=step > 1,
    )
