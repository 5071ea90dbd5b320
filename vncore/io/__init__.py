"""Reading graphs and the lists that go with them, and writing tables. See docs/file-formats.md."""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.io.atomic import atomic_write
    from vncore.io.exports import write_graph, write_nominations
    from vncore.io.graphs import preview_file, read_graph_file
    from vncore.io.lists import parse_vertex_list, read_attributes, read_pairs, read_vertex_list
    from vncore.io.options import FORMATS, NO_WEIGHT, SEPARATORS, ImportOptions
    from vncore.io.results import (
        ImportSummary,
        LoadedAttributes,
        LoadedGraph,
        LoadedNames,
        LoadedPairs,
        Preview,
        Refusal,
    )
    from vncore.io.tables import table_text, write_table


_HOMES = {
    "atomic_write": ".atomic",
    "write_graph": ".exports",
    "write_nominations": ".exports",
    "preview_file": ".graphs",
    "read_graph_file": ".graphs",
    "parse_vertex_list": ".lists",
    "read_attributes": ".lists",
    "read_pairs": ".lists",
    "read_vertex_list": ".lists",
    "FORMATS": ".options",
    "NO_WEIGHT": ".options",
    "SEPARATORS": ".options",
    "ImportOptions": ".options",
    "ImportSummary": ".results",
    "LoadedAttributes": ".results",
    "LoadedGraph": ".results",
    "LoadedNames": ".results",
    "LoadedPairs": ".results",
    "Preview": ".results",
    "Refusal": ".results",
    "table_text": ".tables",
    "write_table": ".tables",
}
__all__ = [
    "FORMATS",
    "NO_WEIGHT",
    "SEPARATORS",
    "ImportOptions",
    "ImportSummary",
    "LoadedAttributes",
    "LoadedGraph",
    "LoadedNames",
    "LoadedPairs",
    "Preview",
    "Refusal",
    "atomic_write",
    "parse_vertex_list",
    "preview_file",
    "read_attributes",
    "read_graph_file",
    "read_pairs",
    "read_vertex_list",
    "table_text",
    "write_graph",
    "write_nominations",
    "write_table",
]
__getattr__ = lazy_names(__name__, _HOMES)
