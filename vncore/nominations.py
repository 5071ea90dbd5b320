"""A rank list, held by column so that millions of rows stay cheap."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np

STATUSES = ("kept", "trimmed", "readmitted")
KEPT, TRIMMED, READMITTED = range(3)


class Nomination(NamedTuple):
    """One row of a rank list. A higher score is better; confidence is None without refinement."""

    query: str
    rank: int
    candidate: str
    score: float
    confidence: float | None
    status: str


@dataclass(frozen=True, eq=False)
class Nominations:
    """Rows of `Nomination`, best first within each query.

    In a combined list, each row's query is the vertex of interest that its candidate fits best.
    """

    names1: Sequence[str]
    names2: Sequence[str]
    query: np.ndarray  # positions in names1
    rank: np.ndarray  # from 1
    candidate: np.ndarray  # positions in names2
    score: np.ndarray
    confidence: np.ndarray  # NaN without refinement
    status: np.ndarray  # positions in STATUSES

    def __len__(self) -> int:
        return len(self.rank)

    def __repr__(self) -> str:
        return f"<Nominations: {len(self):,} rows>"

    @overload
    def __getitem__(self, row: int) -> Nomination: ...

    @overload
    def __getitem__(self, row: slice) -> Nominations: ...

    def __getitem__(self, row: int | slice) -> Nomination | Nominations:
        if isinstance(row, slice):
            return Nominations(self.names1, self.names2, *(column[row] for column in self._columns()))
        return self._row(*(column[row].item() for column in self._columns()))

    def __iter__(self) -> Iterator[Nomination]:
        batch = 50_000
        for start in range(0, len(self), batch):
            yield from map(self._row, *(column.tolist() for column in self[start : start + batch]._columns()))

    def _columns(self) -> tuple[np.ndarray, ...]:
        return self.query, self.rank, self.candidate, self.score, self.confidence, self.status

    def _row(
        self, query: int, rank: int, candidate: int, score: float, confidence: float, status: int
    ) -> Nomination:
        chance = None if math.isnan(confidence) else confidence
        return Nomination(self.names1[query], rank, self.names2[candidate], score, chance, STATUSES[status])
