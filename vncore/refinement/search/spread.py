"""The sparse route: matches spread outwards from a start, over a few candidates per vertex."""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.likelihood import outsider_score
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem, firm_matches
from vncore.refinement.search.candidates import SETTLED_FROM, SparseScorer
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress

_CARRIED_FROM = 1e-3  # A candidate with a smaller chance must be proposed again.
_CLEAR_CHANCE, _CLEAR_EVIDENCE = 0.99, 25.0  # A row with such a match needs no proposals until the end.
_BOLDNESS, _ECHO = 2.0, 2.0  # In log odds.
_NEARLY_ALL = 0.9  # With this share of the rows clear, one round without growth is enough.
_MEMORY = 0.4  # The share of the chances that each round keeps.
_STILL = 0.01  # Share of the matches that may change in a round that ends the spreading.
_STALL_ROUNDS, _STALL_GROWTH = 3, 1.01  # A wrong alignment churns for ever, but stops growing.


def spread(
    problem: Problem,
    start: Pairs,
    rounds: int,
    progress: Progress,
    weights: np.ndarray | None = None,
    venturing: bool = False,
) -> Fit:
    """Grow and revise an alignment until it settles. `weights` weigh the witnesses.

    `venturing` takes up matches on less evidence and holds on to them less, for a caller that sifts them.
    """
    x, pins = problem.x, problem.pins
    weights = np.ones(x.size) if weights is None else weights
    chances = pins.impose(start)
    balance = Balancer(pins, progress).sparse
    settled: list[int] = []
    clear, last = np.zeros(x.size, bool), False
    for step in range(rounds):
        part, last = progress.part(step / rounds, (step + 1) / rounds), last or step == rounds - 1
        if step % 2 == 0 and not (last and step):
            model = problem.fitted(firm_matches(chances))
        scorer = SparseScorer(problem, model, chances, weights)
        proposed = [*scorer.proposals(clear, last, part), *(term.proposals() for term in model.terms)]
        candidates = pins.impose(Pairs.total(chances.where(chances.values >= _CARRIED_FROM), *proposed))
        evidence, preferred = scorer.evidence(candidates, part)
        del scorer  # The largest arrays of a run, which must not wait for the next round's.
        outsider = outsider_score(chances.values.sum(), *problem.shape)
        if venturing:
            preferred, outsider = preferred - _ECHO * chances.at(candidates), outsider - _BOLDNESS
        latest = balance(candidates.with_values(preferred), outsider)
        before = chances.at(latest)
        chances = latest.with_values((1 - _MEMORY) * latest.values + _MEMORY * before)
        settled.append(int((latest.values >= SETTLED_FROM).sum()))
        stalled = step >= _STALL_ROUNDS and settled[-1] <= _STALL_GROWTH * settled[-1 - _STALL_ROUNDS]
        still = np.maximum(latest.values - before, 0).sum() <= _STILL * latest.values.sum()
        if last:
            break
        clear = latest.where((latest.values >= _CLEAR_CHANCE) & (evidence >= _CLEAR_EVIDENCE)).row_sums() > 0
        done = clear.mean() >= _NEARLY_ALL and step > 0 and settled[-1] <= _STALL_GROWTH * settled[-2]
        last = (stalled or still or done) and not venturing
    return Fit(latest, evidence, model)
