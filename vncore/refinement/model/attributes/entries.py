"""The entries of `Settings.match_on` and `Settings.require_same`. The window imports this before NumPy."""

from __future__ import annotations

import difflib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, get_args

from vncore.errors import InputError

Kind = Literal["category", "number", "date", "text"]
KINDS: tuple[Kind, ...] = get_args(Kind)
ALL = "all"


@dataclass(frozen=True)
class MatchEntry:
    """A column of G1 and the column of G2 that it is compared with."""

    title1: str
    title2: str
    kind: Kind | None = None  # None: recognise it from the values

    @property
    def title(self) -> str:
        return self.title1 if self.title1 == self.title2 else f"{self.title1} / {self.title2}"

    @property
    def text(self) -> str:
        """As it is written in the settings."""
        titles = self.title1 if self.title1 == self.title2 != ALL else f"{self.title1}={self.title2}"
        return f"{titles}:{self.kind}" if self.kind else titles

    @classmethod
    def parse(cls, text: str, titles1: Collection[str], titles2: Collection[str]) -> MatchEntry:
        """Read TITLE or TITLE1=TITLE2, with or without :KIND. A title may itself hold those marks."""
        readings: list[tuple[str, Kind | None]] = [(text, None)]
        readings += [(text.removesuffix(f":{kind}"), kind) for kind in KINDS if text.endswith(f":{kind}")]
        for titles, kind in readings:
            cuts = [(titles[:at], titles[at + 1 :]) for at, mark in enumerate(titles) if mark == "="]
            for first, second in [(titles, titles), *cuts]:
                if (title1 := _find(first, titles1)) and (title2 := _find(second, titles2)):
                    return cls(title1, title2, kind)
        first, _, second = readings[-1][0].partition("=")
        if _find(first, titles1):
            raise InputError(_unknown_column(second or first, titles2, "G2"))
        raise InputError(_unknown_column(first, titles1, "G1"))


def _find(wanted: str, titles: Collection[str]) -> str | None:
    if wanted in titles:
        return wanted
    alike = [title for title in titles if title.casefold() == wanted.strip().casefold()]
    return alike[0] if len(alike) == 1 else None


def _unknown_column(wanted: str, titles: Collection[str], graph: str) -> str:
    problem = f'{graph} has no attribute "{wanted}".'
    if not titles:
        return f"{problem} It has no attributes at all: load a table of them for {graph}."
    title, _, suffix = wanted.rpartition(":")
    if _find(title, titles):
        return f'"{suffix}" is not a kind of attribute. After "{title}:" write one of {", ".join(KINDS)}.'
    folded = {title.casefold(): title for title in sorted(titles)}
    if near := difflib.get_close_matches(wanted.casefold(), folded, n=3, cutoff=0.5):
        advice = "Did you mean " + " or ".join(f'"{folded[title]}"' for title in near) + "?"
    else:
        advice = "It has " + ", ".join(f'"{title}"' for title in list(titles)[:12]) + "."
    return f"{problem} {advice} Columns with different titles are written as G1_TITLE=G2_TITLE."
