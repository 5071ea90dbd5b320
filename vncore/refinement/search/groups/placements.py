"""How far to trust the places found for a small group: each member, each place, and the group's presence."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, softmax

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit
from vncore.refinement.model.terms import RULED_OUT
from vncore.refinement.search.dense import CANDIDATES
from vncore.refinement.search.groups.chain import Chain
from vncore.refinement.search.groups.polish import Found
from vncore.refinement.search.groups.rates import NOWHERE
from vncore.refinement.search.groups.region import Region
from vncore.runtime.progress import Progress

_SWEEPS, _WARMING_SWEEPS, _SWEEPS_PER_TRADE = 80, 5, 4
_REGION_CANDIDATES = 10
_MOST_VARIATIONS = 10
_LEAST_PRESENCE = 1e-4  # Keeps the nominees in order when nothing was found.
_MOST_PLACES, _LEAST_SHARE = 5, 0.02
# The model is not the whole truth, so its scores are flattened: more for a part than for a single member.
_MEMBER_TEMPERATURE, _PART_TEMPERATURE = 1.3, 3.5
_DOUBT_PER_ROOT_MEMBER = 0.7  # The same for whole places, whose scores stray with the root of their size.
# Known pairs vouch for a place. It is then as likely right as wrong at this evidence per member.
_VOUCHED_FROM, _VOUCHED_SPREAD = -1.3, 0.4


@dataclass(frozen=True, eq=False)
class Placement:
    matches: Pairs  # one to one
    share: float  # of the confidence, if the group is present


@dataclass(frozen=True, eq=False)
class Placements:
    """X by Y."""

    chances: Pairs  # with the shares and the presence multiplied in
    best: Fit  # the best place alone
    alternatives: tuple[Placement, ...]  # the best first; empty when it has no rival
    presence: float  # the chance that one of the places found is the group
    plain: bool  # whether the group is too small or plain to be recognised
    advice: str  # what would help; empty when the group was recognised in one place


def place_shares(places: list[Found]) -> np.ndarray:
    """The shares of the first few places, which come best first. The others are not worth showing."""
    shares = softmax(np.array([place.score for place in places]) / _doubt(places[0]))
    return np.asarray(shares[: np.clip((shares >= _LEAST_SHARE).sum(), 1, _MOST_PLACES)])


def presence(found: Found) -> float:
    """The chance that a place is the group and not a region that resembles it."""
    known = found.rates.setting.known
    honoured = ((known == found.placement) & (known != NOWHERE)).sum()
    alone = expit(found.evidence / _doubt(found))
    vouched = expit((found.evidence / len(known) - _VOUCHED_FROM) / _VOUCHED_SPREAD)
    return float(max(alone, vouched if 2 * honoured > (known != NOWHERE).sum() else 0, _LEAST_PRESENCE))


def member_chances(variations: list[Found], rng: np.random.Generator, progress: Progress) -> Pairs:
    """Each member's chances, given that the group lies here, by sampling placements."""
    rates, placements = variations[0].rates, [each.placement for each in variations]
    chosen = np.unique(np.linspace(0, len(placements) - 1, _MOST_VARIATIONS).astype(int))
    placements = [placements[each] for each in chosen]
    region = Region.around(rates, placements, _REGION_CANDIDATES)
    chain, others = Chain(region, placements[0], rng), [region.local(each) for each in placements[1:]]
    total = np.zeros(region.alone.shape)
    for sweep in range(_WARMING_SWEEPS + _SWEEPS):
        progress(sweep / (_WARMING_SWEEPS + _SWEEPS))
        if others and sweep % _SWEEPS_PER_TRADE == 0:
            chain.trade(others[sweep // _SWEEPS_PER_TRADE % len(others)], _PART_TEMPERATURE)
        total += chain.sweep(_MEMBER_TEMPERATURE) * (sweep >= _WARMING_SWEEPS)
    allowed = region.alone[:, :-1] > RULED_OUT / 2
    leading = Pairs.leading(total[:, :-1] * allowed / _SWEEPS, CANDIDATES)
    leading = leading.where(leading.values > 0)
    return Pairs(rates.setting.problem.shape, leading.rows, region.columns[leading.columns], leading.values)


def _doubt(found: Found) -> float:
    return float(_DOUBT_PER_ROOT_MEMBER * np.sqrt(len(found.placement)))


def advice_for(presence: float, plain: bool, rivals: bool, known: bool) -> str:
    pairs = "more known pairs" if known else "two or three known pairs"
    if plain:
        return (
            "The group is too small or plain to be recognised by its ties: other places look like it. "
            f"Add the members' other contacts, give {pairs}, or match on names or attributes."
        )
    if presence < 0.5:
        return (
            "No place that was found fits the group better than a chance resemblance would. It is absent or "
            f"much changed, or the search missed it. If you believe that it is there, give {pairs}."
        )
    if rivals:
        return "Several places fit the group about equally well. Confirming one member would settle which."
    return ""
