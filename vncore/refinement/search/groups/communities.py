"""Starts for a group too dense for the beam: match it as a whole against a community of Y."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Problem
from vncore.refinement.search.groups.rates import NOWHERE
from vncore.refinement.search.moves import from_structure
from vncore.runtime.progress import Progress

_GROWTH = 0.12  # A community grows by this share at a time.
_SAME_COMMUNITY = 0.8


def likely_communities(
    problem: Problem, roots: np.ndarray, size: int, progress: Progress
) -> list[np.ndarray]:
    """Distinct communities grown from these roots, those whose inner degrees are most like X's first."""
    if not len(roots):
        return []
    x, y = problem.x, problem.y
    members = Pairs.of((len(roots), y.size), np.arange(len(roots)), roots)
    count, wanted = 1, np.sort(np.sqrt(x.degrees))
    misfits = np.zeros(len(roots))
    while count < size:
        progress(count / size)
        step = min(max(int(_GROWTH * count), 1), (x.size if count < x.size else size) - count)
        members, count = Pairs.total(members, _joining(problem, members, step)), count + step
        if count == x.size:
            inner = members.matrix() @ y.pattern
            degrees = np.zeros((len(roots), x.size))
            degrees[members.rows, np.arange(len(members)) - members.row_starts[members.rows]] = inner[
                members.rows, members.columns
            ]
            misfits = ((np.sort(np.sqrt(degrees), axis=1) - wanted) ** 2).sum(axis=1)
    overlaps = (members.matrix() @ members.matrix().T).toarray()
    chosen: list[int] = []
    for each in np.argsort(misfits, kind="stable"):
        if not (overlaps[each, chosen] > _SAME_COMMUNITY * overlaps[each, each]).any():
            chosen.append(each)
    return [members.columns[members.rows == each] for each in chosen]


def surroundings(problem: Problem, columns: np.ndarray, size: int) -> np.ndarray:
    """The vertices that are most drawn to these, which may be among them or not."""
    pull = problem.y.pattern[columns].sum(axis=0) / np.sqrt(problem.y.degrees + 1)
    pull[problem.pins.barred_columns] = -1
    return np.sort(np.argsort(-pull, kind="stable")[:size])


def match_within(
    problem: Problem, columns: np.ndarray, rng: np.random.Generator, progress: Progress
) -> np.ndarray:
    """Run the general search on these columns alone, where degrees are comparable again."""
    columns = np.union1d(columns, problem.pins.known.columns)
    part = problem.within(np.arange(problem.x.size), columns)
    matches = from_structure(part, np.ones(len(columns), bool), progress, rng).matches
    placement = np.full(problem.x.size, NOWHERE)
    placement[matches.rows] = columns[matches.columns]
    return placement


def _joining(problem: Problem, members: Pairs, count: int) -> Pairs:
    y = problem.y
    inward = sparse.csr_array(members.matrix() @ y.pattern).sorted_indices().tocoo()
    pulls = Pairs(members.shape, inward.row, inward.col, inward.data / np.sqrt(y.degrees[inward.col]))
    pulls = pulls.where((members.at(pulls) == 0) & ~problem.pins.barred_columns[pulls.columns])
    joining = pulls.where(pulls.places() < count)
    return joining.with_values(np.ones(len(joining)))
