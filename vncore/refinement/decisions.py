"""Re-ranks after the user confirms or rejects nominees, starting from the result without those decisions."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vncore.refinement.conclusion import matches_nothing
from vncore.refinement.confidence.shortlist import build_shortlist, lists_in, offer_better
from vncore.refinement.confidence.verdict import CONFIDENT_FROM, judge
from vncore.refinement.findings.alterations import find_alterations
from vncore.refinement.findings.next_steps import worth_checking
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs, Pins
from vncore.refinement.model.problem import SMALL_CELLS, firm_matches
from vncore.refinement.refine import refine
from vncore.refinement.results import DoubtedPair, Findings, Refinement, Shortlist
from vncore.refinement.search.spread import spread
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel
from vncore.spectral.results import SpectralRun

_ROUNDS = 4
_IN_PLAY_FROM = 0.005
_NOTICEABLE = 1e-3
_LIKELY_FROM = 0.5


def apply_decisions(
    inputs: Inputs, undecided: Refinement, run: SpectralRun, progress: Progress
) -> Refinement:
    lists, findings = lists_in(undecided.shortlist, inputs.g2.vertex_count), undecided.findings
    chances = lists.table()
    if _calls_for_a_new_search(inputs, undecided, chances):
        searched, its_run = refine(inputs, run, progress, earlier=chances)
        return replace(searched, used_trim=searched.used_trim and its_run is run, undecided=undecided)

    progress = progress.part(0, 1, "Re-ranking")
    inputs = replace(inputs, may_thin=bool(findings and findings.backbone))
    decided = inputs.pairs(inputs.settings.confirmed + inputs.settings.rejected)
    updated = _update_nearby(inputs, chances, decided, progress.part(0, 0.7))
    progress(0.8)
    confidence = lists.table(undecided.shortlist.confidence)
    moved = _within_reason(_moved(confidence, chances, updated), confidence, inputs.pins.rejected)
    shortlist = build_shortlist(inputs, updated, moved)
    claimed = updated.column_sums()
    changed = np.abs(claimed - chances.column_sums()) > _NOTICEABLE
    findings = findings and _findings_after(inputs, findings, undecided.shortlist, shortlist)
    offer_better(inputs, shortlist, findings.doubted if findings else ())
    return replace(
        undecided,
        shortlist=shortlist,
        lookalikes=_still_alike(undecided.lookalikes, claimed, decided),
        unmatched=np.where(changed, matches_nothing(claimed), undecided.unmatched),
        verdict=judge(inputs, shortlist, findings.expected_hits if findings else None),
        findings=findings,
        undecided=undecided,
    )


def _moved(confidence: Pairs, before: Pairs, after: Pairs) -> Pairs:
    """A confidence falls in proportion to its chance, and rises as far as its row's leader was believed."""
    old, had = before.at(after), confidence.at(after)
    believed = np.minimum(confidence.row_maxima(empty=0.0) / (before.row_maxima(empty=0.0) + 1e-9), 1)
    risen = had + (after.values - old) * believed[after.rows]
    moved = after.with_values(
        np.where(after.values >= old, risen, had * after.values / np.maximum(old, 1e-300))
    )
    return moved.with_values(moved.values / np.maximum(moved.row_sums(), 1)[moved.rows])


def _within_reason(moved: Pairs, before: Pairs, rejected: Pairs) -> Pairs:
    """When a likely nominee is rejected, the others gain by Bayes' rule and no more: so does having none."""
    lost = rejected.with_values(before.at(rejected)).row_sums()[moved.rows]
    ceiling = np.where(lost >= _LIKELY_FROM, before.at(moved) / np.maximum(1 - lost, 1e-9), 1)
    return moved.with_values(np.minimum(moved.values, ceiling))


def _still_alike(groups: np.ndarray, claimed: np.ndarray, decided: Pairs) -> np.ndarray:
    """A decided vertex leaves its group of look-alikes. The others stay together if they still fare alike."""
    named = np.where(decided.column_sums() > 0, np.arange(len(groups)), -1)
    keys = np.column_stack([groups, named, np.round(claimed, 1)])
    return np.unique(keys, axis=0, return_inverse=True)[1].astype(np.int32)


