"""What became of each vertex of G2, and why."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vncore.nominations import READMITTED, TRIMMED
from vncore.reporting.matches import LIKELY_ABOVE, best_matches, grouped, once_per_result
from vncore.spectral.results import RemovedBy
from vncore.wording import percentage, series

if TYPE_CHECKING:
    from vncore.refinement.results import Refinement
    from vncore.result import Result

KINDS = ("as expected", "altered", "no counterpart", "undetermined")
AS_EXPECTED, ALTERED, NO_COUNTERPART, UNDETERMINED = range(4)
CONTENDS_FROM = 0.1  # With this confidence for somebody, a vertex may belong to a group that was sought.


def is_reliable(result: Result) -> bool:
    """Whether the ties have said anything about who is who."""
    return result.verdict is not None and result.verdict.level != "none"


def sought_a_group(result: Result) -> bool:
    """Whether most of one graph is expected to lack a counterpart, and is no contamination for that."""
    return result.findings is not None and result.findings.group


@once_per_result
def vertex_kinds(result: Result) -> np.ndarray:
    """For each vertex of G2, its position in `KINDS`. What the run did not establish is undetermined."""
    kinds = np.full(result.g2.vertex_count, UNDETERMINED, np.int8)
    if result.refinement is None or not is_reliable(result):
        return kinds
    unmatched = result.refinement.unmatched
    kinds[unmatched & (result.status == TRIMMED)] = NO_COUNTERPART
    if findings := result.findings:
        kinds[~unmatched & (_chance_of_a_counterpart(result.refinement) > LIKELY_ABOVE)] = AS_EXPECTED
        if findings.group:  # The rest of G2 is not suspected, and so not marked as unmatched.
            contender = best_matches(result)[1].confidence >= CONTENDS_FROM
            kinds[:] = np.where(contender, UNDETERMINED, NO_COUNTERPART)
            kinds[result.partners[result.partners >= 0]] = AS_EXPECTED
        kinds[findings.alterations.vertices] = ALTERED
        # Under a wrong pair, an innocent vertex looks as if it had changed all its ties.
        kinds[result.g2.positions(each.given for each in findings.doubted)] = UNDETERMINED
    kinds[result.g2.positions(result.settings.force_trim)] = UNDETERMINED
    return kinds


def _chance_of_a_counterpart(refinement: Refinement) -> np.ndarray:
    """For each vertex of G2. Look-alikes have equal chances, although a shortlist may hold only some."""
    shortlist, groups = refinement.shortlist, refinement.lookalikes
    own = np.bincount(shortlist.candidates.ravel(), shortlist.confidence.ravel(), len(groups))
    best = np.zeros(groups.max() + 1)
    np.maximum.at(best, groups, own)
    return best[groups]


def alteration(result: Result, vertex: int) -> tuple[int, int] | None:
    """How many ties an altered vertex of G2 has dropped and added; None for any other."""
    if result.findings is None or vertex_kinds(result)[vertex] != ALTERED:
        return None
    altered = result.findings.alterations
    place = np.searchsorted(altered.vertices, vertex)
    return int(altered.dropped[place]), int(altered.added[place])


def trim_reason(result: Result, vertex: int) -> str:
    """Why a vertex of G2 is suspected contamination, or is not although a stage flagged it. Else empty."""
    if chosen := _forced(result).get(vertex):
        return chosen
    status, flag = result.status[vertex], _spectral_flag(result, vertex)
    if status != TRIMMED:
        if not flag:
            return ""
        fits = status == READMITTED and is_reliable(result)
        return f"{flag}, but its edges fit" if fits else f"{flag}, but not trimmed for it"
    if result.refinement is None or not is_reliable(result):
        return flag
    doubt = _why_unmatched(result, vertex)
    return f"{flag}. {doubt}" if flag and result.refinement.used_trim else doubt


def _spectral_flag(result: Result, vertex: int) -> str:
    run = result.spectral
    if run.removed_by[vertex] == RemovedBy.MODEL:
        return (
            "In an unmatched group"
            if run.blocks2 is None
            else f"In unmatched group {run.blocks2[vertex] + 1}"
        )
    return {
        RemovedBy.DIFFUSE: "Far from every group",
        RemovedBy.LOW_DEGREE: "Few neighbours",
        RemovedBy.HIGH_DEGREE: "Many neighbours",
    }.get(run.removed_by[vertex], "")


def _why_unmatched(result: Result, vertex: int) -> str:
    """The run knows only that its chances are low. That is not to say that its ties fit nobody."""
    first, second = best_matches(result)
    rejected = _rejected_for(result).get(result.g2.names[vertex])
    lead = f"You rejected it for {series(rejected)}. " if rejected else ""
    if (query := second.others[vertex]) >= 0:
        name, chance = result.g1.names[query], percentage(second.confidence[vertex])
        if first.others[query] == vertex:
            return f"{lead}First nominee for {name}, but with a confidence of only {chance}"
        return f"{lead}Its best chance is as the counterpart of {name}: {chance}"
    if rejected:
        return f"{lead}No other vertex of G1 is a likely match"
    if sought_a_group(result):
        return "Outside the group that was sought"
    if result.g2.degrees[vertex] == 0:
        return "It has no ties to be recognised by"
    return "Not a likely counterpart of any vertex of G1"


@once_per_result
def _forced(result: Result) -> dict[int, str]:
    settings, index = result.settings, result.g2.index
    kept = {index[name]: "Forced in by you" for name in settings.force_keep}
    return kept | {index[name]: "Forced out by you" for name in settings.force_trim}


@once_per_result
def _rejected_for(result: Result) -> dict[str, list[str]]:
    return grouped((candidate, query) for query, candidate in result.settings.rejected)
