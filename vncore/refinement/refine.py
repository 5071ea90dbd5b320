"""The refinement from end to end: search, weigh, list, judge."""

from __future__ import annotations

from functools import partial

import numpy as np

from vncore.refinement.confidence.lookalikes import lookalike_groups, share_equally
from vncore.refinement.confidence.shortlist import build_shortlist, shortlist_length
from vncore.refinement.confidence.stability import weigh_belief
from vncore.refinement.confidence.verdict import explain_choice, judge
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Refinement
from vncore.refinement.search.moves import from_consensus
from vncore.refinement.search.multistart import Search
from vncore.refinement.search.starts import StartPlan, Trial
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import Progress
from vncore.spectral.results import SpectralRun

_CLAIMED_FROM = 0.25


def refine(
    inputs: Inputs, run: SpectralRun, progress: Progress, cache: StageCache, earlier: Pairs | None = None
) -> tuple[Refinement, SpectralRun]:
    """Also gives the spectral run that the winner started from. `earlier` chances are one more start."""
    searching = progress.part(0, 0.55, "Matching neighbours")
    search, starts = Search(inputs, searching), StartPlan(inputs, run, cache, searching.part(0, 0))
    if earlier is not None:
        resume = partial(from_consensus, inputs.problem, inputs.turn(earlier), rng=inputs.rng("resume"))
        search.attempt([Trial("the earlier result", resume)])
    search.run(starts)
    belief = weigh_belief(inputs, search.best, search.rival, progress.part(0.55, 0.9, "Testing the matches"))
    if belief.trust < 1 and (trials := starts.last_resort()):
        before = search.best
        search.attempt(trials)
        search.pool()
        if search.best is not before:
            belief = weigh_belief(
                inputs, search.best, search.rival, progress.part(0.9, 0.95, "Testing the matches")
            )

    listing, pins = progress.part(0.95, 1, "Listing the nominees"), inputs.pins
    listing()
    marks = [term.marks()[:: -1 if inputs.swapped else 1] for term in search.best.model.terms]
    groups1 = lookalike_groups(
        inputs.g1, inputs.weighted, np.union1d(pins.known.rows, pins.rejected.rows), [m[0] for m in marks]
    )
    named = np.concatenate([pins.known.columns, pins.rejected.columns, np.flatnonzero(pins.barred_columns)])
    groups2 = lookalike_groups(inputs.g2, inputs.weighted, named, [m[1] for m in marks])
    listing(0.2)
    chances = inputs.turn(belief.chances)
    claimed = (np.bincount(groups2, chances.column_sums()) / np.bincount(groups2))[groups2]
    shared = share_equally(chances, groups1, groups2, shortlist_length(inputs))
    listing(0.6)
    shortlist = build_shortlist(inputs, shared, inputs.turn(search.best.matches), belief.trust)
    verdict = judge(inputs, shortlist, belief.trust, belief.ambiguous)
    # Without a believable alignment the edges accuse nobody, and only a trim asked for by name stands.
    failed = verdict.level == "none"
    named_run = None if inputs.settings.trim == "auto" else run
    winning_run = named_run if failed else search.winner.trial.run or named_run
    trimmed = ~run.kept if winning_run else pins.barred_columns
    tried = search.summary()
    refinement = Refinement(
        shortlist=shortlist,
        lookalikes=groups2.astype(np.int32),
        unmatched=trimmed & (pins.known.column_sums() == 0) if failed else matches_nothing(claimed),
        starts=tried,
        reason=explain_choice(tried, search.best.decisive, belief.trust),
        used_trim=winning_run is not None,
        used_weights=inputs.weighted,
        route="dense" if inputs.problem.dense else "sparse",
        verdict=verdict,
        trust=belief.trust,
        ambiguous=belief.ambiguous,
    )
    return refinement, winning_run or run


def matches_nothing(claimed: np.ndarray) -> np.ndarray:
    """From each G2 vertex's chance of being somebody's counterpart."""
    return claimed < _CLAIMED_FROM
