"""The report's HTML. It is built as a tree, so that no text can become markup."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element, tostring

from vncore.ranking.nominations import Nomination
from vncore.reporting.report import build_report
from vncore.reporting.summaries import trim_stages
from vngui.assets import RESOURCES
from vngui.exports.html_report.contents import MOST_ROWS, Contents, Picture
from vngui.panels.blocks.drawing import pairing_text
from vngui.panels.contamination.defence import DEFENCES, NUMBERS, SWITCHES
from vngui.panels.nominations.verdict import LEVELS
from vngui.panels.result_panel import STATUS_WORDS
from vngui.panels.trimming.drawing import stage_caption
from vngui.panels.trimming.panel import contamination_rows
from vngui.state import SIDES
from vngui.widgets.text import counted, percentage

Child = Element | str | None

_STYLE = RESOURCES / "theme" / "report.css"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render(contents: Contents, pictures: Sequence[Picture]) -> str:
    report = build_report(contents.result)
    first, second = (source.label for side in SIDES if (source := contents.state.source(side)))
    sections = {
        "Nominations": _nominations(contents),
        "Suspected contamination": _contamination(contents),
        "Figures": map(_figure, pictures),
        "Inputs": _inputs(contents),
        "Settings": _settings(contents, report),
    }
    head = _tag(
        "head",
        Element("meta", charset="utf-8"),
        Element("meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY}),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("title", f"Counterparts of {first} in {second}"),
        _tag("style", _STYLE.read_text(encoding="utf-8")),
    )
    body = _tag(
        "body",
        _note(f"Vertex Nominator {report['version']} · {datetime.now().astimezone():%Y-%m-%d %H:%M %Z}"),
        _tag("h1", "Counterparts of ", _tag("bdi", first), " in ", _tag("bdi", second)),
        _tag("nav", *(_tag("a", name, href=f"#{name.split()[0]}") for name in sections)),
        *_verdict(contents),
        *(_tag("section", _tag("h2", name), *parts, id=name.split()[0]) for name, parts in sections.items()),
    )
    return "<!DOCTYPE html>\n" + tostring(_tag("html", head, body, lang="en"), "unicode", method="html")


def _verdict(contents: Contents) -> Iterator[Element]:
    result = contents.result
    if result.settings != contents.state.settings:
        text = "The settings were changed after this run. Everything below describes the run as it was made."
        yield _box("partial", "Out of date", _tag("p", text))
    if verdict := result.verdict:
        sentences = (_tag("p", text) for text in (verdict.summary, verdict.advice, contents.accuracy) if text)
        yield _box(verdict.level, LEVELS[verdict.level][0], *sentences)
    else:
        text = "This run was not refined with the edges, so nothing says how far to trust its lists."
        yield _box("plain", "No verdict", *(_tag("p", each) for each in (text, contents.accuracy) if each))
    if result.warnings:
        yield _box("plain", "Worth knowing", _tag("ul", *(_tag("li", text) for text in result.warnings)))


def _nominations(contents: Contents) -> Iterator[Element]:
    result, settings = contents.result, contents.result.settings
    attributes = dict(list(result.g2.attributes.items())[:4])
    decisions = dict.fromkeys(settings.seeds, "known") | dict.fromkeys(settings.confirmed, "confirmed")
    headings = ["Nominee in G2", "Confidence" if result.refinement else "Score", "Status", *attributes]

    def cells(each: Nomination) -> list[Child]:
        decision, vertex = decisions.get((each.query, each.candidate)), result.g2.index[each.candidate]
        status = _tag("span", STATUS_WORDS[each.status] + f", {decision}" * bool(decision), css=each.status)
        values = (column[vertex] for column in attributes.values())
        merit = f"{each.score:z.2f}" if each.confidence is None else _confidence(each.confidence)
        return [each.candidate, merit, status, *values]

    yield _note(contents.scope)
    if not contents.state.queries:
        yield _table(
            ["Vertex of G1", *headings], ([each.query, *cells(each)] for each in contents.nominations)
        )
        return
    for place, (query, group) in enumerate(groupby(contents.nominations, lambda each: each.query)):
        listed = list(group)
        best = listed[0]
        chance = "" if best.confidence is None else f", confidence {percentage(best.confidence)}"
        title = (
            _tag("b", _tag("bdi", query)),
            " → ",
            _tag("bdi", best.candidate),
            _tag("span", chance, css="note"),
        )
        table = _table(["Rank", *headings], ([str(each.rank), *cells(each)] for each in listed))
        yield _tag("details", _tag("summary", *title), table, **_opened(place < 3))


def _contamination(contents: Contents) -> Iterator[Element]:
    result, rows = contents.result, contamination_rows(contents.result)
    yield _note(stage_caption(result, trim_stages(result)[-1]))
    if rows:
        yield _folded("The vertices", ["Vertex of G2", "Neighbours", "Why"], rows)


def _inputs(contents: Contents) -> Iterator[Element]:
    for side, role in zip(SIDES, ("the trusted network", "the network to search"), strict=True):
        if source := contents.state.source(side):
            graph, summary = source.graph, source.summary
            size = f"{counted(graph.vertex_count, 'vertex', 'vertices')}, {counted(graph.edge_count, 'edge')}"
            yield _tag("h3", f"G{side}, {role}: ", _tag("bdi", source.label))
            yield _tag("p", f"{size}, {'weighted' if graph.weighted else 'unweighted'}.")
            if summary:
                yield _note(" ".join([summary.accounting, *summary.notes]))
                yield from (_box("partial", "Warning", _tag("p", text)) for text in summary.warnings)


def _settings(contents: Contents, report: dict[str, Any]) -> Iterator[Element]:
    result, settings, used = contents.result, contents.result.settings, report["settings"]

    advisory = result.refinement is not None and not result.refinement.used_trim

    def chosen(name: str, value: str) -> str:
        return value + " (automatic)" * (name in report["automatic"])

    rows = [
        ("Defend against", DEFENCES[settings.trim][0]),
        ("Trim", chosen("trim", DEFENCES[used["trim"]][2]) + "; for information only" * advisory),
    ]
    rows += [(words[0], "Yes" if used[name] else "No") for name, words in SWITCHES.items()]
    rows += [(words[0], chosen(name, f"{used[name]:.4g}")) for name, words in NUMBERS.items() if used[name]]
    if matching := result.spectral.matching:
        rows.append(("Group match", chosen("block_match", pairing_text(matching.chosen.blocks))))
    if settings.keep_blocks:
        rows.append(("Groups kept by you", ", ".join(map(str, used["keep_blocks"]))))
    rows += [
        ("Elbow", str(settings.elbow)),
        ("Alignment", f"{settings.alignment.capitalize()}, by {result.spectral.alignment.method}"),
        ("Random seed", str(settings.random_seed)),
    ]
    if result.refinement:
        rows.append(("Why this start won", result.refinement.reason))
    yield _table(["Setting", "As used"], rows)
    for title, pairs in (
        ("Known pairs", settings.seeds),
        ("Confirmed", settings.confirmed),
        ("Rejected", settings.rejected),
    ):
        if pairs:
            yield _folded(title, ["Vertex of G1", "Vertex of G2"], pairs)
    for title, names in (("Forced in", settings.force_keep), ("Forced out", settings.force_trim)):
        if names:
            yield _folded(title, ["Vertex of G2"], [(name,) for name in names])


def _figure(picture: Picture) -> Element:
    data = "data:image/png;base64," + base64.b64encode(picture.png).decode()
    caption = _tag("figcaption", _tag("h3", picture.title), _note(picture.caption))
    return _tag("figure", caption, Element("img", src=data, alt=picture.title))


def _confidence(chance: float) -> Child:
    return _tag(
        "span", _tag("span", _tag("span", style=f"width:{chance:.0%}"), css="bar"), percentage(chance)
    )


def _folded(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> Element:
    count = f"the first {MOST_ROWS:,} of {len(rows):,}" if len(rows) > MOST_ROWS else f"{len(rows):,}"
    table = _table(headings, ([str(cell) for cell in row] for row in rows[:MOST_ROWS]))
    return _tag("details", _tag("summary", f"{title} ({count})"), table, **_opened(len(rows) <= 20))


def _opened(is_open: bool) -> dict[str, str]:
    return {"open": ""} if is_open else {}


def _table(headings: Sequence[str], rows: Iterable[Sequence[Child]]) -> Element:
    head = _tag("thead", _tag("tr", *(_tag("th", text) for text in headings)))
    return _tag(
        "table", head, _tag("tbody", *(_tag("tr", *(_tag("td", cell) for cell in row)) for row in rows))
    )


def _box(tone: str, title: str, *parts: Element) -> Element:
    return _tag("div", _tag("strong", title), *parts, css=f"box {tone}")


def _note(text: str) -> Element:
    return _tag("p", text, css="note")


def _tag(name: str, /, *children: Child, css: str = "", **attributes: str) -> Element:
    element = Element(name, attributes | ({"class": css} if css else {}))
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element
