"""The first thing that the window and the report say: the answer for the vertices of interest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.reporting.answers import COUNTED_AS, VERDICT_TITLES, answers, count_answers, reading_depth
from vncore.reporting.remarks import input_remarks
from vncore.result import Result
from vngui import theme
from vngui.state import State
from vngui.widgets.text import shortened

CONFIDENT_MEANS = (
    "A nominee's confidence is the estimated chance that it is right. "
    f"“Confident” and “found” mean {CONFIDENT_FROM:.0%} or more."
)
CHECK_THE_FILES = "Are these the right files?"
SIMULATED = "The network to search was simulated, so these results say nothing about any real case."
UNCHECKED = "These lists were not refined with the edges, so they are rough and have no confidences."
SIGNS: dict[theme.Role, str] = {"good": "✓", "warning": "◐", "danger": "✕"}
LEVEL_TONES: dict[str, theme.Role] = {"strong": "good", "partial": "warning", "none": "danger"}
TONES: dict[str, theme.Role] = {"found": "good", "few": "warning", "absent": "danger", "unknown": "muted"}
MOST_ANSWERS_READ = 2000


class Headline(NamedTuple):
    title: str
    text: str
    tone: theme.Role


def headline(result: Result, state: State) -> Headline:
    """No answer is good news if it seems to come from the wrong files."""
    title, text, tone = _answer(result, state.queries)
    # The result's own copies are each in an order of their own, so one file twice would not look alike.
    if remarks := input_remarks(state.graph(1), state.graph(2)):
        title, text, tone = CHECK_THE_FILES, "\n".join([*remarks, f"{title}. {text}"]), "warning"
    return Headline(f"{SIGNS[tone]}  {title}" if tone in SIGNS else title, text, tone)


def _answer(result: Result, queries: Sequence[str]) -> Headline:
    """A strong match of the networks is not good news unless the vertices of interest were found."""
    if (verdict := result.verdict) is None:
        return Headline("Not checked", UNCHECKED, "info")
    level, tone = VERDICT_TITLES[verdict.level], LEVEL_TONES[verdict.level]
    depth = reading_depth(result) if verdict.level == "partial" else ""
    text = " ".join(filter(None, (verdict.summary, depth * (depth not in verdict.summary), verdict.advice)))
    doubted = {each.query for each in result.findings.doubted} if result.findings else set()
    if not queries or verdict.level == "none":
        tone = "warning" if doubted and tone == "good" else tone
        return Headline(level, text, tone)
    kinds, in_doubt = count_answers(result, queries), len(doubted.intersection(queries))
    kinds["unknown"] -= in_doubt
    found = answers(result, queries) if len(queries) <= MOST_ANSWERS_READ else []
    settled = kinds["found"] == len(queries) and not doubted
    tone = "good" if settled else "danger" if kinds["absent"] == len(queries) else "warning"
    text = f"Overall: {level.lower()}. {text}"
    if len(queries) == 1:
        title, text = (
            f"{shortened(queries[0], 40)}: {found[0].headline.lower()}",
            f"{found[0].text}\n{text}",
        )
    elif kinds["found"] == len(queries):
        title = "Both found" if len(queries) == 2 else f"All {len(queries):,} found"
    else:
        counts = {COUNTED_AS[kind]: count for kind, count in kinds.items()} | {
            "where the given pair looks wrong": in_doubt
        }
        title = ", ".join(f"{count:,} {words}" for words, count in counts.items() if count)
    if hiding := sum(answer.hiding for answer in found):
        title += (
            ", and it may have tried to hide" if len(queries) == 1 else f"; {hiding:,} may have tried to hide"
        )
    return Headline(title, text, tone)
