"""The rows of the nominations table: ranked, filtered and sorted away from the GUI thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from vncore import io
from vncore.nominations import STATUSES, Nomination, Nominations
from vncore.reporting.answers import answers
from vncore.reporting.details import detail_columns
from vncore.reporting.kinds import KINDS, vertex_kinds
from vncore.reporting.places import MOST_COMPARISONS
from vncore.result import Result
from vncore.runtime.progress import ProgressCallback
from vncore.settings import Pair
from vncore.wording import natural_key
from vngui.state import Selection, State
from vngui.widgets.text import counted

MOST_ROWS = 2_000_000
ATTRIBUTE = "attribute:"


@dataclass(frozen=True)
class Request:
    """Which lists to rank."""

    result: Result
    queries: tuple[str, ...]  # empty for all of G1
    combine: bool
    top: int | None

    @property
    def length(self) -> int:
        candidates = self.result.g2.vertex_count
        return min(self.top or candidates, candidates)

    @property
    def wanted_count(self) -> int:
        return len(self.queries) or self.result.g1.vertex_count

    @property
    def count(self) -> int:
        """How many vertices get a list: all that are wanted, unless that is too long to hold or wait for."""
        if self.combine:
            return self.wanted_count
        most, refinement = MOST_ROWS // self.length, self.result.refinement
        ready_made = refinement is not None and self.length <= refinement.shortlist.candidates.shape[1]
        if not (ready_made or self.queries):
            most = min(most, MOST_COMPARISONS // self.result.g2.vertex_count)
        return max(1, min(self.wanted_count, most))

    def rank(self, progress: ProgressCallback) -> Nominations:
        names = (self.queries or sorted(self.result.g1.names, key=natural_key))[: self.count]
        return self.result.nominations(names, top=self.top, combine=self.combine, progress=progress)


@dataclass(frozen=True)
class Arrangement:
    search: str = ""
    column: str | None = None  # None keeps each list together, best first
    descending: bool = False


@dataclass(frozen=True, eq=False)
class Listing:
    request: Request
    ranked: Nominations
    shown: Nominations
    arrangement: Arrangement

    @property
    def caption(self) -> str:
        request, candidates = self.request, self.request.result.g2.vertex_count
        whom = counted(request.wanted_count, "vertex", "vertices")
        if request.count < request.wanted_count:
            whom = f"only the first {request.count:,} of {whom}; choose fewer to see others"
        elif request.combine and request.count > 1:
            whom += " together"
        if len(self.shown) < len(self.ranked):
            return f"The filter leaves {len(self.shown):,} of {counted(len(self.ranked), 'row')}, for {whom}"
        share = {1: "The best of", candidates: "All"}.get(request.length, f"The best {request.length:,} of")
        return f"{share} {candidates:,} candidates, for {whom}"

    def is_about(self, result: Result) -> bool:
        """Whether these rows name the vertices of that result's graphs."""
        return (self.ranked.names1, self.ranked.names2) == (result.g1.names, result.g2.names)

    def as_text(self, rows: Sequence[int], details_from: State | None) -> str:
        """Some rows, in a form that spreadsheets take."""
        part, details = _taken(self.shown, np.asarray(rows, dtype=np.int64)), {}
        if details_from is not None:
            details = detail_columns(self.request.result, part, details_from.notes, details_from.simulated)
        cells = ([each.texts[pick] for pick in each.picks.tolist()] for each in details.values())
        lines = ((*nomination, *rest) for nomination, *rest in zip(part, *cells, strict=True))
        return io.table_text((*Nomination._fields, *details), lines)

    def pair(self, row: int) -> Pair:
        nomination = self.shown[row]
        return nomination.query, nomination.candidate

    def rows_of(self, selection: Selection) -> list[int]:
        """The row of a selected pair; otherwise the first row of each selected vertex."""
        vertices, shown = selection.vertices(self.request.result), self.shown
        queries, candidates = vertices[1], vertices[2]
        if selection.rows:
            g1, g2 = self.request.result.g1, self.request.result.g2
            wanted = g1.positions(a for a, _ in selection.rows) * g2.vertex_count
            wanted += g2.positions(b for _, b in selection.rows)
            return np.flatnonzero(np.isin(shown.query * g2.vertex_count + shown.candidate, wanted)).tolist()
        if len(queries) == len(candidates) == 1:
            return np.flatnonzero((shown.query == queries[0]) & (shown.candidate == candidates[0])).tolist()
        column, wanted = (shown.query, queries) if len(queries) else (shown.candidate, candidates)
        rows = np.flatnonzero(np.isin(column, wanted))
        rows = rows[np.argsort(shown.rank[rows], kind="stable")]
        return np.sort(rows[np.unique(column[rows], return_index=True)[1]]).tolist()


def make_listing(
    request: Request, arrangement: Arrangement, last: Listing | None, progress: ProgressCallback
) -> Listing:
    result = request.result
    ranked = last.ranked if last is not None and last.request == request else request.rank(progress)
    answers(result, ranked.names1[:1])  # The table would otherwise wait for what this works out once.
    rows = _matching(ranked, result, arrangement.search)
    if arrangement.column is not None:
        key = _sort_key(ranked, result, arrangement.column)[rows]
        rows = rows[np.argsort(-key if arrangement.descending else key, kind="stable")]
    return Listing(request, ranked, _taken(ranked, rows), arrangement)


def _taken(nominations: Nominations, rows: np.ndarray) -> Nominations:
    columns = ("query", "rank", "candidate", "score", "confidence", "status")
    return replace(nominations, **{name: getattr(nominations, name)[rows] for name in columns})


def _matching(ranked: Nominations, result: Result, search: str) -> np.ndarray:
    wanted = search.strip().casefold()
    if not wanted:
        return np.arange(len(ranked))

    def containing(texts: Sequence[str]) -> np.ndarray:
        return np.array([wanted in text.casefold() for text in texts])

    candidates = np.any(
        [containing(texts) for texts in (ranked.names2, *result.g2.attributes.values())], axis=0
    )
    candidates |= np.array([wanted == kind for kind in KINDS])[vertex_kinds(result)]
    statuses = np.array([wanted.replace("-", "") == status for status in STATUSES])
    return np.flatnonzero(
        containing(ranked.names1)[ranked.query] | candidates[ranked.candidate] | statuses[ranked.status]
    )


def _sort_key(ranked: Nominations, result: Result, column: str) -> np.ndarray:
    if column == "query":
        return _places(ranked.names1)[ranked.query]
    if column == "answer":
        first = np.zeros(len(ranked.names1))
        np.maximum.at(first, ranked.query, ranked.confidence)
        return -first[ranked.query]
    if column == "status":
        return vertex_kinds(result)[ranked.candidate].astype(float)
    if column == "candidate":
        return _places(ranked.names2)[ranked.candidate]
    if column.removeprefix(ATTRIBUTE) in result.g2.attributes and column.startswith(ATTRIBUTE):
        return _places(result.g2.attributes[column.removeprefix(ATTRIBUTE)])[ranked.candidate]
    return getattr(ranked, column, ranked.rank).astype(float)


def _places(texts: Sequence[str]) -> np.ndarray:
    keys = [natural_key(text) for text in texts]
    place = {key: number for number, key in enumerate(sorted(set(keys)))}
    return np.array([place[key] for key in keys])
