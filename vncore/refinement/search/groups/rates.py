"""What is learnt about how the group relates to the place where it lies.

A *placement* is an array with each row's column, or `NOWHERE`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vncore.refinement.model.likelihood import Model, shared_entries
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Problem
from vncore.refinement.model.terms import RULED_OUT, PairTerm
from vncore.refinement.search.groups.agreement import Agreement
from vncore.refinement.search.groups.degrees import DegreeRatios
from vncore.refinement.search.groups.links import LinkOdds

NOWHERE = -1
_FIRST_SURVIVAL, _MOST_SURVIVAL = 0.85, 0.98
_FIRST_OVERLOOKED = 0.15
_FIRST_STRAY_SHARE = 0.04  # Of the group's ties.
_FIRST_MISSING = 0.03
_PRIOR_TIES, _PRIOR_MEMBERS = 20.0, 20.0
_WRONG_PAIR = 0.002  # The chance that a known pair is wrong.


@dataclass(frozen=True, eq=False)
class Setting:
    """The problem, and what is worked out once from each graph alone."""

    problem: Problem
    links: LinkOdds  # of Y
    ties: np.ndarray  # X as a dense matrix
    own_odds: np.ndarray  # of each tie of X, going by the rest of X

    @classmethod
    def of(cls, problem: Problem, links: LinkOdds, rng: np.random.Generator) -> Setting:
        own_odds = LinkOdds.of(problem.x, rng).among(np.arange(problem.x.size))
        return cls(problem, links, problem.x.pattern.toarray(), own_odds)

    @cached_property
    def density(self) -> float:
        size = self.problem.x.size
        return (self.problem.x.pattern.nnz + 1) / (size * (size - 1) + 2)

    @cached_property
    def entries(self) -> np.ndarray:
        """For two tied rows, the position of their entry."""
        return self.problem.x.numbered.toarray() - 1

    @cached_property
    def unplaced(self) -> np.ndarray:
        """For each two rows, how well X alone explains their tie or its absence."""
        chances = np.clip(
            self.own_odds / (1 + self.own_odds), 0.1 * self.density, 1 - 0.3 * (1 - self.density)
        )
        gains = np.log(np.where(self.ties > 0, chances / self.density, (1 - chances) / (1 - self.density)))
        np.fill_diagonal(gains, 0)
        return gains.astype(np.float32)

    @cached_property
    def known(self) -> np.ndarray:
        """The known pairs, as a placement."""
        return as_placement(self.problem.pins.known)

    @property
    def known_bonus(self) -> float:
        """A known pair is very strong evidence and no rule, so that a wrong one cannot wreck the rest."""
        return float(np.log(self.problem.y.size / _WRONG_PAIR))


@dataclass(frozen=True, eq=False)
class Rates:
    setting: Setting
    survival: float  # the chance that a tie of Y shows in X
    overlooked: float  # times the odds of a tie that Y lacks, the chance that X has it
    stray: float  # the chance of a tie in X for no reason at all
    missing: float  # the share of the members that Y lacks
    degrees: DegreeRatios
    channels: tuple[Agreement, ...]
    terms: tuple[PairTerm, ...]

    @classmethod
    def guess(cls, setting: Setting) -> Rates:
        problem = setting.problem
        channels = Agreement.guess(problem, Model.guess(problem.x, problem.y)) if problem.x.channels else ()
        stray, degrees = _FIRST_STRAY_SHARE * setting.density, DegreeRatios.guess(problem)
        return cls(
            setting,
            _FIRST_SURVIVAL,
            _FIRST_OVERLOOKED,
            stray,
            _FIRST_MISSING,
            degrees,
            channels,
            problem.terms,
        )

    def refitted(self, placement: np.ndarray) -> Rates:
        setting, problem = self.setting, self.setting.problem
        matches = as_pairs(placement, problem.y.size)
        upper = np.triu_indices(len(matches), 1)
        own = setting.ties[np.ix_(matches.rows, matches.rows)][upper] > 0
        other = problem.y.pattern[matches.columns][:, matches.columns].toarray()[upper] > 0
        survival = ((own & other).sum() + _PRIOR_TIES * _FIRST_SURVIVAL) / (other.sum() + _PRIOR_TIES)
        overlooked, stray = self._unexplained(
            setting.links.among(matches.columns)[upper][~other], own[~other]
        )
        missing = (len(placement) - len(matches) + _PRIOR_MEMBERS * _FIRST_MISSING) / (
            len(placement) + _PRIOR_MEMBERS
        )
        return replace(
            self,
            survival=min(float(survival), _MOST_SURVIVAL),
            overlooked=overlooked,
            stray=stray,
            missing=min(missing, 0.3),
            degrees=self.degrees.refitted(matches),
            channels=self._refitted_channels(matches),
            terms=tuple(term.refitted(matches) for term in problem.terms),
        )

    def untied_chances(self, odds: np.ndarray) -> np.ndarray:
        """The chance of a tie in X between two vertices that Y does not tie, from their odds in Y."""
        likely = np.float32(self.overlooked) * odds
        return np.float32(self.stray) + np.float32(max(self.survival - self.stray, 0)) * likely / (1 + likely)

    def agreement(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """What all channels say about these entries of X and of Y."""
        return sum((channel.at(own, other) for channel in self.channels), np.zeros((), np.float32))

    def alone(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The evidence for pairs that does not depend on the rest of the placement."""
        table, kinds = self._degree_table
        pins = self.setting.problem.pins
        total = table[rows, kinds[columns]]
        for term in self.terms:
            total += term.at(rows, columns)
        known = self.setting.known[rows] == columns
        total[known] = np.maximum(total[known], 0) + self.setting.known_bonus
        barred = pins.barred_rows[rows] | pins.barred_columns[columns]
        if len(pins.rejected):
            barred |= np.isin(rows.astype(np.int64) * len(kinds) + columns, pins.rejected.keys)
        total[barred & ~known] = RULED_OUT
        return total

    @cached_property
    def _degree_table(self) -> tuple[np.ndarray, np.ndarray]:
        return self.degrees.table()

    def _unexplained(self, odds: np.ndarray, tied: np.ndarray) -> tuple[float, float]:
        """Divide the ties that only X has between the two causes, by EM."""
        rates, first_stray = self, _FIRST_STRAY_SHARE * self.setting.density
        for _ in range(4):
            chances = rates.untied_chances(odds)
            strays = float((rates.stray / chances[tied]).sum())
            expected = float(chances.sum()) - rates.stray * len(odds)
            overlooked = (tied.sum() - strays + 2) / (expected / rates.overlooked + 2 / _FIRST_OVERLOOKED)
            rates = replace(
                rates, overlooked=float(overlooked), stray=(strays + 1) / (len(odds) + 1 / first_stray)
            )
        return rates.overlooked, rates.stray

    def _refitted_channels(self, matches: Pairs) -> tuple[Agreement, ...]:
        if not self.channels:
            return ()
        x, y = self.setting.problem.x, self.setting.problem.y
        model, (own, other) = Model.fit(x, y, (), matches), shared_entries(x, y, matches)
        both = zip(self.channels, model.channels, strict=True)
        return tuple(channel.refitted(rates.survival, own, other) for channel, rates in both)


def barring(problem: Problem, columns: np.ndarray) -> Problem:
    barred = problem.pins.barred_columns.copy()
    barred[columns] = True
    return replace(problem, pins=replace(problem.pins, barred_columns=barred))


def laid_ties(y: Network, placement: np.ndarray) -> np.ndarray:
    """For each two rows, whether Y ties their columns."""
    placed = placement != NOWHERE
    return np.asarray(y.pattern[placement][:, placement].toarray() * np.outer(placed, placed))


def as_pairs(placement: np.ndarray, columns: int) -> Pairs:
    rows = np.flatnonzero(placement != NOWHERE)
    return Pairs((len(placement), columns), rows, placement[rows].astype(np.int64), np.ones(len(rows)))


def as_placement(matches: Pairs) -> np.ndarray:
    placement = np.full(matches.shape[0], NOWHERE)
    placement[matches.rows] = matches.columns
    return placement
