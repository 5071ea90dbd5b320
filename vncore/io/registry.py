"""One record for each file format. A reader, and any library that it needs, is imported on first use."""

from __future__ import annotations

import re
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from vncore.errors import InputError

ZIP_MARK = b"PK\x03\x04"


@dataclass(frozen=True)
class Format:
    title: str
    reader: str  # "module.function" in `vncore.io.formats`, called with the content and a `Reading`
    takes: Literal["text", "table", "bytes"] = "text"
    signature: str | None = None  # a pattern that matches at the start of the content
    suffixes: tuple[str, ...] = ()  # for a format that its content does not give away
    marks: tuple[bytes, ...] = ()  # what a binary format starts with
    whole: bool = False  # whether even a preview needs all of the text

    def read(self, content: Any, reading: Any) -> Any:
        module, function = self.reader.split(".")
        return getattr(import_module(f"vncore.io.formats.{module}"), function)(content, reading)


RECORDS = {
    "edges": Format("Edge list", "edge_list.read_edge_list", "table"),
    "matrix": Format("Adjacency matrix", "matrix.read_matrix", "table"),
    "adjacency-list": Format(
        "Adjacency list", "neighbour_lists.read_neighbour_lists", suffixes=(".adjlist",)
    ),
    "sif": Format("SIF", "neighbour_lists.read_neighbour_lists", suffixes=(".sif",)),
    "matrix-market": Format(
        "Matrix Market",
        "matrix_market.read_matrix_market",
        signature=r"(?i)\s*%+\s*MatrixMarket\b",
        suffixes=(".mtx",),
    ),
    "graphml": Format(
        "GraphML", "xml_graphs.read_xml_graph", signature=r"(?s)\s*<(?:[?!].*<)?(?:\w+:)?graphml[\s>]"
    ),
    "gml": Format(
        "GML",
        "gml.read_gml",
        signature=r'(?:\s*+(?:#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++)))*+\s*+graph\s*+\[',
    ),
    "gexf": Format("GEXF", "xml_graphs.read_xml_graph", signature=r"(?s)\s*<(?:[?!].*<)?(?:\w+:)?gexf[\s>]"),
    "pajek": Format(
        "Pajek",
        "pajek.read_pajek",
        signature=r"(?i)(?:\s*+[%#].*+)*+\s*+\*(?:vertices|network|partition|vector|cluster|permutation|description)\s",
    ),
    "json": Format("JSON", "json_graphs.read_json", signature=r'\s*(?:\{\s*"|\[\s*[\[{"])', whole=True),
    "dl": Format("UCINET DL", "ucinet.read_dl", signature=r"(?i)\s*dl[\s,]+(?:n[rcm]?[ \t=]+\d|format\b)"),
    "neo4j": Format("Neo4j export", "neo4j.read_neo4j", "table"),
    "matlab": Format("MATLAB", "matlab.read_matlab", "bytes", marks=(b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")),
    "numpy": Format("NumPy or SciPy", "numpy_files.read_numpy", "bytes", marks=(b"\x93NUMPY", ZIP_MARK)),
}
FORMATS = {name: record.title for name, record in RECORDS.items()}
# Files that hold a table, each read by the module of that name in `vncore.io.tables`. So do some zips.
TABLE_MARKS = {"xls": b"\xd0\xcf\x11\xe0", "parquet": b"PAR1\x15"}
BINARY_MARKS = (*TABLE_MARKS.values(), *(mark for record in RECORDS.values() for mark in record.marks))

# Several of these would pass for an edge list, and give the wrong graph.
_UNREAD = {
    "a web page or some other XML": r"(?i)\s*<(?:\?xml|!doctype|html)",
    "DOT": r"(?i)\s*+(?:/\*.*\*/\s*+)?(?:strict )?(?:di)?graph\b.*\{",
    "GDF": r"(?i)\s*nodedef>",
    "VNA": r"(?i)\s*\*(?:node|tie) data",
    "LEDA": r"\s*LEDA\.GRAPH",
    "LGL": r"(?:# \S++\n(?:[^\s#]++(?: \S++)?\n)++){2}# \S++\n",
    "a multiline adjacency list": r"(?:#.*+\n)*+(?:\S++ 0\n)*+\S++ \d++\n\S++ \{.*\}\n",
    "TGF": r"(?:\d++ [^\d\s].*+\n)++#\n\d",
}


def recognise(start: str, file_name: str) -> str | None:
    """The format of a text, or None for a table of either kind."""
    for name, record in RECORDS.items():
        if record.signature and re.match(record.signature, start):
            return name
    for name, signature in _UNREAD.items():
        if re.match(signature, start):
            raise InputError(
                f"It looks like {name}, which is not read. Export the graph as CSV, GraphML, GEXF or GML. "
                'If it is a plain table after all, set the import option "format".'
            )
    unpacked = file_name.lower().removesuffix(".gz")
    return next((name for name, record in RECORDS.items() if unpacked.endswith(record.suffixes)), None)


def recognise_binary(data: bytes) -> str | None:
    return next((name for name, record in RECORDS.items() if data.startswith(record.marks)), None)
