"""What a run found besides the lists, in words. The Findings tab and the report share them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from vncore.refinement.results import DoubtedPair, Findings, Imitation, Reading
from vncore.reporting.flags import reading_noun
from vncore.reporting.kinds import ALTERED, alteration, vertex_kinds
from vncore.reporting.matches import best_matches
from vncore.result import Result
from vncore.settings import Pair
from vncore.wording import counted, percentage, series

EXAMPLES_OF_A_READING = 3


class Step(NamedTuple):
    """A button: look at a pair, confirm it, make it a known pair, or withdraw it."""

    caption: str
    verb: Literal["look", "confirm", "know", "withdraw"]
    pair: Pair


class Item(NamedTuple):
    text: str
    steps: tuple[Step, ...] = ()


class Finding(NamedTuple):
    title: str
    meaning: str
    items: Sequence[Item]
    total: int  # more than there are items when those were cut short
    urgent: bool = False  # whether it puts the lists in question, or the answer for a vertex of interest


def describe_findings(result: Result, queries: Sequence[str], most: int) -> list[Finding]:
    """Each kind of finding that applies, with up to `most` items, those on vertices of interest first."""
    if (findings := result.findings) is None:
        return []
    wanted = set(queries)
    doubted = sorted(findings.doubted, key=lambda each: each.query not in wanted)
    imitations = sorted(findings.imitations, key=lambda each: each.query not in wanted)
    conflicts = sorted(findings.name_conflicts, key=lambda pair: pair[0] not in wanted)
    altered = np.flatnonzero(vertex_kinds(result) == ALTERED)
    described = [
        _readings(result, findings, queries),
        Finding(
            f"{counted(len(doubted), 'known pair looks', 'known pairs look')} wrong",
            "The rest of the match contradicts what you gave. It is honoured until you change it.",
            [_doubted(each) for each in doubted[:most]],
            len(doubted),
            urgent=True,
        ),
        Finding(
            f"{counted(len(altered), 'vertex has', 'vertices have')} altered ties",
            "Far more ties changed than is usual in these networks, as when somebody tries to hide.",
            list(_altered(result, altered, queries, most)),
            len(altered),
        ),
        Finding(
            f"{counted(len(imitations), 'vertex appears', 'vertices appear')} more than once",
            "Several vertices of G2 each fit far better than a stranger could. Treat them together.",
            [_imitation(each) for each in imitations[:most]],
            len(imitations),
            urgent=any(each.query in wanted for each in imitations),
        ),
        Finding(
            f"{counted(len(conflicts), 'name disagrees', 'names disagree')} with the ties",
            "The names are alike, but the ties say that these are different. A name may have been borrowed.",
            [Item(f"{a} of G1 is probably not {b} of G2.", (_look((a, b)),)) for a, b in conflicts[:most]],
            len(conflicts),
            urgent=any(query in wanted for query, _ in conflicts),
        ),
    ]
    return [each for each in described if each.total]


def _look(pair: Pair, caption: str = "See the evidence") -> Step:
    return Step(caption, "look", pair)


def _readings(result: Result, findings: Findings, queries: Sequence[str]) -> Finding:
    readings, noun = findings.readings, reading_noun(findings)
    count = "Two" if len(readings) == 2 else str(len(readings))
    meaning = (
        "The group fits in more than one place."
        if findings.group
        else "The networks match in more than one way, as mirror images do."
    )
    differing = [
        vertex
        for vertex in result.g1.positions(queries if readings else ()).tolist()
        if len({int(each.partners[vertex]) for each in readings}) > 1
    ][:EXAMPLES_OF_A_READING]

    def item(number: int, reading: Reading) -> Item:
        text = f"{noun.capitalize()} {number} has {percentage(reading.share)} of the confidence."
        names1, names2 = result.g1.names, result.g2.names
        if matched := [
            f"{names1[v]} is {names2[reading.partners[v]]}" for v in differing if reading.partners[v] >= 0
        ]:
            text += f" In it, {series(matched)}."
        if (pair := reading.deciding) is None:
            return Item(text)
        text += f" It is the right one if {pair[0]} is {pair[1]}."
        return Item(text, (_look(pair), Step("Confirm this pair", "confirm", pair)))

    return Finding(
        f"{count} {noun}s fit",
        f"{meaning} The evidence cannot choose, but one pair that you can check would.",
        [item(number, reading) for number, reading in enumerate(readings, 1)],
        len(readings),
        urgent=True,
    )


def _doubted(doubt: DoubtedPair) -> Item:
    given = doubt.query, doubt.given
    text, steps = f"You said that {doubt.query} is {doubt.given}.", [_look(given)]
    if doubt.better is not None:
        text += f" The evidence points to {doubt.better}."
        steps.append(Step(f"Use {doubt.better}", "know", (doubt.query, doubt.better)))
    return Item(text, (*steps, Step("Withdraw", "withdraw", given)))


def _altered(result: Result, vertices: np.ndarray, queries: Sequence[str], most: int) -> Iterator[Item]:
    owners = best_matches(result)[1].others[vertices]
    of_interest = np.isin(owners, result.g1.positions(queries))
    for place in np.argsort(~of_interest, kind="stable")[:most].tolist():
        name, (dropped, added) = (
            result.g2.names[vertices[place]],
            alteration(result, vertices[place]) or (0, 0),
        )
        change = f"dropped {counted(dropped, 'tie')} and added {added:,}."
        if owners[place] < 0:
            yield Item(f"{name} {change}")
        else:
            pair = result.g1.names[owners[place]], name
            yield Item(f"{name}, matched to {pair[0]}, {change}", (_look(pair),))


def _imitation(imitation: Imitation) -> Item:
    query, names = imitation.query, series(imitation.candidates)
    if imitation.kind == "copies":
        text = f"{query} has copies: {names} have much the same ties, and any of them may be the original."
    else:
        text = f"{query} seems to be split: {names} divide its ties between them."
    return Item(text, tuple(_look((query, name), f"See {name}") for name in imitation.candidates[:3]))
