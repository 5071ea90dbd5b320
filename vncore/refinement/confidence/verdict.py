"""Says in plain words how far to trust a run, and why its start won."""

from __future__ import annotations

import numpy as np

from vncore.refinement.inputs import Inputs
from vncore.refinement.results import Shortlist, StartSummary, Verdict

CONFIDENT_FROM = 0.9
_STRONG_FROM = 0.65  # Expected share of right first nominees: well clear of "mostly wrong".
_LEAST_TRUST = 0.3


def judge(inputs: Inputs, shortlist: Shortlist, trust: float, ambiguous: bool) -> Verdict:
    first = shortlist.confidence[~inputs.pins.closed_rows, 0]
    if not len(first):
        return Verdict("strong", "Every vertex of G1 already has a known counterpart.", "")
    expected, confident = float(first.mean()), int((first >= CONFIDENT_FROM).sum())
    others = "other " if len(inputs.pins.known) else ""
    count = f"{confident:,} of G1's {len(first):,} {others}vertices have a confident first nominee"
    if trust < _LEAST_TRUST:
        summary = "The networks fit no better than unrelated ones could, so treat every nominee as a guess."
        advice = _advice(inputs) + " Also check that the two files cover the same things."
        return Verdict("none", summary, advice)
    if ambiguous:
        summary = "Two different parts fit almost equally well, so a first nominee may be a look-alike."
        return Verdict("partial", summary, "One known pair would settle which part is the right one.")
    if expected >= _STRONG_FROM:
        rest = " The rest have look-alikes or too few agreeing neighbours." if confident < len(first) else ""
        return Verdict("strong", f"The networks match well: {count}.{rest}", "")
    summary = f"The networks match only in part: {count}. Rely on a nominee only if its confidence is high."
    return Verdict("partial", summary, _advice(inputs))


def _advice(inputs: Inputs) -> str:
    known = len(inputs.pins.known)
    advice = "More known pairs would help" if known else "Ten or so known pairs (seeds) would help"
    advice += ", best of all for well-connected vertices."
    if inputs.g1.weighted and inputs.g2.weighted and not inputs.weighted:
        return advice + " So could switching the edge weights on."
    if inputs.g1.weighted != inputs.g2.weighted:
        return advice + " So could edge weights for both networks; only one has them."
    if np.median(inputs.g1.degrees) < 3:
        return advice + " So would more edges: most vertices of G1 have too few to be recognised by."
    return advice


def explain_choice(starts: tuple[StartSummary, ...], decisive: bool, trust: float) -> str:
    winner, *others = starts
    opening = f"The start from {winner.name}"
    if trust < _LEAST_TRUST:
        return f"{opening} explained the edges best, but no better than a lucky alignment could."
    if decisive:
        return f"{opening} gave nearly every vertex a clear match, which ended the search."
    if not others:
        return f"{opening} was the only kind that suits graphs of this size."
    return (
        f"{opening} explained the edges best: its support is {winner.support:,.0f}, "
        f"against {others[0].support:,.0f} for {others[0].name}."
    )
