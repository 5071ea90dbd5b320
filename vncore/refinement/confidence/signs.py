"""The signs that a vertex's list can be trusted: the inputs of the calibration."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from vncore.refinement.confidence.ensemble import Ensemble
from vncore.refinement.confidence.examination import Examined, Examiner
from vncore.refinement.confidence.shortlist import Lists
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.counts import log_beta_binomial
from vncore.refinement.model.pairs import Pairs

_MOST_SAY = 30  # ties
_MISFIT_BELOW, _WORST_DEVIATION = -2.5, -5.0
_LAST_PLACE = 30
_PRIOR_PAIRS = 5
_RIVALS = 2  # The other candidates that a leader is compared with.
_TRUE_CONCENTRATION, _STRANGER_CONCENTRATION = 20.0, 8.0  # Of the beta distributions of overlap.


def signs_of(inputs: Inputs, ensemble: Ensemble, examiner: Examiner, lists: Lists) -> dict[str, np.ndarray]:
    """One value per vertex of G1 for each sign. The bounds keep a sign to the range seen in fitting."""
    (network1, network2), chances = inputs.networks, lists.chances
    rows, first, sure = np.arange(len(chances)), lists.candidates[:, 0].astype(np.int64), chances[:, 0]
    leaders = Pairs((len(rows), lists.columns), rows, first, sure)
    lead = examiner.examine(rows, first)
    is_open, claimed = ~inputs.pins.closed_rows, lists.table().column_sums()
    usual = _UsualOverlap.of(lead, sure)
    deviation = usual.deviation(lead)
    contained = max((sure @ lead.shared + 1) / (sure @ side + 2) for side in (lead.own, lead.other))
    run = {
        "stability": ensemble.stability,
        "mean chance": sure[is_open].sum() / max(is_open.sum(), 1),
        "unmatched in G1": np.log(1.02 - min(chances.sum() / len(rows), 1)),
        "unmatched in G2": np.log(1.02 - min(claimed.mean(), 1)),
        "size": np.log(min(lists.columns, 1000)),
        "size ratio": np.clip(np.log(lists.columns / len(rows)), -1.5, 1.5),
        "usual overlap": logit(usual.share),
        "containment": logit(np.clip(contained, 0.1, 0.99)),
        "surprise per tie": np.clip((sure @ lead.beyond_circle) / (sure @ lead.shared + 1), -1, 2),
        "soft": ensemble.soft,
        "spread of overlap": np.log(usual.spread),
        "misfits": np.log(0.01 + sure @ (deviation < _MISFIT_BELOW) / (sure.sum() + 1)),
        **_of_hidden_pairs(ensemble.places(inputs.pins.known)[1], lists.columns),
    }
    return {
        "chance": _odds(sure),
        "chance of second": _odds(chances[:, 1:2].sum(axis=1)),
        "chance of five": _odds(chances[:, :5].sum(axis=1)),
        "chance of any": _odds(chances.sum(axis=1)),
        "evidence": _squashed(lead.total - np.log(lists.columns)),
        "evidence of terms": _squashed(lead.terms),
        "beyond the circle": _squashed(lead.beyond_circle),
        "ties": np.log1p(np.minimum(network1.degrees, 50)),
        "ties in common": np.log1p(np.minimum(lead.shared, 50)),
        "overlap": np.clip((lead.shared - usual.share * _either(lead)) / (_either(lead) + 2), -0.6, 0.3),
        "deviation": deviation,
        "neighbours matched": (lead.own + 0.5) / (network1.degrees + 1),
        "its neighbours matched": (lead.other + 0.5) / (network2.degrees[first] + 1),
        "neighbours sure": (network1.pattern @ sure + 0.5) / (network1.degrees + 1),
        **_against_rivals(inputs, ensemble, examiner, leaders, lead, claimed, usual),
        **{name: np.broadcast_to(value, len(rows)) for name, value in run.items()},
    }


def _of_hidden_pairs(places: np.ndarray, columns: int) -> dict[str, float]:
    """How much better than chance they came in their lists. A few pairs count for little."""
    count = len(places) + _PRIOR_PAIRS
    merit = np.log(_LAST_PLACE / np.minimum(1 + np.arange(columns), _LAST_PLACE))
    return {
        "hidden pairs": np.log1p(min(len(places), 50)),
        "hidden pairs first": ((places == 0).sum() - len(places) / columns) / count,
        "hidden pairs near": (merit[np.minimum(places, columns - 1)] - merit.mean()).sum() / count,
    }


@dataclass(frozen=True)
class _UsualOverlap:
    """The share of ties that a true pair has in common, and its variance over the binomial's."""

    share: float
    spread: float

    @classmethod
    def of(cls, lead: Examined, sure: np.ndarray) -> _UsualOverlap:
        """Strangers fall short, so the median and the spread above it describe the true pairs."""
        either = _either(lead) + 1e-3
        shares, weights = lead.shared / either, sure**2 * np.minimum(either, _MOST_SAY) + 1e-9
        order = np.argsort(shares)
        median = shares[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]
        usual = float(np.clip(median, 0.05, 0.95))
        above = weights * (shares >= median)
        variance = above @ ((shares - median) ** 2 * either) / above.sum()
        return cls(usual, float(np.clip(variance / (usual * (1 - usual)), 0.8, 8)))

    def deviation(self, pairs: Examined) -> np.ndarray:
        """How many standard deviations each pair's overlap is from it."""
        either = _either(pairs)
        scale = np.sqrt(self.spread * (either + 1) * self.share * (1 - self.share))
        return np.clip((pairs.shared - self.share * either) / scale, _WORST_DEVIATION, 1.5)


