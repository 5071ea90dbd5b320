"""What the preview shows of each kind of file, and which guesses can be corrected."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vncore.errors import InputError
from vncore.io import FORMATS, NO_WEIGHT, SEPARATORS, ImportOptions, ImportSummary, Preview, preview_file
from vngui.files.side_files import SideTable
from vngui.widgets.text import counted

Choices = dict[str, list[tuple[str, Any]]]

ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "mac_roman",
    "cp932",
    "gb18030",
    "big5",
    "cp949",
)
COLUMN_ROLES = ("source", "target", "weight")
MOST_COLUMNS = 60
MOST_ROWS = 50


@dataclass(frozen=True)
class Look:
    """A file under one set of options."""

    preview: Preview
    choices: Choices  # for each field of ImportOptions that applies
    roles: tuple[str, ...] = ()  # for each column: source, target, weight, layer, time or nothing


@dataclass(frozen=True)
class Subject:
    name: str
    look: Callable[[ImportOptions], Look]
    captions: Mapping[str, str]  # those that differ from a graph file's


def graph_file(
    path: Path, tried: ImportOptions | None, refusal: str, summary: ImportSummary | None
) -> Subject:
    """`refusal` or `summary` tells how reading the whole file with the options `tried` went."""

    def look(options: ImportOptions) -> Look:
        preview = preview_file(path, options)
        if options == (tried or ImportOptions()):
            preview = replace(preview, problem=preview.problem or refusal)
            if summary is not None:
                refused = (f"Line {each.line}: {each.reason}" for each in summary.refusals[:MOST_ROWS])
                preview = replace(
                    preview, warnings=summary.warnings, notes=(summary.accounting, *summary.notes, *refused)
                )
        in_columns = preview.options.format in ("edges", None)
        columns = [
            (title, place + 1) for place, title in enumerate(preview.columns[:MOST_COLUMNS]) if in_columns
        ]
        choices: Choices = {
            **_table_choices(preview),
            "format": [(label, key) for key, label in FORMATS.items()],
            "source": columns,
            "target": columns,
            "weight": [("None", NO_WEIGHT), *columns],
            "decimal": [("Point", "."), ("Comma", ",")],
            "names": [("Labels", "label"), ("Ids", "id")],
        }
        roles = {getattr(preview.options, role): role for role in (*COLUMN_ROLES, "layer", "time")}
        return Look(preview, choices, tuple(roles.get(number, "") for _, number in columns))

    return Subject(path.name, look, {})


def side_file(
    path: Path, read: Callable[[Path, ImportOptions], SideTable], column_captions: tuple[str, ...]
) -> Subject:
    """Shows what would be loaded or, when nothing would, the file's own first rows."""
    captions = dict(zip(COLUMN_ROLES, column_captions, strict=False))

    def look(options: ImportOptions) -> Look:
        raw = preview_file(path, options)
        try:
            table = read(path, options)
        except InputError as error:
            preview = replace(raw, options=options, notes=(), warnings=(), problem=str(error))
        else:
            notes = (f"{counted(len(table.rows), 'row')} will be loaded.",)
            rows = tuple(table.rows[:MOST_ROWS])
            preview = Preview(table.header, rows, table.options, raw.sheets, notes, table.warnings, None)
        count = min(max(len(raw.columns), 10), MOST_COLUMNS)
        columns = [(f"Column {number}", number) for number in range(1, count + 1)]
        return Look(preview, _table_choices(preview) | dict.fromkeys(captions, columns))

    return Subject(path.name, look, captions)


def _table_choices(preview: Preview) -> Choices:
    return {
        "sheet": [(sheet, sheet) for sheet in preview.sheets],
        "header": [("Yes", True), ("No", False)],
        "separator": [(word.capitalize(), mark) for mark, word in SEPARATORS.items()],
        "skip_rows": [(str(count), count) for count in range(100)],
        "comments": [("Yes", True), ("No", False)],
        "encoding": [
            *((f"{example} ({name})", name) for name, example in preview.encodings),
            *((name, name) for name in ENCODINGS if name not in dict(preview.encodings)),
        ],
    }
