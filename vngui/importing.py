"""Brings files into the document: graphs, vertices of interest, pairs and attributes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeVar

from PySide6.QtWidgets import QWidget

from vncore import io
from vncore.errors import InputError
from vncore.progress import Progress, ProgressCallback
from vncore.settings import Pair
from vngui.document import Document
from vngui.state import Side, Source
from vngui.widgets.dialogs import ask_to_open
from vngui.widgets.text import counted
from vngui.workers import Problem

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.io import ImportOptions, Preview

T = TypeVar("T")
PairUse = Literal["seeds", "truth"]
PAIR_USES = {"seeds": "known pairs", "truth": "answer key"}
ROLES = {1: "Trusted network", 2: "Network to search"}
PURPOSES = {
    1: "The network you know, with the people or things you are looking for.",
    2: "The network in which they have other names, and which may be contaminated.",
}


def make_source(graph: Graph, label: str, **origin: object) -> Source:
    """Call this in a worker: it also builds the look-ups that the GUI thread would otherwise wait for."""
    graph.fingerprint, graph.index  # noqa: B018
    return Source(graph, label, **origin)  # type: ignore[arg-type]


class Importer:
    def __init__(self, document: Document, window: QWidget) -> None:
        self._document, self._window = document, window

    def choose_graph(self, side: Side) -> None:
        if path := ask_to_open(self._window, f"{ROLES[side]} (G{side})"):
            self.load_graph(side, path)

    def load_graph(self, side: Side, path: Path, options: ImportOptions | None = None) -> None:
        """Read a file. One that cannot be read as it stands opens in the preview, to be corrected."""

        def read(progress: ProgressCallback) -> Source:
            loaded = io.read_graph_file(path, options, Progress(progress, f"Reading {path.name}"))
            origin = {"path": path.resolve(), "options": loaded.options, "summary": loaded.summary}
            return make_source(loaded.graph, path.name, overrides=options, **origin)

        def failed(problem: Problem) -> None:
            def offer(preview: Preview) -> None:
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
            self._document.set_source(side, self._keeping_attributes(side, source))

        self._document.jobs.start(f"Reading {path.name}", read, done, failed=failed, key=f"read {side}")

    def preview(self, side: Side, path: Path, options: ImportOptions | None, refusal: str = "") -> None:
        from vngui.panels.loader.preview import PreviewDialog

        source = self._document.state.source(side)
        summary = source.summary if source and source.path == path and not refusal else None
        dialog = PreviewDialog(self._window, self._document.jobs, path, options, refusal, summary)
        dialog.accepted.connect(lambda: self.load_graph(side, path, dialog.options))
        dialog.open()

    def choose_queries(self) -> None:
        if (g1 := self._document.g1) and (path := ask_to_open(self._window, "Vertices of interest")):
            self._add_queries(g1, lambda: io.read_vertex_list(path, g1.names))

    def type_queries(self, text: str) -> None:
        """Add the one name, or the pasted list of names, in `text`."""
        if g1 := self._document.g1:
            if text in g1.index:
                self._document.add_queries([text])
            else:
                self._add_queries(g1, lambda: io.parse_vertex_list(text, g1.names))

    def choose_pairs(self, use: PairUse) -> None:
        g1, g2 = self._document.g1, self._document.g2
        if not (
            g1 and g2 and (path := ask_to_open(self._window, f"{PAIR_USES[use].capitalize()}: two columns"))
        ):
            return

        def read() -> tuple[Sequence[Pair], Sequence[str]]:
            from vncore.evaluation import split_truth

            loaded = io.read_pairs(path, g1.names, g2.names)
            if use == "seeds":
                g1.positions((a for a, _ in loaded.pairs), "G1")
                g2.positions((b for _, b in loaded.pairs), "G2")
                return loaded.pairs, loaded.warnings
            present, absent = split_truth(g1, g2, loaded.pairs)
            left_out = [
                f'{counted(len(absent), "row")} left out for naming an unknown vertex, such as "{a}", "{b}".'
                for a, b in absent[:1]
            ]
            return present, [*loaded.warnings, *left_out]

        def done(outcome: tuple[Sequence[Pair], Sequence[str]]) -> None:
            self._warn(path.name, outcome[1])
            self.set_pairs(use, outcome[0])

        self._read(f"Reading {path.name}", read, done)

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

    def choose_attributes(self, side: Side) -> None:
        source = self._document.state.source(side)
        if not (source and (path := ask_to_open(self._window, f"Attributes of G{side}"))):
            return

        def read() -> tuple[Source, Sequence[str]]:
            loaded = io.read_attributes(path, source.graph.names)
            graph = source.graph.with_attributes(loaded.table)
            return replace(source, graph=make_source(graph, "").graph), loaded.warnings

        def done(outcome: tuple[Source, Sequence[str]]) -> None:
            self._document.set_source(side, outcome[0], "Load attributes")
            self._warn(path.name, outcome[1])

        self._read(f"Reading {path.name}", read, done)

    def remove_attributes(self, side: Side) -> None:
        if source := self._document.state.source(side):
            bare = replace(source, graph=replace(source.graph, attributes={}))
            self._document.set_source(side, bare, "Remove attributes")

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

    def _add_queries(self, g1: Graph, read: Callable[[], io.LoadedNames]) -> None:
        def sift() -> tuple[list[str], list[str]]:
            loaded = read()
            unknown = [name for name in loaded.names if name not in g1.index]
            warnings = list(loaded.warnings)
            try:
                g1.positions(unknown, "G1")
            except InputError as error:
                warnings.append(str(error))
            if len(unknown) > 1:
                warnings.append(f"{counted(len(unknown), 'unknown name')} left out: {', '.join(unknown)}")
            return [name for name in loaded.names if name in g1.index], warnings

        def done(outcome: tuple[list[str], list[str]]) -> None:
            known, warnings = outcome
            self._document.add_queries(known)
            if warnings:
                title = f"{counted(len(known), 'vertex', 'vertices')} added" if known else "Nothing was added"
                self._document.problem_reported.emit(Problem(title, "\n".join(warnings)))

        self._read("Reading the names", sift, done)

    def _read(self, title: str, read: Callable[[], T], done: Callable[[T], None]) -> None:
        """Read something about the loaded graphs, and drop it if they are replaced meanwhile."""
        graphs = self._document.state.fingerprints

        def deliver(value: T) -> None:
            if graphs == self._document.state.fingerprints:
                done(value)
            else:
                self._document.notify(f"{title} was stopped, because the networks changed.")

        self._document.jobs.start(title, lambda _: read(), deliver)

    def _warn(self, name: str, warnings: Sequence[str]) -> None:
        if warnings:
            self._document.problem_reported.emit(
                Problem(f"{name} was read, but check this", "\n".join(warnings))
            )
