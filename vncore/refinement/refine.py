"""The refinement from end to end: search, test, calibrate, and say what was found."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from vncore.refinement.conclusion import Conclusion, provisional_refinement
from vncore.refinement.confidence import verdict
from vncore.refinement.confidence.belief import as_they_are, calibrated, with_rival
from vncore.refinement.confidence.doubts import doubted_pairs
from vncore.refinement.confidence.ensemble import HOPELESS_BELOW, Ensemble, ensemble_around
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.confidence.lookalikes import Lookalikes
from vncore.refinement.confidence.readings import Rival, find_rivals
from vncore.refinement.findings.imitations import describe_doubles, find_doubles, shared_among
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import firm_matches
from vncore.refinement.results import Imitation, Refinement, StartSummary
from vncore.refinement.search.groups.place import is_dwarfed, is_group, may_be_group, place_group
from vncore.refinement.search.moves import from_consensus
from vncore.refinement.search.multistart import Search
from vncore.refinement.search.starts import StartPlan, Trial, is_block_model
from vncore.runtime.progress import Progress
from vncore.spectral.results import SpectralRun

_TRUSTED_STABILITY = (0.14, 0.32)  # Trust rises from none to full over these shares of stable matches.
# An alignment that hardly grows back has no rivals worth the name. On the sparse route the search is dear.
_LEAST_STABILITY = {"dense": 0.03, "sparse": HOPELESS_BELOW}
_MOSTLY = 0.5


def refine(
    inputs: Inputs,
    run: SpectralRun,
    progress: Progress,
    earlier: Pairs | None = None,
    preview: Callable[[Refinement], None] | None = None,
) -> tuple[Refinement, SpectralRun]:
    """Also gives the spectral run that the winner started from.

    `earlier` chances are one more start. `preview` is given the lists so far, if the run is a long one.
    """
    whole = partial(_refine_whole, inputs, run, earlier=earlier, preview=preview)
    if is_group(inputs.problem):
        return _refine_small(inputs, run, progress, whole)
    refinement, its_run = whole(progress)
    if (
        refinement.verdict.level == "none"
        and may_be_group(inputs.problem)
        and not is_block_model(inputs, run)
    ):
        group = _refine_group(inputs, run, progress.part(0.9, 1))
        if group.verdict.level != "none":
            return group, run
    if inputs.thinned and refinement.verdict.level == "none":  # The weights may be noise, and the ties not.
        return _refine_whole(replace(inputs, may_thin=False), run, progress.part(0.9, 1), earlier, None)
    return refinement, its_run


def search_and_test(
    inputs: Inputs,
    run: SpectralRun,
    progress: Progress,
    earlier: Pairs | None = None,
    preview: Callable[[Refinement], None] | None = None,
) -> tuple[Search, list[Rival], Ensemble]:
    """Everything up to the calibration, which is fitted on what this gives."""
    search = _search(inputs, run, progress.part(0, 0.6, "Matching neighbours"), earlier, preview)
    if idle := search.idle_channels():  # They count for nothing in the end, but mislead the starts.
        again = progress.part(0.5, 0.6, "Matching neighbours")
        search = _search(replace(inputs, idle=idle), run, again, earlier, preview)
    inputs = search.inputs
    ensemble = ensemble_around(inputs, search.best, progress.part(0.6, 0.85, "Testing the matches"))
    if ensemble.soft > _MOSTLY or ensemble.stability < _LEAST_STABILITY[inputs.problem.route]:
        return search, [], ensemble
    mirrors = progress.part(0.85, 0.92, "Looking for mirror images")
    best, rivals = find_rivals(inputs, ensemble.fit, search.rival, mirrors)
    if best is not ensemble.fit:
        ensemble = ensemble_around(inputs, best, progress.part(0.92, 1, "Testing the matches"))
    return search, rivals, ensemble


def _search(
    inputs: Inputs,
    run: SpectralRun,
    progress: Progress,
    earlier: Pairs | None,
    preview: Callable[[Refinement], None] | None,
) -> Search:
    search, starts = Search(inputs, progress), StartPlan(inputs, run, progress.part(0, 0))
    if earlier is not None:
        resume = partial(from_consensus, inputs.problem, inputs.turn(earlier), rng=inputs.rng("resume"))
        search.attempt([Trial("the earlier result", resume)])
    search.run(starts, preview and (lambda fit: preview(provisional_refinement(inputs, fit))))
    return search


def _refine_whole(
    inputs: Inputs,
    run: SpectralRun,
    progress: Progress,
    earlier: Pairs | None,
    preview: Callable[[Refinement], None] | None,
) -> tuple[Refinement, SpectralRun]:
    search, rivals, ensemble = search_and_test(inputs, run, progress.part(0, 0.9), earlier, preview)
    inputs, listing, fit = search.inputs, progress.part(0.9, 1, "Listing the nominees"), ensemble.fit
    listing()
    lookalikes = Lookalikes.of(inputs, fit.model)
    examiner = Examiner(inputs.problem, fit.model, ensemble.chances, inputs.swapped, listing.part(0, 0))
    belief = calibrated(inputs, ensemble, examiner, lookalikes)
    listing(0.5)
    believed, sure = verdict.beats_chance(inputs, belief), belief.outcomes[:, 0]
    alternatives, imitations = list[tuple[Pairs, float]](), tuple[Imitation, ...]()
    if believed and rivals:
        alternatives = _readings(inputs, firm_matches(belief.chances), rivals)
        for rival in rivals:
            belief = with_rival(inputs, belief, rival)
    if believed and ensemble.soft <= _MOSTLY:
        scored = inputs.turn(fit.chances.with_values(fit.evidence))
        for rival in rivals:  # A decoy is a copy of everybody, and is told of as a reading.
            scored = scored.where((inputs.turn(rival.chances).row_sums() == 0)[scored.rows])
        doubles = find_doubles(inputs, scored, belief, examiner)
        if imitations := describe_doubles(inputs, doubles, belief.chances):
            chances, confidence = (
                shared_among(doubles, table) for table in (belief.chances, belief.confidence)
            )
            belief = replace(belief, chances=chances, confidence=confidence)
    # Without a believable alignment, only a trim asked for by name stands.
    named_run = None if inputs.settings.trim == "auto" else run
    winning_run = (search.winner.trial.run if believed else None) or named_run
    tried = search.summary()
    refinement = Conclusion(
        inputs,
        belief,
        lookalikes,
        examiner,
        sure,
        failure=None if believed else verdict.no_match(inputs),
        alternatives=alternatives,
        imitations=imitations,
    ).refinement(
        starts=tried,
        reason=verdict.explain_choice(tried, search.best.decisive, believed),
        trust=float(np.interp(ensemble.stability, _TRUSTED_STABILITY, (0, 1))) * (1 - ensemble.soft),
        trim=winning_run,
    )
    return refinement, winning_run or run


def _refine_small(
    inputs: Inputs,
    run: SpectralRun,
    progress: Progress,
    whole: Callable[[Progress], tuple[Refinement, SpectralRun]],
) -> tuple[Refinement, SpectralRun]:
    """A block model in heavy noise has a group's sizes too, and the search of the whole aligns it better."""
    blocks, aligned = is_block_model(inputs, run), None
    if blocks and not is_dwarfed(inputs.problem):
        aligned, progress = whole(progress.part(0, 0.8)), progress.part(0.8, 1)
        if aligned[0].verdict.level == "strong":
            return aligned
    group = _refine_group(inputs, run, progress.part(0, 0.9))
    if blocks and group.verdict.level == "none":
        aligned = aligned or whole(progress.part(0.9, 1))
        if aligned[0].verdict.level != "none":
            return aligned
    return group, run


