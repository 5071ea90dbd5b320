"""How much each kind of evidence did for the final matches."""

from __future__ import annotations

import numpy as np

from vncore.refinement.confidence.examination import Examiner
from vncore.refinement.inputs import Inputs
from vncore.refinement.model.attributes.term import AttributeTerm
from vncore.refinement.model.pairs import Pairs
from vncore.refinement.results import Contribution

_MOST_PAIRS = 5_000


def contributions(inputs: Inputs, examiner: Examiner, matches: Pairs) -> tuple[Contribution, ...]:
    """`matches` are G1 by G2, each with its confidence. A kind that did nothing is listed with 0."""
    matches = matches.where(slice(None, None, len(matches) // _MOST_PAIRS + 1))
    seen, turned = examiner.examine(matches.rows, matches.columns), inputs.turn(matches)
    amounts = {"ties": matches.values @ (seen.total - seen.terms - seen.channels.sum(axis=0))}
    for channel, added in zip(inputs.problem.x.channels, seen.channels, strict=True):
        amounts[channel.name] = matches.values @ added
    named = [*amounts.items(), *((name, 0.0) for name in inputs.idle)]
    for term in examiner.model.terms:
        if isinstance(term, AttributeTerm):
            named += [
                (title, turned.values @ part)
                for title, part in term.parts(turned.rows, turned.columns).items()
            ]
    shares = np.maximum([amount for _, amount in named], 0)
    shares /= shares.sum() + 1e-9
    found = (
        Contribution(name, round(float(share), 3)) for (name, _), share in zip(named, shares, strict=True)
    )
    return tuple(sorted(found, key=lambda each: -each.share))
