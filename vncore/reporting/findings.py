"""What a run found besides the lists: as keys of the report, and in sentences."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from vncore.reporting.answers import reading_depth
from vncore.reporting.flags import DECISIONS, disputed, flags_of, reading_noun
from vncore.reporting.kinds import ALTERED, KINDS, alteration, vertex_kinds
from vncore.reporting.matches import best_matches
from vncore.wording import counted, percentage, series

if TYPE_CHECKING:
    from vncore.notes import DecisionNote
    from vncore.refinement.results import Evidence, Findings, Reading
    from vncore.result import Result

_LISTS = (
    "doubted_pairs",
    "check_next",
    "altered",
    "imitations",
    "readings",
    "name_conflicts",
    "contributions",
)


def describe_findings(result: Result) -> dict[str, Any]:
    """Without findings the lists are empty, and `expected_hits` is null."""
    counts = np.bincount(vertex_kinds(result), minlength=len(KINDS)).tolist()
    kinds = {"kinds": dict(zip(KINDS, counts, strict=True))}
    if (findings := result.findings) is None:
        return {"expected_hits": None, "depth": None, "group": False, **kinds, **{key: [] for key in _LISTS}}
    hits = findings.expected_hits
    return {
        "expected_hits": {"1": float(hits.first), "5": float(hits.five), "20": float(hits.twenty)},
        "depth": hits.depth and int(hits.depth),
        "group": bool(findings.group),
        **kinds,
        "doubted_pairs": [[each.query, each.given] for each in findings.doubted],
        "check_next": [list(pair) for pair in findings.check_next],
        "altered": _altered(result),
        "imitations": [
            {"query": each.query, "candidates": list(each.candidates), "kind": each.kind}
            for each in findings.imitations
        ],
        "readings": [_reading(result, each) for each in findings.readings],
        "name_conflicts": [list(pair) for pair in findings.name_conflicts],
        "contributions": [{"name": each.name, "share": float(each.share)} for each in findings.contributions],
    }


def _altered(result: Result) -> list[dict[str, Any]]:
    best, rows = best_matches(result)[1], []
    for vertex in np.flatnonzero(vertex_kinds(result) == ALTERED).tolist():
        dropped, added = alteration(result, vertex) or (0, 0)
        rows.append(
            {
                "candidate": result.g2.names[vertex],
                "query": result.g1.names[best.others[vertex]] if best.others[vertex] >= 0 else None,
                "confidence": float(best.confidence[vertex]),
                "dropped": dropped,
                "added": added,
            }
        )
    return sorted(rows, key=lambda row: row["candidate"])


def _reading(result: Result, reading: Reading) -> dict[str, Any]:
    rows = np.flatnonzero(disputed(result) & (reading.partners >= 0))
    pairs = zip(rows.tolist(), reading.partners[rows].tolist(), strict=True)
    return {
        "share": float(reading.share),
        "deciding": reading.deciding and list(reading.deciding),
        "pairs": sorted([result.g1.names[a], result.g2.names[b]] for a, b in pairs),
    }


def describe_decisions(result: Result, notes: Sequence[DecisionNote]) -> list[dict[str, Any]]:
    """Every confirmation and rejection, and any known pair that has a note."""
    noted = {note.pair: note for note in notes}
    words = {pair: word for field, word in DECISIONS.items() for pair in getattr(result.settings, field)}
    index1, index2 = result.g1.index, result.g2.index
    return [
        {
            "query": a,
            "candidate": b,
            "decision": words.get((a, b), ""),
            "flags": [flag.label for flag in flags_of(result, a, b)],
            "note": noted[a, b].text if (a, b) in noted else "",
            "time": noted[a, b].time if (a, b) in noted else "",
        }
        for a, b in sorted({*result.settings.confirmed, *result.settings.rejected, *noted})
        if a in index1 and b in index2
    ]


def describe_evidence(evidence: Evidence) -> dict[str, Any]:
    return asdict(evidence) | {"kept": evidence.kept, "dropped": evidence.dropped, "added": evidence.added}


def findings_in_words(result: Result) -> list[str]:
    if (findings := result.findings) is None:
        return []
    lines = [reading_depth(result), _rivals(findings)]
    if altered := [result.g2.names[v] for v in np.flatnonzero(vertex_kinds(result) == ALTERED)]:
        lines.append(f"Altered, having changed their ties far more than is usual: {series(sorted(altered))}.")
    if findings.imitations:
        whom = series([each.query for each in findings.imitations])
        lines.append(f"Copied or split, having several good candidates each: {whom}.")
    if len(findings.contributions) > 1:
        shares = [f"{each.name} {percentage(each.share)}" for each in findings.contributions]
        lines.append(f"The evidence came from: {series(shares)}.")
    if findings.check_next:
        lines.append(
            f"Most worth checking next: {series([' = '.join(pair) for pair in findings.check_next])}."
        )
    return list(filter(None, lines))


def _rivals(findings: Findings) -> str:
    if not findings.readings:
        return ""
    rivals = counted(len(findings.readings), reading_noun(findings))
    shares = [
        percentage(each.share) + (f" (if {' = '.join(each.deciding)})" if each.deciding else "")
        for each in findings.readings
    ]
    return f"The confidence is shared among {rivals}: {series(shares)}."
