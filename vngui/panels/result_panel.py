"""What the panels with a figure share: their empty and stale states, and lazy redrawing."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from vngui.document import Document
from vngui.panels.parts import Message, tool
from vngui.plots.export import ask_and_save_figure
from vngui.plots.figure import Figure
from vngui.plots.scatter import VertexFigure
from vngui.state import SIDES, Selection, Side
from vngui.widgets.building import button, column, framed, row
from vngui.widgets.text import plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

MOST_EDGES_UNPREPARED = 400_000  # Going through more would stall the window.
COMPACT_BELOW = QSize(640, 360)
STALE = "Out of date: the settings have changed since this run."


class Caption(NamedTuple):
    meaning: str = ""  # how to read the figure; a small dock drops it for the remark
    remark: str = ""  # about this run
    technical: str = ""  # in the paper's terms

    @property
    def text(self) -> str:
        return f"{self.meaning} {self.remark}".strip()


def guess_warning(result: Result) -> str:
    """For a figure that takes the matches as given, when they should not be."""
    unreliable = result.verdict is not None and result.verdict.level == "none"
    return "This run found no reliable match, so any likeness here may be chance." * unreliable


def sketched(result: Result, caption: Caption) -> Caption:
    """The caption of a figure that shows the paper's stages, which a large run only sketches."""
    rough = " Approximate, to save time on networks this large." * result.spectral.sketch
    return caption._replace(remark=(caption.remark + rough).strip())


class FigurePanel(QWidget):
    """A panel around a figure, which does no work while hidden.

    Subclasses call `set_contents`, and fill in `has_contents` and `_catch_up`.
    """

    purpose = ""  # completes the empty state
    figure_name = ""
    figure: Figure

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.compact = False
        self.message = Message()
        self._caption = Caption()
        self.caption = plain_label(role="muted", wrap=True)
        self.export = tool("export", "Export", "Export this figure as PNG, SVG or PDF.", self.export_figure)
        self.warning = plain_label(wrap=True)
        self.rerun = button("Run again", document.run, "primary")
        self.banner = framed(row(self.warning, self.rerun, grow=self.warning), "warning")
        self.banner.layout().setContentsMargins(8, 3, 3, 3)  # type: ignore[union-attr]
        self._pages = QStackedLayout(self)
        self._pages.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._pages.addWidget(framed(column(self.message, margin=6)))
        self._selection_outdated = True
        # One update for a burst of signals, in a turn of the event loop apart from the other panels'.
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._update)
        document.result_changed.connect(self._schedule)
        document.status_changed.connect(self._schedule)
        document.queries_changed.connect(self._schedule)
        document.selection_changed.connect(self._selection_changed)

    def set_contents(self, layout: QLayout) -> None:
        layout.setContentsMargins(6, 4, 6, 4)
        self._pages.addWidget(framed(layout))

    def stale_text(self) -> str:
        return STALE

    def has_contents(self) -> bool:
        """Whether there is a figure to show and export."""
        raise NotImplementedError

    def set_caption(self, caption: Caption) -> None:
        self._caption = caption
        self.caption.setText((self.compact and caption.remark) or caption.text)
        self.caption.setToolTip(plain_tip(f"{caption.text}\n\n{caption.technical}"))

    def export_figure(self) -> None:
        self._catch_up()
        if not self.has_contents():
            self.document.notify("This panel has no figure to export yet.")
            return
        self.figure.note = " ".join([self.stale_text()] * self.document.stale + [self._caption.text])
        if path := ask_and_save_figure(self, self.figure, self.figure_name):
            self.document.notify(f"Saved {path.name}")

    def sizeHint(self) -> QSize:
        return QSize(700, 480)

    def minimumSizeHint(self) -> QSize:
        """That of the compact layout, whichever is on show."""
        return QSize(420, 250)

    def hasHeightForWidth(self) -> bool:
        return False

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def resizeEvent(self, event: QResizeEvent) -> None:
        compact = self.width() < COMPACT_BELOW.width() or self.height() < COMPACT_BELOW.height()
        if compact != self.compact:
            self.compact = compact
            self._schedule()

    def _schedule(self) -> None:
        self._timer.start()

    def _selection_changed(self) -> None:
        self._selection_outdated = True
        self._schedule()

    def _update(self) -> None:
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        """Bring the panel up to date with the document, and end with `_show_page`."""
        raise NotImplementedError

    def _show_page(self, contents: bool) -> None:
        """The contents, or else `message`."""
        document = self.document
        self.warning.setText(
            "Out of date: the new run is under way…" if document.running else self.stale_text()
        )
        self.rerun.setEnabled(not document.running)
        styles = Qt.ToolButtonStyle
        self.export.setToolButtonStyle(
            styles.ToolButtonIconOnly if self.compact else styles.ToolButtonTextBesideIcon
        )
        self.set_caption(self._caption)
        self.caption.setVisible(not (self.compact and document.stale))
        self.banner.setVisible(document.stale)
        self._pages.setCurrentIndex(int(contents))


