"""Takes the answer out of the window: lists, the report, figures, and the code that repeats it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QWidget

from vncore.errors import InputError
from vncore.reporting.changes import overlay_caution, write_changes
from vncore.reporting.details import write_list
from vncore.reporting.merged import write_merged
from vncore.reporting.recipes import TOP_FOR_ALL, Recipe
from vncore.result import Result
from vncore.runtime.progress import Progress
from vngui import preferences
from vngui.document import Document
from vngui.files.sessions import Sessions
from vngui.panels.nominations.lists import NomineeLists
from vngui.plots.export import TABLE_FILTERS
from vngui.widgets.dialogs import ask, ask_to_save
from vngui.workers import Problem

NETWORK_FILTERS = {
    ".graphml": "GraphML, for Cytoscape or Gephi (*.graphml)",
    ".gexf": "GEXF, for Gephi (*.gexf)",
}


class Exporter:
    def __init__(
        self, document: Document, window: QWidget, lists: NomineeLists, sessions: Sessions, details: QAction
    ) -> None:
        self._document, self._window, self._lists, self._sessions = document, window, lists, sessions
        self._details = details
        details.setCheckable(True)
        details.setChecked(preferences.recall("details") != "off")
        details.toggled.connect(lambda wanted: preferences.remember("details", "on" if wanted else "off"))

    def full_lists(self) -> None:
        """The very file that `vncore nominate` writes for these vertices of interest."""
        result, queries, combine = self._document.result, self._document.queries, self._lists.mode.value()
        if result is None or not (path := self._ask_for_table()):
            return
        write_rows = self._list_writer(path, result)

        def write(progress: Progress) -> None:
            top = None if queries else TOP_FOR_ALL
            ranked = result.nominations(queries or None, top=top, combine=combine, progress=progress.callback)
            write_rows(ranked, queries=queries or None, progress=progress)

        self._write(path, write, remark="" if queries else f" It has the top {TOP_FOR_ALL} of each list.")

    def shown_rows(self) -> None:
        listing = self._lists.listing
        if listing and not (result := listing.request.result).provisional and (path := self._ask_for_table()):
            write_rows = partial(self._list_writer(path, result), attributes=result.g2.attributes)
            self._write(path, lambda progress: write_rows(listing.shown, progress=progress))

    def merged_network(self) -> None:
        result, name = self._document.result, "merged.graphml"
        if result and (path := ask_to_save(self._window, "Export the merged network", name, NETWORK_FILTERS)):
            self._write(path, partial(write_merged, path, result), overlay_caution(result))

    def changed_ties(self) -> None:
        result = self._document.result
        if result and (
            path := ask_to_save(self._window, "Export changed ties", "changes.csv", TABLE_FILTERS)
        ):
            self._write(path, partial(write_changes, path, result), overlay_caution(result))

    def report(self) -> None:
        from vngui.exports.html_report import write_html_report

        if path := ask_to_save(self._window, "Export report", "report.html", {".html": "Web page (*.html)"}):
            write_html_report(path, self._document)

    def copy_recipe(self, render: Callable[[Recipe], str]) -> None:
        document, state = self._document, self._document.state
        first, second = state.source1, state.source2
        choices = {
            "settings": state.settings,
            "queries": state.queries,
            "combine": self._lists.mode.value(),
            "details": self._details.isChecked(),
        }
        # Attributes may come from other files, and a reopened session's files may have changed.
        files_suffice = (
            first and second and not (first.reopened or second.reopened or state.settings.uses_attributes)
        )
        if first and second and first.path and second.path and files_suffice:
            recipe = Recipe(
                g1=first.path, g2=second.path, options1=first.overrides, options2=second.overrides, **choices
            )
        elif document.path and not document.modified:
            recipe = Recipe(session=document.path.resolve(), **choices)
        else:
            text = "The copied text will read these networks from a session, so it must be saved."
            save = {"Save Session": lambda: self._sessions.save(lambda: self.copy_recipe(render))}
            ask(self._window, "Save first", text, save)
            return
        try:
            QGuiApplication.clipboard().setText(render(recipe))
        except InputError as error:
            document.report("Nothing was copied", error)
        else:
            document.notify("Copied to the clipboard.")

    def _list_writer(self, path: Path, result: Result) -> Callable[..., None]:
        state, details = self._document.state, self._details.isChecked()
        return partial(
            write_list, path, result, details=details, notes=state.notes, simulated=state.simulated
        )

    def _ask_for_table(self) -> Path | None:
        return ask_to_save(self._window, "Export nominations", "nominations.csv", TABLE_FILTERS)

    def _write(
        self, path: Path, write: Callable[[Progress], None], caution: str = "", remark: str = ""
    ) -> None:
        document, title = self._document, f"Exporting {path.name}"

        def done(_: None) -> None:
            document.notify(f"Exported {path.name}.{remark}")
            if caution:
                document.problem_reported.emit(
                    Problem(f"{path.name} was exported, but note", caution, mild=True)
                )

        document.jobs.start(
            title, lambda progress: write(Progress(progress, title)), done, key=f"export {path}"
        )
