"""The chance that just these vertices of Y form a group, before its ties are seen."""

from __future__ import annotations

import numpy as np
from scipy.special import logsumexp

from vncore.refinement.model.network import Network

# A group is joined in proportion to ties into it and to degree, each to one of these powers.
_JOINING_POWERS = np.array([(1, 0), (2, 0), (2, -1), (4, -1), (4, -2), (4, -3), (8, -4), (8, -7)], np.float32)
_FROM_ANYWHERE = 0.01  # The share of members that join without regard to their ties.
_AS_CONTACTS = 0.85  # The share of members that are a subject's contacts in Y too.
_CONTACTS_INSIDE = 0.6  # A vertex with less of its ties inside the group is no subject.


def joining_score(y: Network, columns: np.ndarray, known: np.ndarray, suspects: np.ndarray) -> float:
    """The logarithm of the chance that these columns join in turn, given those flagged as `known`.

    The group either grew, or is made of subjects and their contacts. The subjects are among the `suspects`.
    """
    if not len(columns):
        return 0.0
    growing = _growing_chances(y, columns)
    subjects = [
        each
        for each in suspects[np.isin(suspects, columns)]
        if np.isin(y.pattern[[each]].indices, columns).sum() > _CONTACTS_INSIDE * y.degrees[each]
    ]
    grown = np.log(growing[~known]).sum(axis=0)
    gathered = np.log(_gathering_chances(y, columns, np.array(subjects, np.int64), growing)[~known]).sum(
        axis=0
    )
    naming = len(suspects) * np.log(2)  # The price of saying which suspects are subjects.
    return float(logsumexp([grown, gathered - naming]) - np.log(len(_JOINING_POWERS)))


def _gathering_chances(
    y: Network, columns: np.ndarray, subjects: np.ndarray, growing: np.ndarray
) -> np.ndarray:
    """The same if the subjects come first, and the others are drawn from their remaining contacts."""
    contacts = np.setdiff1d(y.pattern[subjects].indices, subjects)
    is_contact = np.isin(columns, contacts)
    remaining = len(contacts) - np.cumsum(is_contact) + 1
    chances = (_AS_CONTACTS * is_contact / remaining)[:, None] + (1 - _AS_CONTACTS) * growing
    for number, subject in enumerate(subjects):
        near = np.unique(y.pattern[subjects[:number]].indices)
        chances[columns == subject] = (1 / y.size + (subject in near) / max(len(near), 1)) / 2
    return np.asarray(chances)


def _growing_chances(y: Network, columns: np.ndarray) -> np.ndarray:
    """By column and pair of powers, the chance that it is the next to join."""
    beside = y.pattern[columns]
    reached = np.union1d(beside.indices, columns)
    own, log_degrees = (
        np.searchsorted(reached, columns),
        np.log(np.maximum(y.degrees[reached], 1), dtype=np.float32),
    )
    neighbours = np.split(np.searchsorted(reached, beside.indices), beside.indptr[1:-1])
    by_degree = np.exp(_JOINING_POWERS[:, 1:] * log_degrees).astype(np.float64)
    pulls, inward = np.zeros_like(by_degree), np.zeros(len(reached))
    chances = np.empty((len(columns), len(_JOINING_POWERS)))
    for step, (column, others) in enumerate(zip(own, neighbours, strict=True)):
        total, anywhere = pulls.sum(axis=1), 1 / (y.size - step)
        chances[step] = (
            _FROM_ANYWHERE * anywhere + (1 - _FROM_ANYWHERE) * pulls[:, column] / total
            if total.all()
            else anywhere
        )
        by_degree[:, column] = pulls[:, column] = 0
        inward[others] += 1
        pulls[:, others] = by_degree[:, others] * inward[others] ** _JOINING_POWERS[:, :1]
    return chances
