"""The report's HTML: the frame, the verdict, and how the result was reached."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, tostring

from vncore.reporting.kinds import sought_a_group
from vncore.reporting.remarks import unused_remarks
from vncore.reporting.report import build_report
from vncore.reporting.trim_stages import trim_stages
from vncore.wording import series
from vngui.assets import RESOURCES
from vngui.exports.html_report import casework
from vngui.exports.html_report.contents import Contents, Picture
from vngui.exports.html_report.markup import box, bullets, folded, image, note, table, tag
from vngui.panels.blocks.drawing import pairing_text
from vngui.panels.contamination.defence import DEFENCES, NUMBERS, SWITCHES
from vngui.panels.nominations.headline import SIMULATED, headline
from vngui.panels.trimming.drawing import stage_caption
from vngui.panels.trimming.panel import contamination_rows
from vngui.state import SIDES
from vngui.widgets.text import counted

_STYLE = RESOURCES / "theme" / "report.css"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render(contents: Contents, pictures: Sequence[Picture], evidence: Mapping[str, bytes]) -> str:
    """`evidence` has a PNG for each of the dossiers."""
    report = build_report(contents.result)
    first, second = (source.label for side in SIDES if (source := contents.state.source(side)))
    drafts = {
        "Answers": casework.answers(contents),
        "Evidence": casework.subjects(contents, evidence),
        "Decisions": casework.decisions(contents),
        "Findings": casework.findings(contents),
        "Suspected contamination": _contamination(contents),
        "Figures": map(_figure, pictures),
        "Inputs": _inputs(contents),
        "Settings": _settings(contents, report),
    }
    sections = {name: parts for name, draft in drafts.items() if (parts := list(draft))}
    head = tag(
        "head",
        Element("meta", charset="utf-8"),
        Element("meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY}),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"Counterparts of “{first}” in “{second}”"),
        tag("style", _STYLE.read_text(encoding="utf-8")),
    )
    body = tag(
        "body",
        note(f"Vertex Nominator {report['version']} · {datetime.now().astimezone():%Y-%m-%d %H:%M %Z}"),
        tag("h1", "Counterparts of “", tag("bdi", first), "” in “", tag("bdi", second), "”"),
        tag("nav", *(tag("a", name, href=f"#{name.split()[0]}") for name in sections)),
        *_verdict(contents),
        *(tag("section", tag("h2", name), *parts, id=name.split()[0]) for name, parts in sections.items()),
    )
    return "<!DOCTYPE html>\n" + tostring(tag("html", head, body, lang="en"), "unicode", method="html")


def _verdict(contents: Contents) -> Iterator[Element]:
    result = contents.result
    if contents.stale:
        text = "The settings or the evidence changed after this run. This is the run as it was made."
        yield box("warning", "Out of date", tag("p", text))
    if contents.state.simulated:
        yield box("info", "Simulation", tag("p", SIMULATED))
    title, text, tone = headline(result, contents.state)
    yield box(tone, title, *(tag("p", line) for line in (*text.split("\n"), contents.accuracy) if line))
    if remarks := [*result.warnings, *unused_remarks(result.g1, result.g2, result.settings)]:
        yield box("info", "Worth knowing", bullets(remarks))


def _contamination(contents: Contents) -> Iterator[Element]:
    result, rows = contents.result, contamination_rows(contents.result)
    if sought_a_group(result) and not rows:
        return
    yield note(stage_caption(result, trim_stages(result)[-1]))
    if rows:
        yield folded("The vertices", ["Vertex of G2", "Neighbours", "Why"], rows)


def _inputs(contents: Contents) -> Iterator[Element]:
    for side, role in zip(SIDES, ("the trusted network", "the network to search"), strict=True):
        if source := contents.state.source(side):
            graph, summary = source.graph, source.summary
            size = f"{counted(graph.vertex_count, 'vertex', 'vertices')}, {counted(graph.edge_count, 'edge')}"
            yield tag("h3", f"G{side}, {role}: ", tag("bdi", source.label))
            yield tag("p", f"{size}, {'weighted' if graph.weighted else 'unweighted'}.")
            if summary:
                yield note(" ".join([summary.accounting, *summary.notes]))
                if summary.unused:
                    yield note(
                        f"In the file, but not used: {series([each.label for each in summary.unused])}."
                    )
                yield from (box("warning", "Warning", tag("p", text)) for text in summary.warnings)


def _settings(contents: Contents, report: dict[str, Any]) -> Iterator[Element]:
    result, settings, used = contents.result, contents.result.settings, report["settings"]

    def chosen(name: str, value: str) -> str:
        return value + " (automatic)" * (name in report["automatic"])

    rows = [("Defend against", DEFENCES[settings.trim][0])]
    switches = {"refine": settings.refine}
    if result.refinement:
        switches["use_weights"] = result.refinement.used_weights
    if contents.embedding_counted:
        switches["sphere"] = used["sphere"]
    rows += [(SWITCHES[name][0], "Yes" if on else "No") for name, on in switches.items()]
    compared = {"Attributes compared": settings.match_on, "Attributes that must agree": settings.require_same}
    rows += [(name, ", ".join(titles)) for name, titles in compared.items() if titles]
    rows += [
        ("Names compared", "Yes" if settings.match_names else "No"),
        ("Random seed", str(settings.random_seed)),
    ]
    if result.refinement:
        rows.append(("How the search went", result.refinement.reason))
    if contents.embedding_counted:
        rows.append(("Trim", chosen("trim", DEFENCES[used["trim"]][2])))
        rows += [
            (words[0], chosen(name, f"{used[name]:.4g}")) for name, words in NUMBERS.items() if used[name]
        ]
        rows += [("Elbow", str(settings.elbow)), ("Alignment", settings.alignment.capitalize())]
        if matching := result.spectral.matching:
            rows.append(("Group match", chosen("block_match", pairing_text(matching.chosen.blocks))))
    if settings.keep_blocks:
        rows.append(("Groups kept by you", ", ".join(map(str, used["keep_blocks"]))))
    yield table(["Setting", "As used"], rows)
    if settings.seeds:
        yield folded("Known pairs", ["Vertex of G1", "Vertex of G2"], settings.seeds)
    for title, names in (("Forced in", settings.force_keep), ("Forced out", settings.force_trim)):
        if names:
            yield folded(title, ["Vertex of G2"], [(name,) for name in names])


def _figure(picture: Picture) -> Element:
    caption = tag("figcaption", tag("h3", picture.title), note(picture.caption))
    return tag("figure", caption, image(picture.png, picture.title))
