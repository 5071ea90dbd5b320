"""Starts for a few subjects with all their contacts.

The contacts may be anybody, even hubs that look nothing like themselves within the group. But a subject has
the same neighbourhood in both graphs, and once it is placed its contacts have few vertices to choose from.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vncore.refinement.model.network import Network
from vncore.refinement.search.groups.beam import Beam, placing_order, triangle_gaps
from vncore.refinement.search.groups.degrees import DegreeRatios
from vncore.refinement.search.groups.rates import NOWHERE, Rates
from vncore.refinement.search.moves import from_structure
from vncore.runtime.progress import Progress

_MOST_SUBJECTS, _LEAST_CONTACTS = 8, 6
_EM_STEPS = 15
_QUANTILES = 16
_MATCHED_FROM = 30  # With so many contacts, matching neighbourhoods whole does better than the beam.
_NEIGHBOURHOODS = 16
_SEARCH_WORK, _EXTENSION_WORK = 3e5, 5e4
_WORK_PER_ENTRY = 15  # A small network needs less.
_SUBJECT_VOTE = 6.0  # A tie to the subject picks a contact out of the whole network.
_SUBJECT_TRIANGLES, _CONTACT_TRIANGLES = 1.5, 0.5  # How much the triangles of their ties count.


def likely_subjects(x: Network) -> np.ndarray:
    """Every member is there as somebody's contact. EM finds the rows that account for most members."""
    contacts = np.ones(x.size)
    for _ in range(_EM_STEPS):
        pull = contacts / np.maximum(x.degrees, 1)
        contacts = pull * (x.pattern @ (1 / (x.pattern @ pull + 1e-3 * pull.sum() + 1e-9)))
    rows = np.argsort(-contacts, kind="stable")
    return rows[x.degrees[rows] >= _LEAST_CONTACTS][:_MOST_SUBJECTS]


@dataclass(frozen=True, eq=False)
class Subjects:
    guess: Rates
    rng: np.random.Generator

    def grow(self, subject: int, progress: Progress) -> np.ndarray:
        """A placement of the whole group, if this row is one of its subjects."""
        setting, likeness = self.guess.setting, self._likeness(subject)
        rows, columns = np.array([subject]), np.zeros(0, np.int64)
        work = min(_SEARCH_WORK, _WORK_PER_ENTRY * setting.problem.y.pattern.nnz)
        if setting.problem.x.degrees[subject] >= _MATCHED_FROM:
            rows, columns = self._best_neighbourhood(subject, likeness, progress.part(0, 0.5))
            work = _EXTENSION_WORK
        contacts_first = setting.ties.copy()
        contacts_first[subject] *= len(contacts_first)

        def guide(row: int, among: np.ndarray) -> np.ndarray:
            return likeness[among] * (row == subject)

        rates = replace(self.guess, degrees=DegreeRatios.of_contacts(setting.problem))
        beam = _ContactsBeam(rates, placing_order(contacts_first, rows, self.rng), work, guide)
        return beam.grow(columns, progress.part(0.5, 1))

    def _likeness(self, subject: int) -> np.ndarray:
        """For each column, roughly the log chance of the subject's degree and of its ties' triangles."""
        setting, (own, other) = self.guess.setting, self._signatures
        degree, gaps = setting.problem.x.degrees[subject], own[subject] - other
        # The divisors are about the variances when each graph has nine ties in ten.
        misfit = (
            (np.sqrt(degree) - np.sqrt(setting.problem.y.degrees)) ** 2 / 0.05
            + gaps.mean(axis=1) ** 2 / (0.01 + 0.2 / degree)
            + gaps.var(axis=1) * min(degree, _QUANTILES) / 0.1
        )
        if setting.known[subject] != NOWHERE:
            misfit[setting.known[subject]] = 0
        return (-misfit / 2).astype(np.float32)

    def _best_neighbourhood(
        self, subject: int, likeness: np.ndarray, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rows and their columns: the subject, and the better half of its contacts."""
        problem, everybody = self.guess.setting.problem, np.arange(len(likeness))
        likeness = likeness + self.guess.alone(np.full(len(likeness), subject), everybody)
        rows, tried = problem.x.pattern[[subject]].indices, []
        for step, column in enumerate(np.argsort(-likeness, kind="stable")[:_NEIGHBOURHOODS]):
            progress(step / _NEIGHBOURHOODS)
            if len(columns := problem.y.pattern[[column]].indices) > 1:
                part = problem.within(rows, columns)
                fit = from_structure(part, np.ones(len(columns), bool), progress.part(0, 0))
                tried.append((fit, column, columns))
        if not tried:
            return np.array([subject]), np.zeros(0, np.int64)
        fit, column, columns = max(tried, key=lambda each: each[0].support)
        evidence = fit.chances.with_values(fit.evidence).at(fit.matches)
        better = np.argsort(-evidence, kind="stable")[: len(evidence) // 2]
        return np.r_[subject, rows[fit.matches.rows[better]]], np.r_[
            column, columns[fit.matches.columns[better]]
        ]

    @cached_property
    def _signatures(self) -> tuple[np.ndarray, np.ndarray]:
        problem = self.guess.setting.problem
        return _signatures(problem.x), _signatures(problem.y)


class _ContactsBeam(Beam):
    """Its first row is a subject."""

    def votes(self, row: int, earlier: np.ndarray) -> np.ndarray:
        votes = super().votes(row, earlier)
        return np.where((earlier == self.order[0]) & (votes > 0), np.maximum(votes, _SUBJECT_VOTE), votes)

    def triangle_misfits(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """A tie may be in more triangles outside the group, as far as both its ends have more ties there."""
        x, y = self.rates.setting.problem.x, self.rates.setting.problem.y
        ratios = (
            np.log((y.degrees[theirs[other]] + 1) / (x.degrees[ours[own]] + 1))
            for ours, theirs in ((x.owners, y.owners), (x.pattern.indices, y.pattern.indices))
        )
        gap, noise = triangle_gaps(x, y, own, other)
        return np.maximum(-gap, np.maximum(gap - np.maximum(np.minimum(*ratios), 0), 0)) / noise

    def foresight(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        of_subject = self.rates.setting.problem.x.owners[own] == self.order[0]
        return super().foresight(own, other) * np.where(of_subject, _SUBJECT_TRIANGLES, _CONTACT_TRIANGLES)


def _signatures(network: Network) -> np.ndarray:
    """For each vertex, quantiles of the roots of the numbers of triangles that its ties are in."""
    triangles = network.common_neighbours
    ordered = np.append(triangles[np.lexsort((-triangles, network.owners))], np.float32(0))
    places = ((np.arange(_QUANTILES) + 0.5) / _QUANTILES * network.degrees[:, None]).astype(np.int64)
    return np.sqrt(ordered[network.pattern.indptr[:-1, None] + places] + 0.5)
