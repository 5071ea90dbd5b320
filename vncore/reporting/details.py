"""Writes a rank list together with the analyst's own work and the verdict."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vncore.io.writing.columns import Texts
from vncore.io.writing.nominations import write_nominations
from vncore.io.writing.tables import Destination, is_workbook
from vncore.reporting.answers import VERDICT_TITLES, answers, reading_depth, tally
from vncore.reporting.flags import DECISIONS, flagged_pairs, flagged_vertices, flags_of, vertex_flags
from vncore.runtime.progress import SILENT, Progress

if TYPE_CHECKING:
    from vncore.nominations import Nominations
    from vncore.notes import DecisionNote
    from vncore.result import Result
    from vncore.settings import Pair

_MOST_ANSWERS = 1000  # on a workbook's second sheet
_LIST_COLUMNS = ("query", "rank", "candidate", "score", "confidence", "status")


def write_list(
    destination: Destination,
    result: Result,
    nominations: Nominations,
    *,
    details: bool = False,
    notes: Sequence[DecisionNote] = (),
    simulated: bool = False,
    attributes: Mapping[str, Sequence[str]] | None = None,
    queries: Sequence[str] | None = None,
    warnings: Iterable[str] = (),
    progress: Progress = SILENT,
) -> None:
    """Write any of the result's rows. A workbook also gets a sheet that states the verdict.

    `details` adds four columns, and a row for each pair that was rejected for one of the `queries`. Those
    are by default the vertices that have rows, which in a combined list need not be all of them.
    """
    asked = np.unique(nominations.query) if queries is None else result.g1.positions(queries, "G1")
    columns, sheets = {}, {}
    if details:
        nominations = _with_rejections(result, nominations, asked)
        columns = detail_columns(result, nominations, notes, simulated)
    if is_workbook(destination):
        names = sorted(result.g1.names[vertex] for vertex in asked.tolist())
        sheets["Verdict"] = _verdict_rows(result, names, notes if details else (), simulated, warnings)
    write_nominations(destination, nominations, attributes, progress, details=columns, sheets=sheets)


def _with_rejections(result: Result, listed: Nominations, asked: np.ndarray) -> Nominations:
    """A rejected pair has no rank or score. It follows its query's list, or else the whole table."""
    rejected = result.settings.rejected
    query, candidate = (
        result.g1.positions(a for a, _ in rejected),
        result.g2.positions(b for _, b in rejected),
    )
    wanted = np.isin(query, asked)
    query, candidate = query[wanted], candidate[wanted]
    if not len(query):
        return listed
    ends = np.full(result.g1.vertex_count, len(listed))
    starts = np.flatnonzero(np.diff(listed.query, prepend=-1))
    if (listed.rank[starts] == 1).all() and len(np.unique(listed.query[starts])) == len(starts):
        ends[listed.query[starts]] = np.append(starts[1:], len(listed))[: len(starts)]
    confidence, status = 0.0 if result.refinement else np.nan, result.status[candidate]
    added: tuple[np.ndarray | float, ...] = (query, np.nan, candidate, np.nan, confidence, status)
    listed = replace(listed, rank=listed.rank.astype(float))
    columns = {
        name: np.insert(getattr(listed, name), ends[query], values)
        for name, values in zip(_LIST_COLUMNS, added, strict=True)
    }
    return replace(listed, **columns)  # type: ignore[arg-type]


def detail_columns(
    result: Result, listed: Nominations, notes: Sequence[DecisionNote], simulated: bool
) -> dict[str, Texts]:
    """The decision, flags, verdict and note of each row."""

    def joined(labels: Iterable[str]) -> str:
        return "; ".join([*labels, *["simulated"] * simulated])

    nothing = np.zeros(len(listed), np.int64)
    blank = Texts([""], nothing)
    by_candidate = [joined(())] * result.g2.vertex_count
    for vertex in np.intersect1d(np.flatnonzero(flagged_vertices(result)), listed.candidate).tolist():
        by_candidate[vertex] = joined(flag.label for flag in vertex_flags(result, vertex))
    flags = {pair: joined(flag.label for flag in flags_of(result, *pair)) for pair in flagged_pairs(result)}
    decisions = {
        pair: word for field, word in reversed(DECISIONS.items()) for pair in getattr(result.settings, field)
    }
    return {
        "decision": _overlaid(blank, decisions, result, listed),
        "flags": _overlaid(Texts(by_candidate, listed.candidate), flags, result, listed),
        "verdict": Texts([result.verdict.level if result.verdict else ""], nothing),
        "note": _overlaid(blank, {note.pair: note.text for note in notes}, result, listed),
    }


def _overlaid(column: Texts, texts: Mapping[Pair, str], result: Result, listed: Nominations) -> Texts:
    """The column, with other texts in the rows of some pairs."""
    index1, index2, size = result.g1.index, result.g2.index, result.g2.vertex_count
    by_key = {
        index1[a] * size + index2[b]: text for (a, b), text in texts.items() if a in index1 and b in index2
    }
    keys, rows = np.array(sorted(by_key), np.int64), listed.query.astype(np.int64) * size + listed.candidate
    picks = np.where(np.isin(rows, keys), len(column.texts) + np.searchsorted(keys, rows), column.picks)
    return Texts([*column.texts, *(by_key[key] for key in keys.tolist())], picks)


def _verdict_rows(
    result: Result,
    queries: list[str],
    notes: Sequence[DecisionNote],
    simulated: bool,
    warnings: Iterable[str],
) -> list[Sequence[str]]:
    rows: list[Sequence[str]] = [
        ("Verdict", "No verdict: without refinement, nothing says how far to trust the lists.")
    ]
    if verdict := result.verdict:
        rows = [
            ("Verdict", VERDICT_TITLES[verdict.level]),
            ("Summary", verdict.summary),
            ("Advice", verdict.advice),
        ]
    rows += [
        ("Simulated", "These networks come from a simulation." * simulated),
        ("How far to read", reading_depth(result)),
        *(("Warning", text) for text in dict.fromkeys([*warnings, *result.warnings])),
        ("Answers", tally(result, None if len(queries) == result.g1.vertex_count else queries)),
    ]
    rows = [row for row in rows if row[1]]
    if len(queries) <= _MOST_ANSWERS:
        rows += [(), ("Vertex", "Answer")]
        rows += [(each.query, f"{each.headline}. {each.text}") for each in answers(result, queries)]
    if notes:
        rows += [(), ("Pair", "Note", "Time")]
        rows += [(f"{note.query} = {note.candidate}", note.text, note.time) for note in notes]
    return rows
