"""Brings a file of an older format up to date before any object is built from it.

A migration works on plain JSON and arrays and imports no part of the method, so it stays true however the
method changes. docs/sessions.md says how to add to one.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

FORMAT = 2

Additions = Mapping[tuple[str, ...], Mapping[str, Any]]
"""For the records at some places, their new entries. A function computes the value from the old record."""


class Contents:
    """A file's session.json, which a migration edits in place, and its arrays."""

    def __init__(self, document: Any, load_array: Callable[[str], np.ndarray]) -> None:
        self.document, self._load_array = document, load_array
        self._added: dict[str, np.ndarray] = {}

    def array(self, name: str) -> np.ndarray:
        return self._added[name] if name in self._added else self._load_array(name)

    def add_array(self, array: np.ndarray) -> str:
        """The name by which the document can refer to a new array."""
        self._added[name := f"migrated/{len(self._added)}"] = array
        return name

    def records(self, place: str) -> list[dict[str, Any]]:
        """The records at a place such as "result.settings": none if it is empty, several along a list."""
        found = [self.document]
        for name in filter(None, place.split(".")):
            values = [each.get(name) for each in found if isinstance(each, dict)]
            found = [item for value in values for item in (value if isinstance(value, list) else [value])]
        return [each for each in found if isinstance(each, dict)]

    def add(self, additions: Additions) -> None:
        for places, entries in additions.items():
            for record in (record for place in places for record in self.records(place)):
                record.update({name: old(record) if callable(old) else old for name, old in entries.items()})


def migrate(contents: Contents, version: int) -> None:
    for older in range(version, FORMAT):
        MIGRATIONS[older](contents)


def _has_answer_key(source: dict[str, Any]) -> bool:
    """Format 1 marked a simulation only by the titles of the attributes that it made."""
    graph = source.get("graph")
    attributes = graph.get("attributes") if isinstance(graph, dict) else None
    return isinstance(attributes, dict) and any(title.endswith(" (answer key)") for title in attributes)


# Each value is what was true of work saved in format 1, which need not be today's default.
ADDED_IN_2: Additions = {
    ("",): {"notes": []},
    ("g1", "g2"): {"simulated": _has_answer_key, "path": "", "overrides": None},
    ("g1.graph", "g2.graph", "result.g1", "result.g2"): {"ties": None, "modes": None},
    ("settings", "result.settings"): {"match_on": [], "require_same": [], "match_names": False},
    ("g1.options", "g2.options"): {
        "directed": False,
        "layer": None,
        "repeats": None,
        "two_mode": False,
        "time": None,
        "from_": None,
        "until": None,
    },
    ("g1.summary", "g2.summary"): {"outside_period": 0, "offers": []},
    ("result.spectral",): {"sketch": False},
    ("result.refinement", "result.refinement.undecided"): {"findings": None},
}


def _from_1(contents: Contents) -> None:
    contents.add(ADDED_IN_2)


MIGRATIONS: dict[int, Callable[[Contents], None]] = {1: _from_1}
"""For each older format, the function that rewrites it as the next."""
