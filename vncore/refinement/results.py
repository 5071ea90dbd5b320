"""What the refinement hands on. Sessions store these fields by name."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

Level = Literal["strong", "partial", "none"]


@dataclass(frozen=True)
class Verdict:
    level: Level
    summary: str  # one sentence in plain words
    advice: str  # what would help; empty when strong


@dataclass(frozen=True)
class Start:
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
class Refinement:
    shortlist: Shortlist
    lookalikes: np.ndarray  # (n2,) equal for vertices of G2 that structure cannot tell apart
    unmatched: np.ndarray  # (n2,) True where a vertex matches nothing: the likely contamination
    starts: tuple[Start, ...]  # the winner first
    reason: str  # why the winner won, in plain words
    used_trim: bool  # False when the winner started from all of G2 and the trim only informs
    used_weights: bool
    route: Literal["dense", "sparse"]
    verdict: Verdict
    trust: float  # 0 to 1: how far the alignment as a whole is believed; it scales every confidence
    ambiguous: bool  # whether another part of the larger graph fits almost as well
    undecided: Refinement | None = None  # the state before confirmations and rejections, if there are any


@dataclass(frozen=True)
class Evidence:
    """Why a nominee fits or does not, by name."""

    query: str
    candidate: str
    agreeing: tuple[tuple[str, str], ...]  # a neighbour of the query, matched to one of the candidate
    only_query: tuple[tuple[str, str | None], ...]  # its other neighbours, each with its match if any
    only_candidate: tuple[tuple[str | None, str], ...]  # likewise; always (G1 name, G2 name)
