"""What counts as evidence, written once for both routes. docs/refinement.md has the formula.

X is the smaller graph. Each vertex k of X is a witness to the pair (i, j). If k's counterpart is adjacent
to j, the tie from k to i is probably there, and of a corresponding type; if not, it is there only at a
background rate that grows with the degrees. A pair's evidence is the log-likelihood ratio, summed over the
witnesses, against ties placed by degree alone, plus its pair terms.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.refinement.model.alteration import altered_evidence, nothing_shared
from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.problem import Problem
from vncore.refinement.model.routes import Cells, Index, Route
from vncore.runtime.cache import computed_once

_ACTIVITY_SHAPE = 3.0  # Of the gamma distribution of a vertex's background rate.
_LEAST_SHARED, _LEAST_SHARED_TIES = 0.15, 0.5  # A share of the smaller neighbourhood, and a count.
_LEAST_ABSENCE = 0.01  # No missing tie is impossible.
# The usual pair is judged against a stranger of just its degree, and an altered one is not.
_DEGREE_ALLOWANCE = 2.0


@dataclass(frozen=True, eq=False)
class Scores:
    """Log-likelihood ratios for some pairs, by their source."""

    ties: np.ndarray  # the bare ties, if both vertices were left alone
    altered: np.ndarray | None  # the same if one was altered, times the chance of that
    channels: list[np.ndarray]  # what each channel adds
    terms: list[np.ndarray]

    def total(self, prior: np.ndarray | None = None) -> np.ndarray:
        """`prior` is a preference that holds only for vertices that were left alone."""
        total = self.ties if prior is None else self.ties + prior
        if self.altered is not None:
            total = np.maximum(total, self.altered) + np.log1p(
                np.exp(-np.minimum(np.abs(total - self.altered), 30))
            )
        return sum(self.channels + self.terms, total)


@dataclass(frozen=True, eq=False)
class Scorer:
    """Scores pairs under the chances that `cells` were heard from."""

    problem: Problem
    model: Model
    cells: Cells
    weights: np.ndarray  # how much each witness counts

    def scores(self, route: Route, altered: bool) -> Scores:
        """`altered` allows for vertices that hide, which means something only once chances are firm."""
        channels = self.problem.x.channels
        ties = route.inner(*self._factors) - route.own(self._absent)
        added = []
        if len(channels) == 1 and not altered:
            # The one channel takes the place of the bare tie, which saves a product.
            ties += self._channel(route, 0) - route.by_tie(self._absent)
        else:
            ties += route.by_tie(self.votes)
            if channels:
                bare = route.by_tie(self._present)
                added = [self._channel(route, number) - bare for number in range(len(channels))]
        terms = [route.term(term) for term in self.model.terms]
        return Scores(ties, self._altered(route) if altered else None, added, terms)

    def unwitnessed(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The evidence for these pairs if no neighbour agrees."""
        by_row, by_column = self._factors
        return np.einsum("pf,pf->p", by_row.take(rows, axis=0), by_column.take(columns, axis=0))

    @computed_once
    def votes(self) -> np.ndarray:
        """What a tie to the witness adds, over having none."""
        return self._present - self._absent

    def overlap(self, route: Route) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pair's ties in common, and each of its vertices' ties, to witnesses with a counterpart."""
        own, other = self._matched_degrees
        return route.by_tie(self._adjacent), own[route.rows], other[route.columns]

    def beyond_circle(self, route: Route, located: bool = False) -> np.ndarray:
        """The evidence of the ties in common, against a stranger who moves in the candidate's circle.

        With `located`, the stranger must also happen to be in that circle, and not in any other.
        """
        y, (own, other) = self.problem.y, self._matched_degrees
        shared, usual = route.by_tie(self._adjacent), max(self.model.survival, 1 - self.model.background)
        # Most pairs have next to nothing in common, and need no more than the value for that.
        evidence = np.maximum(nothing_shared(own)[route.rows], nothing_shared(other)[route.columns])
        least = (
            np.maximum(_LEAST_SHARED * side, _LEAST_SHARED_TIES)
            for side in (own[route.rows], other[route.columns])
        )
        chosen = np.flatnonzero(shared >= np.minimum(*least))
        rows, columns = route.ends(chosen)
        density = (y.degrees / y.size).astype(np.float32)[columns]
        shared, surprise = shared.ravel()[chosen], route.by_tie(self._surprise).ravel()[chosen]
        # A row that makes ties at random meets the column's circle no more often than anybody's.
        surprise += self.problem.oddness[0][rows] * (-shared * np.log(density + 1e-9) - surprise)
        if located:  # The first tie in common finds the circle, and is as surprising as a random one.
            rarity = -np.log(density + 1e-9)
            surprise = np.minimum(surprise + rarity, shared * rarity)
        evidence.ravel()[chosen] = altered_evidence(
            shared, surprise, own[rows], other[columns], density, usual
        )
        return evidence

    def _altered(self, route: Route) -> np.ndarray:
        own, other = self._altered_priors
        return self.beyond_circle(route, located=True) + np.maximum(own[route.rows], other[route.columns])

    @computed_once
    def _altered_priors(self) -> list[np.ndarray]:
        """In logarithms. A vertex with odd ties is odd whoever it is, so that costs its match nothing."""
        usual, priors = self.model.altered_share * np.exp(-_DEGREE_ALLOWANCE), []
        for odd, matched in zip(self.problem.oddness, (self._matched, self.cells.claimed), strict=True):
            with_counterparts = (odd @ np.minimum(matched, 1) + 1) / (odd.sum() + 2)
            priors.append(np.log(usual + odd * with_counterparts).astype(np.float32))
        return priors

    def _channel(self, route: Route, number: int) -> np.ndarray:
        x, rates = self.problem.x, self.model.channels[number]
        shares, explained = (
            x.channels[number].shares.astype(np.float32),
            (1 - rates.background).astype(np.float32),
        )

        def term(
            chances: np.ndarray, witnesses: Index, candidates: Index, kind: np.ndarray | int
        ) -> np.ndarray:
            return self._tie_evidence(chances, witnesses, candidates, shares[kind], explained[kind])

        said = route.by_typed_tie(number, rates.survival, self._witness_fidelity, term)
        return said + self._unexplained_types[number][route.rows]

    def _tie_evidence(
        self,
        chances: np.ndarray,
        witnesses: Index,
        candidates: Index,
        share: np.ndarray | np.float32,
        explained: np.ndarray | np.float32,
    ) -> np.ndarray:
        """How much likelier a tie is than at the background rate. Overwrites `chances`."""
        chances *= 1 / (share * self._rates[witnesses] * (1 - explained * self._explaining[witnesses]))
        chances *= (1 / self.problem.y.relative_degrees)[candidates]
        chances += 1
        np.log(chances, out=chances)
        chances *= self._weights[witnesses]
        return chances

    @computed_once
    def _expected(self) -> np.ndarray:
        """The chance of a tie from the witness to the candidate's counterpart."""
        return self.cells.hear(self.model.tie_survival(self.problem.y) * self._witness_fidelity)

    @computed_once
    def _present(self) -> np.ndarray:
        explained = np.float32(1 - self.model.background)
        return self._tie_evidence(
            self._expected.copy(), self.cells.witnesses, self.cells.candidates, np.float32(1), explained
        )

    @computed_once
    def _absent(self) -> np.ndarray:
        absent = np.maximum(1 - self._expected, np.float32(_LEAST_ABSENCE))
        np.log(absent, out=absent)
        absent *= self._weights[self.cells.witnesses]
        return absent

    @computed_once
    def _adjacent(self) -> np.ndarray:
        return self.cells.hear(self.problem.y.pattern.data)

    @computed_once
    def _surprise(self) -> np.ndarray:
        return self.cells.hear(self.problem.surprises)

    @computed_once
    def _matched_degrees(self) -> tuple[np.ndarray, np.ndarray]:
        claimed = self.cells.claimed.astype(np.float32)
        return self.problem.x.pattern @ self._matched, self.problem.y.pattern @ claimed

    @computed_once
    def _factors(self) -> tuple[np.ndarray, np.ndarray]:
        """Rows of numbers for X and for Y, whose inner product is the evidence if no neighbour agrees."""
        x, y, heard = self.problem.x, self.problem.y, self._weights * self._matched
        explained = np.float32(1 - self.model.background) * self._explaining
        hearing, own, other = x.pattern @ heard, x.relative_degrees, y.relative_degrees
        by_row = x.pattern @ (self._weights * np.log(1 - explained)) - hearing * np.log(own)
        by_row += (heard @ self._rates) * own
        # The count of unexplained ties is negative binomial: a vertex may be busier in one graph.
        unexplained = heard - self._weights * explained
        seen = x.pattern @ unexplained + _ACTIVITY_SHAPE
        expected = (unexplained @ self._rates) * other + _ACTIVITY_SHAPE
        by_row += seen * (np.log(seen) - 1) + _ACTIVITY_SHAPE
        rows = [by_row, np.ones_like(own), hearing, -seen]
        columns = [
            np.ones_like(other),
            self.cells.by_candidate(self._absent),
            np.log(other),
            np.log(expected),
        ]
        return np.column_stack(rows), np.column_stack(columns)

    @computed_once
    def _unexplained_types(self) -> list[np.ndarray]:
        """By channel and row, how much the types of its ties change the cost of leaving them unexplained."""
        x = self.problem.x
        explaining, weights = self._explaining[x.owners], self._weights[x.owners]
        usual = np.log(1 - np.float32(1 - self.model.background) * explaining)
        costs = []
        for channel, rates in zip(x.channels, self.model.channels, strict=True):
            types = channel.types
            each = np.log(
                1
                - (1 - rates.background).astype(np.float32)[types.indices]
                * np.repeat(explaining, np.diff(types.indptr))
            )
            typed = np.add.reduceat(types.data * each, types.indptr[:-1]) if types.nnz else each
            costs.append(np.bincount(x.pattern.indices, weights * (typed - usual), x.size).astype(np.float32))
        return costs

    @computed_once
    def _matched(self) -> np.ndarray:
        """A witness without a counterpart says nothing."""
        return np.minimum(self.cells.matched, 1).astype(np.float32)

    @computed_once
    def _explaining(self) -> np.ndarray:
        """How far Y can be expected to explain each witness's ties."""
        return self._matched * self.model.fidelity[0].rate if self.model.fidelity else self._matched

    @computed_once
    def _witness_fidelity(self) -> np.ndarray:
        """For each entry of Y: the ties of a vertex that added many are the less likely to show in X."""
        y = self.problem.y
        return self.model.fidelity[1].rate[y.owners] if self.model.fidelity else y.pattern.data

    @computed_once
    def _rates(self) -> np.ndarray:
        """Each witness's rate of ties, towards a vertex of average degree."""
        x = self.problem.x
        return ((x.degrees + 0.5) / x.size).astype(np.float32)

    @computed_once
    def _weights(self) -> np.ndarray:
        return self.weights.astype(np.float32)
