"""All that is known about one pair, and how it is put into words. The window and the report share it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from vncore.nominations import Nomination
from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.refinement.results import Evidence
from vncore.reporting.chances import nominee_ranks, pair_chances
from vncore.reporting.flags import SHARING, Flag, decision_of, flags_of
from vncore.reporting.kinds import is_reliable
from vncore.reporting.matches import LEAST_CHANCE, LIKELY_ABOVE
from vncore.result import Result
from vncore.settings import Pair
from vngui.widgets.text import counted, percentage

_GRAVEST = ("doubted pair", "altered")
_ON_TRUST = ("doubted pair", "confirmed guess")  # Their confidence is the analyst's word, not the evidence.


def remarks(result: Result, nomination: Nomination, figures: bool = False) -> str:
    """The decision on a row of a list and its flags, short enough for a cell."""
    pair = nomination.query, nomination.candidate
    hopeless = nomination.rank > 1 and (nomination.confidence or 0) < LEAST_CHANCE
    flags = [flag for flag in flags_of(result, *pair) if not (hopeless and flag.kind == "look-alike")]
    flags.sort(key=lambda flag: flag.kind not in _GRAVEST)
    labels, decision = (
        [flag.label if figures else flag.kind for flag in flags],
        decision_of(result.settings, pair),
    )
    if decision and not any(label.startswith(decision) for label in labels):
        labels.append(decision)
    text = ", ".join(labels)
    return text[:1].upper() + text[1:]


def is_convincing(confidence: float | None, flags: Iterable[Flag]) -> bool:
    """Whether a nominee may stand out. Between mirror images, 51% against 49% is no lead."""
    kinds, chance = {flag.kind for flag in flags}, confidence or 0
    enough = chance > LIKELY_ABOVE if kinds.isdisjoint(SHARING) else chance >= CONFIDENT_FROM
    return enough and kinds.isdisjoint(_ON_TRUST)


class Doubt(NamedTuple):
    """About a pair of neighbours. The match pairs them one to one, so not all can be first nominees."""

    confidence: float
    rank: int  # in the list; 0 if far down


@dataclass(frozen=True)
class Dossier:
    evidence: Evidence
    confidence: float | None  # None without refinement
    flags: tuple[Flag, ...]
    doubts: Mapping[Pair, Doubt]  # the neighbour pairs that are not confident
    reliable: bool  # whether the ties have said anything about who is who
    provisional: bool  # The lists so far have no confidences yet.

    @classmethod
    def of(cls, result: Result, pair: Pair) -> Dossier:
        """Call this in a worker: a hub may have thousands of neighbours."""
        evidence = result.evidence(*pair)
        neighbours = [*evidence.kept, *evidence.dropped, *evidence.added]
        own, *chances = pair_chances(result, [pair, *neighbours]).tolist()
        ranks = nominee_ranks(result, neighbours).tolist() if result.refinement else [1] * len(neighbours)
        return cls(
            evidence,
            own if result.refinement else None,
            flags_of(result, *pair),
            {
                each: Doubt(chance, rank)
                for each, chance, rank in zip(neighbours, chances, ranks, strict=True)
                if chance < CONFIDENT_FROM and not result.provisional
            },
            is_reliable(result),
            result.provisional,
        )

    @property
    def convincing(self) -> bool:
        """Whether agreement may be drawn in green. Every tie of a mere guess can agree."""
        return self.reliable and is_convincing(self.confidence, self.flags)

    @property
    def doubtful_kept(self) -> int:
        return sum(pair in self.doubts for pair in self.evidence.kept)

    @property
    def unmatched(self) -> tuple[list[str], list[str]]:
        """The neighbours of each vertex that have no match in the other graph."""
        evidence = self.evidence
        return (
            [a for a, b in evidence.only_query if b is None],
            [b for a, b in evidence.only_candidate if a is None],
        )

    @property
    def summary(self) -> str:
        evidence, (left, right) = self.evidence, map(len, self.unmatched)
        if self.confidence is None and not evidence.kept:
            left, right = len(evidence.only_query), len(evidence.only_candidate)
            return f"{counted(left, 'neighbour')} in G1 and {right:,} in G2, not compared."
        doubtful = f" ({self.doubtful_kept:,} doubtful)" * bool(self.doubtful_kept)
        text = (
            f"{counted(len(evidence.kept), 'tie')} kept{doubtful}, "
            f"{len(evidence.dropped):,} dropped, {len(evidence.added):,} added"
        )
        text += f"; {left + right:,} cannot be compared." if left + right else "."
        if values := Counter(each.agreement for each in evidence.values):
            text += f" Values: {', '.join(f'{count} {word}' for word, count in values.most_common())}."
        return text

    @property
    def cautions(self) -> list[str]:
        if self.provisional:
            return ["The search goes on. These matches are untested, and may change."]
        if self.confidence is None:
            return ["Without refinement, only known pairs can agree."]
        sentences = [flag.sentence for flag in self.flags]
        evidence = self.evidence
        if not self.reliable:
            sentences.append("With no reliable match, agreement is likely to be chance.")
        elif not (sentences or self.convincing) and len(evidence.kept) > len(evidence.dropped):
            chance = percentage(self.confidence)
            sentences.append(f"Some ties agree, but the chance of this pair is only {chance}.")
        return sentences
