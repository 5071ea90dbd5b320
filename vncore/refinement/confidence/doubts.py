"""Known pairs that the rest of the alignment contradicts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.model.problem import Fit, firm_matches
from vncore.refinement.results import DoubtedPair
from vncore.refinement.search.candidates import SparseScorer
from vncore.runtime.progress import SILENT

_SURE_NEIGHBOURS = 0.6  # The mean confidence that a vertex's neighbours need to contradict anything.
_WORSE_BY = 8.0  # Evidence by which the known pair falls short of another nominee, or of having none.
_HALF_AS_GOOD = 0.5


def doubted_pairs(
    inputs: Inputs, fit: Fit, examiner: Examiner, sureness: np.ndarray
) -> tuple[DoubtedPair, ...]:
    """`sureness` is the confidence of each G1 vertex's first nominee."""
    known, (network, _), problem = inputs.pins.known, inputs.networks, inputs.problem
    heard = np.where(inputs.pins.closed_rows, 1.0, sureness)
    known = known.where((network.pattern @ heard > _SURE_NEIGHBOURS * network.degrees)[known.rows])
    if not len(known):
        return ()
    given = examiner.examine(known.rows, known.columns).total
    # A wrong pair has pushed other vertices out of their places, so every column is open here.
    released = replace(problem, pins=problem.pins.without(problem.pins.known))
    scorer = SparseScorer(released, fit.model, fit.chances, np.ones(problem.x.size))
    asking = np.ones(problem.x.size, bool) if inputs.swapped else known.row_sums() > 0
    others = inputs.turn(Pairs.total(Pairs.none(problem.shape), *scorer.proposals(~asking, False, SILENT)))
    others = others.where(
        (known.row_sums() > 0)[others.rows] & (known.at(others) + inputs.pins.rejected.at(others) == 0)
    )
    others = others.with_values(examiner.examine(others.rows, others.columns).total)
    others = _not_better_placed(inputs, fit, others)
    best = others.where(others.places() == 0)
    rival = np.maximum(best.row_maxima(empty=0.0)[known.rows], 0)
    doubted = known.where((given <= rival - _WORSE_BY) & (given < _HALF_AS_GOOD * rival))
    better = dict(
        zip(best.rows[best.values > 0].tolist(), best.columns[best.values > 0].tolist(), strict=True)
    )
    names1, names2 = inputs.g1.names, inputs.g2.names
    pairs = sorted(
        zip(doubted.rows.tolist(), doubted.columns.tolist(), strict=True), key=lambda p: names1[p[0]]
    )
    return tuple(
        DoubtedPair(names1[a], names2[b], names2[better[a]] if a in better else None) for a, b in pairs
    )


def _not_better_placed(inputs: Inputs, fit: Fit, others: Pairs) -> Pairs:
    """Leave out a candidate that fits its present match better."""
    matches = firm_matches(fit.chances)
    held = inputs.turn(matches.with_values(fit.chances.with_values(fit.evidence).at(matches))).column_sums()
    return others.where(others.values > held[others.columns])
