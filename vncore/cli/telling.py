"""A result in words, on standard error: the answers first, then how far to trust them."""

from __future__ import annotations

from collections.abc import Sequence

from vncore.cli.terminal import Terminal, say
from vncore.refinement.confidence.verdict import CONFIDENT_FROM
from vncore.refinement.results import Evidence
from vncore.reporting.answers import answers, tally
from vncore.reporting.chances import pair_chances
from vncore.reporting.findings import findings_in_words
from vncore.reporting.flags import flags_of
from vncore.reporting.kinds import NO_COUNTERPART, sought_a_group, vertex_kinds
from vncore.reporting.remarks import unused_remarks
from vncore.result import Result
from vncore.settings import Pair
from vncore.wording import percentage

_MOST_ANSWERS = 20


def tell_result(result: Result, queries: Sequence[str] | None, simulated: bool, terminal: Terminal) -> None:
    if result.refinement:
        if queries is None or len(queries) > 1:
            terminal.note(tally(result, queries))
        for answer in answers(result, queries) if queries and len(queries) <= _MOST_ANSWERS else ():
            terminal.note(f"{answer.headline}: {answer.text}")
    if verdict := result.verdict:
        # A weak verdict is a warning, which --quiet must not hide.
        tell = terminal.note if verdict.level == "strong" else say
        tell(f"Verdict: {verdict.level}. {verdict.summary} {verdict.advice}".rstrip())
    else:
        terminal.note("No verdict: without refinement nothing says how far to trust the lists.")
    if simulated:
        terminal.note("These networks come from a simulation.")
    terminal.warn(result.warnings)
    for line in findings_in_words(result):
        terminal.note(line)
    everybody = f"G2's {result.g2.vertex_count:,} vertices"
    if not sought_a_group(result):
        terminal.note(f"Trimmed {len(result.contamination):,} of {everybody}.")
    elif outside := int((vertex_kinds(result) == NO_COUNTERPART).sum()):
        terminal.note(f"{outside:,} of {everybody} are outside the group.")
    if result.refinement:
        terminal.note(result.refinement.reason)
    for remark in unused_remarks(result.g1, result.g2, result.settings):
        terminal.note(remark)
    if result.refinement and result.g1.attributes and result.g2.attributes and not result.settings.match_on:
        terminal.note("To count attributes as evidence, add --match-on COLUMN or --match-on all.")


def evidence_text(result: Result, evidence: Evidence) -> str:
    def pairs(listed: Sequence[Pair]) -> list[str]:
        return [
            f"{a} = {b}" + f" ({percentage(chance)})" * (chance < CONFIDENT_FROM)
            for (a, b), chance in zip(listed, pair_chances(result, listed).tolist(), strict=True)
        ]

    groups = {
        "Kept ties": pairs(evidence.kept),
        "Dropped ties": pairs(evidence.dropped),
        "Added ties": pairs(evidence.added),
        "Unmatched neighbours in G1": [a for a, b in evidence.only_query if b is None],
        "Unmatched neighbours in G2": [b for a, b in evidence.only_candidate if a is None],
    }
    lines = [f"{title} ({len(names)}): {', '.join(names) or 'none'}" for title, names in groups.items()]
    lines += [
        f'{each.title}: "{each.value1}" and "{each.value2}", {each.agreement}' for each in evidence.values
    ]
    lines += [flag.sentence for flag in flags_of(result, evidence.query, evidence.candidate)]
    if result.refinement is None:
        lines.append("Without refinement, only neighbours that are seeds or confirmed count as matched.")
    return "\n  ".join([f"Evidence for {evidence.query} = {evidence.candidate}", *lines])
