"""From a rough placement to the best one nearby, with rates of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vncore.refinement.search.groups.chain import Chain
from vncore.refinement.search.groups.rates import NOWHERE, Rates
from vncore.refinement.search.groups.recognition import Recognition
from vncore.refinement.search.groups.region import Region
from vncore.runtime.progress import Progress

_CANDIDATES = 4
_COOLING = ((1.5, 1.5, 1.0, 1.0, 0.5), (1.0, 0.7, 0.5, 0.2, 0.05))  # The rates are refitted in between.
_SMOOTHING_STEPS, _CUTS = 4, 24


@dataclass(frozen=True, eq=False)
class Found:
    placement: np.ndarray
    rates: Rates
    score: float
    evidence: float  # see `Recognition`

    @property
    def merit(self) -> float:
        """What places are compared by. Only the evidence knows whether a place holds together as a group."""
        return (self.score + self.evidence) / 2

    def agreement(self, other: Found) -> float:
        """The share of the rows that the two place alike."""
        return float(((self.placement == other.placement) & (self.placement != NOWHERE)).mean())


def polish(
    rates: Rates,
    placements: Sequence[np.ndarray],
    recognition: Recognition,
    rng: np.random.Generator,
    progress: Progress,
) -> Found:
    """Improve the first placement, with whatever parts of the others are better."""
    placement, *donors = placements
    for stage, temperatures in enumerate(_COOLING):
        rates = rates.refitted(placement) if stage else rates
        region = Region.around(rates, [placement, *donors], _CANDIDATES)
        chain = Chain(region, placement, rng)
        for temperature in temperatures:
            progress(stage / len(_COOLING))
            chain.sweep(temperature)
        for donor in donors:
            chain.trade(region.local(donor), temperatures[-1])
        placement = region.in_y(chain.state)
    local = chain.state.copy()
    return Found(placement, rates, region.score(local), recognition.evidence(region, local, chain.sweep(1.0)))


def splice(base: Found, donor: Found) -> np.ndarray:
    """The base, with the donor's columns in the part of the group that the donor fits better."""
    region, x = Region.around(base.rates, [base.placement, donor.placement], 0), base.rates.setting.problem.x
    ours, theirs = region.local(base.placement), region.local(donor.placement)
    gains = region.row_scores(theirs) - region.row_scores(ours)
    for _ in range(_SMOOTHING_STEPS):
        gains = (gains + x.pattern @ gains) / (x.degrees + 1)
    order = np.argsort(-gains, kind="stable")

    def mixed(count: int) -> np.ndarray:
        local = np.where(np.isin(ours, theirs[order[:count]]), NOWHERE, ours)
        local[order[:count]] = theirs[order[:count]]
        return local

    counts = np.unique(np.linspace(0, x.size, _CUTS + 1).astype(int))
    return region.in_y(max(map(mixed, counts), key=region.score))
