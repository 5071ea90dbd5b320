"""Says in plain words how far to trust a run, and how its search went."""

from __future__ import annotations

import numpy as np
from scipy.special import bdtrc

from vncore.refinement.confidence.belief import Belief
from vncore.refinement.inputs import Inputs
from vncore.refinement.results import ExpectedHits, Reading, Shortlist, StartSummary, Verdict

CONFIDENT_FROM = 0.9
UNBELIEVED_AT_MOST = 0.39
_STRONG_FROM = 0.65  # Expected share of right first nominees: well clear of "mostly wrong".
_BELIEVED_FROM = 0.2  # The same, beyond chance, below which unrelated graphs get that far too,
_CONFIDENT_CORE = 50  # unless this many vertices are confident.
_DISPUTED_FROM = 0.2  # The share of the vertices that rival readings must differ on to decide the verdict.
_SIGNIFICANCE = 0.003
_CONFIDENT = "confident first nominee (90% or more)"

PROVISIONAL = Verdict("none", "The search is still going on, and these lists have not been tested yet.", "")


def beats_chance(inputs: Inputs, belief: Belief) -> bool:
    """By the calibration, or by where the hidden known pairs came."""
    first, columns = belief.outcomes[~inputs.pins.closed_rows, 0], inputs.g2.vertex_count
    if not len(first) or first.mean() - 1 / columns >= _BELIEVED_FROM:
        return True
    depth = int(np.clip(columns // 8, 1, 20))
    found = int((belief.tested < depth).sum())
    by_luck = bdtrc(found - 1, len(belief.tested), depth / max(columns - len(inputs.pins.known), depth))
    return bool((first >= CONFIDENT_FROM).sum() >= _CONFIDENT_CORE or (found > 0 and by_luck < _SIGNIFICANCE))


def judge(
    inputs: Inputs,
    shortlist: Shortlist,
    hits: ExpectedHits | None,
    readings: tuple[Reading, ...] = (),
    group: bool = False,
) -> Verdict:
    """For lists that beat chance."""
    first = shortlist.confidence[~inputs.pins.closed_rows, 0]
    if not len(first):
        return Verdict("strong", "Every vertex of G1 already has a known counterpart.", "")
    if group and inputs.swapped:  # Only the group's members can have a counterpart.
        first = np.sort(first)[::-1][: max(inputs.g2.vertex_count - len(inputs.pins.known), 1)]
    expected, confident = float(first.mean()), int((first >= CONFIDENT_FROM).sum())
    whose = "the group's" if group else "G1's"
    others = "other " if len(inputs.pins.known) else ""
    count = f"{confident:,} of {whose} {len(first):,} {others}vertices have a {_CONFIDENT}"
    if readings:
        partners = np.array([reading.partners for reading in readings])
        disputed = int((partners != partners[0]).any(axis=0).sum())
        if group or disputed >= _DISPUTED_FROM * len(first):
            return _undecided(readings, group)
        count += f", but {disputed:,} can be read in two ways"
    if expected >= _STRONG_FROM:
        rest = " For the rest, see each list." if confident < len(first) else ""
        return Verdict(
            "strong", f"{'The group was found' if group else 'The networks match well'}: {count}.{rest}", ""
        )
    if hits and hits.depth and hits.depth > 1:
        summary = f"The networks match only in part, but the lists narrow the search: {count}."
    else:
        summary = (
            f"The networks match only in part: {count}. Rely on a nominee only if its confidence is high."
        )
    return Verdict("partial", summary, _advice(inputs))


def no_match(inputs: Inputs) -> Verdict:
    summary = (
        "As far as we can tell these lists are no better than chance, so treat every nominee as a guess."
    )
    return Verdict("none", summary, _advice(inputs) + " Also check that the two files cover the same things.")


def group_not_found(plain: bool, advice: str) -> Verdict:
    if plain:
        return Verdict(
            "none", "The group is too small or plain to be recognised: many places fit it.", advice
        )
    return Verdict("none", "No place in the larger network fits the group, so it may not be there.", advice)


def _undecided(readings: tuple[Reading, ...], group: bool) -> Verdict:
    count = {2: "Two", 3: "Three"}.get(len(readings), "Several")
    summary = (
        f"{count} placements of the group fit about equally well, and share the confidence."
        if group
        else f"{count} readings fit about equally well, such as mirror images, and share the confidence."
    )
    deciding = readings[0].deciding
    pair = f'Confirming or rejecting "{deciding[0]}" = "{deciding[1]}"' if deciding else "One known pair"
    return Verdict("partial", summary, f"{pair} would settle which is right.")


def _advice(inputs: Inputs) -> str:
    known = len(inputs.pins.known)
    advice = "More known pairs would help" if known else "Ten or so known pairs would help"
    advice += ", best of all for well-connected vertices."
    if inputs.g1.weighted and inputs.g2.weighted and not inputs.settings.use_weights:
        return advice + " So could switching the edge weights on."
    if inputs.g1.weighted != inputs.g2.weighted:
        return advice + " So could edge weights for both networks; only one has them."
    if np.median(inputs.g1.degrees) < 3:
        return advice + " So would more edges: most vertices of G1 have too few to be recognised by."
    return advice


def explain_choice(starts: tuple[StartSummary, ...], decisive: bool, believed: bool) -> str:
    winner, *others = starts
    opening = f"The search that started from {winner.name}"
    if not believed:
        return f"{opening} explained the ties best, but no better than a lucky match could."
    if decisive:
        return f"{opening} gave nearly every vertex a clear match, so no other was needed."
    if not others:
        return f"{opening} gave this result."
    return f"{opening} explained the ties best of the {len(starts)} kinds of search that were tried."
