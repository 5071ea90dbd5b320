"""Collects a graph from a format that declares its vertices, with ids, labels and attributes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np

from vncore.errors import InputError
from vncore.io import limits, vocabulary
from vncore.io.assembly.raw_edges import EdgeColumn, RawEdges, show_edges
from vncore.io.options import NO_WEIGHT
from vncore.io.reading import Reading, quote
from vncore.io.results import counted
from vncore.io.tables.cells import BLANKS
from vncore.io.tables.numbers import looks_numeric, to_number, weight_fault


class _Field:
    """One edge attribute. Edges without it have the code 0."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.index = {"": 0}
        self.rows: list[int] = []
        self.codes: list[int] = []

    def column(self, count: int, layer_field: str | None) -> EdgeColumn:
        codes = np.zeros(count, dtype=np.int32)
        codes[self.rows] = self.codes
        return EdgeColumn(
            self.title, list(self.index), codes, role="layer" if self.title == layer_field else None
        )


def _may_be_weights(column: EdgeColumn) -> bool:
    titled = (vocabulary.is_weight, vocabulary.is_amount, vocabulary.is_count)
    return any(test(column.title) for test in titled) and all(map(looks_numeric, column.sample()))


class GraphBuilder:
    """Vertices and edges in any order. Ids are checked at the end, when all have been declared."""

    def __init__(self, reading: Reading) -> None:
        self.directed: bool | None = None  # for the edges that do not say themselves
        self._reading = reading
        self._vertices: dict[str, int] = {}
        self._attributes: dict[str, dict[int, str]] = {}
        self._sources: list[str] = []
        self._targets: list[str] = []
        self._lines: list[int] = []
        self._directions: list[bool | None] = []
        self._fields: dict[str, _Field] = {}
        choice = reading.options.weight
        self.weight_fields = (
            ("weight", "value")
            if choice is None
            else ()
            if choice == NO_WEIGHT
            else (str(choice).casefold(),)
        )

    def __contains__(self, identifier: str) -> bool:
        return identifier in self._vertices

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
        self._vertices[identifier] = len(self._vertices)
        limits.check(len(self._vertices), limits.VERTICES, "vertices")
        self.describe(identifier, fields)

    def describe(self, identifier: str, fields: Mapping[str, str]) -> None:
        """Give attributes to a vertex that has been added."""
        for column, value in fields.items():
            if value := value.strip(BLANKS):
                self._attributes.setdefault(column, {})[self._vertices[identifier]] = value
        limits.check(len(self._attributes), limits.ATTRIBUTES, "vertex attributes")

    def add_edge(
        self,
        line: int,
        source: str | None,
        target: str | None,
        fields: Mapping[str, str],
        directed: bool | None = None,
    ) -> None:
        if not source or not target:
            self._reading.refuse(line, "has an edge without two ends")
            return
        for title, value in fields.items():
            if (field := self._fields.get(key := title.casefold())) is None:
                if len(self._fields) >= limits.ATTRIBUTES and key not in self.weight_fields:
                    continue
                field = self._fields[key] = _Field(title)
            field.rows.append(len(self._lines))
            field.codes.append(field.index.setdefault(value.strip(BLANKS), len(field.index)))
        self._sources.append(source.strip(BLANKS))
        self._targets.append(target.strip(BLANKS))
        self._directions.append(directed)
        self._lines.append(line)
        limits.check(len(self._lines), limits.ROWS, "edges")

    def finish(
        self,
        *,
        prefer_labels: bool,
        drawn_labels: bool = False,
        layer_field: str | None = None,
        first_mode: int = 0,
    ) -> RawEdges:
        """The rows.

        Parameters
        ----------
        prefer_labels
            Whether the format's ids are mere bookkeeping.
        drawn_labels
            Whether the labels are all that the author saw, and so are names even if they repeat.
        layer_field
            The edge attribute in which the format keeps layers.
        first_mode
            In a two-mode network whose ids are numbers, the last id of the first mode.
        """
        reading = self._reading
        limits.check(len(self._fields) * len(self._lines), limits.CELLS, "edge values")
        columns = {key: field.column(len(self._lines), layer_field) for key, field in self._fields.items()}
        weights = self._weights(columns)
        sources, targets = self._positions(self._sources), self._positions(self._targets)
        known = (sources >= 0) & (targets >= 0)
        for edge in np.flatnonzero(~known & ~np.isnan(weights)) if not reading.partial else ():
            end = self._sources[edge] if sources[edge] < 0 else self._targets[edge]
            reading.refuse(self._lines[edge], f"has an edge to {quote(end)}, which is not a declared vertex")
        names = self._names(prefer_labels, drawn_labels)
        spelled = {
            column: [values.get(vertex, "") for vertex in range(len(names))]
            for column, values in self._attributes.items()
        }
        edges = RawEdges(
            names,
            sources,
            targets,
            weights,
            attributes={column: values for column, values in spelled.items() if values != names},
            columns=tuple(columns.values()),
            lines=np.array(self._lines),
            directed=self._declared_directions(),
            modes=np.array([to_number(i) > first_mode for i in self._vertices], np.int8)
            if first_mode
            else None,
            declares_vertices=True,
        ).take(known & ~np.isnan(weights))
        show_edges(edges, reading)
        return edges

    def _declared_directions(self) -> np.ndarray | bool | None:
        stated = {self.directed if each is None else each for each in set(self._directions)}
        if len(stated) < 2:
            return stated.pop() if stated else None
        return np.array([bool(self.directed) if each is None else each for each in self._directions])

    def _positions(self, identifiers: list[str]) -> np.ndarray:
        batches = self._reading.batches(identifiers, 0.75, 0.75)
        return np.array([self._vertices.get(name, -1) for batch in batches for name in batch], dtype=np.int64)

    def _weights(self, columns: dict[str, EdgeColumn]) -> np.ndarray:
        """Taken out of `columns`. One attribute serves all edges, since Gephi omits a weight of 1."""
        reading = self._reading
        key = next((key for key in self.weight_fields if key in columns), None)
        if key is None:
            if reading.options.weight not in (None, NO_WEIGHT) and not reading.partial:
                known = ", ".join(map(quote, sorted(columns)[:12])) or "none"
                raise InputError(
                    f"No edge has the attribute {quote(str(reading.options.weight))}; they have {known}. "
                    'Change the import option "weight".'
                )
            reading.note("There are no weights.")
            unused = [each.title for each in columns.values() if _may_be_weights(each)]
            if unused and reading.options.weight is None:
                reading.warn(
                    f"The edges' {quote(unused[0])} was not used. If it holds their weights, name it in the "
                    'import option "weight".'
                )
            return np.ones(len(self._lines))
        column, decimal = columns.pop(key), reading.options.decimal or "."
        values = [
            to_number(text, decimal) for batch in reading.batches(column.texts, 0.75, 0.75) for text in batch
        ]
        weights, given = np.ones(len(self._lines)), self._fields[key].rows
        weights[given] = np.array(values)[column.codes[given]]
        for row in np.flatnonzero(np.isnan(weights)):
            reading.refuse(self._lines[row], weight_fault(column.texts[column.codes[row]]))
        without = len(weights) - len(set(given))
        default = f" Gave weight 1 to {counted(without, 'edge')} without it." if without else ""
        reading.note(f"Weights are the edges' {quote(key)}.{default}")
        if key == "value" and reading.options.weight is None and reading.options.format == "gexf":
            reading.warn(
                'No edge has a weight, so their "value" was used. Gephi leaves out weights of 1; if that is '
                'what they are, set the import option "weight" to none.'
            )
        return weights

    def _names(self, prefer_labels: bool, drawn_labels: bool) -> list[str]:
        reading, identifiers = self._reading, list(self._vertices)
        columns = [c for word in ("label", "name") for c in self._attributes if c.casefold() == word]
        labels = max((self._attributes[c] for c in columns), key=lambda v: len(set(v.values())), default={})
        choice = reading.options.names
        if choice is None:
            variety, numbered = (
                len(set(labels.values())),
                all(re.fullmatch(r"n?\d+(::n\d+)*", i) for i in identifiers),
            )
            if prefer_labels:  # Labels that mostly repeat are classes, not names.
                usable = 2 * variety > len(labels)
            else:
                usable = numbered and (drawn_labels or variety == len(identifiers))
            choice = "label" if labels and usable else "id"
        elif choice == "label" and not labels:
            reading.warn("No vertex has a label, so they are named by their ids.")
            choice = "id"
        reading.resolve(names=choice)
        unlabelled = len(identifiers) - len(labels) if choice == "label" else 0
        reading.note(
            f"Vertices are named by their {choice}"
            + (f", and {unlabelled:,} without one by their id." if unlabelled else ".")
        )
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
