"""Finds a graph's vertices by their names and attributes, and puts them in order."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vncore.wording import natural_key

if TYPE_CHECKING:
    from vncore.graph import Graph


class Directory:
    """Making one is slow for a large graph, so that using it is quick."""

    def __init__(self, graph: Graph) -> None:
        self.name_ranks = _ranks([natural_key(name) for name in graph.names])
        self.busiest = np.lexsort((self.name_ranks, -graph.degrees))
        self._graph = graph
        rows = zip(graph.names, *graph.attributes.values(), strict=True)
        self._texts = ["\n".join(row).casefold() for row in rows]

    def find(self, text: str) -> np.ndarray:
        """The vertices that have the text in their name or in an attribute, whatever its case."""
        wanted = text.strip().casefold()
        if not wanted:
            return np.arange(len(self._texts))
        return np.array([vertex for vertex, each in enumerate(self._texts) if wanted in each], dtype=np.int64)

    def named(self, text: str) -> np.ndarray:
        """The vertex with just that name, or else those whose name differs from it only in case."""
        names, name = self._graph.names, text.strip()
        if name in self._graph.index:
            return np.array([self._graph.index[name]])
        alike = [vertex for vertex in self.find(name).tolist() if names[vertex].casefold() == name.casefold()]
        return np.array(alike, dtype=np.int64)

    def value_ranks(self, column: str) -> np.ndarray:
        """Numbers by size, then texts, then missing values."""
        values = self._graph.attributes[column]
        distinct = sorted(set(values), key=_value_key)
        places = {value: place for place, value in enumerate(distinct)}
        return np.array([places[value] for value in values])


def _value_key(value: str) -> tuple[float, bool, str]:
    try:
        number = float(value)
    except ValueError:
        number = math.nan
    return (math.inf, not value, natural_key(value)) if math.isnan(number) else (number, False, "")


def _ranks(keys: Sequence[str]) -> np.ndarray:
    return np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
