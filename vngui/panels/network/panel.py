"""The network view: the selected pair's neighbourhoods, or a whole graph beside the table of its vertices."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
from PySide6.QtWidgets import QStackedWidget

from vncore.settings import Pair
from vngui.document import Document
from vngui.panels.network.colouring import colourings
from vngui.panels.network.overview_drawing import OverviewDrawing, overview_caption
from vngui.panels.network.pair_drawing import PairDrawing, pair_caption
from vngui.panels.network.scene import Request, Scene, SceneMaker, View
from vngui.panels.network.vertices import VertexList, identity_text
from vngui.panels.parts import Message, Switcher, side_by_side, view_tools
from vngui.panels.result_panel import Caption, FigurePanel
from vngui.plots.scatter import VertexFigure
from vngui.state import SIDES, Side
from vngui.widgets.building import column, row, search_box, segment
from vngui.widgets.fields import fitted_choice
from vngui.workers import Problem

JOB = "network"
TABLE_SHARES = (0.33, 0.64)  # the least and the most of the width that the table takes unasked
VIEWS: dict[View, tuple[str, str]] = {
    "pair": ("Pair", "The neighbours of the selected vertex and of its nominee"),
    1: ("G1", "The whole trusted network, and a table of its vertices"),
    2: ("G2", "The whole network to search, and a table that says who each vertex is"),
}


class NetworkPanel(FigurePanel):
    purpose = "Each network is drawn here as soon as it is loaded, beside a table of its vertices."
    figure_name = "network"
    figure: VertexFigure

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.scene: Scene | None = None  # the one on show
        self._maker = SceneMaker()
        self._requested: Request | None = None
        self._chosen_view: View | None = None
        self._pair: Pair | None = None  # stays on show until another is selected
        self._drawn_queries: tuple[str, ...] = ()
        self._export_waits = False
        self.figure = VertexFigure()
        self.figure.canvas.setAccessibleName("Drawing of the network")
        self.list = VertexList(document)
        self.waiting = Message()
        self.views = {view: segment(*words) for view, words in VIEWS.items()}
        self.steps = fitted_choice("Steps out", "How far from the pair to draw.", "2 steps")
        self.steps.set_options([("1 step", 1), ("2 steps", 2)])
        self.colour = fitted_choice("Colour by", "What the colours of the vertices stand for.", "By network")
        self.search = search_box("Search", "Search names and attributes. Enter selects what was found.")
        self.pan, self.fit = view_tools(self.figure)
        self.switcher = Switcher({"Picture": self.figure, "Table": self.list})

        self._body = QStackedWidget()
        self._halves = side_by_side(self.figure, self.list, TABLE_SHARES[0])
        self._body.addWidget(self._halves)
        self._body.addWidget(self.waiting)
        views = row(*self.views.values(), spacing=0)
        top = row(views, self.colour, self.search, self.export, spacing=4, grow=self.search)
        tools = row(self.switcher, self.steps, self.pan, self.fit, spacing=0)
        bottom = row(self.caption, tools, grow=self.caption)
        bottom.insertStretch(1, 0)
        self.set_contents(column(top, self._body, bottom, self.banner, spacing=4, grow=self._body))

        for view, each in self.views.items():
            each.clicked.connect(partial(self.show_view, view))
        self.steps.activated.connect(self._schedule)
        self.colour.activated.connect(lambda: self._draw(keep_view=True))
        self.search.textChanged.connect(self.list.filter)
        self.search.returnPressed.connect(self._select_found)
        self.figure.picked.connect(self._picked)
        self.list.table.chosen.connect(self._rows_chosen)
        self.list.pair_wanted.connect(self._show_pair)
        self.list.width_wanted.connect(self._make_room)
        document.graphs_changed.connect(self._graphs_changed)
        document.selection_changed.connect(self._note_pair)
        self._note_pair()

    def show_view(self, view: View, *_: object) -> None:
        self._chosen_view = view
        self._schedule()

    def has_contents(self) -> bool:
        scene = self.scene
        return scene is not None and scene.request == self._wanted() and not scene.empty

    def export_figure(self) -> None:
        self._catch_up()
        self._export_waits = self.document.jobs.is_running(JOB)
        if not self._export_waits:
            super().export_figure()

    def _graphs_changed(self) -> None:
        self._pair = self.scene = self._requested = None
        self._export_waits = False
        self.document.jobs.cancel(JOB)
        self.figure.set_drawing(None)
        self.list.forget()
        if not (self.document.g1 or self.document.g2):
            self._maker, self._chosen_view = SceneMaker(), None
        self._note_pair()
        self._schedule()

    def _make_room(self, width: int) -> None:
        whole = self._body.width() - self._halves.handleWidth()
        least, most = (round(share * whole) for share in TABLE_SHARES)
        width = min(max(width, least), most)
        self._halves.setSizes([whole - width, width])

    def _note_pair(self) -> None:
        self._pair = self.document.selection.pair or self._pair

    def _view(self) -> View:
        """The user's choice if it can be shown, and else the most telling one that can."""
        if self._chosen_view is not None and self._can_show(self._chosen_view):
            return self._chosen_view
        # A small dock stands beside the list, whose evidence already shows the pair.
        if self._pair is not None and self._can_show("pair") and not (self.compact and self.isVisible()):
            return "pair"
        return 1 if self._can_show(1) else 2

    def _can_show(self, view: View) -> bool:
        return (self.document.result if view == "pair" else self.document.graph(view)) is not None

    def _wanted(self) -> Request:
        document, view = self.document, self._view()
        pair, steps = (self._pair, self.steps.value()) if view == "pair" else (None, 1)
        return Request(view, (document.g1, document.g2), document.result, pair, steps)

    def _catch_up(self) -> None:
        document, wanted = self.document, self._wanted()
        if not any(wanted.loaded):
            self.message.say("Load a network to begin", self.purpose)
            self._show_page(contents=False)
            return
        for view, each in self.views.items():
            each.setEnabled(self._can_show(view))
            each.setChecked(view == wanted.view)
        self.steps.setVisible(wanted.view == "pair")
        self.switcher.set_active(self.compact and wanted.view != "pair")
        if wanted.view == "pair":
            self.list.hide()
        if wanted != self._requested:
            self._request(wanted)
        if self.scene is not None and document.queries != self._drawn_queries:
            self._draw(keep_view=True)
        if self.scene is not None and self._selection_outdated:
            self._show_selection(self.scene)
        self._show_page(contents=True)

    def _request(self, wanted: Request) -> None:
        self._requested = wanted
        if self.scene is None or self.scene.request.view != wanted.view:
            self.scene = None
            self._say("Drawing the network…", "A large network takes a few seconds.")
        work = partial(self._maker.make, wanted)
        self.document.jobs.start(
            "Drawing the network", work, self._show, failed=self._fail, key=JOB, quiet=True
        )

    def _say(self, heading: str, body: str) -> None:
        self.list.forget()
        self.waiting.say(heading, body)
        self._body.setCurrentWidget(self.waiting)
        self.set_caption(Caption())

    def _fail(self, problem: Problem) -> None:
        self.scene, self._export_waits = None, False
        self._say(problem.title, problem.message)
        self.document.problem_reported.emit(problem)

    def _show(self, scene: Scene) -> None:
        before, self.scene, view = self.scene, scene, scene.request.view
        self.figure.describe = scene.describe
        self.colour.offer(colourings(scene))
        self._body.setCurrentIndex(0)
        if scene.empty:
            self._say("No pair is selected", "Select a nominee in the list, or search for a vertex above.")
        elif view == "pair":
            self.figure.title = "{} and {}".format(*scene.request.pair or ())
            self.set_caption(pair_caption(scene))
        else:
            self.figure.title = f"The whole of G{view}"
            self.set_caption(overview_caption(scene, view))
            self.list.show_graph(scene, view)
        self.figure.set_selection({})
        self._draw(keep_view=before is not None and before.request.picture == scene.request.picture)
        self._show_selection(scene)
        if self._export_waits:
            self.export_figure()

    def _draw(self, keep_view: bool) -> None:
        if (scene := self.scene) is None:
            return
        view, colouring = scene.request.view, self.colour.value()
        self._drawn_queries = queries = self.document.queries
        if scene.neighbourhoods is not None:
            self.figure.set_drawing(PairDrawing(scene, scene.neighbourhoods, colouring), keep_view=keep_view)
        elif scene.overview is not None and view != "pair":
            drawing = OverviewDrawing(scene, view, scene.overview, colouring, queries)
            self.figure.set_drawing(drawing, keep_view=keep_view)
            self._selection_outdated = True

    def _show_selection(self, scene: Scene) -> None:
        self._selection_outdated = False
        selected = scene.vertices(self.document.selection)
        self.figure.set_selection(selected)
        if (view := scene.request.view) != "pair":
            self.list.show_selection(selected[view])

    def _select(self, picked: Mapping[Side, np.ndarray], adds: bool = False) -> None:
        if (scene := self.scene) is None:
            return
        self._chosen_view = scene.request.view
        if adds:
            before = scene.vertices(self.document.selection)
            picked = {side: np.union1d(before[side], picked[side]) for side in before}
        self.document.set_selection(scene.selection(picked))

    def _picked(self, picked: Mapping[Side, np.ndarray], adds: bool) -> None:
        """Among the neighbourhoods, a vertex comes with its counterpart, and so becomes the pair on show."""
        around = self.scene.neighbourhoods if self.scene else None
        if around is not None:
            places = np.isin(around.vertices[:, 0], picked[1]) | np.isin(around.vertices[:, 1], picked[2])
            both = around.vertices[places].T
            picked = {side: vertices[vertices >= 0] for side, vertices in zip(SIDES, both, strict=True)}
        self._select(picked, adds)

    def _rows_chosen(self, vertices: np.ndarray) -> None:
        if self.scene is not None and (view := self.scene.request.view) != "pair":
            self._select({view: vertices})
            self.figure.bring_into_view(view, vertices)

    def _show_pair(self, pair: Pair) -> None:
        self.document.select([pair[0]], [pair[1]])
        self.show_view("pair")

    def _select_found(self) -> None:
        """A vertex of just that name, or else all that match. The pair view goes on to its best match."""
        scene, text = self.scene, self.search.text().strip()
        if scene is None or not text:
            return
        view = scene.request.view
        sides = SIDES if view == "pair" else (view,)
        searches = [(side, scene.directories[side].named) for side in sides]
        searches += [(side, scene.directories[side].find) for side in sides]
        side, found = next(((s, v) for s, search in searches if len(v := search(text))), (None, None))
        if side is None or found is None:
            self.document.notify(f"No vertex has “{text}” in its name or attributes.")
            return
        other = identity_text(scene, side, int(found[0]))[1] if view == "pair" and len(found) == 1 else None
        if other is not None:
            name = scene.graphs[side].names[found[0]]
            self._show_pair((name, other) if side == 1 else (other, name))
        else:
            self._select({side: found})
            self.figure.bring_into_view(side, found)
            self.show_view(side)
