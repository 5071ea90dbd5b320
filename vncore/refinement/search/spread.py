"""The sparse route: matches spread outwards from a start, over a few candidates per vertex."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from vncore.refinement.model.likelihood import EdgeModel, Witnesses, outsider_score
from vncore.refinement.model.network import batches, with_data
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import MATCHED_FROM, Fit, Problem, firm_matches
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
    x, y, pins = problem.x, problem.y, problem.pins
    weights = np.ones(x.size) if weights is None else weights
    chances = pins.impose(start)
    balance = Balancer(pins, progress).sparse
    settled: list[int] = []
    for step in range(rounds):
        part = progress.part(step / rounds, (step + 1) / rounds)
        if step % 2 == 0:
            model = EdgeModel.fit(x, y, firm_matches(chances))
        scorer = SparseEvidence(problem, model, chances.where(chances.values >= MATCHED_FROM), weights)
        candidates = pins.impose(
            Pairs.total(chances.where(chances.values >= _CARRIED_FROM), *scorer.proposals(part))
        )
        evidence = scorer.evidence(candidates, part)
        scores = candidates.with_values(evidence + _prior(problem, candidates))
        latest = balance(scores, outsider_score(chances.values.sum(), *problem.shape))
        before = chances.at(latest)
        chances = latest.with_values(0.6 * latest.values + 0.4 * before)
        settled.append(int((latest.values >= _SETTLED_FROM).sum()))
        stalled = step >= _STALL_ROUNDS + 1 and settled[-1] <= _STALL_GROWTH * settled[-1 - _STALL_ROUNDS]
        if stalled or np.maximum(latest.values - before, 0).sum() <= _STILL * latest.values.sum():
            break
    return Fit(latest, evidence, model)


@dataclass(frozen=True, eq=False)
class SparseEvidence:
    """What every witness says about the pairs around it, under the current chances."""

    problem: Problem
    model: EdgeModel
    chances: Pairs
    weights: np.ndarray

    def evidence(self, candidates: Pairs, progress: Progress) -> np.ndarray:
        """The log-likelihood ratio of each candidate pair."""
        x = self.problem.x
        heard_at = [sparse.csr_array(term.T) for term in self._terms]
        absent_at = sparse.csr_array(self._absent.T)

        def weigh(part: slice) -> np.ndarray:
            progress()
            rows, columns = candidates.rows[part], candidates.columns[part]
            total = self._unwitnessed(rows, columns)
            for layer, heard in zip(x.layers, heard_at, strict=True):
                total += layer[rows].multiply(heard[columns]) @ np.ones(x.size, np.float32)
            return total - absent_at[columns, rows] if len(rows) else total

        costs = x.degrees[candidates.rows] + np.diff(absent_at.indptr)[candidates.columns]
        return np.concatenate(in_parallel(weigh, batches(costs, _BATCH_WORK))).astype(np.float64)

    def proposals(self, progress: Progress) -> list[Pairs]:
        """Promising pairs among all vertices, and among those still unsettled.

        The second search is small, so it can afford to hear hubs that the first must leave out.
        """
        x, open_rows = self.problem.x, ~self.problem.pins.closed_rows
        settled = self.chances.where(self.chances.values >= _SETTLED_FROM)
        said = self._terms[0]
        if x.grades > 1:
            said = with_data(said, x.grade_shares @ np.array([term.data for term in self._terms]))
        everyone = self._propose(np.flatnonzero(open_rows), said, progress)
        free = with_data(said, said.data * (settled.column_sums() == 0)[said.indices]).copy()
        free.eliminate_zeros()
        return [
            *everyone,
            *self._propose(np.flatnonzero(open_rows & (settled.row_sums() == 0)), free, progress),
        ]

    def _propose(self, rows: np.ndarray, said: sparse.csr_array, progress: Progress) -> list[Pairs]:
        x = self.problem.x
        listeners = x.pattern[rows]
        costs = np.bincount(listeners.indices, minlength=x.size) * np.diff(said.indptr).astype(np.float64)
        ordered = np.sort(costs)
        budget = max(_PROPOSAL_WORK * x.strength.nnz / 2, _LEAST_PROPOSAL_WORK)
        dearest = ordered[max(0, np.searchsorted(np.cumsum(ordered), budget) - 1)]
        listeners.data *= (costs <= dearest)[listeners.indices]
        listeners.eliminate_zeros()

        def best(part: slice) -> Pairs:
            progress()
            votes = _near_the_top(listeners[part] @ said, share=0.5)
            voters = rows[part][votes.rows]
            votes = votes.with_values(votes.values + self._unwitnessed(voters, votes.columns))
            votes = _leading(votes, _PROPOSALS)
            return Pairs(self.problem.shape, rows[part][votes.rows], votes.columns, np.zeros(len(votes)))

        return in_parallel(best, batches(listeners @ np.diff(said.indptr), _BATCH_WORK))

    def _unwitnessed(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The evidence for pairs on which no neighbour agrees."""
        total = self._column_penalty[columns]
        for own, other in zip(self._witnesses.row_factors.T, self._witnesses.column_factors.T, strict=True):
            total += own[rows] * other[columns]
        return total

    @cached_property
    def _witnesses(self) -> Witnesses:
        return Witnesses.of(self.problem.x, self.problem.y, self.model, self.chances.row_sums(), self.weights)

    @cached_property
    def _adjacent(self) -> list[sparse.csr_array]:
        """By grade, the chance of an edge from k to the counterpart of j. All share one pattern."""
        chances = self.chances.matrix()
        return [chances @ kernel for kernel in self.model.kernels(self.problem.y)]

    @cached_property
    def _absent(self) -> sparse.csr_array:
        first = self._adjacent[0]
        absent = np.log(np.maximum(1 - sum(term.data for term in self._adjacent), 0.01))
        return with_data(first, absent * np.repeat(self._witnesses.weights, np.diff(first.indptr)))

    @cached_property
    def _column_penalty(self) -> np.ndarray:
        return self._absent.T @ np.ones(self.problem.x.size, np.float32)

    @cached_property
    def _terms(self) -> list[sparse.csr_array]:
        """By grade, what an edge to witness k adds for candidate j."""
        absent, witnesses = self._absent, self._witnesses
        counts = np.diff(absent.indptr)
        background = np.repeat(witnesses.rates, counts) * self.problem.y.relative_degrees[absent.indices]
        weights = np.repeat(witnesses.weights, counts)
        return [
            with_data(absent, weights * np.log1p(term.data / (np.float32(share) * background)) - absent.data)
            for term, share in zip(self._adjacent, self.problem.x.grade_shares, strict=True)
        ]


