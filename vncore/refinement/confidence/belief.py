"""From an alignment to calibrated confidences."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vncore.refinement.confidence import calibration
from vncore.refinement.confidence.doubts import doubted_pairs
from vncore.refinement.confidence.ensemble import FOLDS, Ensemble, fold_count
from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.confidence.lookalikes import Lookalikes
from vncore.refinement.confidence.readings import Rival
from vncore.refinement.confidence.shortlist import Lists, shortlist_length
from vncore.refinement.confidence.signs import signs_of
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import DoubtedPair

_DEGREE_BINS = (0.25, 0.5, 0.75, 0.9)  # quantiles


@dataclass(frozen=True, eq=False)
class Belief:
    """G1 by G2."""

    chances: Pairs  # what orders the lists
    confidence: Pairs
    outcomes: np.ndarray  # for each vertex, as the calibration gives them
    tested: np.ndarray  # the places, from 0, at which hidden known pairs came
    doubted: tuple[DoubtedPair, ...] = ()

    def scaled(self, factor: float) -> Belief:
        return replace(self, confidence=self.confidence.with_values(factor * self.confidence.values))


def candidate_lists(inputs: Inputs, ensemble: Ensemble, lookalikes: Lookalikes) -> Lists:
    return Lists.of(inputs, lookalikes.shared(inputs.turn(ensemble.chances), shortlist_length(inputs)))


def calibrated(inputs: Inputs, ensemble: Ensemble, examiner: Examiner, lookalikes: Lookalikes) -> Belief:
    lists = candidate_lists(inputs, ensemble, lookalikes)
    outcomes = calibration.outcome_chances(signs_of(inputs, ensemble, examiner, lists))
    doubted = doubted_pairs(inputs, ensemble.fit, examiner, outcomes[:, 0])
    rows, places = ensemble.places(inputs.pins.known)
    usable = ~np.isin(rows, inputs.g1.positions(each.query for each in doubted))
    rows, places = rows[usable], places[usable]
    if len(rows) and not inputs.pins.closed_rows.all():
        weights, loss = standing_for(inputs, rows), FOLDS / fold_count(inputs.problem)
        outcomes = calibration.adjusted(outcomes, weights, calibration.outcome_of(places), loss)
    confidence = np.minimum(
        calibration.confidences(outcomes, lists.chances), lookalikes.ceilings(lists.candidates)
    )
    chances, table = (inputs.pins.impose(lists.table(values)) for values in (None, confidence))
    return Belief(chances, _within_columns(table), outcomes, places, doubted)


def standing_for(inputs: Inputs, hidden: np.ndarray) -> np.ndarray:
    """Weights that give the open vertices the degrees of the hidden ones, since analysts know the hubs."""
    degrees, is_open = inputs.g1.degrees, ~inputs.pins.closed_rows
    bins = np.searchsorted(np.quantile(degrees[is_open], _DEGREE_BINS), degrees)
    ours, theirs = (np.bincount(bins[rows], minlength=len(_DEGREE_BINS) + 1) for rows in (is_open, hidden))
    return is_open * ((theirs + 1e-3) / np.maximum(ours, 1))[bins]


def as_they_are(inputs: Inputs, chances: Pairs, presence: float, lookalikes: Lookalikes) -> Belief:
    """For chances that are calibrated already, as a small group's are. `presence` is that of its place."""
    lists = Lists.of(inputs, lookalikes.shared(inputs.turn(chances), shortlist_length(inputs)))
    bands = [part.sum(axis=1) for part in np.split(lists.chances, calibration.BAND_ENDS, axis=1)]
    rest = np.maximum(1 - lists.chances.sum(axis=1), 0)
    elsewhere = np.minimum(rest, 1 - presence)
    outcomes = np.column_stack([*bands[:-1], bands[-1] + elsewhere, rest - elsewhere])
    return Belief(lists.table(), lists.table(), outcomes, np.zeros(0, np.int64))


def with_rival(inputs: Inputs, belief: Belief, rival: Rival) -> Belief:
    """Hand a share of each disputed vertex's chance to the rival, taken to be as reliable as the winner."""
    theirs, share = inputs.turn(rival.chances), rival.share
    theirs = theirs.where(inputs.pins.still_open(theirs))
    disputed = np.diff(theirs.row_starts) > 0

    def mixed(table: Pairs, scale: np.ndarray) -> Pairs:
        ours = table.with_values(table.values * np.where(disputed[table.rows], 1 - share, 1))
        return Pairs.total(ours, theirs.with_values(share * theirs.values * scale[theirs.rows]))

    reliability = np.minimum(
        belief.outcomes[:, 0] / (theirs.row_maxima(empty=1.0) + 1e-9), belief.confidence.row_sums()
    )
    outcomes, moved = belief.outcomes.copy(), share * belief.outcomes[disputed, 0]
    outcomes[disputed, 0] -= moved
    outcomes[disputed, 1] += moved
    chances, confidence = (
        mixed(belief.chances, belief.chances.row_sums()),
        mixed(belief.confidence, reliability),
    )
    return replace(belief, chances=chances, confidence=_within_columns(confidence), outcomes=outcomes)


def _within_columns(confidence: Pairs) -> Pairs:
    """A vertex of G2 has one counterpart at most. The likeliest claim stands, and the others give way."""
    columns, values = confidence.columns, confidence.values
    most = np.zeros(confidence.shape[1])
    np.maximum.at(most, columns, values)
    leading = values >= most[columns] * (1 - 1e-9)
    first, rest = (confidence.where(chosen).column_sums() for chosen in (leading, ~leading))
    room = np.clip((1 - first) / (rest + 1e-300), 0, 1)
    return confidence.with_values(
        values * np.where(leading, 1 / np.maximum(first, 1)[columns], room[columns])
    )
