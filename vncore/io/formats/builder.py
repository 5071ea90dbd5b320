"""Collects a graph from a format that declares its vertices, with ids, labels and attributes."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.assembly import RawEdges
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import BLANKS
from vncore.io.tables.numbers import to_number, weight_fault

_ATTRIBUTE_COLUMNS = 200


class GraphBuilder:
    """Vertices and edges in any order. Ids are checked at the end, when all have been declared."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._vertices: dict[str, int] = {}
        self._attributes: dict[str, dict[int, str]] = {}
        self._sources: list[str] = []
        self._targets: list[str] = []
        self._weights: list[float] = []
        self._lines: list[int] = []
        self._edge_fields: set[str] = set()
        self._weight_field: str | None = None
        self._unweighted = 0
        self._number = lru_cache(4096)(lambda text: to_number(text, reading.options.decimal or "."))
        choice = reading.options.weight
        self._weight_fields = (
            ("weight", "value")
            if choice is None
            else ()
            if choice == NO_WEIGHT
            else (str(choice).casefold(),)
        )

    def add_vertex(self, line: int, identifier: str | None, fields: Mapping[str, str]) -> None:
        identifier = (identifier or "").strip(BLANKS)
        if not identifier or identifier in self._vertices:
            fault = (
                f"declares the vertex {quote(identifier)} again"
                if identifier
                else "has a vertex without an id"
            )
            self._reading.refuse(line, fault)
            return
        position = self._vertices[identifier] = len(self._vertices)
        limits.check(position + 1, limits.VERTICES, "vertices")
        for column, value in fields.items():
            if value := value.strip(BLANKS):
                self._attributes.setdefault(column, {})[position] = value
        limits.check(len(self._attributes), _ATTRIBUTE_COLUMNS, "vertex attributes")

    def add_edge(self, line: int, source: str | None, target: str | None, fields: Mapping[str, str]) -> None:
        if not source or not target:
            self._reading.refuse(line, "has an edge without two ends")
            return
        weight = self._weight(line, {name.casefold(): value for name, value in fields.items()})
        if weight >= 0:
            self._sources.append(source.strip(BLANKS))
            self._targets.append(target.strip(BLANKS))
            self._weights.append(weight)
            self._lines.append(line)

    def _weight(self, line: int, fields: Mapping[str, str]) -> float:
        self._edge_fields.update(fields)
        for name in self._weight_fields:
            if name in fields:
                self._weight_field = self._weight_field or name
                weight = self._number(fields[name])
                if math.isnan(weight) or weight < 0:
                    self._reading.refuse(line, weight_fault(fields[name].strip(), weight))
                return weight
        self._unweighted += 1
        return 1.0

    def finish(self, *, labels_are_names: bool) -> RawEdges:
        """`labels_are_names` holds in formats whose ids are mere bookkeeping."""
        reading = self._reading
        self._remark_on_weights()
        sources, targets = self._positions(self._sources), self._positions(self._targets)
        known = (sources >= 0) & (targets >= 0)
        for edge in np.flatnonzero(~known) if not reading.partial else ():
            end = self._sources[edge] if sources[edge] < 0 else self._targets[edge]
            reading.refuse(self._lines[edge], f"has an edge to {quote(end)}, which is not a declared vertex")
        names = self._names(labels_are_names)
        columns = {
            column: [values.get(vertex, "") for vertex in range(len(names))]
            for column, values in self._attributes.items()
        }
        attributes = {column: values for column, values in columns.items() if values != names}
        edges = RawEdges(names, sources[known], targets[known], np.array(self._weights)[known], 0, attributes)
        shown = zip(edges.sources, edges.targets, edges.weights, strict=True)
        if known.any():
            reading.show(
                ["Source", "Target", "Weight"], ((names[a], names[b], f"{w:g}") for a, b, w in shown)
            )
        return edges

    def _positions(self, identifiers: list[str]) -> np.ndarray:
        batches = self._reading.batches(identifiers, 0.75, 0.75)
        return np.array([self._vertices.get(name, -1) for batch in batches for name in batch], dtype=np.int64)

    def _remark_on_weights(self) -> None:
        reading, field = self._reading, self._weight_field
        if field is None and reading.options.weight not in (None, NO_WEIGHT) and not reading.partial:
            known = ", ".join(map(quote, sorted(self._edge_fields)[:12])) or "none"
            raise InputError(
                f"No edge has the attribute {quote(str(reading.options.weight))}; they have {known}. Change "
                'the import option "weight".'
            )
        if field is None:
            reading.note("There are no weights.")
            return
        default = (
            f" Gave weight 1 to {counted(self._unweighted, 'edge')} without it." if self._unweighted else ""
        )
        reading.note(f"Weights are the edges' {quote(field)}.{default}")

    def _names(self, labels_are_names: bool) -> list[str]:
        reading, identifiers = self._reading, list(self._vertices)
        columns = [c for word in ("label", "name") for c in self._attributes if c.casefold() == word]
        labels = max((self._attributes[c] for c in columns), key=lambda v: len(set(v.values())), default={})
        choice = reading.options.names
        if choice is None:
            variety = len(set(labels.values()))
            if labels_are_names:  # Labels that mostly repeat are classes, not names.
                usable = 2 * variety > len(labels)
            else:
                usable = variety == len(identifiers) and all(re.fullmatch(r"n?\d+", i) for i in identifiers)
            choice = "label" if labels and usable else "id"
        reading.resolve(names=choice)
        reading.note(f"Vertices are named by their {choice}.")
        if choice == "id":
            return identifiers
        names = [labels.get(vertex, identifier) for vertex, identifier in enumerate(identifiers)]
        counts = Counter(names)
        if len(counts) == len(names):
            return names
        example = min(name for name, count in counts.items() if count > 1)
        names = [f"{n} [{i}]" if counts[n] > 1 else n for n, i in zip(names, identifiers, strict=True)]
        if len(set(names)) < len(names):
            raise InputError(
                'Its labels do not tell the vertices apart. Set the import option "names" to id.'
            )
        reading.warn(
            f"Some vertices share a label, such as {quote(example)}; each has its id added in brackets."
        )
        return names
