"""Sets the neighbourhoods of a query and a candidate side by side."""

from __future__ import annotations

import numpy as np

from vncore.graph import Graph
from vncore.refinement.model.attributes.agreement import agreement
from vncore.refinement.model.attributes.columns import ChosenColumns
from vncore.refinement.results import Evidence, ValueComparison


def gather_evidence(g1: Graph, g2: Graph, partners: np.ndarray, query: int, candidate: int) -> Evidence:
    """Compare neighbours under an alignment that gives each G1 vertex a partner, or -1."""
    source = {partner: vertex for vertex, partner in enumerate(partners.tolist()) if partner >= 0}
    remaining = set(g2.neighbours(candidate).tolist())
    agreeing, only_query = [], []
    for neighbour in sorted(g1.neighbours(query).tolist(), key=g1.names.__getitem__):
        partner = int(partners[neighbour])
        if partner in remaining:
            remaining.remove(partner)
            agreeing.append((g1.names[neighbour], g2.names[partner]))
        else:
            only_query.append((g1.names[neighbour], g2.names[partner] if partner >= 0 else None))
    only_candidate = tuple(
        (g1.names[source[v]] if v in source else None, g2.names[v])
        for v in sorted(remaining, key=g2.names.__getitem__)
    )
    return Evidence(g1.names[query], g2.names[candidate], tuple(agreeing), tuple(only_query), only_candidate)


def compare_values(chosen: ChosenColumns, query: int, candidate: int) -> tuple[ValueComparison, ...]:
    return tuple(
        ValueComparison(column.title, *texts, agreement(column, query, candidate))
        for column, texts in zip(chosen.evidence, chosen.texts(query, candidate), strict=True)
    )
