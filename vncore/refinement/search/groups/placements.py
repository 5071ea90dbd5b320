"""How far to trust the places found for a small group: each member, each place, and the group's presence."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, softmax

from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit
from vncore.refinement.model.terms import RULED_OUT
from vncore.refinement.search.dense import CANDIDATES
from vncore.refinement.search.groups.chain import Chain
from vncore.refinement.search.groups.polish import Found
from vncore.refinement.search.groups.rates import NOWHERE, laid_ties
from vncore.refinement.search.groups.region import Region
from vncore.runtime.progress import Progress

_SWEEPS, _WARMING_SWEEPS, _SWEEPS_PER_TRADE = 80, 5, 4
_REGION_CANDIDATES = 10
_MOST_VARIATIONS = 10
_LEAST_PRESENCE = 1e-4  # Keeps the nominees in order when nothing was found.
_HIDING_SHARE = 0.45  # Of the members that a placement leaves out. The others are missing.
_MOST_PLACES, _LEAST_SHARE = 5, 0.02
# The model is not the whole truth, so its scores are flattened: more for a part than for a single member.
_MEMBER_TEMPERATURE, _PART_TEMPERATURE = 1.3, 3.5
_DOUBT_PER_ROOT_MEMBER = 0.7  # The same for whole places, whose scores stray with the root of their size.
# Graphs that agree on few ties differ for reasons that the model lacks, so their odds are flattened more.
_AGREEMENTS, _FLATTENINGS = (0.4, 0.85), (4.2, 1.2)
_LUCKY_EVIDENCE = 5.0  # The best resemblance of a tiny group can have so much.
# Known pairs vouch for a place. It is then as likely right as wrong at this shortfall of evidence per member.
_VOUCHED_FROM, _VOUCHED_SPREAD = -1.3, 0.45
# The other places show what mere resemblances achieve. The best of those seldom leads the rest by so much.
_LEAST_RESEMBLANCES, _LUCKY_LEAD, _LUCKY_LEAD_PER_MEMBER = 5, 12.0, 0.6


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
    shares = softmax(np.array([place.merit for place in places]) / _doubt(places[0]))
    return np.asarray(shares[: np.clip((shares >= _LEAST_SHARE).sum(), 1, _MOST_PLACES)])


def presence(places: list[Found], attainable: float) -> float:
    """The chance that the first place is the group and not a region that resembles it.

    `attainable` is about the evidence that the true place would have.
    """
    best, others = places[0], places[1:]
    known, doubt = best.rates.setting.known, _doubt(best)
    given, chances = known != NOWHERE, [expit((best.evidence - _LUCKY_EVIDENCE) / doubt), _LEAST_PRESENCE]
    if 2 * (known == best.placement)[given].sum() > given.sum():
        beyond_plainness = best.evidence - min(attainable, 0)
        chances.append(expit((beyond_plainness / len(known) - _VOUCHED_FROM) / _VOUCHED_SPREAD))
    if not given.any() and len(others) >= _LEAST_RESEMBLANCES:
        lead = best.evidence - max(each.evidence for each in others)
        chances.append(expit((lead - _LUCKY_LEAD - _LUCKY_LEAD_PER_MEMBER * len(known)) / (2 * doubt)))
    return float(max(chances))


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
    chances = with_hiding(total[:, :-1] * allowed / _SWEEPS, total[:, NOWHERE] / _SWEEPS)
    leading = Pairs.leading(chances, CANDIDATES)
    leading = leading.where(leading.values > 0)
    values = flattened(leading.values, _tie_agreement(variations[0]))
    return Pairs(rates.setting.problem.shape, leading.rows, region.columns[leading.columns], values)


def with_hiding(chances: np.ndarray, left_out: np.ndarray) -> np.ndarray:
    """A member that fits nobody may have dropped and added ties. It then still fits its own vertex best."""
    leads = np.sqrt(chances) * np.maximum(1 - chances.sum(axis=0), 0)
    shares = leads / (leads.sum(axis=1, keepdims=True) + 1e-300)
    return np.asarray(chances + _HIDING_SHARE * left_out[:, None] * shares)


def flattened(chances: np.ndarray, agreement: float) -> np.ndarray:
    """Lower the chances above one half, keeping their order."""
    odds = logit(np.minimum(chances, 1 - 1e-7))
    return np.minimum(chances, expit(odds / np.interp(agreement, _AGREEMENTS, _FLATTENINGS)))


def _tie_agreement(found: Found) -> float:
    """Of the ties that the group has in either graph, the share that it has in both."""
    ties = found.rates.setting.ties
    laid = laid_ties(found.rates.setting.problem.y, found.placement)
    return float((ties * laid).sum() / max(np.maximum(ties, laid).sum(), 1))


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
