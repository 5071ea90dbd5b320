"""Finds where a name and the ties disagree."""

from __future__ import annotations

import numpy as np

from vncore.graph import Graph
from vncore.refinement.model.attributes.spelling import Spellings
from vncore.refinement.model.attributes.values import NO_VALUE, read_column, tally
from vncore.refinement.model.pairs import Pairs
from vncore.runtime.progress import SILENT, Progress
from vncore.settings import Pair

_NAMESAKE_FROM, _CLEAR_LEAD = 0.8, 0.1  # Of the cosine between two names.
_FIRM_FROM = 0.5
_CONCENTRATION = 20.0  # Of the beta distribution of overlap among true pairs.
_TOO_UNLIKELY = 1e-3


def name_conflicts(g1: Graph, g2: Graph, matches: Pairs, progress: Progress = SILENT) -> tuple[Pair, ...]:
    """Namesakes of which one is firmly matched to someone else, or whose ties have too little in common.

    `matches` are G1 by G2 and one to one, each with its chance.
    """
    from scipy.stats import betabinom  # Slow to import, and seldom needed.

    firm = matches.where(matches.values >= _FIRM_FROM)
    firm = firm.with_values(np.ones(len(firm)))
    namesakes = _namesakes(g1, g2, progress)
    if not len(firm) or not len(namesakes):
        return ()
    taken = (firm.row_sums()[namesakes.rows] + firm.column_sums()[namesakes.columns]) > 0
    elsewhere = taken & (firm.at(namesakes) == 0)
    shared, either = _overlap(g1, g2, firm, firm)
    usual = np.clip(shared.sum() / max(either.sum(), 1), 0.01, 0.95)
    chances = betabinom.cdf(
        *_overlap(g1, g2, firm, namesakes), usual * _CONCENTRATION, (1 - usual) * _CONCENTRATION
    )
    found = namesakes.where(elsewhere | (chances < _TOO_UNLIKELY))
    return tuple(sorted((g1.names[a], g2.names[b]) for a, b in zip(found.rows, found.columns, strict=True)))


def _namesakes(g1: Graph, g2: Graph, progress: Progress) -> Pairs:
    """Pairs whose names are equal, or far more like each other than like any other."""
    column = read_column("", g1.names, g2.names, "text")
    counts = [tally(codes, len(column.values)) for codes in (column.codes1, column.codes2)]
    own, other = ((mine == 1) & (theirs == 0) for mine, theirs in (counts, counts[::-1]))
    near = Spellings(column.values.tolist(), progress).nearest(np.flatnonzero(own), np.flatnonzero(other))
    places = near.places()
    runner_up = near.where(places == 1).row_maxima(empty=0.0)[near.rows]
    near = near.where((places == 0) & (near.values >= np.maximum(_NAMESAKE_FROM, runner_up + _CLEAR_LEAD)))
    near, equal = near.one_to_one(), np.flatnonzero((counts[0] == 1) & (counts[1] == 1))
    rows, columns = (
        _holders(codes, len(column.values))[np.concatenate([equal, values])]
        for codes, values in ((column.codes1, near.rows), (column.codes2, near.columns))
    )
    return Pairs.of((g1.vertex_count, g2.vertex_count), rows, columns)


def _holders(codes: np.ndarray, size: int) -> np.ndarray:
    holders = np.zeros(size, np.int64)
    holders[codes[codes != NO_VALUE]] = np.flatnonzero(codes != NO_VALUE)
    return holders


def _overlap(g1: Graph, g2: Graph, matches: Pairs, pairs: Pairs) -> tuple[np.ndarray, np.ndarray]:
    """For each pair, the matched neighbours that both vertices have, and that either has."""
    mapped = (g1.pattern @ matches.matrix())[pairs.rows]
    shared = mapped.multiply(g2.pattern[pairs.columns]).sum(axis=1)
    return shared, mapped.sum(axis=1) + (g2.pattern @ matches.column_sums())[pairs.columns] - shared
