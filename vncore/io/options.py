"""How to read a file: every guess, as a choice that can be made by hand and saved."""

from __future__ import annotations

from dataclasses import dataclass

from vncore.errors import InputError
from vncore.io.registry import FORMATS

SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
NO_WEIGHT = 0
_CHOICES = {
    "format": tuple(FORMATS),
    "decimal": (".", ","),
    "names": ("label", "id"),
    "repeats": ("max", "sum", "count"),
}


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Choices for reading one file. `None` means that the file decides.

    Attributes
    ----------
    format
        A key of `FORMATS`. Workbooks, Parquet, gzip and zip are containers, recognised by their content.
    encoding
        A text encoding, such as "utf-8" or "cp1252".
    separator
        One character, or its name in `SEPARATORS`. A space stands for any run of spaces and tabs.
    decimal
        The decimal mark of weights: "." or ",".
    header
        Whether the table's first row names its columns.
    skip_rows
        How many lines to pass over at the top.
    comments
        Whether a line such as ``#a,b``, which is also shaped like a row, is a comment.
    sheet
        The worksheet's name, or that of a network or matrix in a file that holds several.
    source, target, weight
        A column's header, or its number from 1. A weight of `NO_WEIGHT` or "none" reads no weights.
        In GraphML, GML, GEXF and JSON, `weight` names an edge attribute.
    names
        Whether vertices go by their "label" or their "id", in formats that have both.
    skip_bad_rows
        Whether to list unreadable rows and go on, where otherwise the first one refuses the file.
    directed
        Whether an edge runs from its first end to its second.
    layer
        The column, or edge attribute, that says which kind of edge a row is.
    repeats
        What the rows of one edge amount to: "max" (the default), "sum" or "count".
    two_mode
        Whether the vertices are of two kinds, and every edge joins one of each.
    time, from_, until
        The column of times, and the period to read: from `from_` on, and before `until`.
    """

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    comments: bool | None = None
    sheet: str | None = None
    source: int | str | None = None
    target: int | str | None = None
    weight: int | str | None = None
    names: str | None = None
    skip_bad_rows: bool = False
    directed: bool = False
    layer: int | str | None = None
    repeats: str | None = None
    two_mode: bool | None = None
    time: int | str | None = None
    from_: str | None = None
    until: str | None = None

    def __post_init__(self) -> None:
        spelled = {word: mark for mark, word in SEPARATORS.items()} | {"\\t": "\t"}
        if self.separator in spelled:
            object.__setattr__(self, "separator", spelled[self.separator])
        if isinstance(self.weight, str) and self.weight.casefold() == "none":
            object.__setattr__(self, "weight", NO_WEIGHT)
        for name in ("from_", "until"):  # A caller may give a number or a date.
            if (bound := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(bound))
        self._check()

    def _check(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                choices = ", ".join(map(repr, allowed))
                raise InputError(f"{name} is {getattr(self, name)!r}; choose one of {choices}.")
        for name in ("header", "comments", "skip_bad_rows", "directed", "two_mode"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} is {getattr(self, name)!r}; give True or False.")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            words = ", ".join(SEPARATORS.values())
            raise InputError(f"separator is {self.separator!r}; give one character, or one of {words}.")
        for name, least in {
            "skip_rows": 0,
            "source": 1,
            "target": 1,
            "weight": NO_WEIGHT,
            "layer": 1,
            "time": 1,
        }.items():
            value = getattr(self, name)
            if isinstance(value, int) and value < least:
                raise InputError(f"{name} is {value}; give a whole number of at least {least}.")
        if self.encoding is not None:
            try:
                b"text".decode(self.encoding, "ignore")
            except (LookupError, ValueError):
                raise InputError(
                    f"encoding is {self.encoding!r}; give one such as utf-8 or cp1252."
                ) from None
