"""Pair terms: evidence that looks at two vertices alone, such as their attributes."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from vncore.refinement.model.pairs import Pairs

RULED_OUT = -1e4
"""What a hard rule gives to a pair that breaks it. No other evidence outweighs it."""


class PairTerm(Protocol):
    """A log-likelihood ratio, of a true pair against a random one. Rows are of X and columns of Y."""

    @property
    def name(self) -> str:
        """In the user's words."""

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """The ratio for these pairs."""

    def everywhere(self) -> np.ndarray:
        """The ratio for every pair, as float32. Only the dense route asks, in every round, so cache it."""

    def refitted(self, matches: Pairs) -> PairTerm:
        """The term with what it learns from one-to-one matches, each trusted as far as its value."""

    def proposals(self) -> Pairs:
        """A few promising pairs per row, found without looking at every pair. Called often, so cache it."""

    def within(self, rows: np.ndarray, columns: np.ndarray) -> PairTerm:
        """The term for these vertices, renumbered in the order given."""

    def marks(self) -> tuple[np.ndarray, np.ndarray]:
        """A whole number per vertex of X and of Y, equal for those that this term cannot tell apart."""
