"""What the channels say when a tie of X is laid on a tie of Y."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from vncore.refinement.model.channels import Channel
from vncore.refinement.model.likelihood import Model
from vncore.refinement.model.problem import Problem
from vncore.refinement.search.groups.degrees import mixture_shares

_TYPE_STEPS = 4  # A tie's share in each type is rounded to so many steps.
_LEAST_RATIO = 0.05  # No disagreement is impossible.
# Two weights on one scale differ by at most one of these, in logarithms. A last part is for other scales.
_TOLERANCES = np.array([1e-6, 0.01, 0.05, 0.2, 0.7])
_FIRST_TOLERANCE_SHARES = np.array([0.15, 0.05, 0.05, 0.1, 0.15, 0.5])


@dataclass(frozen=True, eq=False)
class _Kinds:
    """The entries of one graph, sorted into the few mixtures of types that occur."""

    of_entry: np.ndarray
    types: sparse.csr_array  # kinds by types

    @classmethod
    def of(cls, channel: Channel) -> _Kinds:
        types = channel.types
        steps = sparse.csr_array(
            (np.rint(types.data * _TYPE_STEPS), types.indices, types.indptr), types.shape
        )
        fingerprints = steps @ np.log(np.pi + np.arange(types.shape[1]))
        _, first, of_entry = np.unique(fingerprints, return_index=True, return_inverse=True)
        return cls(of_entry, types[first])


@dataclass(frozen=True, eq=False)
class _Scale:
    """The raw weights. Ranks within a group and within the whole are not comparable, but these may be."""

    own: np.ndarray
    other: np.ndarray
    surprise: np.ndarray  # [X's entry, tolerance]: one over the chance that an unrelated tie comes as close

    @classmethod
    def of(cls, own: np.ndarray, other: np.ndarray) -> _Scale:
        own, other = np.log(own, dtype=np.float64), np.log(other, dtype=np.float64)

        def near(values: np.ndarray) -> np.ndarray:
            ordered, middle = np.sort(values), own[:, None]
            return np.searchsorted(ordered, middle + _TOLERANCES) - np.searchsorted(
                ordered, middle - _TOLERANCES
            )

        # A value that is common in the group is likely to be common in any region that resembles it.
        chance = np.maximum(np.maximum(near(other), 2) / len(other), (near(own) - 2) / len(own))
        return cls(own, other, 1 / chance)

    def closeness(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The first tolerance that these entries meet."""
        return np.searchsorted(_TOLERANCES, np.abs(self.own[own] - self.other[other]))


@dataclass(frozen=True, eq=False)
class Agreement:
    """One channel. Entries are positions in the two adjacency matrices."""

    own: _Kinds
    other: _Kinds
    shares: np.ndarray  # of X's types
    survival: np.ndarray  # as in `ChannelRates`
    scale: _Scale | None
    tolerances: np.ndarray  # the share of the true ties that each tolerance accounts for

    @classmethod
    def guess(cls, problem: Problem, model: Model) -> tuple[Agreement, ...]:
        found = []
        for own, other, rates in zip(problem.x.channels, problem.y.channels, model.channels, strict=True):
            scale = (
                None if own.values is None or other.values is None else _Scale.of(own.values, other.values)
            )
            found.append(
                cls(
                    _Kinds.of(own),
                    _Kinds.of(other),
                    own.shares,
                    rates.survival,
                    scale,
                    _FIRST_TOLERANCE_SHARES,
                )
            )
        return tuple(found)

    def refitted(self, survival: np.ndarray, own: np.ndarray, other: np.ndarray) -> Agreement:
        """With the rates of a fitted model, and the entries that its matches lay on each other."""
        fitted = replace(self, survival=survival)
        if self.scale is None:
            return fitted
        met = self.scale.closeness(own, other)[:, None] <= np.arange(len(_TOLERANCES))
        parts = np.column_stack([met * self.scale.surprise[own], fitted._by_type(own, other)])
        return replace(fitted, tolerances=mixture_shares(parts, _FIRST_TOLERANCE_SHARES))

    def at(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The log-likelihood ratio of these entries being one tie, against two unrelated ones."""
        ratio = self._by_type(own, other)
        if self.scale is not None:
            ratio = self.tolerances[-1] * ratio + self._by_closeness[own, self.scale.closeness(own, other)]
        return np.log(np.maximum(ratio, _LEAST_RATIO), dtype=np.float32)

    def _by_type(self, own: np.ndarray, other: np.ndarray) -> np.ndarray:
        return self._ratios[self.own.of_entry[own], self.other.of_entry[other]]

    @cached_property
    def _ratios(self) -> np.ndarray:
        by_type = self.survival / self.survival.sum(axis=1, keepdims=True) / self.shares
        return (self.own.types @ (self.other.types @ by_type).T).astype(np.float32)

    @cached_property
    def _by_closeness(self) -> np.ndarray:
        assert self.scale is not None
        each = np.pad(self.scale.surprise * self.tolerances[:-1], ((0, 0), (0, 1)))
        return np.cumsum(each[:, ::-1], axis=1)[:, ::-1].astype(np.float32)
