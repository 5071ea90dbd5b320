"""How the panels speak of one vertex."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vncore.nominations import STATUSES, TRIMMED
from vncore.reporting.kinds import KINDS, UNDETERMINED, is_reliable, sought_a_group, vertex_kinds
from vngui.state import Side
from vngui.widgets.text import counted

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

MOST_VALUES_DESCRIBED = 4
STATUS_WORDS = dict(zip(STATUSES, ("Kept", "Trimmed", "Re-admitted"), strict=True))


def kind_words(result: Result) -> list[str]:
    """What to call each of `KINDS`."""
    outside = {"no counterpart": "outside the group"} if sought_a_group(result) else {}
    return [outside.get(kind, kind).capitalize() for kind in KINDS]


def outcome_words(result: Result, vertex: int) -> str:
    """The kind of a vertex of G2, or where the run tells no kinds apart, what the trim did with it."""
    kind, status = vertex_kinds(result)[vertex], result.status[vertex]
    if result.findings is None or not is_reliable(result) or (kind == UNDETERMINED and status == TRIMMED):
        return STATUS_WORDS[STATUSES[status]]
    return kind_words(result)[kind]


def vertex_tip(graph: Graph, side: Side, vertex: int, kind: str, remark: str = "") -> str:
    """A vertex's name, and below it what is known about it."""
    facts = (f"G{side}", counted(int(graph.degrees[vertex]), "neighbour"), kind.lower())
    values = [f"{title}: {column[vertex]}" for title, column in graph.attributes.items() if column[vertex]]
    lines = (graph.names[vertex].replace("\n", " "), " · ".join(filter(None, facts)), remark)
    return "\n".join(filter(None, (*lines, *values[:MOST_VALUES_DESCRIBED])))


def describe_vertex(result: Result, side: Side, vertex: int) -> str:
    if side == 1:
        return vertex_tip(result.g1, side, vertex, "")
    return vertex_tip(result.g2, side, vertex, outcome_words(result, vertex))
