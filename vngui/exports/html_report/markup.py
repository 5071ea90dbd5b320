"""The report's building blocks. The page is a tree, so that no text can become markup."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

from vngui.exports.html_report.contents import MOST_ROWS
from vngui.widgets.text import percentage

Child = Element | str | None

MOST_ROWS_UNFOLDED = 20


def tag(name: str, /, *children: Child, css: str = "", **attributes: str) -> Element:
    element = Element(name, attributes | ({"class": css} if css else {}))
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def note(text: str) -> Element:
    return tag("p", text, css="note")


def box(tone: str, title: str, *parts: Element) -> Element:
    return tag("div", tag("strong", title), *parts, css=f"box {tone}")


def bullets(texts: Iterable[str]) -> Element:
    return tag("ul", *(tag("li", text) for text in texts))


def table(headings: Sequence[str], rows: Iterable[Sequence[Child]]) -> Element:
    head = tag("thead", tag("tr", *(tag("th", text) for text in headings)))
    return tag("table", head, tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows)))


def folded(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> Element:
    count = f"the first {MOST_ROWS:,} of {len(rows):,}" if len(rows) > MOST_ROWS else f"{len(rows):,}"
    cells = table(headings, ([str(cell) for cell in row] for row in rows[:MOST_ROWS]))
    opened = {"open": ""} if len(rows) <= MOST_ROWS_UNFOLDED else {}
    return tag("details", tag("summary", f"{title} ({count})"), cells, **opened)


def image(png: bytes, description: str) -> Element:
    return Element("img", src="data:image/png;base64," + base64.b64encode(png).decode(), alt=description)


def share(part: float) -> Element:
    bar = tag("span", tag("span", style=f"width:{part:.0%}"), css="bar")
    return tag("span", bar, percentage(part), css="share")
