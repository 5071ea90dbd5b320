"""`vncore inspect`: what a graph file holds, and how it was understood."""

from __future__ import annotations

import argparse
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from vncore import io
from vncore.cli.reading import Reader, add_import_options, offered_flag
from vncore.cli.terminal import Terminal, printable
from vncore.runtime.progress import Progress


def run(parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
    parser.usage = "%(prog)s FILE [--json] [import options]"
    parser.add_argument("file", type=Path, metavar="FILE", help="a graph in any supported format")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_import_options(parser)
    arguments = parser.parse_args(words)
    terminal = Terminal(quiet=False)
    options = Reader(arguments, terminal).options("g1")
    loaded = io.read_graph_file(arguments.file, options, Progress(terminal.progress, "Reading"))
    terminal.clear()
    if arguments.json:
        from vncore.reporting.report import describe_input

        print(json.dumps(describe_input(loaded), indent=2))
    else:
        print(printable(_text(loaded)), flush=True)
    terminal.warn(loaded.summary.warnings)


def _text(loaded: io.LoadedGraph) -> str:
    summary = loaded.summary
    options = {name: value for name, value in asdict(loaded.options).items() if value is not None}
    lines = [
        ("file", loaded.source),
        ("vertices", summary.vertices),
        ("isolated", summary.isolated),
        ("edges", summary.edges),
        ("weighted", "yes" if summary.weighted else "no"),
        ("attributes", ", ".join(loaded.graph.attributes) or "none"),
        ("rows", summary.accounting),
        *(("refused", f"line {refusal.line}: {refusal.reason}") for refusal in summary.refusals),
        *(("read as", note) for note in summary.notes),
        *(("not used", f"{offer.label} ({offered_flag(offer)}). {offer.detail}") for offer in summary.unused),
        ("options", ", ".join(f"{name}={value!r}" for name, value in options.items())),
    ]
    return "\n".join(f"{name + ':':12}{value}" for name, value in lines)