def _findings_after(inputs: Inputs, findings: Findings, before: Shortlist, after: Shortlist) -> Findings:
    """A confirmation is doubted if it overrules a confident nominee."""
    g1, g2, settings = inputs.g1, inputs.g2, inputs.settings
    doubted = list(findings.doubted)
    for (query, given), row in zip(
        settings.confirmed, g1.positions(a for a, _ in settings.confirmed), strict=True
    ):
        better = g2.names[before.candidates[row, 0]]
        if (
            better != given
            and before.confidence[row, 0] >= CONFIDENT_FROM
            and (query, better) not in settings.rejected
        ):
            doubted.append(DoubtedPair(query, given, better))
    confirmed = {query for query, _ in settings.confirmed}
    imitations = (
        replace(
            each, candidates=tuple(c for c in each.candidates if (each.query, c) not in settings.rejected)
        )
        for each in findings.imitations
        if each.query not in confirmed
    )
    return replace(
        findings,
        alterations=find_alterations(inputs, after, doubted),
        imitations=tuple(each for each in imitations if len(each.candidates) > 1),
        doubted=tuple(doubted),
        check_next=worth_checking(inputs, after, ()),
    )


def _calls_for_a_new_search(inputs: Inputs, undecided: Refinement, chances: Pairs) -> bool:
    """A confirmation can unlock a weak alignment or overturn a strong one. Otherwise its effect is local."""
    confirmed = inputs.pairs(inputs.settings.confirmed)
    if undecided.verdict.level == "none" or undecided.trust < 1 or undecided.ambiguous:
        return True
    contradicts = chances.row_maxima(empty=0.0)[confirmed.rows] - chances.at(confirmed) >= CONFIDENT_FROM
    doubtful = contradicts.any() or (len(confirmed) > 0 and undecided.verdict.level != "strong")
    return bool(doubtful and inputs.problem.cells <= SMALL_CELLS)


def _update_nearby(inputs: Inputs, chances: Pairs, decided: Pairs, progress: Progress) -> Pairs:
    """Run the vertices around the decisions with and without them, and apply the difference.

    A plain rerun would be surer of itself than the tested chances are, even where nothing was learnt.
    """
    in_play = chances.where(chances.values >= _IN_PLAY_FROM)
    touched = _rows_affected(inputs, in_play, decided)
    elsewhere = firm_matches(in_play.where(~touched[in_play.rows] & (in_play.values > 0.5)))

    def rerun(pins: Pins) -> Pairs:
        known = Pairs.total(pins.known, elsewhere.where(pins.still_open(elsewhere)))
        frozen = Pins(known, pins.rejected, ~touched, pins.barred_columns)
        problem = replace(inputs.problem, pins=inputs.turn(frozen))
        return inputs.turn(spread(problem, inputs.turn(in_play), _ROUNDS, progress).chances)

    before = replace(inputs, settings=inputs.settings.without_decisions()).pins
    with_them, without = in_parallel(rerun, [inputs.pins, before])
    change = Pairs.total(with_them, without.with_values(-without.values))
    updated = Pairs.total(chances, change.where(touched[change.rows] & (np.abs(change.values) > _NOTICEABLE)))
    # A candidate that loses ground keeps a trace of its chance, and so its place among the also-rans.
    updated = inputs.pins.impose(updated.with_values(np.maximum(updated.values, 1e-3 * chances.at(updated))))
    for sums, owners in ((Pairs.column_sums, updated.columns), (Pairs.row_sums, updated.rows)):
        excess = np.where(touched[updated.rows], np.maximum(sums(updated), 1)[owners], 1)
        updated = updated.with_values(updated.values / excess)
    return updated


def _rows_affected(inputs: Inputs, in_play: Pairs, decided: Pairs) -> np.ndarray:
    """The decided vertices, whoever wanted a candidate now taken, and the doubtful ones around them."""
    named = decided.row_sums() > 0

    def wanting(columns: np.ndarray) -> np.ndarray:
        return in_play.where(columns[in_play.columns]).row_sums() > 0

    around = (inputs.g1.pattern @ named > 0) | wanting(in_play.where(named[in_play.rows]).column_sums() > 0)
    doubtful = in_play.row_maxima(empty=0.0) < CONFIDENT_FROM
    displaced = wanting(inputs.pins.closed_columns) & ~inputs.pins.closed_rows
    return named | displaced | (around & doubtful)