def _near_the_top(votes: sparse.csr_array, share: float) -> Pairs:
    counts = np.diff(votes.indptr)
    filled = np.flatnonzero(counts)
    top = np.maximum.reduceat(votes.data, votes.indptr[filled])
    near = np.flatnonzero(votes.data >= np.repeat(share * top, counts[filled]))
    rows = np.repeat(np.arange(len(counts)), np.diff(np.searchsorted(near, votes.indptr)))
    return Pairs(votes.shape, rows, votes.indices[near], votes.data[near])


def _leading(votes: Pairs, count: int) -> Pairs:
    """The largest few of each row, by repeated maxima: far quicker than sorting long rows."""
    left = votes.values.copy()
    counts = np.diff(votes.row_starts)
    starts, counts = votes.row_starts[:-1][counts > 0], counts[counts > 0]
    for _ in range(count):
        tied = np.flatnonzero(left == np.repeat(np.maximum.reduceat(left, starts), counts))
        left[tied[np.searchsorted(tied, starts)]] = -np.inf
    return votes.where(np.isinf(left))


def _prior(problem: Problem, pairs: Pairs) -> np.ndarray:
    """A mild, heavy-tailed preference for pairs with like surroundings."""
    gaps = problem.x.features[pairs.rows] - problem.y.features[pairs.columns]
    return _PRIOR_WEIGHT * (0.4 * gaps.shape[1] - np.log1p(4 * gaps**2).sum(axis=1))
