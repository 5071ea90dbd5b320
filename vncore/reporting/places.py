"""Where true counterparts stand in their lists, without ranking all of G2 for each when that is too much."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from vncore.nominations import TRIMMED
from vncore.runtime.progress import Progress
from vncore.spectral.mahalanobis import distances, paired_distances

if TYPE_CHECKING:
    from vncore.result import Result
    from vncore.settings import Pair

MOST_COMPARISONS = 100_000_000  # of a vertex with a candidate, for something shown while the user waits
_LEAST_SAMPLE = 200
_COMPARISONS_AT_ONCE = 4_000_000
_LISTS_AT_ONCE = 20_000
_FIRST_PROBE, _PROBE_GROWTH = 256, 8
_ROUNDING = 1e-3  # More than two ways of computing one distance can differ by.


def exact_places(result: Result, pairs: Sequence[Pair], progress: Progress) -> np.ndarray:
    places, step = np.zeros(len(pairs), np.int64), max(1, _COMPARISONS_AT_ONCE // result.g2.vertex_count)
    for start in range(0, len(pairs), step):
        progress(start / len(pairs))
        places[start : start + step] = result.ranks(pairs[start : start + step])
    return places


def quick_places(
    result: Result, pairs: Sequence[Pair], depth: int, progress: Progress
) -> tuple[np.ndarray, int]:
    """The places, and how many of them are estimates. Those up to `depth` are always exact.

    If too many lie deeper, an evenly spaced sample of them is ranked, and each stands in for its neighbours.
    """
    affordable = max(_LEAST_SAMPLE, MOST_COMPARISONS // result.g2.vertex_count)
    if len(pairs) <= affordable:
        return exact_places(result, pairs, progress), 0
    places = _shallow_places(result, pairs, depth, progress.part(0, 0.5))
    deep = np.flatnonzero(places == 0)
    step = max(1, -(-len(deep) // affordable))
    sampled = exact_places(result, [pairs[each] for each in deep[::step]], progress.part(0.5, 1))
    places[deep] = sampled.repeat(step)[: len(deep)]
    return places, len(deep) - len(sampled)


def _shallow_places(result: Result, pairs: Sequence[Pair], depth: int, progress: Progress) -> np.ndarray:
    """0 for a pair that is not among its vertex's first `depth` nominees."""
    rows, columns = result.g1.positions(a for a, _ in pairs), result.g2.positions(b for _, b in pairs)
    hopeful = np.arange(len(pairs))
    if result.refinement is None:
        hopeful = _not_ruled_out(result, rows, columns, depth, progress.part(0, 0.3))
    places, size = np.zeros(len(pairs), np.int64), result.g2.vertex_count
    for start in range(0, len(hopeful), _LISTS_AT_ONCE):
        batch = hopeful[start : start + _LISTS_AT_ONCE]
        first, last = (0.3 + 0.7 * end / len(hopeful) for end in (start, start + len(batch)))
        tell = partial(_pass_on, progress.part(first, last))
        listed = result.nominations((pairs[each][0] for each in batch), top=depth, progress=tell)
        keys, wanted = listed.query * size + listed.candidate, rows[batch] * size + columns[batch]
        _, among_wanted, among_listed = np.intersect1d(wanted, keys, return_indices=True)
        places[batch[among_wanted]] = listed.rank[among_listed]
    return places


def _not_ruled_out(
    result: Result, rows: np.ndarray, columns: np.ndarray, depth: int, progress: Progress
) -> np.ndarray:
    """Drops each pair for which a small part of G2 already holds `depth` nearer vertices."""
    run, kept, settings = result.spectral, np.flatnonzero(result.status != TRIMMED), result.settings
    decided = result.g1.positions(a for a, _ in settings.confirmed + settings.rejected)
    own = np.where(np.isin(rows, decided), 0, paired_distances(run, rows, columns) - _ROUNDING)
    hopeful, width = np.arange(len(rows)), _FIRST_PROBE
    while 4 * width < len(kept) and len(hopeful):
        probe, step = kept[:: len(kept) // width], max(1, _COMPARISONS_AT_ONCE // width)
        left = []
        for start in range(0, len(hopeful), step):
            progress(1 - len(hopeful) / len(rows))
            batch = hopeful[start : start + step]
            left.append(batch[(distances(run, rows[batch], probe) < own[batch, None]).sum(axis=1) < depth])
        hopeful, width = np.concatenate(left), width * _PROBE_GROWTH
    return hopeful


def _pass_on(progress: Progress, _activity: str, done: float) -> None:
    progress(done)