def _against_rivals(
    inputs: Inputs,
    ensemble: Ensemble,
    examiner: Examiner,
    leaders: Pairs,
    lead: Examined,
    claimed: np.ndarray,
    usual: _UsualOverlap,
) -> dict[str, np.ndarray]:
    """In a clustered network, a vertex whose counterpart is missing fits whoever stood near it.

    Such a leader is little better than the other candidates, or than the other vertices that want it.
    """
    scored = inputs.turn(ensemble.fit.chances.with_values(ensemble.fit.evidence))
    suitors = scored.where(scored.columns != leaders.columns[scored.rows])
    others = suitors.where(suitors.places() < _RIVALS)
    seen = examiner.examine(others.rows, others.columns)
    totals = others.with_values(seen.total)
    nearby = others.with_values(seen.shared / (_either(seen) + 1e-3)).row_maxima(empty=0.0)
    stranger = _log_overlap(lead, np.clip(nearby, 0.04, 0.85 * usual.share), _STRANGER_CONCENTRATION)
    wanted = np.zeros(leaders.shape[1])
    np.maximum.at(wanted, suitors.columns, suitors.values)
    unclaimed = claimed[others.columns] < 0.5
    free = np.maximum(totals.where(unclaimed).row_maxima(empty=0.0), 0)
    return {
        "lead": _squashed(lead.total - np.maximum(totals.row_maxima(empty=0.0), 0)),
        "lead over the unclaimed": _squashed(lead.total - free),
        "deviation of the unclaimed": others.with_values(usual.deviation(seen))
        .where(unclaimed)
        .row_maxima(_WORST_DEVIATION),
        "lead over other suitors": _squashed(lead.total - wanted[leaders.columns]),
        "unlike a stranger": _squashed(2 * (_log_overlap(lead, usual.share, _TRUE_CONCENTRATION) - stranger)),
    }


def _either(pairs: Examined) -> np.ndarray:
    return np.maximum(pairs.own + pairs.other - pairs.shared, pairs.shared)


def _log_overlap(pairs: Examined, mean: np.ndarray | float, concentration: float) -> np.ndarray:
    return log_beta_binomial(pairs.shared, _either(pairs), mean, concentration)


def _odds(chances: np.ndarray) -> np.ndarray:
    return np.asarray(logit(np.clip(chances, 0.003, 0.997)))


def _squashed(evidence: np.ndarray) -> np.ndarray:
    return np.arcsinh(np.clip(evidence, -60, 60) / 3)
