"""Everything that the network view shows at one moment. It is put together in a worker."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np

from vncore.reporting.kinds import vertex_kinds
from vncore.reporting.matches import BestMatches, best_matches
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.runtime.randomness import generator_for
from vncore.settings import Pair
from vncore.views.directory import Directory
from vncore.views.neighbourhoods import Neighbourhoods, around_pair
from vncore.views.overview import Overview, lay_out
from vngui.panels.vertex_words import kind_words, vertex_tip
from vngui.state import SIDES, Selection, Side
from vngui.widgets.text import confidence_text

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

T = TypeVar("T")
View = Literal["pair", 1, 2]


@dataclass(frozen=True)
class Request:
    view: View
    loaded: tuple[Graph | None, Graph | None]
    result: Result | None
    pair: Pair | None = None
    steps: int = 1

    @property
    def picture(self) -> tuple[object, ...]:
        """Requests that agree in this put the vertices in about the same places."""
        if self.view == "pair":
            return self.loaded, self.pair, self.steps
        return (self.loaded[self.view - 1],)


@dataclass(frozen=True, eq=False)
class Scene:
    request: Request
    graphs: Mapping[Side, Graph]  # in the result's order, when there is a result
    directories: Mapping[Side, Directory]
    best: Mapping[Side, BestMatches]  # empty without a refined result
    kinds: np.ndarray | None  # of G2's vertices; likewise None
    overview: Overview | None
    neighbourhoods: Neighbourhoods | None

    @property
    def result(self) -> Result | None:
        return self.request.result

    @property
    def empty(self) -> bool:
        return self.overview is None and self.neighbourhoods is None

    def vertices(self, selection: Selection) -> Mapping[Side, np.ndarray]:
        if self.result is not None:
            return selection.vertices(self.result)
        names = {1: selection.g1, 2: selection.g2}
        return {side: graph.positions(names[side]) for side, graph in self.graphs.items()}

    def selection(self, vertices: Mapping[Side, np.ndarray]) -> Selection:
        whole = {side: vertices.get(side, np.empty(0, dtype=np.intp)) for side in SIDES}
        if self.result is not None:
            return Selection.of_vertices(self.result, whole)
        first, second = (tuple([self.graphs[side].names[v] for v in whole[side].tolist()]) for side in SIDES)
        return Selection(first, second)

    def best_match(self, side: Side, vertex: int) -> tuple[str, str]:
        """The name of its likeliest counterpart and the confidence, or empty texts."""
        if not self.best or (other := self.best[side].others[vertex]) < 0:
            return "", ""
        return self.graphs[other_side(side)].names[other], confidence_text(self.best[side].confidence[vertex])

    def describe(self, side: Side, vertex: int) -> str:
        kind = ""
        if side == 2 and self.result is not None and self.kinds is not None:
            kind = kind_words(self.result)[self.kinds[vertex]]
        name, confidence = self.best_match(side, vertex)
        match = f"Best match: {name} ({confidence.lower()})" * bool(confidence)
        return vertex_tip(self.graphs[side], side, vertex, kind, match)


def other_side(side: Side) -> Side:
    return 2 if side == 1 else 1


class SceneMaker:
    """Remembers the slow parts, so that a graph is laid out once however many runs follow."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[object, Any]] = {}

    def make(self, request: Request, progress: ProgressCallback) -> Scene:
        result, view = request.result, request.view
        shown = (result.g1, result.g2) if result else request.loaded
        graphs = {side: graph for side, graph in zip(SIDES, shown, strict=True) if graph is not None}
        overview = neighbourhoods = kinds = None
        best: dict[Side, BestMatches] = {}
        if result is not None and result.refinement is not None:
            best = dict(zip(SIDES, best_matches(result), strict=True))
            kinds = vertex_kinds(result)
        if view != "pair" and (loaded := request.loaded[view - 1]) is not None:
            work = partial(lay_out, loaded, generator_for(0, "layout"), Progress(progress, "Drawing"))
            overview = self._once(f"layout {view}", loaded.fingerprint, work)
            overview = overview.reordered(loaded.positions(graphs[view].names))
        elif result is not None and request.pair is not None:
            query, candidate = result.g1.index[request.pair[0]], result.g2.index[request.pair[1]]
            neighbourhoods = around_pair(result, query, candidate, request.steps, generator_for(0, "layout"))
        directories = {
            side: self._once(f"directory {side}", graph, partial(Directory, graph))
            for side, graph in graphs.items()
        }
        return Scene(request, graphs, directories, best, kinds, overview, neighbourhoods)

    def _once(self, part: str, source: object, work: Callable[[], T]) -> T:
        known = self._latest.get(part)
        if known is None or known[0] != source:
            known = self._latest[part] = source, work()
        return known[1]
