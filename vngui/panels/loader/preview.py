"""The first rows of a file as they will be read, with every guess open to correction."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QDialog, QTableWidget, QTableWidgetItem, QWidget

from vncore.io import FORMATS, NO_WEIGHT, SEPARATORS, ImportOptions, ImportSummary, Preview, preview_file
from vngui import theme
from vngui.widgets.building import STRETCH, button, column, form, framed, row, scrolling
from vngui.widgets.fields import Choice
from vngui.widgets.text import plain_label
from vngui.workers import Jobs

ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "mac-roman",
    "shift_jis",
    "gb18030",
    "big5",
    "euc-kr",
)
YES_OR_NO = (("Yes", True), ("No", False))
COLUMN_ROLES = ("source", "target", "weight")
MOST_COLUMNS = 60
MOST_REFUSALS = 50

# Each field of ImportOptions: caption and tooltip.
FIELDS = {
    "format": ("Format", "How the file describes the network."),
    "sheet": ("Sheet", "The sheet of the workbook that holds the edges."),
    "source": ("Source", "The column with one end of each edge."),
    "target": ("Target", "The column with the other end."),
    "weight": ("Weight", "The column with each edge's strength, where 0 means no edge."),
    "header": ("Header", "Whether the first row names the columns."),
    "separator": ("Separator", "What stands between two columns."),
    "skip_rows": ("Skip rows", "How many rows at the top to ignore."),
    "comments": ("Comments", "Whether lines that start with # or % are ignored."),
    "decimal": ("Decimal mark", "How weights are written: 1.5 or 1,5."),
    "encoding": ("Encoding", "Change this if accented letters look wrong."),
    "names": ("Names", "Whether vertices are named by their labels or their ids."),
}


class PreviewDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        path: Path,
        overrides: ImportOptions | None,
        refusal: str,
        summary: ImportSummary | None,
    ) -> None:
        """`refusal` or `summary` tells how reading the whole file with `overrides` went."""
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Preview of {path.name}")
        self._jobs, self._path, self._key = jobs, path, f"preview {id(self)}"
        self.options = self._first_options = overrides or ImportOptions()
        self._refusal, self._summary = refusal, summary
        self.fields = {name: Choice() for name in FIELDS}
        self._form = form(*((caption, self.fields[name], tip) for name, (caption, tip) in FIELDS.items()))
        self.skip_bad_rows = QCheckBox("Skip bad rows", checked=self.options.skip_bad_rows)
        self.table = QTableWidget(
            editTriggers=QTableWidget.EditTrigger.NoEditTriggers, tabKeyNavigation=False
        )
        self.table.setAccessibleName("The first rows")
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.problem = plain_label(role="danger", wrap=True)
        self.problem.hide()
        self.notes = plain_label(role="muted", wrap=True)
        self.load = button("Load", self.accept, "primary")
        self.load.setDefault(True)
        controls = framed(column(self._form, self.skip_bad_rows, STRETCH, spacing=10))
        controls.setFixedWidth(self.fontMetrics().averageCharWidth() * 44)
        notes = scrolling(column(self.notes, STRETCH))
        notes.setFixedHeight(self.fontMetrics().height() * 6)
        body = row(controls, column(self.problem, self.table, notes, grow=self.table), spacing=16)
        buttons = row(STRETCH, button("Cancel", self.reject), self.load)
        self.setLayout(column(body, buttons, margin=16, spacing=12, grow=body))
        self.resize(940, 560)
        for name, field in self.fields.items():
            field.activated.connect(lambda _, name=name: self._correct(**{name: self.fields[name].value()}))
        self.skip_bad_rows.clicked.connect(lambda checked: self._correct(skip_bad_rows=checked))
        self.finished.connect(lambda: jobs.cancel(self._key))
        self._correct()

    def _correct(self, **changes: Any) -> None:
        options = self.options = ImportOptions(**{**vars(self.options), **changes})
        path = self._path
        self._jobs.start(
            "Previewing", lambda _: preview_file(path, options), self._show, key=self._key, quiet=True
        )

    def _show(self, preview: Preview) -> None:
        untouched = self.options == self._first_options
        problem = preview.problem or (self._refusal if untouched else "")
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.load.setEnabled(not problem)
        lines = [*preview.warnings, *preview.notes]
        if untouched and (summary := self._summary):
            refused = [f"Line {each.line}: {each.reason}" for each in summary.refusals[:MOST_REFUSALS]]
            lines = [summary.accounting, *summary.warnings, *summary.notes, *refused]
        self.notes.setText("\n".join(lines))
        for name, choices in _choices(preview).items():
            self._show_field(name, choices, getattr(preview.options, name), bool(problem))
        self._show_rows(preview)

    def _show_field(self, name: str, choices: list[tuple[str, Any]], resolved: Any, stuck: bool) -> None:
        override, field = getattr(self.options, name), self.fields[name]
        guess = next((caption for caption, value in choices if value == resolved), resolved)
        automatic = "Auto" if override is not None or resolved is None else f"Auto: {guess}"
        field.set_options([(automatic, None), *choices])
        field.set_value(override)
        self._form.setRowVisible(
            field, override is not None or (bool(choices) and (stuck or resolved is not None))
        )

    def _show_rows(self, preview: Preview) -> None:
        roles = {getattr(preview.options, role): role for role in COLUMN_ROLES}
        titles = preview.columns[:MOST_COLUMNS]
        used = [roles.get(place + 1) or roles.get(title) for place, title in enumerate(titles)]
        self.table.clear()
        self.table.setColumnCount(len(titles))
        self.table.setRowCount(len(preview.rows))
        headings = [f"{title}\n{role or 'not used'}" for title, role in zip(titles, used, strict=True)]
        self.table.setHorizontalHeaderLabels(headings if any(used) else list(titles))
        for line, cells in enumerate(preview.rows):
            for place, text in enumerate(cells[: len(titles)]):
                item = QTableWidgetItem(text)
                if any(used) and not used[place]:
                    item.setForeground(QColor(theme.colours().disabled))
                self.table.setItem(line, place, item)
        self.table.resizeColumnsToContents()
        for place in range(len(titles)):
            self.table.setColumnWidth(place, min(max(self.table.columnWidth(place), 110), 280))


def _choices(preview: Preview) -> dict[str, list[tuple[str, Any]]]:
    columns: list[tuple[str, Any]] = [(title, place + 1) for place, title in enumerate(preview.columns)]
    return {
        "format": [(label, key) for key, label in FORMATS.items()],
        "sheet": [(sheet, sheet) for sheet in preview.sheets],
        "source": columns,
        "target": columns,
        "weight": [("None", NO_WEIGHT), *columns],
        "header": list(YES_OR_NO),
        "separator": [(word.capitalize(), mark) for mark, word in SEPARATORS.items()],
        "skip_rows": [(str(count), count) for count in range(100)],
        "comments": list(YES_OR_NO),
        "decimal": [("Point", "."), ("Comma", ",")],
        "encoding": [(name, name) for name in ENCODINGS],
        "names": [("Labels", "label"), ("Ids", "id")],
    }
