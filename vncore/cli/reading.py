"""Import options for each input file, and reading with every doubt shown."""

from __future__ import annotations

import argparse
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vncore import io
from vncore.cli.terminal import Terminal
from vncore.errors import InputError
from vncore.reporting.recipes import flag
from vncore.runtime.progress import Progress

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.settings import Pair

GRAPHS = ("g1", "g2")


def _column(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


_SWITCH = argparse.BooleanOptionalAction
_OPTIONS: dict[str, dict[str, Any]] = {
    "format": {"metavar": "NAME", "help": f"one of {', '.join(io.FORMATS)}"},
    "encoding": {"metavar": "NAME", "help": "such as utf-8 or cp1252"},
    "separator": {"metavar": "CHAR", "help": "one character, or tab, comma, semicolon or space"},
    "decimal": {"metavar": "CHAR", "help": "the decimal mark: a point or a comma"},
    "header": {"action": _SWITCH, "help": "whether the first row names the columns"},
    "skip_rows": {"type": int, "metavar": "N", "help": "rows to pass over at the top"},
    "comments": {"action": _SWITCH, "help": "whether lines starting with # or %% are comments"},
    "sheet": {"metavar": "NAME", "help": "the sheet of a workbook, or one of a file's networks or matrices"},
    "source": {
        "type": _column,
        "metavar": "COLUMN",
        "help": "an edge's first end: a number from 1, or a title",
    },
    "target": {"type": _column, "metavar": "COLUMN", "help": "an edge's second end"},
    "weight": {"type": _column, "metavar": "COLUMN", "help": "an edge's weight, or none"},
    "names": {"metavar": "label|id", "help": "what names a vertex in GraphML, GML, GEXF and Pajek"},
    "skip_bad_rows": {"action": _SWITCH, "help": "report rows that cannot be used, and go on"},
}
_EDGE_OPTIONS: dict[str, dict[str, Any]] = {
    "directed": {"action": _SWITCH, "help": "use the direction of each edge"},
    "layer": {"type": _column, "metavar": "COLUMN", "help": "the kind of each edge, such as call or text"},
    "repeats": {
        "metavar": "max|sum|count",
        "help": "the weight of an edge listed several times; by default max",
    },
    "two_mode": {"action": _SWITCH, "help": "every edge joins two kinds of vertex, such as person and club"},
    "time": {"type": _column, "metavar": "COLUMN", "help": "the time of each edge, for --from and --until"},
    "from_": {"metavar": "TIME", "help": "read only the edges at or after this time"},
    "until": {"metavar": "TIME", "help": "read only the edges before this time"},
}


def add_import_options(
    parser: argparse.ArgumentParser, files: Sequence[str] = (), *, graphs: bool = True
) -> None:
    """Options for any graph files, and the same again behind the name of each of `files`."""
    description = "Each is guessed unless given."
    if files:
        description += (
            f" {'As they stand they apply to graphs' if graphs else 'They are those of inspect'}. To reach "
            f"one file, put its name in front, as in --{files[-1]}-separator or --no-{files[-1]}-header; "
            f"the names are {', '.join(files)}."
        )
    group = parser.add_argument_group("import options", description)
    for name, details in (_OPTIONS | _EDGE_OPTIONS).items():
        if graphs:
            group.add_argument(flag(name), dest=name, **details)
        for file in files:
            if name in _OPTIONS or file in GRAPHS:
                group.add_argument(
                    flag(f"{file}_{name}"), dest=f"{file}_{name}", **details
                ).help = argparse.SUPPRESS


def offered_flag(offer: io.Offer) -> str:
    """What to type to use something that a file offers."""
    words = (
        [flag(offer.option)] if offer.value is True else [flag(offer.option), shlex.quote(str(offer.value))]
    )
    return " ".join(words) + (" with --from or --until" if offer.option == "time" else "")


class Reader:
    """Reads the files of a command, each known by the name of its argument."""

    def __init__(self, arguments: argparse.Namespace, terminal: Terminal) -> None:
        self._arguments, self._terminal = vars(arguments), terminal

    def options(self, file: str) -> io.ImportOptions:
        prefixes = ("", f"{file}_") if file in GRAPHS else (f"{file}_",)
        given = (
            (name, self._arguments.get(prefix + name))
            for prefix in prefixes
            for name in _OPTIONS | _EDGE_OPTIONS
        )
        return io.ImportOptions(**{name: value for name, value in given if value is not None})

    def graph(self, file: str) -> io.LoadedGraph:
        path = self._arguments[file]
        with self._naming_flags(file):
            loaded = io.read_graph_file(
                path, self.options(file), Progress(self._terminal.progress, "Reading")
            )
        summary = loaded.summary
        self._terminal.note(
            f"{file.upper()}, {path.name}: {summary.vertices:,} vertices, {summary.edges:,} edges. "
            f"{summary.accounting}"
        )
        for offer in summary.unused:
            self._terminal.note(f"  Not used: {offer.label} ({offered_flag(offer)}). {offer.detail}")
        self._warn(file, summary.warnings)
        return loaded

    def with_attributes(self, file: str, graph: Graph) -> Graph:
        if (path := self._arguments[file]) is None:
            return graph
        with self._naming_flags(file):
            loaded = io.read_attributes(path, graph.names, self.options(file))
        self._warn(file, loaded.warnings)
        return graph.with_attributes(loaded.table)

    def pairs(self, file: str, g1: Graph, g2: Graph) -> tuple[Pair, ...]:
        if (path := self._arguments[file]) is None:
            return ()
        with self._naming_flags(file):
            loaded = io.read_pairs(path, g1.names, g2.names, self.options(file))
        self._warn(file, loaded.warnings)
        return tuple(loaded.pairs)

    def vertices(self, file: str, graph: Graph, label: str, *, may_be_empty: bool = False) -> tuple[str, ...]:
        path: Path = self._arguments[file]
        with self._naming_flags(file):
            loaded = io.read_vertex_list(path, graph.names, self.options(file), may_be_empty=may_be_empty)
        self._warn(file, loaded.warnings)
        try:
            graph.positions(loaded.names, label)
        except InputError as unknown:
            raise InputError(f"{path.name}: {unknown}") from None
        return tuple(loaded.names)

    def _warn(self, file: str, warnings: Sequence[str]) -> None:
        self._terminal.warn((self._with_flags(file, text) for text in warnings), self._arguments[file].name)

    @contextmanager
    def _naming_flags(self, file: str) -> Iterator[None]:
        try:
            yield
        except InputError as refusal:
            raise InputError(self._with_flags(file, str(refusal))) from None

    def _with_flags(self, file: str, message: str) -> str:
        """The message, with each import option that it advises spelt as the flag that reaches this file."""
        prefix = f"{file}_" if f"{file}_format" in self._arguments else ""

        def spelt(found: re.Match[str]) -> str:
            names = re.findall(r'"([a-z ]+)"', found[0])
            return f"{found[0]} ({', '.join(flag(prefix + name.replace(' ', '_')) for name in names)})"

        return re.sub(r'import options? "[a-z ]+"(?:(?:,| and) "[a-z ]+")*', spelt, message)
