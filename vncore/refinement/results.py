"""What the refinement hands on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vncore.settings import Pair

Level = Literal["strong", "partial", "none"]


@dataclass(frozen=True)
class Verdict:
    level: Level
    summary: str  # one sentence in plain words
    advice: str  # what would help; empty when strong


@dataclass(frozen=True)
class StartSummary:
    """One starting point that was tried."""

    name: str  # in words, such as "model trimming" or "local structure"
    support: float  # how well its alignment explains the edges; higher is better


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Each G1 vertex's leading candidates, best first."""

    candidates: np.ndarray  # (n1, length) positions in G2
    scores: np.ndarray  # (n1, length), higher is better
    confidence: np.ndarray  # (n1, length), the chance that the pair is true
    partners: np.ndarray  # (n1,) one consistent alignment; -1 where a vertex has no match in it


@dataclass(frozen=True, eq=False)
class Alterations:
    """The vertices of G2 that have a counterpart, but whose ties changed far more than is usual."""

    vertices: np.ndarray  # positions in G2, ascending
    dropped: np.ndarray  # for each, how many of its counterpart's ties it lacks
    added: np.ndarray  # and how many it has that its counterpart lacks


@dataclass(frozen=True)
class Imitation:
    """Several vertices of G2 that each fit one vertex of G1 far better than a stranger could."""

    query: str
    candidates: tuple[str, ...]  # best first
    kind: Literal["copies", "split"]  # they have the same ties of the query, or divide them up


@dataclass(frozen=True, eq=False)
class Reading:
    """One of several alignments that the evidence cannot separate: a mirror image, or another placement."""

    share: float  # of the confidence
    partners: np.ndarray  # (n1,) positions in G2, or -1
    deciding: Pair | None  # a pair that only this reading holds; confirming it settles the choice


@dataclass(frozen=True)
class DoubtedPair:
    """A known pair that the rest of the alignment contradicts. It is honoured all the same."""

    query: str
    given: str
    better: str | None  # the nominee that the evidence prefers


@dataclass(frozen=True)
class Contribution:
    """How much one kind of evidence helped."""

    name: str  # in words, such as "ties", "direction", "names" or an attribute's title
    share: float  # of the evidence for the final matches, 0 to 1


@dataclass(frozen=True)
class ExpectedHits:
    """The estimated share of counterparts that are among the first 1, 5 and 20 nominees."""

    first: float
    five: float
    twenty: float
    depth: int | None  # how far to read for the counterpart to be probably there; None if too far


@dataclass(frozen=True, eq=False)
class Findings:
    """What a run found besides the lists."""

    alterations: Alterations
    expected_hits: ExpectedHits
    imitations: tuple[Imitation, ...] = ()
    readings: tuple[Reading, ...] = ()  # the winner first; empty when it has no rival
    doubted: tuple[DoubtedPair, ...] = ()
    check_next: tuple[Pair, ...] = ()  # the most useful first
    contributions: tuple[Contribution, ...] = ()  # the largest first
    name_conflicts: tuple[Pair, ...] = ()  # a vertex and its namesake, whose ties say it is someone else
    group: bool = False  # whether one graph was sought as a small group inside the other
    backbone: bool = False  # whether only each vertex's heaviest ties counted


@dataclass(frozen=True, eq=False)
class Refinement:
    shortlist: Shortlist
    lookalikes: np.ndarray  # (n2,) equal for vertices of G2 that structure cannot tell apart
    unmatched: np.ndarray  # (n2,) True where a vertex matches nothing: the likely contamination
    starts: tuple[StartSummary, ...]  # the winner first
    reason: str  # why the winner won, in plain words
    used_trim: bool  # False when the winner started from all of G2 and the trim only informs
    used_weights: bool
    route: Literal["dense", "sparse"]
    verdict: Verdict
    trust: float  # 0 to 1: how firmly the alignment grew back; below 1, a decision calls for a new search
    ambiguous: bool  # whether another reading fits almost as well
    findings: Findings | None = None  # None in a result from a session of format 1, which looked for none
    undecided: Refinement | None = None  # the state before confirmations and rejections, if there are any


@dataclass(frozen=True)
class ValueComparison:
    """One attribute, or the name, of a query and a candidate."""

    title: str
    value1: str
    value2: str
    agreement: Literal["same", "similar", "different", "missing"]


@dataclass(frozen=True)
class Evidence:
    """Why a nominee fits or does not, by name."""

    query: str
    candidate: str
    agreeing: tuple[tuple[str, str], ...]  # a neighbour of the query, matched to one of the candidate
    only_query: tuple[tuple[str, str | None], ...]  # its other neighbours, each with its match if any
    only_candidate: tuple[tuple[str | None, str], ...]  # likewise; always (G1 name, G2 name)
    values: tuple[ValueComparison, ...] = ()  # for the attributes and names that counted as evidence

    @property
    def kept(self) -> tuple[tuple[str, str], ...]:
        """The ties that both vertices have."""
        return self.agreeing

    @property
    def dropped(self) -> tuple[tuple[str, str], ...]:
        """The query's ties that the candidate lacks, although that neighbour is in G2."""
        return tuple((a, b) for a, b in self.only_query if b is not None)

    @property
    def added(self) -> tuple[tuple[str, str], ...]:
        """The candidate's ties that the query lacks, although that neighbour is in G1."""
        return tuple((a, b) for a, b in self.only_candidate if a is not None)
