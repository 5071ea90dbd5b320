"""Argument types and checks that several commands share."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from vncore.errors import InputError

_LITERAL = "\0"  # No real argument can hold it.
_OTHER_FORMATS = (
    *(".gz", ".zip", ".xls", ".ods", ".json", ".parquet", ".html", ".pdf", ".vnsession"),
    *(".graphml", ".gexf", ".gml", ".net", ".mtx", ".sif", ".adjlist"),
)


def add_quiet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-q", "--quiet", action="store_true", help="hide progress and notes, but not warnings"
    )


def add_ignore_memory(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ignore-memory",
        action="store_const",
        const=math.inf,
        dest="memory_limit",
        help="start even if the job is not expected to fit in memory",
    )


def positive(text: str) -> int:
    if not (text.strip().isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def table_path(text: str) -> Path:
    """Where to write a table. Any name gives CSV, so one that promises another format is refused."""
    path = Path(text)
    if path.suffix.lower() in _OTHER_FORMATS:
        raise argparse.ArgumentTypeError(f"{path.suffix} files are not written; use .csv, .tsv or .xlsx")
    return path


def vertex_name(text: str) -> str:
    return text.removeprefix(_LITERAL)


def parse_with_names(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    """Parse, taking what follows an option of type `vertex_name` literally even if it starts with a dash."""
    counts = {
        option: action.nargs if isinstance(action.nargs, int) else 1
        for action in parser._actions
        if action.type is vertex_name
        for option in action.option_strings
    }
    marked, awaited = [], 0
    for word in arguments:
        marked.append(_LITERAL + word if awaited else word)
        awaited = awaited - 1 if awaited else counts.get(word, 0)
    return parser.parse_intermixed_args(marked)


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse before the long run any path that could not be written, or that would destroy another file."""
    taken = {_identity(path): "is also an input" for path in inputs if path}
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file to write.")
        if path.exists() and not path.is_file():
            continue  # a pipe or a device
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Create it first.")
        if not all(os.access(each, os.W_OK) for each in (path.parent, path) if each.exists()):
            raise InputError(f"{path} cannot be written: permission is denied. Choose another place.")
        if _identity(path) in taken:
            raise InputError(
                f"{path} {taken[_identity(path)]} and would be overwritten. Choose another name."
            )
        taken[_identity(path)] = "is named for two outputs"


def _identity(path: Path) -> object:
    """What all names of one file share. Network drives on Windows may give every file the number 0."""
    if path.exists() and (status := path.stat()).st_ino:
        return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))
