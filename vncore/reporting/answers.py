"""An answer in plain words for each vertex of interest."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.reporting.flags import SHARING, decision_of, flags_of, lookalike_counts
from vncore.reporting.kinds import is_reliable
from vncore.reporting.matches import LEAST_CHANCE, LIKELY_ABOVE, best_matches, grouped, once_per_result
from vncore.wording import counted, percentage, series

if TYPE_CHECKING:
    from vncore.refinement.results import Imitation, Shortlist
    from vncore.result import Result

AnswerKind = Literal["found", "few", "absent", "unknown"]
HEADLINES: dict[AnswerKind, str] = {
    "found": "Found",
    "few": "One of these few",
    "absent": "No likely counterpart",
    "unknown": "Cannot tell",
}
COUNTED_AS = {
    "found": "found",
    "few": "narrowed to a few",
    "absent": "with no likely counterpart",
    "unknown": "undecided",
}
VERDICT_TITLES = {"strong": "Strong match", "partial": "Partial match", "none": "No reliable match"}
FEW = 5
_KINDS = tuple(HEADLINES)
_FOUND, _FEW, _ABSENT, _UNKNOWN = range(4)
_WORTH_NAMING = 0.1  # of the first nominee's confidence
_IMITATED = {"copies": "One of these copies", "split": "Split among these"}


@dataclass(frozen=True)
class Answer:
    """What a run says about one vertex of G1.

    Attributes
    ----------
    candidates
        The counterpart that was found, or the few that it is probably among, best first. Otherwise empty.
    confidence
        The chance that the counterpart is among the candidates; None if there are none.
    hiding
        Whether the first candidate is likely, and has changed its ties far more than is usual.
    """

    query: str
    kind: AnswerKind
    candidates: tuple[str, ...]
    confidence: float | None
    hiding: bool
    headline: str
    text: str


def answers(result: Result, queries: Iterable[str] | None = None) -> list[Answer]:
    """An answer for each named vertex of G1, or for all of them, by name."""
    return [_answer(result, row) for row in _rows(result, queries).tolist()]


def count_answers(result: Result, queries: Iterable[str] | None = None) -> dict[AnswerKind, int]:
    kinds = _kinds(result) if queries is None else _kinds(result)[_rows(result, queries)]
    return dict(zip(_KINDS, np.bincount(kinds, minlength=len(_KINDS)).tolist(), strict=True))


def tally(result: Result, queries: Iterable[str] | None = None) -> str:
    """The answers, counted, in one sentence."""
    counts = count_answers(result, queries)
    parts = [f"{count:,} {COUNTED_AS[kind]}" for kind, count in counts.items() if count]
    whom = counted(sum(counts.values()), "vertex", "vertices")
    return f"Of {whom} {'in G1' if queries is None else 'of interest'}: {series(parts) or 'none'}."


def depth_to_read(result: Result) -> int | None:
    return result.findings.expected_hits.depth if result.findings and is_reliable(result) else None


def reading_depth(result: Result) -> str:
    """How far down a list to read, in a sentence; empty if the run cannot say."""
    if (depth := depth_to_read(result)) is None:
        return ""
    where = "the first nominee" if depth == 1 else f"among the first {depth:,} nominees"
    return f"For a typical vertex, the counterpart is probably {where}."


def _rows(result: Result, queries: Iterable[str] | None) -> np.ndarray:
    if queries is None:
        queries = sorted(result.g1.names)
    return result.g1.positions([queries] if isinstance(queries, str) else dict.fromkeys(queries), "G1")


@once_per_result
def _kinds(result: Result) -> np.ndarray:
    """For each vertex of G1, its position in `_KINDS`."""
    kinds = np.full(result.g1.vertex_count, _UNKNOWN, np.int8)
    if result.refinement and is_reliable(result):
        shortlist = result.refinement.shortlist
        chances = shortlist.confidence
        # Look-alikes can outnumber the shortlist, and their shared chance still counts.
        anywhere = np.maximum(
            chances.sum(axis=1), chances[:, 0] * lookalike_counts(result)[shortlist.candidates[:, 0]]
        )
        # Where the run finds few counterparts at all, a low chance says nothing about this vertex.
        if result.refinement.verdict.level == "strong" or np.median(anywhere) > LIKELY_ABOVE:
            kinds[anywhere <= LIKELY_ABOVE] = _ABSENT
        kinds[chances[:, :FEW].sum(axis=1) > LIKELY_ABOVE] = _FEW
        kinds[result.g1.positions(_imitations(result))] = _FEW
    kinds[best_matches(result)[0].confidence >= CONFIDENT_FROM] = _FOUND
    kinds[result.g1.positions(_doubted(result))] = _UNKNOWN
    return kinds


def _answer(result: Result, row: int) -> Answer:
    query, kind = result.g1.names[row], _KINDS[_kinds(result)[row]]
    if (given := _doubted(result).get(query)) is not None:
        doubts = [flag.sentence for flag in flags_of(result, query, given) if flag.kind == "doubted pair"]
        text = " ".join([*doubts, "Check the pair, and withdraw it if it is wrong."])
        return Answer(query, kind, (), None, False, "Doubted pair", text)
    if kind in ("absent", "unknown"):
        text = " ".join([_without_candidates(result, row, kind), *_name_conflicts(result, query)])
        return Answer(query, kind, (), None, False, HEADLINES[kind], text)
    if kind == "few" and result.refinement:
        chances = _leaders(result, result.refinement.shortlist, row)
    else:
        best = best_matches(result)[0]
        chances = {result.g2.names[best.others[row]]: float(best.confidence[row])}
    first, together = next(iter(chances)), min(sum(chances.values()), 1.0)
    headline, text = _with_candidates(result, query, kind, chances)
    likely = chances[first] > LIKELY_ABOVE
    told = (*SHARING, "confirmed guess", *["altered"] * likely)
    cautions = {flag.kind: flag.sentence for flag in flags_of(result, query, first) if flag.kind in told}
    text = " ".join([text, *cautions.values(), *_name_conflicts(result, query)])
    return Answer(query, kind, tuple(chances), together, "altered" in cautions, headline, text)


def _leaders(result: Result, shortlist: Shortlist, row: int) -> dict[str, float]:
    """Enough of the first nominees to be likely together, any close behind, and all imitations."""
    listed = np.isfinite(shortlist.scores[row])
    names = [result.g2.names[vertex] for vertex in shortlist.candidates[row, listed].tolist()]
    chances, imitation = (
        shortlist.confidence[row, listed].tolist(),
        _imitations(result).get(result.g1.names[row]),
    )
    imitators = imitation.candidates if imitation else ()
    leaders = {name: 0.0 for name in imitators if name not in names}
    for place, (name, chance) in reversed(list(enumerate(zip(names, chances, strict=True)))):
        needed = sum(chances[:place]) <= LIKELY_ABOVE or chance >= _WORTH_NAMING * chances[0]
        if name in imitators or (place < FEW and needed and chance >= LEAST_CHANCE):
            leaders = {name: chance, **leaders}
    return leaders


def _with_candidates(
    result: Result, query: str, kind: AnswerKind, chances: dict[str, float]
) -> tuple[str, str]:
    first, together = next(iter(chances)), percentage(sum(chances.values()))
    if (decision := decision_of(result.settings, (query, first))) in ("known", "confirmed"):
        how = "a pair that you gave" if decision == "known" else "as you confirmed"
        return "Known pair" if decision == "known" else "Confirmed by you", f"{query} is {first}, {how}."
    if kind == "found":
        return HEADLINES[kind], f"{query} is {first} (confidence {together})."
    if len(chances) == 1:
        return "Probably this one", f"{query} is probably {first}, but the confidence is only {together}."
    each = series([f"{name} ({percentage(chance)})" for name, chance in chances.items()], "or")
    probably = "is probably" if sum(chances.values()) > LIKELY_ABOVE else "may be"
    imitation = _imitations(result).get(query)
    return _IMITATED[imitation.kind] if imitation else HEADLINES[kind], f"{query} {probably} {each}."


def _without_candidates(result: Result, row: int, kind: AnswerKind) -> str:
    query, best = result.g1.names[row], best_matches(result)[0]
    if result.refinement is None:
        return f"Without refinement, nothing says how far to trust the list for {query}."
    if not is_reliable(result):
        return f"The networks could not be matched reliably, so every nominee for {query} is a guess."
    leader, chance = best.others[row], percentage(best.confidence[row])
    lead = (
        "no nominee reaches 1%"
        if leader < 0
        else f"the best nominee, {result.g2.names[leader]}, has {chance}"
    )
    if kind == "absent":
        rejected = _rejections(result).get(query)
        besides = f"Apart from {series(rejected)}, which you rejected, no" if rejected else "No"
        return (
            f"{besides} vertex of G2 is likely to be {query}: {lead}. It may be absent from G2, or have kept "
            "too few of its ties to be recognised by."
        )
    if leader >= 0 and (size := lookalike_counts(result)[leader]) > FEW:
        return f"{query} may be any of {size:,} vertices of G2 that the ties cannot tell apart."
    enough = np.flatnonzero(result.refinement.shortlist.confidence[row].cumsum() > LIKELY_ABOVE)
    depth = f"It is probably among the first {enough[0] + 1}." if len(enough) else reading_depth(result)
    return f"No nominee for {query} stands out: {lead}. {depth}".rstrip()


def _name_conflicts(result: Result, query: str) -> list[str]:
    flags = (flag for name in _namesakes(result).get(query, ()) for flag in flags_of(result, query, name))
    return [flag.sentence for flag in flags if flag.kind == "name conflict"]


@once_per_result
def _doubted(result: Result) -> dict[str, str]:
    return {each.query: each.given for each in result.findings.doubted} if result.findings else {}


@once_per_result
def _imitations(result: Result) -> dict[str, Imitation]:
    return {each.query: each for each in result.findings.imitations} if result.findings else {}


@once_per_result
def _namesakes(result: Result) -> dict[str, list[str]]:
    return grouped(result.findings.name_conflicts if result.findings else ())


@once_per_result
def _rejections(result: Result) -> dict[str, list[str]]:
    return grouped(result.settings.rejected)
