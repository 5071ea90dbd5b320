"""Vertices that the evidence cannot tell apart share their chances equally."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vncore.ordering import colours
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.arrays import with_data
from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.network import Network
from vncore.refinement.model.pairs import Pairs


@dataclass(frozen=True, eq=False)
class Lookalikes:
    """A group number for each vertex of G1 and of G2."""

    groups1: np.ndarray
    groups2: np.ndarray

    @classmethod
    def of(cls, inputs: Inputs, model: Model) -> Lookalikes:
        """Vertices that the user has named stand alone, and tell others apart."""
        pins, marks = inputs.pins, [term.marks()[:: -1 if inputs.swapped else 1] for term in model.terms]
        named1 = np.r_[pins.known.rows, pins.rejected.rows]
        named2 = np.r_[pins.known.columns, pins.rejected.columns, np.flatnonzero(pins.barred_columns)]
        first, second = inputs.networks
        return cls(
            _groups(first, named1, [m[0] for m in marks]), _groups(second, named2, [m[1] for m in marks])
        )

    def shared(self, chances: Pairs, most: int) -> Pairs:
        """Average the chances over each pair of groups, listing up to `most` members of a column group."""
        groups1, groups2 = self.groups1, self.groups2
        sizes1, sizes2 = np.bincount(groups1), np.bincount(groups2)
        alone = (sizes1[groups1] == 1)[chances.rows] & (sizes2[groups2] == 1)[chances.columns]
        rest = chances.where(~alone)
        shared = Pairs.of((len(sizes1), len(sizes2)), groups1[rest.rows], groups2[rest.columns], rest.values)
        shared = shared.with_values(shared.values / (sizes1[shared.rows] * sizes2[shared.columns]))
        shared = shared.where(shared.places() < most)
        entry, columns = _members(shared.columns, groups2, most)
        by_group = Pairs.of((len(sizes1), len(groups2)), shared.rows[entry], columns, shared.values[entry])
        by_group = by_group.where(by_group.places() < most)
        entry, rows = _members(by_group.rows, groups1, len(groups1))
        return Pairs.total(
            chances.where(alone), Pairs(chances.shape, rows, by_group.columns[entry], by_group.values[entry])
        )

    def claimed(self, chances: Pairs) -> np.ndarray:
        """Each G2 vertex's chance of being somebody's counterpart."""
        return (np.bincount(self.groups2, chances.column_sums()) / np.bincount(self.groups2))[self.groups2]

    def ceilings(self, candidates: np.ndarray) -> np.ndarray:
        """The most confidence that each listed candidate can have."""
        sizes1, sizes2 = np.bincount(self.groups1)[self.groups1], np.bincount(self.groups2)[self.groups2]
        return 1 / np.maximum(sizes1[:, None], sizes2[candidates])


def _groups(network: Network, named: np.ndarray, told_apart: list[np.ndarray]) -> np.ndarray:
    marks = np.zeros(network.size, np.int64)
    marks[named] = named + 1
    if told_apart:
        marks = np.unique(np.column_stack([marks, *told_apart]), axis=0, return_inverse=True)[1]
    kinds = np.ones(network.pattern.nnz)
    for number, channel in enumerate(network.channels):  # Irregular sums, which differ for different types.
        kinds += channel.types @ np.sin(
            (1 + number + np.arange(channel.types.shape[1])) ** 1.5 * (1 + number)
        )
    return np.unique(colours(with_data(network.pattern, kinds, np.float64), marks), return_inverse=True)[1]


def _members(wanted: np.ndarray, groups: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The members of each wanted group, beside that group's position in `wanted`."""
    sizes = np.bincount(groups)
    counts = np.minimum(sizes[wanted], most)
    entry = np.repeat(np.arange(len(wanted)), counts)
    offset = np.arange(len(entry)) - (np.cumsum(counts) - counts)[entry]
    return entry, np.argsort(groups, kind="stable")[(np.cumsum(sizes) - sizes)[wanted[entry]] + offset]
