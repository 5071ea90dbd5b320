"""Ways of colouring vertices that several panels share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vncore.reporting.kinds import KINDS, sought_a_group
from vncore.views.values import group_values
from vngui.panels.vertex_words import kind_words
from vngui.plots.cloud import Group
from vngui.state import Side
from vngui.theme import Colours

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result


class Palette(NamedTuple):
    """Each vertex's place in `labels` and `colours`."""

    places: np.ndarray
    labels: Sequence[str]
    colours: Sequence[str]


def groups_of(palette: Palette, side: Side, points: np.ndarray, symbol: str = "o") -> list[Group]:
    members = (np.flatnonzero(palette.places == place) for place in range(len(palette.labels)))
    return [
        Group(label, colour, side, vertices, points[vertices], symbol)
        for label, colour, vertices in zip(palette.labels, palette.colours, members, strict=True)
    ]


def attribute_palettes(graphs: Sequence[Graph], column: str, look: Colours) -> list[Palette]:
    """One for each graph, in which a value has the same colour."""
    values = [value for graph in graphs for value in graph.attributes.get(column, ("",) * graph.vertex_count)]
    labels, places = group_values(values, len(look.series))
    colours = [*look.series[: len(labels)], look.disabled]
    parts = np.split(
        places % len(colours), np.cumsum([graph.vertex_count for graph in graphs[:-1]], dtype=int)
    )
    return [Palette(part, [*labels, "(no value)"], colours) for part in parts]


def kind_palette(result: Result, kinds: np.ndarray, look: Colours) -> Palette:
    colours = {
        "as expected": look.status("kept"),
        "altered": look.series[3],
        "no counterpart": look.faint if sought_a_group(result) else look.status("trimmed"),
        "undetermined": look.muted if sought_a_group(result) else look.disabled,
    }
    return Palette(kinds, kind_words(result), [colours[kind] for kind in KINDS])
