"""The immutable outcome of a run, and the questions it answers without another."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vncore.graph import Graph
from vncore.nominations import KEPT, READMITTED, TRIMMED, Nominations
from vncore.ranking.explanation import compare_values, gather_evidence
from vncore.ranking.ranker import Ranker
from vncore.refinement.results import Evidence, Findings, Refinement, Verdict
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.settings import Pair, Settings
from vncore.spectral.results import RemovedBy, SpectralRun


@dataclass(frozen=True, eq=False)
class Result:
    """Every stage of one run.

    `g1` and `g2` are the input graphs with their vertices in the pipeline's own order, and every array
    in the stages follows that order.
    """

    g1: Graph
    g2: Graph
    settings: Settings
    spectral: SpectralRun
    refinement: Refinement | None
    warnings: tuple[str, ...]
    timings: Mapping[str, float]
    provisional: bool = field(default=False, metadata={"stored_as": None})  # the lists so far of a long run

    def __repr__(self) -> str:
        return f"<Result: {self.g1!r} in {self.g2!r}, verdict {self.verdict and self.verdict.level}>"

    @property
    def verdict(self) -> Verdict | None:
        """How far to trust the run; None without refinement."""
        return self.refinement.verdict if self.refinement else None

    @property
    def findings(self) -> Findings | None:
        """What the refinement found besides the lists; None without it, or from a session of format 1."""
        return self.refinement.findings if self.refinement else None

    @property
    def partners(self) -> np.ndarray:
        """The match of each G1 vertex, or -1. Without refinement only known pairs are matches."""
        return self._ranker.partners

    @cached_property
    def status(self) -> np.ndarray:
        """For each vertex of G2, its position in `STATUSES`."""
        removed_by = self.spectral.removed_by
        if self.refinement is None:
            return np.where(removed_by == RemovedBy.NOTHING, KEPT, TRIMMED).astype(np.int8)
        removed = (removed_by != RemovedBy.NOTHING) & self.refinement.used_trim
        status = np.where(self.refinement.unmatched, TRIMMED, np.where(removed, READMITTED, KEPT))
        if self.settings.keep_blocks and self.spectral.blocks2 is not None:
            status[np.isin(self.spectral.blocks2, self.settings.keep_blocks)] = KEPT
        status[self.g2.positions(self.settings.force_keep)] = KEPT
        status[self.g2.positions(self.settings.force_trim)] = TRIMMED
        return status.astype(np.int8)

    @property
    def contamination(self) -> tuple[str, ...]:
        """The names of G2's vertices that end up trimmed: the suspected contamination."""
        return tuple(sorted(self.g2.names[v] for v in np.flatnonzero(self.status == TRIMMED)))

    def cleaned_g2(self) -> Graph:
        """G2 without the suspected contamination."""
        return self.g2.subgraph(np.flatnonzero(self.status != TRIMMED))

    def nominations(
        self,
        queries: Iterable[str] | None = None,
        *,
        top: int | None = None,
        combine: bool = False,
        progress: ProgressCallback | None = None,
    ) -> Nominations:
        """Rank G2 for each named vertex of G1, or for all of them, by name, when `queries` is None.

        `top` cuts each list; None lists all of G2. `combine` gives one list for the whole set.
        """
        if queries is None:
            queries = sorted(self.g1.names)
        elif isinstance(queries, str) or not isinstance(queries, Iterable):
            queries = [queries]
        rows = self.g1.positions(dict.fromkeys(queries), "G1")
        lister = self._ranker.combined if combine else self._ranker.each
        return lister(rows, top, Progress(progress, "Ranking"))

    def ranks(self, pairs: Iterable[Pair]) -> np.ndarray:
        """Where each pair's G2 vertex stands, from 1, in its G1 vertex's list."""
        listed = list(pairs)
        return self._ranker.ranks(
            self.g1.positions((a for a, _ in listed), "G1"), self.g2.positions((b for _, b in listed), "G2")
        )

    def evidence(self, query: str, candidate: str) -> Evidence:
        """Which neighbours and values of the two vertices agree, and which do not."""
        (row,), (column,) = self.g1.positions([query], "G1"), self.g2.positions([candidate], "G2")
        ties = gather_evidence(self.g1, self.g2, self._ranker.partners, int(row), int(column))
        if self.refinement is None:
            return ties
        return replace(ties, values=compare_values(self._ranker.chosen, int(row), int(column)))

    @cached_property
    def _ranker(self) -> Ranker:
        return Ranker(self.g1, self.g2, self.settings, self.spectral, self.refinement, self.status)
