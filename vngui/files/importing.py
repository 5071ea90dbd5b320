"""Brings files into the document: graphs, vertices of interest, pairs and attributes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from vncore import io
from vncore.errors import InputError
from vncore.reporting.remarks import FROM_ANSWER_KEY
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.settings import Pair, Settings
from vngui.document import Document
from vngui.files import side_files
from vngui.files.side_files import PairUse, SideTable
from vngui.state import Side, Source, State
from vngui.widgets.dialogs import ask_to_open
from vngui.widgets.text import counted
from vngui.workers import Problem

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.simulation import SimulatedPair

PAIR_USES = {"seeds": "known pairs", "truth": "answer key"}
ROLES = {1: "Trusted network", 2: "Network to search"}
PURPOSES = {
    1: "The network you know and trust. It holds the people or things that you are looking for.",
    2: "The network in which they have other names, and which may be contaminated.",
}


def make_source(graph: Graph, label: str, **origin: object) -> Source:
    """Call this in a worker: it also builds the look-ups that the GUI thread would otherwise wait for."""
    graph.fingerprint, graph.index  # noqa: B018
    return Source(graph, label, **origin)  # type: ignore[arg-type]


def simulated_state(pair: SimulatedPair, label: str, own: Source | None = None) -> State:
    """A simulation with its answer key. `own` is G1, when that is the user's. Call this in a worker."""
    theirs = set(own.graph.attributes if own else ()) - {"noise"}

    def source(graph: Graph, label: str) -> Source:
        columns = {
            name if name in theirs else name + FROM_ANSWER_KEY: values
            for name, values in graph.attributes.items()
        }
        return make_source(replace(graph, attributes=columns), label)

    return State(
        own or source(pair.g1, label),
        source(pair.g2, "Renamed, contaminated copy"),
        Settings(seeds=pair.known),
        queries=pair.subjects,
        truth=pair.truth,
    )


class Importer:
    def __init__(self, document: Document, window: QWidget) -> None:
        self._document, self._window = document, window

    def choose_graph(self, side: Side) -> None:
        if path := ask_to_open(self._window, f"{ROLES[side]} (G{side})"):
            self.load_graph(side, path)

    def load_graph(self, side: Side, path: Path, options: io.ImportOptions | None = None) -> None:
        """Read a file. One that cannot be read as it stands opens in the preview, to be corrected."""

        def read(progress: ProgressCallback) -> Source:
            loaded = io.read_graph_file(path, options, Progress(progress, f"Reading {path.name}"))
            origin = {"path": path.resolve(), "options": loaded.options, "summary": loaded.summary}
            return make_source(loaded.graph, path.name, overrides=options, **origin)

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

        def done(source: Source) -> None:
            before = self._document.state.knowledge
            self._document.set_source(side, self._keeping_attributes(side, source))
            self._report_losses(f"G{side} was replaced", f"Removed with the old G{side}", before)

        self._document.jobs.start(f"Reading {path.name}", read, done, failed=failed, key=f"read {side}")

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

    def choose_queries(self) -> None:
        if g1 := self._document.g1:
            self._choose(
                "Vertices of interest", partial(side_files.read_queries, g1), self._add_queries, ("Names in",)
            )

    def type_queries(self, text: str) -> None:
        """Add the one name, or the pasted list of names, in `text`."""
        document, g1 = self._document, self._document.g1
        if g1 is None:
            return

        def done(table: SideTable) -> None:
            if document.g1 is g1:
                self._add_queries(table)
            if table.warnings:
                title = f"{counted(len(table.rows), 'name')} added" if table.rows else "Nothing was added"
                document.problem_reported.emit(Problem(title, "\n".join(table.warnings), mild=True))

        if text in g1.index:
            document.add_queries([text])
            document.select_with_nominee(text)
        else:
            document.jobs.start(
                "Reading the names",
                lambda _: side_files.known_names(g1, io.parse_vertex_list(text, g1.names)),
                done,
            )

    def choose_pairs(self, use: PairUse, preview: bool = False) -> None:
        def take(table: SideTable) -> None:
            self.set_pairs(use, [(a, b) for a, b in table.rows])

        if (g1 := self._document.g1) and (g2 := self._document.g2):
            title, read = (
                f"{PAIR_USES[use].capitalize()}: a G1 name and a G2 name in each row",
                partial(side_files.read_pairs, g1, g2, use),
            )
            self._choose(title, read, take, ("G1 names in", "G2 names in"), preview)

    def use_equal_names(self, use: PairUse) -> None:
        g1, g2 = self._document.g1, self._document.g2
        if not (g1 and g2):
            return
        if pairs := [(name, name) for name in g1.names if name in g2.index]:
            self.set_pairs(use, pairs)
        else:
            remedy = "No name occurs in both networks. Load a file of pairs instead."
            self._document.report("There are no equal names", InputError(remedy))

    def set_pairs(self, use: PairUse, pairs: Sequence[Pair]) -> None:
        document, text = self._document, f"{'Set' if pairs else 'Remove'} {PAIR_USES[use]}"
        if use == "seeds":
            document.edit_settings(text, seeds=pairs)
        else:
            document.edit(text, replace(document.state, truth=tuple(pairs)))

    def choose_attributes(self, side: Side, preview: bool = False) -> None:
        def take(table: SideTable) -> None:
            if source := self._document.state.source(side):
                columns = dict(zip(table.header[1:], list(zip(*table.rows, strict=True))[1:], strict=True))
                graph = replace(source.graph, attributes={**source.graph.attributes, **columns})
                self._document.set_source(side, replace(source, graph=graph), "Load attributes")

        if graph := self._document.graph(side):
            self._choose(
                f"Attributes of G{side}",
                partial(side_files.read_attributes, graph),
                take,
                ("Names in",),
                preview,
            )

    def remove_attributes(self, side: Side) -> None:
        if source := self._document.state.source(side):
            bare = replace(source, graph=replace(source.graph, attributes={}))
            self._document.set_source(side, bare, "Remove attributes")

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

    def _add_queries(self, table: SideTable) -> None:
        self._document.add_queries(name for (name,) in table.rows)

    def _choose(
        self,
        title: str,
        read: Callable[[Path, io.ImportOptions | None], SideTable],
        take: Callable[[SideTable], None],
        column_captions: tuple[str, ...],
        preview: bool = False,
    ) -> None:
        """Ask for a side file and read it. Whatever goes wrong or looks doubtful offers the preview."""
        document, graphs = self._document, self._document.state.fingerprints
        if (path := ask_to_open(self._window, title)) is None:
            return

        def adjust(options: io.ImportOptions | None) -> None:
            from vngui.files.preview import PreviewDialog
            from vngui.files.subjects import side_file

            dialog = PreviewDialog(
                self._window, document.jobs, side_file(path, read, column_captions), options
            )
            dialog.accepted.connect(lambda: load(dialog.options))
            dialog.open()

        def load(options: io.ImportOptions | None) -> None:
            def report(problem: Problem) -> None:
                document.problem_reported.emit(replace(problem, adjust=partial(adjust, options)))

            def done(table: SideTable) -> None:
                if graphs != document.state.fingerprints:
                    document.notify(f"{path.name} was not loaded, because the networks have changed.")
                    return
                if table.warnings:
                    report(
                        Problem(f"{path.name} was read, but check this", "\n".join(table.warnings), mild=True)
                    )
                take(table)

            document.jobs.start(f"Reading {path.name}", lambda _: read(path, options), done, failed=report)

        (adjust if preview else load)(None)
