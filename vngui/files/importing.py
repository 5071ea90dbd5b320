"""Brings the two networks into the document, and reads them again with other options."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from vncore import io
from vncore.errors import InputError
from vncore.reporting.remarks import FROM_ANSWER_KEY
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.settings import Settings
from vngui.document import Document
from vngui.files.attribute_offers import AttributeOffers
from vngui.files.side_importing import SideImporter
from vngui.state import Side, Source, State
from vngui.widgets.dialogs import ask_to_open
from vngui.workers import Problem

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.simulation import SimulatedPair

READ_AGAIN = "read again"
ROLES = {1: "Trusted network", 2: "Network to search"}
PURPOSES = {
    1: "The network you know and trust. It holds the people or things that you are looking for.",
    2: "The network in which they have other names, and which may be contaminated.",
}


def make_source(graph: Graph, label: str, **origin: object) -> Source:
    """Call this in a worker: it also builds the look-ups that the GUI thread would otherwise wait for."""
    graph.fingerprint, graph.attribute_fingerprint, graph.index  # noqa: B018
    return Source(graph, label, **origin)  # type: ignore[arg-type]


def simulated_state(pair: SimulatedPair, label: str, own: Source | None = None) -> State:
    """A simulation with its answer key. `own` is G1, when that is the user's. Call this in a worker."""
    theirs = set(own.graph.attributes if own else ()) - {"noise"}

    def source(graph: Graph, label: str) -> Source:
        columns = {
            name if name in theirs else name + FROM_ANSWER_KEY: values
            for name, values in graph.attributes.items()
        }
        return make_source(replace(graph, attributes=columns), label, simulated=True)

    return State(
        own or source(pair.g1, label),
        source(pair.g2, "Simulated network"),
        Settings(seeds=pair.known),
        queries=pair.subjects,
        truth=pair.truth,
    )


def read_source(path: Path, options: io.ImportOptions | None, progress: ProgressCallback) -> Source:
    """Without `options`, the file is read with whatever it offers that looks worth using."""
    step = Progress(progress, f"Reading {path.name}")
    loaded = io.read_graph_file(path, options, step)
    advised = [offer for offer in loaded.summary.unused if offer.advised and offer.option != "time"]
    if options is None and advised:
        richer = io.ImportOptions(**{offer.option: offer.value for offer in reversed(advised)})  # type: ignore[arg-type]
        with suppress(InputError):  # The offers then show as unused, and ticking one says what is wrong.
            loaded, options = io.read_graph_file(path, richer, step), richer
    origin = {"path": path.resolve(), "options": loaded.options, "summary": loaded.summary}
    return make_source(loaded.graph, path.name, overrides=options, **origin)


class Importer:
    def __init__(self, document: Document, window: QWidget) -> None:
        self._document, self._window = document, window
        self.attribute_offers = AttributeOffers(document)
        self.side_files = SideImporter(document, window, self.attribute_offers)

    def choose_graph(self, side: Side) -> None:
        if path := ask_to_open(self._window, f"{ROLES[side]} (G{side})"):
            self.load_graph(side, path)

    def load_graph(self, side: Side, path: Path, options: io.ImportOptions | None = None) -> None:
        """Read a file. One that cannot be read as it stands opens in the preview, to be corrected."""

        def failed(problem: Problem) -> None:
            def offer(preview: io.Preview) -> None:
                if preview.rows or preview.sheets or options is not None:
                    self.preview(side, path, options, problem.message)
                else:
                    self._document.problem_reported.emit(problem)

            if problem.details:
                self._document.problem_reported.emit(problem)
            else:
                self._document.jobs.start(
                    "Previewing", lambda _: io.preview_file(path, options), offer, key=f"read {side}"
                )

        self._document.jobs.start(
            f"Reading {path.name}",
            partial(read_source, path, options),
            lambda source: self._take({side: source}, f"Load G{side}"),
            failed=failed,
            key=f"read {side}",
        )

    def read_again(
        self, changes: Mapping[Side, Mapping[str, Any]], text: str, both_from: Side | None = None
    ) -> None:
        """Read the networks' own files with some options changed, as one undoable step called `text`."""
        files = {}
        for side, changed in changes.items():
            if (located := self._locate(both_from or side)) is None:
                return
            path, options = located
            files[side] = path, replace(options or io.ImportOptions(), **changed)
        self._document.jobs.start(
            "Reading the files",
            lambda progress: {side: read_source(*file, progress) for side, file in files.items()},
            partial(self._take, text=text),
            key=READ_AGAIN,
        )

    def adjust(self, side: Side) -> None:
        """Open the preview of a loaded network's file."""
        if located := self._locate(side):
            self.preview(side, *located)

    def swap(self) -> None:
        before = self._document.state.knowledge
        self._document.edit("Swap G1 and G2", self._document.state.swapped())
        self._report_losses("G1 and G2 were swapped", "Removed, as they belong to the old roles", before)

    def preview(self, side: Side, path: Path, options: io.ImportOptions | None, refusal: str = "") -> None:
        from vngui.files.preview import PreviewDialog
        from vngui.files.subjects import graph_file

        source = self._document.state.source(side)
        summary = source.summary if source and source.path == path and not refusal else None
        dialog = PreviewDialog(
            self._window, self._document.jobs, graph_file(path, options, refusal, summary), options
        )
        dialog.accepted.connect(lambda: self.load_graph(side, path, dialog.options))
        dialog.open()

    def _locate(self, side: Side) -> tuple[Path, io.ImportOptions | None] | None:
        """A reopened session's file may have moved, and one of format 1 never said where it was."""
        state = self._document.state
        if (source := state.source(side)) is None:
            return None
        if source.path and source.path.is_file():
            return source.path, source.overrides
        if (path := ask_to_open(self._window, f"Where is {source.label} now?")) is None:
            return None
        moved = replace(
            source, path=path.resolve(), overrides=source.overrides if source.path else source.options
        )
        self._document.edit(f"Locate the file of G{side}", state.with_source(side, moved))
        return path.resolve(), moved.overrides

    def _take(self, sources: Mapping[Side, Source], text: str) -> None:
        state = self._document.state
        before, which = state.knowledge, " and ".join(f"G{side}" for side in sources)
        for side, source in sources.items():
            state = state.with_source(side, self._keeping_attributes(side, source))
        self._document.edit(text, state)
        self.attribute_offers.tick_new_ones()
        verb = "were" if len(sources) > 1 else "was"
        self._report_losses(f"{which} {verb} replaced", f"Removed with the old {which}", before)

    def _report_losses(self, title: str, lead: str, before: dict[str, int]) -> None:
        if lost := [kind for kind, count in self._document.state.knowledge.items() if count < before[kind]]:
            message = f"{lead}: {', '.join(lost)}. Undo brings everything back."
            self._document.problem_reported.emit(Problem(title, message, mild=True))

    def _keeping_attributes(self, side: Side, source: Source) -> Source:
        """Reading the same file again with other options keeps the attributes loaded beside it."""
        old = self._document.state.source(side)
        if old is None or old.path != source.path or not old.graph.attributes:
            return source
        table = {
            column: dict(zip(old.graph.names, values, strict=True))
            for column, values in old.graph.attributes.items()
            if column not in source.graph.attributes
        }
        return replace(source, graph=source.graph.with_attributes(table))
