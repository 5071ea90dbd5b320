"""The sparse route's candidates: which pairs are worth scoring, and their scores."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import batches, with_data
from vncore.refinement.model.evidence import Scorer
from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import MATCHED_FROM, Problem
from vncore.refinement.model.routes import SparseCells, SparseRoute
from vncore.runtime.progress import SILENT, Progress
from vncore.runtime.threads import in_parallel

_PROPOSALS = 10  # New candidates per vertex and round.
_PROPOSAL_WORK = 25  # Multiplications per edge that proposing may cost,
_LEAST_PROPOSAL_WORK = 2e6  # though small graphs can afford more.
_BATCH_WORK = 2e6
_CHECKING_SHARE = 0.25  # Of that work and those candidates, for a row whose match is clear.
_NEAR_THE_TOP = 0.5  # Only candidates with this share of a row's most votes are looked at.
SETTLED_FROM = 0.9
_PRIOR_WEIGHT = 0.5


class SparseScorer:
    """Proposes and scores pairs under the current chances."""

    def __init__(self, problem: Problem, model: Model, chances: Pairs, weights: np.ndarray) -> None:
        self.problem, self.chances = problem, chances.where(chances.values >= MATCHED_FROM)
        self.cells = SparseCells(problem.y, self.chances)
        self.scorer = Scorer(problem, model, self.cells, weights)

    def evaluate(
        self,
        rows: np.ndarray,
        columns: np.ndarray,
        look: Callable[[SparseRoute], list[np.ndarray]],
        progress: Progress = SILENT,
    ) -> np.ndarray:
        """What `look` finds for these pairs, a batch at a time: a row for each of its arrays."""
        x, y = self.problem.x, self.problem.y

        def batch(part: slice) -> np.ndarray:
            progress()
            return np.array(look(SparseRoute(x, y, self.cells, rows[part], columns[part])), np.float64)

        costs = x.degrees[rows] + np.diff(self.cells.numbered.indptr)[columns]
        batch(slice(0))  # Fills the scorer's caches before the threads share it.
        return np.concatenate(in_parallel(batch, batches(costs, _BATCH_WORK)), axis=1)

    def evidence(self, candidates: Pairs, progress: Progress) -> np.ndarray:
        """Each candidate's log-likelihood ratio, and the same with a preference for like surroundings."""

        def weigh(route: SparseRoute) -> list[np.ndarray]:
            scores = self.scorer.scores(route, altered=True)
            return [scores.total(), scores.total(_prior(self.problem, route.rows, route.columns))]

        return self.evaluate(candidates.rows, candidates.columns, weigh, progress)

    def proposals(self, clear: np.ndarray, checking: bool, progress: Progress) -> list[Pairs]:
        """Promising pairs among all vertices, and among those still unsettled.

        The second search is small, so it can afford to hear hubs that the first must leave out. Rows flagged
        as `clear` get a few proposals, and only when `checking`.
        """
        open_rows = ~self.problem.pins.closed_rows
        settled = self.chances.where(self.chances.values >= SETTLED_FROM)
        said = self.cells.by_witness(self.scorer.votes)
        found = self._propose(open_rows & clear, said, progress, _CHECKING_SHARE) if checking else []
        if 4 * len(settled) < self.problem.x.size:  # The two searches would be nearly the same.
            return found + self._propose(open_rows & ~clear, said, progress, hiding=True)
        found += self._propose(open_rows & ~clear, said, progress)
        free = with_data(said, said.data * (settled.column_sums() == 0)[said.indices]).copy()
        free.eliminate_zeros()
        return found + self._propose(open_rows & (settled.row_sums() == 0), free, progress, hiding=True)

    def _propose(
        self,
        asking: np.ndarray,
        said: sparse.csr_array,
        progress: Progress,
        effort: float = 1.0,
        hiding: bool = False,
    ) -> list[Pairs]:
        x, rows = self.problem.x, np.flatnonzero(asking)
        listeners = x.pattern[rows]
        costs = np.bincount(listeners.indices, minlength=x.size) * np.diff(said.indptr).astype(np.float64)
        ordered = np.sort(costs)
        budget = effort * max(_PROPOSAL_WORK * listeners.nnz / 2, _LEAST_PROPOSAL_WORK)
        dearest = ordered[max(0, int(np.searchsorted(np.cumsum(ordered), budget)) - 1)]
        listeners.data *= (costs <= dearest)[listeners.indices]
        listeners.eliminate_zeros()

        def best(part: slice) -> Pairs:
            progress()
            votes = _near_the_top(listeners[part] @ said)
            voters = rows[part][votes.rows]
            unheard = self.scorer.unwitnessed(voters, votes.columns)
            terms = (term.at(voters, votes.columns) for term in self.scorer.model.terms)
            whole = votes.with_values(sum(terms, votes.values + unheard))
            chosen = _leading(whole, int(np.ceil(effort * _PROPOSALS)))
            if hiding:  # Added ties must not count against a candidate.
                chosen |= _leading(votes, _PROPOSALS // 2)
            votes = votes.where(chosen)
            return Pairs(self.problem.shape, rows[part][votes.rows], votes.columns, np.zeros(len(votes)))

        return in_parallel(best, batches(listeners @ np.diff(said.indptr), _BATCH_WORK))


def _near_the_top(votes: sparse.csr_array) -> Pairs:
    counts = np.diff(votes.indptr)
    filled = np.flatnonzero(counts)
    top = np.maximum.reduceat(votes.data, votes.indptr[filled])
    near = np.flatnonzero(votes.data >= np.repeat(_NEAR_THE_TOP * top, counts[filled]))
    rows = np.repeat(np.arange(len(counts)), np.diff(np.searchsorted(near, votes.indptr)))
    return Pairs(votes.shape, rows, votes.indices[near], votes.data[near])


def _leading(votes: Pairs, count: int) -> np.ndarray:
    """Flags the largest few of each row, by repeated maxima: far quicker than sorting long rows."""
    left = votes.values.copy()
    counts = np.diff(votes.row_starts)
    starts, counts = votes.row_starts[:-1][counts > 0], counts[counts > 0]
    for _ in range(count):
        tied = np.flatnonzero(left == np.repeat(np.maximum.reduceat(left, starts), counts))
        left[tied[np.searchsorted(tied, starts)]] = -np.inf
    return np.isinf(left)


def _prior(problem: Problem, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """A mild, heavy-tailed preference for pairs with like surroundings."""
    gaps = problem.x.features[rows] - problem.y.features[columns]
    return _PRIOR_WEIGHT * (0.4 * gaps.shape[1] - np.log1p(4 * gaps**2).sum(axis=1))
