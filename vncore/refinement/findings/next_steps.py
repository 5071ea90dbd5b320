"""What the analyst can expect from the lists, and which pairs are most worth checking."""

from __future__ import annotations

import numpy as np

from vncore.refinement.confidence.calibration import ABSENT, BAND_ENDS
from vncore.refinement.inputs import Inputs
from vncore.refinement.results import ExpectedHits, Reading, Shortlist
from vncore.settings import Pair

_PROBABLY = 2 / 3
_DEPTHS = (1, 2, 3, 5, 10, 20)
_SUGGESTIONS = 5
_GATE_STEEPNESS = 6  # A list that holds under half of the usual confidence soon counts for nothing.
_SELF_ASSURANCE = 0.6  # How far the search's own chances are believed.
_REPEATED_WORTH = 0.5  # What is left of a vertex's doubt for each of its neighbours that is known.


def expected_hits(inputs: Inputs, outcomes: np.ndarray, believed: bool) -> ExpectedHits:
    """Among the vertices that have a counterpart, or among all if the alignment is not `believed`."""
    totals = outcomes[~inputs.pins.closed_rows].sum(axis=0)
    if not totals.any():
        return ExpectedHits(1.0, 1.0, 1.0, 1)
    hits = np.cumsum(totals[: len(BAND_ENDS)]) / (totals[:ABSENT] if believed else totals).sum()
    hits = np.clip(hits, np.minimum(np.array(BAND_ENDS) / inputs.g2.vertex_count, 1), 1)
    reached = np.interp(np.log(_DEPTHS), np.log(BAND_ENDS), hits) >= _PROBABLY
    depth = _DEPTHS[int(reached.argmax())] if believed and reached.any() else None
    first, five, twenty = hits.round(3).tolist()
    return ExpectedHits(first, five, twenty, depth)


def worth_checking(inputs: Inputs, shortlist: Shortlist, readings: tuple[Reading, ...]) -> tuple[Pair, ...]:
    """A check teaches most if it is in doubt, and has many neighbours that no known pair speaks for yet."""
    g1, g2, is_open = inputs.g1, inputs.g2, ~inputs.pins.closed_rows & np.isfinite(shortlist.scores[:, 0])
    pairs = [reading.deciding for reading in readings[:1] if reading.deciding]
    pattern, doubt = inputs.networks[0].pattern, np.where(is_open, 1 - shortlist.confidence[:, 0], 0)
    need = doubt * _REPEATED_WORTH ** (pattern @ inputs.pins.closed_rows.astype(np.float32))
    # Most is learnt where the search itself wavers, but nothing where there is no counterpart to find.
    listed = shortlist.confidence.sum(axis=1)
    doubt *= (1 - _SELF_ASSURANCE * np.exp(shortlist.scores[:, 0])) ** 2
    doubt *= np.minimum(2 * listed / (np.median(listed) + 1e-9), 1) ** _GATE_STEEPNESS + 1e-9
    doubt[g1.positions(a for a, _ in pairs)] = 0
    while len(pairs) < _SUGGESTIONS and doubt.max() > 0:
        row = int(np.argmax(doubt * (1 + pattern @ need)))
        pairs.append((g1.names[row], g2.names[shortlist.candidates[row, 0]]))
        doubt[shortlist.candidates[:, 0] == shortlist.candidates[row, 0]] = need[row] = 0
        need[g1.neighbours(row)] *= _REPEATED_WORTH
    return tuple(pairs)


def describe_readings(
    inputs: Inputs, alternatives: list[tuple[np.ndarray, float]], sure: np.ndarray
) -> tuple[Reading, ...]:
    """`alternatives` are partners and shares, the winner first. `sure` says how well each row is placed."""
    if len(alternatives) < 2:
        return ()
    partners, readings = np.array([each for each, _ in alternatives]), []
    worth = np.where(inputs.pins.closed_rows, 0, sure**4 * np.log1p(inputs.g1.degrees))
    for own, share in alternatives:
        differing = ((partners != own) & (own >= 0)).sum(axis=0) * (partners >= 0).mean(axis=0) * (worth > 0)
        row = int(np.argmax(np.where(differing == differing.max(), worth, -1)))
        deciding = (inputs.g1.names[row], inputs.g2.names[own[row]]) if differing[row] > 0 else None
        readings.append(Reading(share, own, deciding))
    return tuple(readings)
