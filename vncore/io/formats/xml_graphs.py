"""Reads GraphML and GEXF as a stream, whatever their version, and never expands an entity."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

from vncore.errors import InputError
from vncore.io.assembly.raw_edges import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading

_CHUNK = 1 << 17
_DEEPEST = 200
_VALUES_IN_MARKUP = {"node": ("label", "weight"), "edge": ("label", "weight", "kind", "start", "timestamp")}
_DIRECTED = {"directed": True, "true": True, "undirected": False, "mutual": False, "false": False}


def read_xml_graph(text: str, reading: Reading) -> RawEdges:
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    handler = _Handler(parser, reading)
    parser.StartElementHandler = handler.start
    parser.EndElementHandler = handler.end
    parser.CharacterDataHandler = handler.characters
    parser.StartDoctypeDeclHandler = _refuse_doctype
    body = text.lstrip()
    handler.lines_above = text.count("\n", 0, len(text) - len(body))
    try:
        for start in range(0, len(body), _CHUNK):
            reading.progress(0.75 * start / len(body))
            parser.Parse(body[start : start + _CHUNK].encode(errors="replace"), False)
        parser.Parse(b"", not reading.partial)
    except expat.ExpatError as error:
        raise InputError(
            f"Its XML is broken at line {error.lineno + handler.lines_above} "
            f"({expat.ErrorString(error.code)}). Export it again."
        ) from None
    return handler.graph.finish(
        prefer_labels=reading.options.format == "gexf", drawn_labels=handler.drawn_labels
    )


def _refuse_doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
    # Even an outside definition is refused: expat would drop its entities from names without a word.
    if has_subset or system:
        raise InputError("Its DOCTYPE can declare XML entities, which are never read. Remove the DOCTYPE.")


@dataclass
class _Element:
    """An open node or edge."""

    kind: str
    line: int
    markup: dict[str, str]
    fields: dict[str, str] = field(default_factory=dict)
    spells: dict[str, list[tuple[str, str]]] = field(
        default_factory=dict
    )  # values over time, with their starts


class _Handler:
    """The two formats share node and edge elements, and differ in how they attach values."""

    def __init__(self, parser: expat.XMLParserType, reading: Reading) -> None:
        self.graph = GraphBuilder(reading)
        self.lines_above = 0
        self.drawn_labels = False
        self._parser = parser
        self._path: list[str] = []
        self._open: list[_Element] = []
        self._titles: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._declaring: tuple[tuple[str, ...], str] = ((), "")  # kinds and title of the latest key
        self._gexf_class = "node"
        self._key = ""
        self._text: list[str] = []
        self._graphs = 0

    def start(self, name: str, markup: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        line = self._parser.CurrentLineNumber + self.lines_above
        if len(self._path) > _DEEPEST:
            raise InputError(f"Its XML is nested more than {_DEEPEST} deep at line {line}. Export it again.")
        if self._path:
            self._take_drawn_label(self._path[-1])  # Its text comes before its child elements.
        self._path.append(tag)
        self._text.clear()
        if tag in ("node", "edge"):
            fields = self._defaults[tag] | {k: markup[k] for k in _VALUES_IN_MARKUP[tag] if k in markup}
            self._open.append(_Element(tag, line, markup, fields))
        elif tag == "data":
            self._key = markup.get("key", "")
        elif tag == "attvalue":
            start = markup.get("start") or markup.get("startopen") or markup.get("timestamp", "")
            timed = bool(start) or "end" in markup or "endopen" in markup
            self._attach(
                markup.get("for") or markup.get("id", ""), markup.get("value", ""), start if timed else None
            )
        elif tag == "key":
            kinds = tuple(kind for kind in self._defaults if markup.get("for", "all") in (kind, "all"))
            self._declare(kinds, markup.get("id", ""), markup.get("attr.name"))
        elif tag == "attributes":
            self._gexf_class = "edge" if markup.get("class") == "edge" else "node"
        elif tag == "attribute":
            self._declare((self._gexf_class,), markup.get("id", ""), markup.get("title"))
        elif tag == "hyperedge":
            raise InputError(f"Line {line} has a hyperedge. Export a graph whose edges each have two ends.")
        elif tag == "graph" and not self._open:
            self._graphs += 1
            self.graph.directed = _DIRECTED.get(
                markup.get("edgedefault") or markup.get("defaultedgetype", "")
            )
            if self._graphs > 1:
                raise InputError(f"A second graph starts at line {line}. Save each graph in its own file.")

    def characters(self, text: str) -> None:
        self._text.append(text)

    def end(self, name: str) -> None:
        tag = self._path.pop()
        self._take_drawn_label(tag)
        if tag == "node":
            node = self._open.pop()
            self.graph.add_vertex(node.line, node.markup.get("id"), node.fields)
        elif tag == "edge":
            self._add_edge(self._open.pop())
        elif tag == "data":
            self._attach(self._key, "".join(self._text))
        elif tag == "default":
            kinds, title = self._declaring
            for kind in kinds:
                self._defaults[kind][title] = "".join(self._text)
        self._text.clear()

    def _take_drawn_label(self, tag: str) -> None:
        """yEd keeps a vertex's name only in its drawing."""
        if (
            tag in ("NodeLabel", "EdgeLabel", "Label.Text")
            and self._open
            and (text := " ".join("".join(self._text).split()))
        ):
            self._open[-1].fields.setdefault("label", text)
            self.drawn_labels |= self._open[-1].kind == "node"

    def _add_edge(self, edge: _Element) -> None:
        """A weight that changes over time gives a row for each time."""
        ends = edge.markup.get("source"), edge.markup.get("target")
        directed = _DIRECTED.get(edge.markup.get("directed") or edge.markup.get("type", ""))
        titles = {title.casefold(): title for title in edge.fields}
        weight = next((titles[key] for key in self.graph.weight_fields if key in titles), "")
        for value, start in edge.spells.get(weight, ()):
            self.graph.add_edge(edge.line, *ends, edge.fields | {weight: value, "start": start}, directed)
        if weight not in edge.spells:
            self.graph.add_edge(edge.line, *ends, edge.fields, directed)

    def _declare(self, kinds: tuple[str, ...], key: str, title: str | None) -> None:
        self._declaring = kinds, title or key
        self._titles.update({(kind, key): title or key for kind in kinds})

    def _attach(self, key: str, value: str, start: str | None = None) -> None:
        if self._open and value.strip():
            element = self._open[-1]
            title = self._titles.get((element.kind, key), key)
            element.fields[title] = value
            if start is not None:
                element.spells.setdefault(title, []).append((value, start))
