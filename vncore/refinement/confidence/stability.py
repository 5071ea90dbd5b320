"""How sure to be: a true alignment grows back from a few of its pairs, and a lucky one does not."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from vncore.refinement.confidence.strangers import discount_strangers
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import SMALL_CELLS, Fit, faint_chances, mean_chances
from vncore.refinement.search.moves import regrow
from vncore.runtime.progress import Progress
from vncore.runtime.threads import in_parallel

_UNANIMOUS = 0.98  # Agreement above which more regrowths could change little.
_STABLE_FROM = 0.8
_STABLE_SHARE = (0.14, 0.32)  # Trust rises from none to full over these shares of stable matches,
_RIVAL_SUPPORT = (0.75, 0.95)  # and a rival's weight from none to half over these shares of the support.


@dataclass(frozen=True, eq=False)
class Belief:
    chances: Pairs  # X by Y, before `trust` is applied
    trust: float
    ambiguous: bool


def weigh_belief(inputs: Inputs, best: Fit, rival: Fit | None, progress: Progress) -> Belief:
    regrown = _regrow_until_clear(inputs, best, progress)
    chances = discount_strangers(inputs.problem, mean_chances([best, *regrown]), best, progress.part(1, 1))
    chances = Pairs.total(chances, best.chances.with_values(faint_chances(best.evidence)))
    trust = _trust(inputs, best, mean_chances(regrown))
    weight = 0.5 * _ramp(rival.support / max(best.support, 1e-9), *_RIVAL_SUPPORT) if rival else 0.0
    if rival and weight:
        chances = Pairs.total(
            chances.with_values((1 - weight) * chances.values),
            rival.chances.with_values(weight * rival.chances.values),
        )
    return Belief(chances, trust, ambiguous=weight > 0.2)


def _regrow_until_clear(inputs: Inputs, best: Fit, progress: Progress) -> list[Fit]:
    problem = inputs.problem
    most = 12 if problem.cells <= 100_000 else 6 if problem.quick else 4
    regrown: list[Fit] = []
    while len(regrown) < most:
        part = progress.part(len(regrown) / most, (len(regrown) + 2) / most)
        rngs = [inputs.rng(f"regrow {len(regrown) + i}") for i in range(2)]
        regrown += in_parallel(partial(regrow, problem, best, part), rngs, problem.heavy)
        if best.decisive and min(best.agreement(fit) for fit in regrown) >= _UNANIMOUS:
            break
        # Few regrowths overstate what is stable, so a failure is already final. Small graphs go on anyway.
        if problem.cells > SMALL_CELLS and _trust(inputs, best, mean_chances(regrown)) == 0:
            break
    return regrown


def _trust(inputs: Inputs, best: Fit, regrown: Pairs) -> float:
    """Even between unrelated graphs a few hubs pair up every time. It takes many stable pairs to count."""
    matches = best.matches.where(inputs.problem.pins.still_open(best.matches))
    if not len(matches):
        return float(inputs.problem.pins.closed_rows.all())
    stable = int((regrown.at(matches) >= _STABLE_FROM).sum())
    surely_stable = stable - 1.5 * np.sqrt(stable)  # In a small graph, luck alone can give a handful.
    return _ramp(surely_stable / max(matches.values.sum(), 1), *_STABLE_SHARE)


def _ramp(value: float, low: float, high: float) -> float:
    return float(np.clip((value - low) / (high - low), 0, 1))
