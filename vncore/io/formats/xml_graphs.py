"""Reads GraphML and GEXF as a stream, whatever their version, and never expands an entity."""

from __future__ import annotations

from dataclasses import dataclass, field
from xml.parsers import expat

from vncore.errors import InputError
from vncore.io.assembly import RawEdges
from vncore.io.formats.builder import GraphBuilder
from vncore.io.reading import Reading

_CHUNK = 1 << 17
_DEEPEST = 200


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
    return handler.graph.finish(labels_are_names=reading.options.format == "gexf")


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


class _Handler:
    """The two formats share node and edge elements, and differ in how they attach values."""

    def __init__(self, parser: expat.XMLParserType, reading: Reading) -> None:
        self.graph = GraphBuilder(reading)
        self.lines_above = 0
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
        self._path.append(tag)
        self._text.clear()
        if tag in ("node", "edge"):
            fields = self._defaults[tag] | {k: markup[k] for k in ("label", "weight") if k in markup}
            self._open.append(_Element(tag, line, markup, fields))
        elif tag == "data":
            self._key = markup.get("key", "")
        elif tag == "attvalue":
            self._attach(markup.get("for") or markup.get("id", ""), markup.get("value", ""))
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
            if self._graphs > 1:
                raise InputError(f"A second graph starts at line {line}. Save each graph in its own file.")

    def characters(self, text: str) -> None:
        self._text.append(text)

    def end(self, name: str) -> None:
        tag = self._path.pop()
        if tag == "node":
            node = self._open.pop()
            self.graph.add_vertex(node.line, node.markup.get("id"), node.fields)
        elif tag == "edge":
            edge = self._open.pop()
            self.graph.add_edge(edge.line, edge.markup.get("source"), edge.markup.get("target"), edge.fields)
        elif tag == "data":
            self._attach(self._key, "".join(self._text))
        elif tag == "NodeLabel" and self._open:  # yEd
            self._open[-1].fields.setdefault("label", "".join(self._text))
        elif tag == "default":
            kinds, title = self._declaring
            for kind in kinds:
                self._defaults[kind][title] = "".join(self._text)
        self._text.clear()

    def _declare(self, kinds: tuple[str, ...], key: str, title: str | None) -> None:
        self._declaring = kinds, title or key
        self._titles.update({(kind, key): title or key for kind in kinds})

    def _attach(self, key: str, value: str) -> None:
        if self._open and value.strip():
            element = self._open[-1]
            element.fields[self._titles.get((element.kind, key), key)] = value
