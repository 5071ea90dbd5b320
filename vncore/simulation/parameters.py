"""Model parameters that carry their own meaning and range, for checks, help texts and forms."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from vncore.errors import InputError
from vncore.runtime.progress import SILENT, Progress

if TYPE_CHECKING:
    import numpy as np

    from vncore.simulation.pair import SimulatedPair

MOST_VERTICES = 10_000_000


@dataclass(frozen=True)
class Parameter:
    """The meaning and the allowed range of one number."""

    meaning: str
    least: float
    most: float
    whole: bool

    def check(self, name: str, value: Any) -> None:
        kind: Any = Integral if self.whole else Real
        if isinstance(value, bool) or not (isinstance(value, kind) and self.least <= value <= self.most):
            wanted = "a whole number" if self.whole else "a number"
            raise InputError(f"{name} is {value!r}; give {wanted} from {self.least:,} to {self.most:,}.")


def number(default: float, meaning: str, least: float = 0, most: float = 1) -> Any:
    """A field for a real number: a probability, unless given another range."""
    return field(default=default, metadata={"parameter": Parameter(meaning, least, most, whole=False)})


def count(default: int, meaning: str, least: int = 0, most: int = MOST_VERTICES) -> Any:
    """A field for a whole number."""
    return field(default=default, metadata={"parameter": Parameter(meaning, least, most, whole=True)})


@dataclass(frozen=True, kw_only=True)
class Model:
    """A way to draw a pair of graphs."""

    def __post_init__(self) -> None:
        for name, parameter in self.parameters().items():
            parameter.check(name, getattr(self, name))

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The fields that are single numbers."""
        return {each.name: each.metadata["parameter"] for each in fields(cls) if each.metadata}

    def sample(self, rng: np.random.Generator, progress: Progress = SILENT) -> SimulatedPair:
        raise NotImplementedError


def check_block_matrix(rows: Any) -> tuple[tuple[float, ...], ...]:
    """The rows as tuples, if they form a symmetric matrix of probabilities."""
    try:
        matrix = tuple(tuple(float(value) for value in row) for row in rows)
    except (TypeError, ValueError):
        raise InputError("block_matrix must be rows of numbers, one row for each block.") from None
    if not matrix or any(len(row) != len(matrix) for row in matrix):
        raise InputError("block_matrix is not square; give one row and one column for each block.")
    for i, row in enumerate(matrix):
        for j, value in enumerate(row):
            if not 0 <= value <= 1:
                raise InputError(f"block_matrix has {value} in row {i + 1}; give probabilities from 0 to 1.")
            if j < i and not math.isclose(value, matrix[j][i], abs_tol=1e-12):
                raise InputError(
                    f"block_matrix is not symmetric: blocks {j + 1} and {i + 1} have both "
                    f"{matrix[j][i]} and {value}. Make the two equal."
                )
    return matrix
