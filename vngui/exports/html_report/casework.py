"""The report's sections on the case itself: the answers, their evidence, the findings and the decisions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from vncore.nominations import Nomination
from vncore.reporting.answers import Answer
from vncore.reporting.matches import LEAST_CHANCE, LIKELY_ABOVE
from vncore.reporting.remarks import FROM_ANSWER_KEY
from vncore.result import Result
from vngui.exports.html_report.contents import MOST_DOSSIERS, Contents
from vngui.exports.html_report.markup import Child, bullets, image, note, share, table, tag
from vngui.panels.nominations.decisions import decision_log
from vngui.panels.nominations.details import expectations
from vngui.panels.nominations.dossier import Dossier, remarks
from vngui.panels.nominations.findings import describe_findings
from vngui.panels.nominations.headline import CONFIDENT_MEANS, TONES
from vngui.widgets.text import confidence_text, local_time, percentage

MOST_ATTRIBUTES = 3
MOST_ITEMS = 50
PICTURE_KEY = (
    "Each picture sets a vertex's neighbours beside those of its first nominee, with counterparts on one "
    "line. Where two neighbours are not confidently matched, their confidence stands between them."
)


def answers(contents: Contents) -> Iterator[Element]:
    result, queries = contents.result, contents.state.queries
    yield note(contents.scope + f" {CONFIDENT_MEANS}" * bool(result.refinement))
    rows: Iterator[list[Child]]
    if queries and len(contents.answers) > 1:
        rows = ([each.query, _headline(each), each.text] for each in contents.answers)
        yield table(["Vertex of G1", "Answer", ""], rows)
    elif not queries:
        rows = (
            [each.query, _headline(answer), *_cells(result, each)]
            for answer, each in zip(contents.answers, contents.nominations, strict=False)
        )
        yield table(["Vertex of G1", "Answer", *_headings(result)], rows)


def subjects(contents: Contents, pictures: Mapping[str, bytes]) -> Iterator[Element]:
    if not contents.state.queries:
        return
    yield note(PICTURE_KEY)
    if len(contents.answers) > len(contents.dossiers) == MOST_DOSSIERS:
        yield note(f"Only the first {MOST_DOSSIERS} have a picture of their evidence.")
    lists = {query: list(rows) for query, rows in groupby(contents.nominations, lambda each: each.query)}
    for answer in contents.answers:
        parts = [tag("h3", tag("bdi", answer.query), ": ", _headline(answer)), tag("p", answer.text)]
        parts += _nominees(contents.result, lists.get(answer.query, []))
        if dossier := contents.dossiers.get(answer.query):
            parts.append(_evidence(dossier, pictures[answer.query]))
        yield tag("article", *parts)


def findings(contents: Contents) -> Iterator[Element]:
    result = contents.result
    for finding in describe_findings(result, contents.state.queries, MOST_ITEMS):
        more = finding.total - len(finding.items)
        yield tag("h3", finding.title)
        yield note(finding.meaning)
        yield bullets([item.text for item in finding.items] + [f"And {more:,} more."] * bool(more))
    if (found := result.findings) is None:
        return
    yield tag("h3", "How often to expect the counterpart")
    yield table(["Place in the list", "Expected share"], expectations(found.expected_hits))
    if len(found.contributions) > 1:
        yield tag("h3", "How much each kind of evidence helped")
        yield table(["Evidence", "Share"], ([each.name, share(each.share)] for each in found.contributions))
    if found.check_next:
        yield tag("h3", "Pairs most worth checking next")
        yield bullets(f"Is {a} the same as {b}?" for a, b in found.check_next)


def decisions(contents: Contents) -> Iterator[Element]:
    if log := decision_log(contents.state):
        yield note("These are the analyst's own decisions. The lists take them as true.")
        yield table(
            ["Decision", "When", "Note"], ([words, local_time(each.time), each.text] for words, each in log)
        )


def _headline(answer: Answer) -> Element:
    return tag("span", answer.headline, css=f"answer {TONES[answer.kind]}")


def _nominees(result: Result, listed: Sequence[Nomination]) -> Iterator[Element]:
    """Hopeless nominees would only lend their names to the case."""
    likely = [each for each in listed if each.confidence is None or each.confidence >= LEAST_CHANCE]
    if likely:
        yield table(
            ["Rank", *_headings(result)], ([str(each.rank), *_cells(result, each)] for each in likely)
        )
    if len(likely) < len(listed):
        yield note(f"Every {'other ' * bool(likely)}candidate has a confidence under {LEAST_CHANCE:.0%}.")
    elif len(listed) < result.g2.vertex_count:
        yield note(f"These are the first {len(listed)} nominees. The exported lists go on.")


def _evidence(dossier: Dossier, png: bytes) -> Element:
    evidence = dossier.evidence
    title = f"Is {evidence.query} the same as {evidence.candidate}?"
    if dossier.confidence is not None and dossier.confidence < LEAST_CHANCE:
        title = f"Even the first in the list, {evidence.candidate}, is very unlikely to be {evidence.query}."
    elif dossier.confidence is not None and dossier.confidence <= LIKELY_ABOVE:
        title += f" Only a guess, at {percentage(dossier.confidence)}."
    cautions = (tag("p", text, css="warning") for text in dossier.cautions)
    caption = tag("figcaption", tag("p", tag("b", title)), note(dossier.summary), *cautions)
    return tag("figure", caption, image(png, title), css="evidence")


def _attributes(result: Result) -> list[str]:
    return [name for name in result.g2.attributes if not name.endswith(FROM_ANSWER_KEY)][:MOST_ATTRIBUTES]


def _headings(result: Result) -> list[str]:
    return ["Nominee in G2", "Confidence" if result.refinement else "Score", "Remarks", *_attributes(result)]


def _cells(result: Result, each: Nomination) -> list[Child]:
    vertex = result.g2.index[each.candidate]
    merit: Child = f"{each.score:z.2f}"
    if each.confidence is not None:
        merit = confidence_text(1) if each.confidence == 1 else share(each.confidence)
    values = (result.g2.attributes[name][vertex] for name in _attributes(result))
    return [each.candidate, merit, remarks(result, each, figures=True), *values]
