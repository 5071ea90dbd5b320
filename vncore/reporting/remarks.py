"""Things about the inputs that are allowed, but that the analyst may not intend."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vncore.errors import InputError
from vncore.wording import series

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.settings import Settings

FROM_ANSWER_KEY = " (answer key)"  # ends the title of an attribute that only a simulation could know


def input_remarks(g1: Graph | None, g2: Graph | None) -> list[str]:
    """Signs that the wrong file was chosen. Either graph may be still to come."""
    remarks = [
        f"{role} looks like a list of pairs, not a network: no vertex has more than two ties. "
        "If it holds known pairs or an answer key, load it as that."
        for role, graph, other in (("G1", g1, g2), ("G2", g2, g1))
        if graph is not None and _is_pair_list(graph, other)
    ]
    if g1 is not None and g2 is not None and g1.fingerprint == g2.fingerprint:
        remarks.append(
            "G1 and G2 are the same network, with the same names and ties, so it is being compared with "
            "itself. Check that you did not choose one file twice."
        )
    return remarks


def _is_pair_list(graph: Graph, other: Graph | None) -> bool:
    """Where both graphs use the same names, such as numbers, each can be in two pairs."""
    most = int(graph.degrees.max(initial=0))
    return most == 1 or (most == 2 and other is not None and bool((other.degrees > 2).any()))


def unused_attributes(g1: Graph, g2: Graph, settings: Settings) -> tuple[list[str], list[str]]:
    """The titles in each graph that the settings do not make evidence."""
    from vncore.refinement.model.attributes.columns import chosen_entries  # Not before NumPy is needed.

    try:
        entries = chosen_entries(g1, g2, settings) if settings.refine else []
    except InputError:  # The run will say which column is unknown.
        entries = []
    first, second = (
        [title for title in graph.attributes if title not in used and not title.endswith(FROM_ANSWER_KEY)]
        for graph, used in ((g1, {e.title1 for e in entries}), (g2, {e.title2 for e in entries}))
    )
    return first, second


def unused_remarks(g1: Graph, g2: Graph, settings: Settings) -> list[str]:
    """What the graphs hold that does not count as evidence."""
    remarks = [
        f"Attributes of {role} that are not used as evidence: {series([f'“{title}”' for title in titles])}."
        for role, titles in zip(("G1", "G2"), unused_attributes(g1, g2, settings), strict=True)
        if titles
    ]
    for what, first, second in zip(
        ("directions", "layers", "two modes"), _extras(g1), _extras(g2), strict=True
    ):
        if first != second:
            remarks.append(f"Only {'G1' if first else 'G2'} has {what}, so they are not used as evidence.")
    return remarks


def _extras(graph: Graph) -> tuple[bool, bool, bool]:
    ties = graph.ties
    return (
        ties is not None and ties.directed,
        ties is not None and bool(ties.layer_names),
        graph.modes is not None,
    )
