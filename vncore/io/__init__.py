"""Reading graphs and the lists that go with them, and writing tables. See docs/file-formats.md."""

from typing import TYPE_CHECKING

from vncore.runtime.lazy import lazy_names

if TYPE_CHECKING:
    from vncore.io.graph_files import preview_file, read_graph_file
    from vncore.io.options import NO_WEIGHT, SEPARATORS, ImportOptions
    from vncore.io.registry import FORMATS
    from vncore.io.results import (
        ImportSummary,
        LoadedAttributes,
        LoadedGraph,
        LoadedNames,
        LoadedPairs,
        Offer,
        Preview,
        Refusal,
    )
    from vncore.io.side_files import parse_vertex_list, read_attributes, read_pairs, read_vertex_list
    from vncore.io.writing.atomic import atomic_write
    from vncore.io.writing.graphs import write_graph
    from vncore.io.writing.nominations import write_nominations
    from vncore.io.writing.tables import table_text, write_table


_HOMES = {
    "atomic_write": ".writing.atomic",
    "write_graph": ".writing.graphs",
    "write_nominations": ".writing.nominations",
    "preview_file": ".graph_files",
    "read_graph_file": ".graph_files",
    "parse_vertex_list": ".side_files",
    "read_attributes": ".side_files",
    "read_pairs": ".side_files",
    "read_vertex_list": ".side_files",
    "FORMATS": ".registry",
    "NO_WEIGHT": ".options",
    "SEPARATORS": ".options",
    "ImportOptions": ".options",
    "ImportSummary": ".results",
    "LoadedAttributes": ".results",
    "LoadedGraph": ".results",
    "LoadedNames": ".results",
    "LoadedPairs": ".results",
    "Offer": ".results",
    "Preview": ".results",
    "Refusal": ".results",
    "table_text": ".writing.tables",
    "write_table": ".writing.tables",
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
    "Offer",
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
