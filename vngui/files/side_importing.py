"""Brings the small files into the document: vertices of interest, pairs and attributes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vncore import io
from vncore.errors import InputError
from vncore.settings import Pair
from vngui.document import Document
from vngui.files import side_files
from vngui.files.attribute_offers import AttributeOffers
from vngui.files.side_files import PairUse, Row, SideTable
from vngui.state import Side
from vngui.widgets.dialogs import ask_to_open
from vngui.widgets.text import counted
from vngui.workers import Problem

PAIR_USES = {"seeds": "known pairs", "truth": "answer key"}


class SideImporter:
    def __init__(self, document: Document, window: QWidget, offers: AttributeOffers) -> None:
        self._document, self._window, self._offers = document, window, offers

    def choose_queries(self) -> None:
        if g1 := self._document.g1:
            read = partial(side_files.read_queries, g1)
            self._choose("Vertices of interest", read, self._add_queries, ("Names in",), add=self._add_query)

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
                self._warn(
                    Problem(title, "\n".join(table.warnings), mild=True), table.respelt, self._add_query
                )

        if text in g1.index:
            self._add_query((text,))
        else:
            document.jobs.start(
                "Reading the names",
                lambda _: side_files.known_names(g1, io.parse_vertex_list(text, g1.names)),
                done,
            )

    def choose_pairs(self, use: PairUse, preview: bool = False) -> None:
        def take(table: SideTable) -> None:
            self.set_pairs(use, [(a, b) for a, b in table.rows])

        def add(row: Row) -> None:
            document = self._document
            self.set_pairs(
                use, [*(document.settings.seeds if use == "seeds" else document.truth), (row[0], row[1])]
            )

        if (g1 := self._document.g1) and (g2 := self._document.g2):
            title, read = (
                f"{PAIR_USES[use].capitalize()}: a G1 name and a G2 name in each row",
                partial(side_files.read_pairs, g1, g2, use),
            )
            self._choose(title, read, take, ("G1 names in", "G2 names in"), preview, add)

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
                self._offers.tick_new_ones()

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

    def _add_queries(self, table: SideTable) -> None:
        self._document.add_queries(name for (name,) in table.rows)

    def _add_query(self, row: Row) -> None:
        self._document.add_queries(row)
        self._document.select_with_nominee(row[0])

    def _warn(
        self, problem: Problem, respelt: Sequence[Sequence[Row]], add: Callable[[Row], None] | None
    ) -> None:
        """Offer the likely spellings of the rows that were left out, each as a button that adds it."""
        graphs = self._document.state.fingerprints

        def take(place: int, row: Row) -> None:
            if add is not None and graphs == self._document.state.fingerprints:
                add(row)
                if others := [*respelt[:place], *respelt[place + 1 :]]:
                    self._warn(replace(problem, title="Still left out"), others, add)

        choices = tuple(
            (f"Add {' = '.join(row)}", partial(take, place, row))
            for place, rows in enumerate(respelt)
            for row in rows
        )
        self._document.problem_reported.emit(replace(problem, choices=choices))

    def _choose(
        self,
        title: str,
        read: Callable[[Path, io.ImportOptions | None], SideTable],
        take: Callable[[SideTable], None],
        column_captions: tuple[str, ...],
        preview: bool = False,
        add: Callable[[Row], None] | None = None,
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
            def report(problem: Problem, respelt: Sequence[Sequence[Row]] = ()) -> None:
                self._warn(replace(problem, adjust=partial(adjust, options)), respelt, add)

            def done(table: SideTable) -> None:
                if graphs != document.state.fingerprints:
                    document.notify(f"{path.name} was not loaded, because the networks have changed.")
                    return
                if table.warnings:
                    title = f"{path.name} was read, but check this"
                    report(Problem(title, "\n".join(table.warnings), mild=True), table.respelt)
                take(table)

            document.jobs.start(f"Reading {path.name}", lambda _: read(path, options), done, failed=report)

        (adjust if preview else load)(None)