class ResultPanel(FigurePanel):
    """A panel that shows the document's result. Subclasses fill in `show_result` and the hooks after it."""

    result: Result | None = None  # the one on show
    _prepared: weakref.ref[Result] | None = None

    def set_contents(self, layout: QLayout) -> None:
        super().set_contents(layout)
        if isinstance(self.figure, VertexFigure):
            self.figure.picked.connect(self.select)

    def preparation(self, result: Result) -> Callable[[], object] | None:
        """Work that fills a cache which `show_result` reads. For large graphs it is done in a worker."""
        return None

    def show_result(self, result: Result) -> None:
        """Fill the panel from a new result."""
        raise NotImplementedError

    def show_settings(self, result: Result) -> None:
        """Follow a change of the document's settings, or of the panel's size class."""

    def show_selection(self, selected: Mapping[Side, np.ndarray]) -> None:
        if isinstance(self.figure, VertexFigure):
            self.figure.set_selection(selected)

    def has_contents(self) -> bool:
        return self.result is not None

    def select(self, picked: Mapping[Side, np.ndarray], adds: bool = False) -> None:
        """Make these vertices of the result on show the document's selection."""
        if self.result is None:
            return
        vertices = {side: picked.get(side, np.empty(0, dtype=np.intp)) for side in SIDES}
        if adds:
            before = self.document.selection.vertices(self.result)
            vertices = {side: np.union1d(before[side], vertices[side]) for side in SIDES}
        self.document.set_selection(Selection.of_vertices(self.result, vertices))

    def _update(self) -> None:
        super()._update()
        if self.result is not None and self.document.result is None:
            self.result = None
            self.figure.set_drawing(None)

    def _catch_up(self) -> None:
        document, result = self.document, self.document.result
        if result is not None and self._must_wait_for(result):
            self.message.say("Working on it…", self.purpose)
            self._show_page(contents=False)
            return
        fresh, self.result = result is not self.result, result
        if result is None:
            self.figure.set_drawing(None)
            self._say_why_empty()
            self._show_page(contents=False)
            return
        if fresh:
            self.show_result(result)
        self.show_settings(result)
        if fresh or self._selection_outdated:
            self._selection_outdated = False
            self.show_selection(document.selection.vertices(result))
        self._show_page(self.has_contents())

    def _must_wait_for(self, result: Result) -> bool:
        """A hidden panel catches up only to export its figure, and cannot wait."""
        ready = result is self.result or (self._prepared is not None and self._prepared() is result)
        slow = result.g1.edge_count + result.g2.edge_count > MOST_EDGES_UNPREPARED
        if ready or not slow or not self.isVisible() or (work := self.preparation(result)) is None:
            return False

        def done(_: object) -> None:
            self._prepared = weakref.ref(result)
            self._schedule()

        if not self.document.jobs.is_running(self.figure_name):
            self.document.jobs.start("Drawing", lambda _: work(), done, key=self.figure_name, quiet=True)
        return True

    def _say_why_empty(self) -> None:
        if self.document.running:
            self.message.say("Working on it…", self.purpose)
        elif self.document.can_run:
            self.message.say("Ready to search", self.purpose, ("Find counterparts", self.document.run))
        else:
            self.message.say("Load two networks to begin", self.purpose)
