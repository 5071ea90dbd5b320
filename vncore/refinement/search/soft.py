"""Grows lists from the known pairs without ever committing to an alignment.

Where the graphs share little, the best-supported alignment is mostly wrong, since it fits the noise too.
Kept soft, every half-placed vertex is a witness, and so a known pair is heard several steps away.
"""

from __future__ import annotations

import numpy as np

from vncore.refinement.model.evidence import Scorer
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, Problem
from vncore.refinement.model.routes import DenseRoute
from vncore.refinement.search.dense import ROUNDS_PER_FIT, leaders, leading_fit
from vncore.refinement.search.sinkhorn import Balancer
from vncore.runtime.progress import Progress

_SHARPNESS = 0.5  # Witnesses who know each other repeat each other, so each counts for less than one.
_OUTSIDER = -8.0


def soft_alignment(problem: Problem, start: Pairs, rounds: int, progress: Progress) -> Fit:
    x, y = problem.x, problem.y
    balance, chances = Balancer(problem.pins, progress).dense, problem.pins.impose(start).matrix().toarray()
    for step in range(rounds):
        if step % ROUNDS_PER_FIT == 0:
            likeliest = leaders(chances)  # A doubtful leader was picked for its ties, and flatters the rates.
            model = problem.fitted(likeliest.with_values(likeliest.values**2))
        route = DenseRoute(x, y, chances, progress.part(step / rounds, (step + 1) / rounds))
        scores = Scorer(problem, model, route, np.ones(x.size)).scores(route, altered=False)
        evidence = scores.total()
        latest = balance(
            sum(scores.terms, np.float32(_SHARPNESS) * (evidence - sum(scores.terms))), _OUTSIDER
        )
        chances = np.float32(0.5) * (chances + latest)
    return leading_fit(problem, latest, evidence, model)
