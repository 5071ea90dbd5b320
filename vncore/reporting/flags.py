"""What a reader should know about one row of a list, beyond its confidence."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.reporting.chances import pair_chances
from vncore.reporting.kinds import (
    ALTERED,
    NO_COUNTERPART,
    alteration,
    sought_a_group,
    trim_reason,
    vertex_kinds,
)
from vncore.reporting.matches import once_per_result
from vncore.wording import counted, percentage, series

if TYPE_CHECKING:
    from vncore.refinement.results import Findings
    from vncore.result import Result
    from vncore.settings import Pair, Settings

DECISIONS = {"seeds": "known", "confirmed": "confirmed", "rejected": "rejected"}
"""The word for a pair in each of these fields of `Settings`."""
SHARING = ("copy", "split", "rival reading", "rival placement")
"""The kinds of flag that say why several nominees share the confidence."""


class Flag(NamedTuple):
    kind: str
    label: str  # short enough for a cell: the kind, and any figures in brackets
    sentence: str


def _flag(kind: str, sentence: str, figures: str = "") -> Flag:
    return Flag(kind, f"{kind} ({figures})" if figures else kind, sentence)


def decision_of(settings: Settings, pair: Pair) -> str:
    """What the user has said about a pair: "known", "confirmed", "rejected" or nothing."""
    for field, word in DECISIONS.items():
        pairs = getattr(settings, field)
        if (place := bisect_left(pairs, pair)) < len(pairs) and pairs[place] == pair:
            return word
    return ""


def flags_of(result: Result, query: str, candidate: str) -> tuple[Flag, ...]:
    return (
        *_pair_flags(result).get((query, candidate), ()),
        *_reading_flags(result, result.g1.index[query], result.g2.index[candidate]),
        *vertex_flags(result, result.g2.index[candidate]),
    )


def vertex_flags(result: Result, vertex: int) -> Iterator[Flag]:
    """The flags that a vertex of G2 has in every list."""
    name = result.g2.names[vertex]
    if changed := alteration(result, vertex):
        figures = "{:,} dropped, {:,} added".format(*changed)
        change = f"The ties of {name} changed far more than is usual ({figures})"
        yield _flag("altered", f"{change}: it may have tried to hide.", figures)
    if vertex_kinds(result)[vertex] == NO_COUNTERPART and sought_a_group(result):
        yield _flag("outside the group", f"{name} probably lies outside the group that was sought.")
    elif vertex_kinds(result)[vertex] == NO_COUNTERPART:
        yield _flag(
            "no counterpart", f"{name} is suspected of having no counterpart. {trim_reason(result, vertex)}."
        )
    if (size := int(lookalike_counts(result)[vertex])) > 1:
        others = counted(size - 1, "other vertex", "other vertices")
        yield _flag("look-alike", f"The ties cannot tell {name} from {others} of G2.", f"one of {size:,}")


def flagged_vertices(result: Result) -> np.ndarray:
    """For each vertex of G2, whether `vertex_flags` has anything to say."""
    return np.isin(vertex_kinds(result), (ALTERED, NO_COUNTERPART)) | (lookalike_counts(result) > 1)


def flagged_pairs(result: Result) -> Iterator[Pair]:
    """The pairs with flags of their own, besides those of their candidate."""
    yield from _pair_flags(result)
    for reading in result.findings.readings if result.findings else ():
        for query in np.flatnonzero(disputed(result) & (reading.partners >= 0)).tolist():
            yield result.g1.names[query], result.g2.names[reading.partners[query]]


@once_per_result
def lookalike_counts(result: Result) -> np.ndarray:
    """For each vertex of G2, how many cannot be told from it, itself included."""
    if result.refinement is None:
        return np.ones(result.g2.vertex_count, np.int64)
    return np.bincount(result.refinement.lookalikes)[result.refinement.lookalikes]


@once_per_result
def disputed(result: Result) -> np.ndarray:
    """For each vertex of G1, whether the readings give it different counterparts."""
    if result.findings is None or not result.findings.readings:
        return np.zeros(result.g1.vertex_count, bool)
    partners = np.array([reading.partners for reading in result.findings.readings])
    return (partners != partners[0]).any(axis=0)


def reading_noun(findings: Findings) -> str:
    return "placement" if findings.group else "reading"


def _reading_flags(result: Result, query: int, candidate: int) -> Iterator[Flag]:
    if (findings := result.findings) is None or not disputed(result)[query]:
        return
    if shares := [each.share for each in findings.readings if each.partners[query] == candidate]:
        pair = f"{result.g1.names[query]} is {result.g2.names[candidate]}"
        noun = reading_noun(findings)
        sentence = f"{len(findings.readings)} {noun}s fit, and {pair} in only {len(shares)} of them."
        yield _flag(f"rival {noun}", sentence, percentage(sum(shares)))


@once_per_result
def _pair_flags(result: Result) -> dict[Pair, list[Flag]]:
    flags: dict[Pair, list[Flag]] = {}
    for pair, flag in (*_confirmed_guesses(result), *(_found(result.findings) if result.findings else ())):
        flags.setdefault(pair, []).append(flag)
    return flags


def _confirmed_guesses(result: Result) -> Iterator[tuple[Pair, Flag]]:
    confirmed = sorted(set(result.settings.confirmed) - set(result.settings.seeds))
    if not (confirmed and result.refinement and result.refinement.undecided):
        return
    before = replace(
        result, refinement=result.refinement.undecided, settings=result.settings.without_decisions()
    )
    for pair, chance in zip(confirmed, pair_chances(before, confirmed).tolist(), strict=True):
        if chance < CONFIDENT_FROM:
            sentence = f"Before your decisions, this pair had a confidence of {percentage(chance)}."
            yield pair, _flag("confirmed guess", sentence, f"{percentage(chance)} before")


def _found(findings: Findings) -> Iterator[tuple[Pair, Flag]]:
    for each in findings.doubted:
        better = f" {each.better} fits {each.query} better." if each.better else ""
        sentence = f"The rest of the match contradicts the given pair {each.query} = {each.given}.{better}"
        yield (each.query, each.given), _flag("doubted pair", sentence)
        if each.better:
            yield (each.query, each.better), _flag("better fit", sentence)
    for imitation in findings.imitations:
        names, query = series(imitation.candidates), imitation.query
        if imitation.kind == "copies":
            kind, sentence = "copy", f"{names} each have the ties of {query}, so all but one may be copies."
        else:
            kind, sentence = (
                "split",
                f"{names} divide the ties of {query} between them, so each may be a part of it.",
            )
        flag = _flag(kind, sentence, f"one of {len(imitation.candidates)}")
        yield from (((query, name), flag) for name in imitation.candidates)
    for query, namesake in findings.name_conflicts:
        sentence = (
            f"The {namesake} of G2 has a name like {query}'s, but its ties say that it is someone else."
        )
        yield (query, namesake), _flag("name conflict", sentence)