def _refine_group(inputs: Inputs, run: SpectralRun, progress: Progress) -> Refinement:
    places = place_group(inputs.problem, inputs.rng, progress.part(0, 0.95, "Looking for the group"))
    progress.part(0.95, 1, "Listing the nominees")()
    fit, found = places.best, places.presence >= _MOSTLY
    lookalikes = Lookalikes.of(inputs, fit.model)
    examiner = Examiner(inputs.problem, fit.model, fit.chances, inputs.swapped)
    belief = as_they_are(inputs, places.chances, places.presence, lookalikes)
    refinement = Conclusion(
        inputs,
        replace(belief, doubted=doubted_pairs(inputs, fit, examiner, belief.outcomes[:, 0])),
        lookalikes,
        examiner,
        sure=inputs.turn(fit.chances).row_maxima(0.0),
        failure=None if found else verdict.group_not_found(places.plain, places.advice),
        alternatives=[(inputs.turn(each.matches), each.share) for each in places.alternatives if found],
        group=True,
    ).refinement(
        starts=(StartSummary("the search for a small group", max(fit.support, 0.0)),),
        reason="One network is much the smaller, so it was sought as a group inside the other.",
        trust=0.0,
        trim=None if inputs.settings.trim == "auto" else run,
    )
    if refinement.verdict.level == "partial" and places.advice and not refinement.ambiguous:
        return replace(refinement, verdict=replace(refinement.verdict, advice=places.advice))
    return refinement


def _readings(inputs: Inputs, winner: Pairs, rivals: list[Rival]) -> list[tuple[Pairs, float]]:
    """The winner, and the winner with each rival's part in place of its own. Parts flip independently."""
    odds = np.array([1.0, *(rival.share / (1 - rival.share) for rival in rivals)])
    tables = [winner]
    for rival in rivals:
        theirs = firm_matches(inputs.turn(rival.chances))
        rest = winner.where(
            (theirs.row_sums() == 0)[winner.rows] & (theirs.column_sums() == 0)[winner.columns]
        )
        tables.append(Pairs.total(rest, theirs))
    return list(zip(tables, (odds / odds.sum()).tolist(), strict=True))
