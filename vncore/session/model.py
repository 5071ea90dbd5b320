"""What a session holds. `schema` says how these fields reach the file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vncore.graph import Graph
from vncore.io.options import ImportOptions
from vncore.io.results import ImportSummary, LoadedGraph
from vncore.notes import DecisionNote
from vncore.result import Result
from vncore.settings import Pair, Settings


@dataclass(frozen=True, eq=False)
class SessionGraph:
    """A graph and where it came from. One that was not read from a file has no options or summary."""

    graph: Graph
    source: str = ""
    options: ImportOptions | None = None
    summary: ImportSummary | None = None
    simulated: bool = False
    path: str = ""  # where the file was; stored relative to the session, so that a case folder can move
    overrides: ImportOptions | None = None  # the options that the user set, without the guesses

    @classmethod
    def of(cls, loaded: LoadedGraph) -> SessionGraph:
        return cls(loaded.graph, loaded.source, loaded.options, loaded.summary)


@dataclass(frozen=True, eq=False, kw_only=True)
class Session:
    """One analysis, at any point in its life.

    Attributes
    ----------
    queries
        The vertices of interest.
    notes
        The times of decisions, and what the analyst wrote about them.
    result
        The last run. It has its own settings and graphs, which differ from the session's once it is stale.
    view
        The window's layout and state: anything that JSON can hold.
    """

    g1: SessionGraph | None = None
    g2: SessionGraph | None = None
    settings: Settings = field(default_factory=Settings)
    queries: tuple[str, ...] = ()
    truth: tuple[Pair, ...] = ()
    notes: tuple[DecisionNote, ...] = ()
    result: Result | None = None
    view: Mapping[str, Any] = field(default_factory=dict)

    @property
    def stale(self) -> bool:
        """Whether the result comes from other settings, or from other attributes that count as evidence."""
        if (result := self.result) is None or self.g1 is None or self.g2 is None:
            return False
        sides = (self.g1.graph, result.g1), (self.g2.graph, result.g2)
        return result.settings != self.settings or (
            self.settings.uses_attributes and any(_by_name(now) != _by_name(then) for now, then in sides)
        )

    @property
    def simulated(self) -> bool:
        return any(each.simulated for each in (self.g1, self.g2) if each)


def _by_name(graph: Graph) -> dict[str, dict[str, str]]:
    """The attributes, whatever the order of the vertices."""
    return {title: dict(zip(graph.names, values, strict=True)) for title, values in graph.attributes.items()}
