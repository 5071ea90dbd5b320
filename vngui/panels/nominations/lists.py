"""The table with its controls, kept in step with the document and the shared selection."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from vncore.reporting.answers import depth_to_read
from vngui.document import Document
from vngui.panels.nominations.listing import Arrangement, Listing, Request, make_listing
from vngui.panels.nominations.table import NominationsTable
from vngui.shell.actions import COPIES, Actions
from vngui.state import Selection, same_but_for_decisions
from vngui.widgets.building import column, row, search_box
from vngui.widgets.fields import Choice
from vngui.widgets.text import ElidedLabel, counted, plain_tip

LENGTHS = (("Best only", 1), ("Top 3", 3), ("Top 5", 5), ("Top 20", 20), ("Top 100", 100), ("All", None))
MOST_ROWS_COPIED = 100_000
MOST_ROWS_LINKED = 2_000
MOST_ROWS_MARKED = 200
AROUND_THE_ROWS = 300  # pixels of the window's height: the bars, the banner and the controls


class NomineeLists(QWidget):
    def __init__(self, document: Document, actions: Actions) -> None:
        super().__init__()
        self._document = document
        self._details = actions["export_details"]
        self._length_chosen = False
        self._linking = False
        self._pending: tuple[Request, Arrangement] | None = None
        self.table = NominationsTable()
        self.mode = Choice([("Per vertex", False), ("Combined", True)])
        self.mode.setMinimumContentsLength(8)
        self.mode.setAccessibleName("Kind of list")
        self.mode.setToolTip(plain_tip("A list for each vertex of interest, or one list for the whole set."))
        self.length = Choice(LENGTHS)
        self.length.setMinimumContentsLength(7)
        self.length.setAccessibleName("Nominees per list")
        self.search = search_box(
            "Filter", "Filter by name or attribute, or type “altered” or “no counterpart”"
        )
        self.export = QPushButton("Export")
        entries = ["export_full", "export_shown", "export_details", "-", "export_report", "export_merged"]
        entries += ["export_changes", "-", *COPIES]
        self.export.setMenu(actions.fill_menu(QMenu(self), entries))
        self.footer = ElidedLabel(role="muted")
        self._menu = actions.fill_menu(QMenu(self), ["confirm", "reject", "-", "copy", "add_selection"])
        self._menu.addMenu(self.table.columns_menu)
        actions["copy"].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.addAction(actions["copy"])
        self._typing = QTimer(self, singleShot=True, interval=120)
        controls = row(self.mode, self.length, self.search, self.export, grow=self.search)
        self.setLayout(column(controls, self.table, self.footer, spacing=8))
        self._connect()
        self._show_truth()
        self._request()

    @property
    def listing(self) -> Listing | None:
        return self.table.rows.listing

    def view(self) -> dict[str, Any]:
        return {
            "combine": self.mode.value(),
            "length": self.length.currentIndex() if self._length_chosen else None,
        }

    def restore_view(self, view: Mapping[str, Any]) -> None:
        self.mode.set_value(view.get("combine") is True)
        self._length_chosen = view.get("length") in range(len(LENGTHS))
        if self._length_chosen:
            self.length.setCurrentIndex(int(view["length"]))
        self.search.clear()
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._request()

    def copy_rows(self) -> None:
        """Copy the selected rows, or else all that are shown, in a form that spreadsheets take."""
        if (listing := self.listing) is None:
            return
        rows = self.table.selected_rows(MOST_ROWS_COPIED) or range(min(len(listing.shown), MOST_ROWS_COPIED))

        def done(text: str) -> None:
            QGuiApplication.clipboard().setText(text)
            more = " That is the limit; export the list for more." if len(rows) == MOST_ROWS_COPIED else ""
            self._document.notify(f"Copied {counted(len(rows), 'row')}.{more}")

        details_from = self._document.state if self._details.isChecked() else None
        self._document.jobs.start("Copying", lambda _: listing.as_text(rows, details_from), done)

    def _connect(self) -> None:
        document = self._document
        self.mode.activated.connect(self._request)
        self.length.activated.connect(self._choose_length)
        self.search.textChanged.connect(lambda: self._typing.start())
        self._typing.timeout.connect(self._request)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._request)
        self.table.selectionModel().selectionChanged.connect(self._publish_selection)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_menu)
        document.shown_changed.connect(self._request)
        document.queries_changed.connect(self._request)
        document.selection_changed.connect(self._follow_selection)
        document.truth_changed.connect(self._show_truth)
        document.status_changed.connect(self._fade_if_stale)
        document.jobs.changed.connect(self._fade_if_stale)

    def _show_menu(self, point: QPoint) -> None:
        self._menu.popup(self.table.viewport().mapToGlobal(point))

    def _choose_length(self) -> None:
        self._length_chosen = True
        self._request()

    def _fitting_length(self) -> int | None:
        """One list is shown whole. Several are cut to bring all into view, down to the depth to read."""
        lists = 1 if self.mode.value() else len(self._document.queries)
        if not 0 < lists <= 50:
            return 1
        room = (self.window().height() - AROUND_THE_ROWS) / self.table.verticalHeader().defaultSectionSize()
        if lists == 1:
            return None
        result = self._document.result
        depth = (result and depth_to_read(result)) or 1
        return 20 if depth > 5 else 5 if depth > 3 or 5 * lists <= room else 3

    def _wanted(self) -> Request | None:
        document = self._document
        if document.shown is None:
            return None
        return Request(document.shown, document.queries, self.mode.value(), self.length.value())

    def _request(self) -> None:
        document, header, last = self._document, self.table.horizontalHeader(), self.listing
        if not self._length_chosen:
            self.length.set_value(self._fitting_length())
        request = self._wanted()
        if last is not None and (request is None or not last.is_about(request.result)):
            self._show(None)
        if request is None:
            document.jobs.cancel("list")
            return
        keys, section = self.table.rows.keys, header.sortIndicatorSection()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        arrangement = Arrangement(
            self.search.text(), keys[section] if 0 <= section < len(keys) else None, descending
        )
        if document.jobs.is_running("list") and self._pending == (request, arrangement):
            return
        self._pending = request, arrangement
        document.jobs.start(
            "Listing the nominees",
            lambda progress: make_listing(request, arrangement, last, progress),
            self._show,
            key="list",
        )

    def _show(self, listing: Listing | None) -> None:
        last, position = self.listing, self.table.verticalScrollBar().value()
        self._linking = True
        self.table.rows.show(listing)
        self._linking = False
        if listing is not None:
            self._mark_sorted_column(listing.arrangement.column)
        if listing is None:
            self.footer.clear()
            return
        before, now = (last or listing).request.result, listing.request.result
        rerun = before is not now
        reranked = rerun and not before.provisional and same_but_for_decisions(before.settings, now.settings)
        self.table.verticalScrollBar().setValue(position if reranked else 0)
        selection = self._document.selection
        if reranked and selection.pair and selection.pair not in now.settings.rejected:
            # The pair at hand stays, listed or not: it may be one that the analyst was asked to check.
            self._mark(listing.rows_of(selection), scroll=True)
            return
        # After another search, the old nominee may lie far down the list, and the new answer comes first.
        rows = [] if rerun and not reranked and selection.pair else listing.rows_of(selection)
        one_vertex = len(selection.g1) == 1 and not selection.g2
        if len(listing.shown) and (one_vertex if rows else selection.pairs or not selection):
            # A vertex without its nominee, as after Reject: move to that vertex's best one.
            rows = listing.rows_of(Selection(selection.g1)) or [0]
            query, candidate = listing.pair(rows[0])
            self._document.select([query], [candidate])
        self._mark(rows, scroll=last is None or last.arrangement == listing.arrangement)

    def _mark_sorted_column(self, key: str | None) -> None:
        """Columns come and go, and the header's arrow knows only its position."""
        header, keys = self.table.horizontalHeader(), self.table.rows.keys
        header.setSortIndicator(keys.index(key) if key in keys else -1, header.sortIndicatorOrder())

    def _fade_if_stale(self) -> None:
        listing, document = self.listing, self._document
        if listing is None:
            return
        behind = listing.request != self._wanted()
        abandoned = behind and not document.jobs.is_running("list")
        marks = (
            "Provisional. " * listing.request.result.provisional + "Simulation. " * document.state.simulated
        )
        self.footer.setText(
            "Listing was stopped. These rows are from before." if abandoned else marks + listing.caption
        )
        faded = abandoned or (document.stale and document.provisional is None)
        if self.table.rows.faded != faded:
            self.table.rows.faded = faded
            self.table.viewport().update()

    def _show_truth(self) -> None:
        self.table.rows.truth = dict(self._document.truth)
        self.table.viewport().update()

    def _publish_selection(self) -> None:
        if self._linking or (listing := self.listing) is None:
            return
        pairs = [listing.pair(each) for each in self.table.selected_rows(MOST_ROWS_LINKED)]
        self._linking = True
        self._document.set_selection(Selection.of_pairs(pairs))
        self._linking = False

    def _follow_selection(self) -> None:
        if not self._linking and self.listing is not None:
            self._mark(self.listing.rows_of(self._document.selection), scroll=True)

    def _mark(self, rows: list[int], scroll: bool) -> None:
        model, marks, flags = self.table.rows, QItemSelection(), QItemSelectionModel.SelectionFlag
        for each in rows[:MOST_ROWS_MARKED]:
            marks.select(model.index(each, 0), model.index(each, model.columnCount() - 1))
        self._linking = True
        self.table.selectionModel().select(marks, flags.ClearAndSelect)
        if rows and scroll:
            self.table.selectionModel().setCurrentIndex(model.index(rows[0], 0), flags.NoUpdate)
            self.table.scrollTo(model.index(rows[0], 0))
        self._linking = False
