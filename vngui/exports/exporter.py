"""Takes the answer out of the window: lists, the report, figures, and the code that repeats it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from vncore import io
from vncore.errors import InputError
from vncore.reporting.recipes import TOP_FOR_ALL, Recipe
from vncore.runtime.progress import Progress
from vngui.document import Document
from vngui.files.sessions import Sessions
from vngui.panels.nominations.lists import NomineeLists
from vngui.plots.export import TABLE_FILTERS
from vngui.widgets.dialogs import ask, ask_to_save


class Exporter:
    def __init__(self, document: Document, window: QWidget, lists: NomineeLists, sessions: Sessions) -> None:
        self._document, self._window, self._lists, self._sessions = document, window, lists, sessions

    def full_lists(self) -> None:
        """The very file that `vncore nominate` writes for these vertices of interest."""
        result, queries, combine = self._document.result, self._document.queries, self._lists.mode.value()
        if result is None or not (path := self._ask_for_table()):
            return

        def write(progress: Progress) -> None:
            top = None if queries else TOP_FOR_ALL
            ranked = result.nominations(queries or None, top=top, combine=combine, progress=progress.callback)
            io.write_nominations(path, ranked, progress=progress)

        self._write(path, write, "" if queries else f" It has the top {TOP_FOR_ALL} of each list.")

    def shown_rows(self) -> None:
        if (listing := self._lists.listing) and (path := self._ask_for_table()):
            attributes = listing.request.result.g2.attributes
            self._write(
                path, lambda progress: io.write_nominations(path, listing.shown, attributes, progress)
            )

    def report(self) -> None:
        from vngui.exports.html_report import write_html_report

        if path := ask_to_save(self._window, "Export report", "report.html", {".html": "Web page (*.html)"}):
            write_html_report(path, self._document)

    def copy_recipe(self, render: Callable[[Recipe], str]) -> None:
        document, state = self._document, self._document.state
        first, second = state.source1, state.source2
        choices = {"settings": state.settings, "queries": state.queries, "combine": self._lists.mode.value()}
        if first and second and first.path and second.path:
            recipe = Recipe(
                g1=first.path, g2=second.path, options1=first.overrides, options2=second.overrides, **choices
            )
        elif document.path and not document.modified:
            recipe = Recipe(session=document.path.resolve(), **choices)
        else:
            text = "These networks have no files, so the copied text will read them from a session."
            save = {"Save Session": lambda: self._sessions.save(lambda: self.copy_recipe(render))}
            ask(self._window, "Save first", text, save)
            return
        try:
            QGuiApplication.clipboard().setText(render(recipe))
        except InputError as error:
            document.report("Nothing was copied", error)
        else:
            document.notify("Copied to the clipboard.")

    def _ask_for_table(self) -> Path | None:
        return ask_to_save(self._window, "Export nominations", "nominations.csv", TABLE_FILTERS)

    def _write(self, path: Path, write: Callable[[Progress], None], remark: str = "") -> None:
        title = f"Exporting {path.name}"
        self._document.jobs.start(
            title,
            lambda progress: write(Progress(progress, title)),
            lambda _: self._document.notify(f"Exported {path.name}.{remark}"),
            key=f"export {path}",
        )
