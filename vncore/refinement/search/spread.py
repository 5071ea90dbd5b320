"""The sparse route: matches spread outwards from a start, over a few candidates per vertex."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from vncore.refinement.model.arrays import batches, with_data
from vncore.refinement.model.evidence import Scorer
from vncore.refinement.model.likelihood import Model, outsider_score
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import MATCHED_FROM, Fit, Problem, firm_matches
from vncore.refinement.model.routes import SparseCells, SparseRoute
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

_PROPOSALS = 10  # New candidates per vertex and round.
_PROPOSAL_WORK = 25  # Multiplications per edge that proposing may cost,
_LEAST_PROPOSAL_WORK = 5e6  # though small graphs can afford more.
_BATCH_WORK = 2e6
_CARRIED_FROM = 1e-3  # A candidate with a smaller chance must be proposed again.
_SETTLED_FROM = 0.9
_PRIOR_WEIGHT = 0.5
_STILL = 0.003  # Share of the matches that may change in a round that ends the spreading.
_STALL_ROUNDS, _STALL_GROWTH = 3, 1.01  # A wrong alignment churns for ever, but stops growing.


def spread(
    problem: Problem, start: Pairs, rounds: int, progress: Progress, weights: np.ndarray | None = None
) -> Fit:
    """Grow and revise an alignment until it settles. `weights` weigh the witnesses."""
    x, pins = problem.x, problem.pins
    weights = np.ones(x.size) if weights is None else weights
    chances = pins.impose(start)
    balance = Balancer(pins, progress).sparse
    settled: list[int] = []
    for step in range(rounds):
        part = progress.part(step / rounds, (step + 1) / rounds)
        if step % 2 == 0:
            model = problem.fitted(firm_matches(chances))
        scorer = SparseScorer(problem, model, chances, weights)
        proposed = [*scorer.proposals(part), *(term.proposals() for term in model.terms)]
        candidates = pins.impose(Pairs.total(chances.where(chances.values >= _CARRIED_FROM), *proposed))
        evidence, preferred = scorer.evidence(candidates, part)
        scores = candidates.with_values(preferred)
        latest = balance(scores, outsider_score(chances.values.sum(), *problem.shape))
        before = chances.at(latest)
        chances = latest.with_values(0.6 * latest.values + 0.4 * before)
        settled.append(int((latest.values >= _SETTLED_FROM).sum()))
        stalled = step >= _STALL_ROUNDS + 1 and settled[-1] <= _STALL_GROWTH * settled[-1 - _STALL_ROUNDS]
        if stalled or np.maximum(latest.values - before, 0).sum() <= _STILL * latest.values.sum():
            break
    return Fit(latest, evidence, model)


class SparseScorer:
    """Proposes and scores pairs under the current chances."""

    def __init__(self, problem: Problem, model: Model, chances: Pairs, weights: np.ndarray) -> None:
        self.problem, self.chances = problem, chances.where(chances.values >= MATCHED_FROM)
        self.cells = SparseCells(problem.y, self.chances)
        self.scorer = Scorer(problem, model, self.cells, weights)

    def route(self, pairs: Pairs) -> SparseRoute:
        return SparseRoute(self.problem.x, self.problem.y, self.cells, pairs)

    def evidence(self, candidates: Pairs, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        """Each candidate's log-likelihood ratio, and the same with a preference for like surroundings."""

        def weigh(part: slice) -> np.ndarray:
            progress()
            pairs = candidates.where(part)
            scores = self.scorer.scores(self.route(pairs), altered=True)
            return np.array([scores.total(), scores.total(_prior(self.problem, pairs))], np.float64)

        costs = (
            self.problem.x.degrees[candidates.rows] + np.diff(self.cells.numbered.indptr)[candidates.columns]
        )
        weigh(slice(0))  # Fills the scorer's caches before the threads share it.
        evidence, preferred = np.concatenate(in_parallel(weigh, batches(costs, _BATCH_WORK)), axis=1)
        return evidence, preferred

    def proposals(self, progress: Progress) -> list[Pairs]:
        """Promising pairs among all vertices, and among those still unsettled.

        The second search is small, so it can afford to hear hubs that the first must leave out.
        """
        open_rows = ~self.problem.pins.closed_rows
        settled = self.chances.where(self.chances.values >= _SETTLED_FROM)
        said = self.cells.by_witness(self.scorer.votes)
        everyone = self._propose(np.flatnonzero(open_rows), said, progress)
        free = with_data(said, said.data * (settled.column_sums() == 0)[said.indices]).copy()
        free.eliminate_zeros()
        return [
            *everyone,
            *self._propose(
                np.flatnonzero(open_rows & (settled.row_sums() == 0)), free, progress, hiding=True
            ),
        ]

    def _propose(
        self, rows: np.ndarray, said: sparse.csr_array, progress: Progress, hiding: bool = False
    ) -> list[Pairs]:
        x = self.problem.x
        listeners = x.pattern[rows]
        costs = np.bincount(listeners.indices, minlength=x.size) * np.diff(said.indptr).astype(np.float64)
        ordered = np.sort(costs)
        budget = max(_PROPOSAL_WORK * x.tie_count, _LEAST_PROPOSAL_WORK)
        dearest = ordered[max(0, int(np.searchsorted(np.cumsum(ordered), budget)) - 1)]
        listeners.data *= (costs <= dearest)[listeners.indices]
        listeners.eliminate_zeros()

        def best(part: slice) -> Pairs:
            progress()
            votes = _near_the_top(listeners[part] @ said, share=0.5)
            voters = rows[part][votes.rows]
            unheard = self.scorer.unwitnessed(voters, votes.columns)
            terms = (term.at(voters, votes.columns) for term in self.scorer.model.terms)
            whole = votes.with_values(sum(terms, votes.values + unheard))
            chosen = _leading(whole, _PROPOSALS)
            if hiding:  # Added ties must not count against a candidate.
                chosen |= _leading(votes, _PROPOSALS // 2)
            votes = votes.where(chosen)
            return Pairs(self.problem.shape, rows[part][votes.rows], votes.columns, np.zeros(len(votes)))

        return in_parallel(best, batches(listeners @ np.diff(said.indptr), _BATCH_WORK))


def _near_the_top(votes: sparse.csr_array, share: float) -> Pairs:
    counts = np.diff(votes.indptr)
    filled = np.flatnonzero(counts)
    top = np.maximum.reduceat(votes.data, votes.indptr[filled])
    near = np.flatnonzero(votes.data >= np.repeat(share * top, counts[filled]))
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


def _prior(problem: Problem, pairs: Pairs) -> np.ndarray:
    """A mild, heavy-tailed preference for pairs with like surroundings."""
    gaps = problem.x.features[pairs.rows] - problem.y.features[pairs.columns]
    return _PRIOR_WEIGHT * (0.4 * gaps.shape[1] - np.log1p(4 * gaps**2).sum(axis=1))
