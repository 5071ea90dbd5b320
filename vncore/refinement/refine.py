"""The refinement from end to end: search, weigh, list, judge."""

from __future__ import annotations

from functools import partial

import numpy as np

from vncore.cache import StageCache
from vncore.progress import Progress
from vncore.refinement.confidence import weigh_belief
from vncore.refinement.lookalikes import lookalike_groups, share_equally
from vncore.refinement.pairs import Pairs
from vncore.refinement.results import Refinement
from vncore.refinement.search import Search
from vncore.refinement.shortlist import build_shortlist, shortlist_length
from vncore.refinement.solver import from_consensus
from vncore.refinement.starts import Starts, Trial
from vncore.refinement.task import Task
from vncore.refinement.verdict import explain_choice, judge
from vncore.spectral.results import SpectralRun

_CLAIMED_FROM = 0.25


def refine(
    task: Task, run: SpectralRun, progress: Progress, cache: StageCache, earlier: Pairs | None = None
) -> tuple[Refinement, SpectralRun]:
    """Also gives the spectral run that the winner started from. `earlier` chances are one more start."""
    searching = progress.part(0, 0.55, "Matching neighbours")
    search, starts = Search(task, searching), Starts(task, run, cache, searching.part(0, 0))
    if earlier is not None:
        resume = partial(from_consensus, task.problem, task.turn(earlier), rng=task.rng("resume"))
        search.attempt([Trial("the earlier result", resume)])
    search.run(starts)
    belief = weigh_belief(task, search.best, search.rival, progress.part(0.55, 0.9, "Testing the matches"))
    if belief.trust < 1 and (trials := starts.last_resort()):
        before = search.best
        search.attempt(trials)
        search.pool()
        if search.best is not before:
            belief = weigh_belief(
                task, search.best, search.rival, progress.part(0.9, 0.95, "Testing the matches")
            )

    listing, pins = progress.part(0.95, 1, "Listing the nominees"), task.pins
    listing()
    groups1 = lookalike_groups(task.g1, task.weighted, np.union1d(pins.known.rows, pins.rejected.rows))
    named = np.concatenate([pins.known.columns, pins.rejected.columns, np.flatnonzero(pins.barred_columns)])
    groups2 = lookalike_groups(task.g2, task.weighted, named)
    listing(0.2)
    chances = task.turn(belief.chances)
    claimed = (np.bincount(groups2, chances.column_sums()) / np.bincount(groups2))[groups2]
    shared = share_equally(chances, groups1, groups2, shortlist_length(task))
    listing(0.6)
    shortlist = build_shortlist(task, shared, task.turn(search.best.matches), belief.trust)
    verdict = judge(task, shortlist, belief.trust, belief.ambiguous)
    # Without a believable alignment the edges accuse nobody, and only a trim asked for by name stands.
    failed = verdict.level == "none"
    named_run = None if task.settings.trim == "auto" else run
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
        used_weights=task.weighted,
        route="dense" if task.problem.dense else "sparse",
        verdict=verdict,
        trust=belief.trust,
        ambiguous=belief.ambiguous,
    )
    return refinement, winning_run or run


def matches_nothing(claimed: np.ndarray) -> np.ndarray:
    """From each G2 vertex's chance of being somebody's counterpart."""
    return claimed < _CLAIMED_FROM
