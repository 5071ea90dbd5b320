"""The first rows of a file as they will be read, with every guess open to correction."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from vncore.io import ImportOptions
from vngui import theme
from vngui.files.edge_options import EdgeOptions
from vngui.files.subjects import COLUMN_ROLES, MOST_COLUMNS, Look, Subject
from vngui.widgets.building import STRETCH, button, check_box, column, form, row, scrolling
from vngui.widgets.dialogs import fit_screen
from vngui.widgets.fields import Choice
from vngui.widgets.text import plain_label
from vngui.workers import Jobs

FORMATS_WITH_EDGE_ATTRIBUTES = ("graphml", "gml", "gexf", "json", "neo4j")

# Each field of ImportOptions: caption and tooltip.
FIELDS = {
    "format": ("Format", "How the file describes the network."),
    "sheet": ("Sheet", "The sheet, network or matrix to read, in a file that holds several."),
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
    """`options` holds only the user's corrections, because a preview's guesses see only a file's start."""

    def __init__(self, parent: QWidget, jobs: Jobs, subject: Subject, options: ImportOptions | None) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Preview of {subject.name}")
        self._jobs, self._subject, self._key = jobs, subject, f"preview {id(self)}"
        self.options = options or ImportOptions()
        self.fields = {name: Choice() for name in FIELDS}
        self.weight_attribute = QLineEdit(placeholderText="Auto")
        self._form = form(
            *(
                (
                    subject.captions.get(name, caption),
                    self.fields[name],
                    "" if name in subject.captions else tip,
                )
                for name, (caption, tip) in FIELDS.items()
            ),
            ("Weight from", self.weight_attribute, "The name of the edge attribute that holds the weights."),
        )
        self.skip_bad_rows = check_box("Skip bad rows", "Leave out unreadable rows, and list them.")
        self.skip_bad_rows.setChecked(self.options.skip_bad_rows)
        self.edges = EdgeOptions(self._correct, self.options)
        self.edges.hide()
        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("The first rows")
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.problem = plain_label(role="danger", wrap=True)
        self.problem.hide()
        self.notes = plain_label(role="muted", wrap=True)
        self.load = button("Load", self.accept, "primary")
        self.load.setDefault(True)
        controls = scrolling(column(self._form, self.skip_bad_rows, STRETCH, spacing=10))
        controls.setFixedWidth(self.fontMetrics().averageCharWidth() * 44)
        notes = scrolling(column(self.notes, STRETCH))
        notes.setFixedHeight(self.fontMetrics().height() * 7)
        contents = column(self.problem, self.table, self.edges, notes, spacing=10, grow=self.table)
        body = row(controls, contents, spacing=16, grow=contents)
        self.setLayout(
            column(body, row(STRETCH, button("Cancel", self.reject), self.load), margin=16, grow=body)
        )
        fit_screen(self, 940, 620)
        for name, field in self.fields.items():
            field.activated.connect(lambda _, name=name: self._correct(**{name: self.fields[name].value()}))
        self.weight_attribute.textEdited.connect(lambda text: self._correct(weight=text or None))
        self.skip_bad_rows.clicked.connect(lambda checked: self._correct(skip_bad_rows=checked))
        self.finished.connect(lambda: jobs.cancel(self._key))
        if isinstance(self.options.weight, str):
            self.weight_attribute.setText(self.options.weight)
        self._correct()

    def _correct(self, **changes: Any) -> None:
        if changes.keys() & {"format", "sheet"}:
            changes |= dict.fromkeys((*COLUMN_ROLES, "layer", "time"))
        options = self.options = replace(self.options, **changes)
        look = self._subject.look
        self._jobs.start("Previewing", lambda _: look(options), self._show, key=self._key, quiet=True)

    def _show(self, look: Look) -> None:
        preview = look.preview
        self.problem.setText(preview.problem or "")
        self.problem.setVisible(bool(preview.problem))
        self.load.setEnabled(not preview.problem)
        self.notes.setText("\n".join([*preview.warnings, *preview.notes]))
        for name, field in self.fields.items():
            choices = look.choices.get(name, [])
            override, resolved = getattr(self.options, name), getattr(preview.options, name)
            guess = next((caption for caption, value in choices if value == resolved), None)
            field.set_options([(f"Auto: {guess}" if override is None and guess else "Auto", None), *choices])
            field.set_value(override)
            matters = bool(preview.problem) or resolved is not None or name == "weight"
            self._form.setRowVisible(field, bool(choices) and matters)
        has_attributes = "weight" in look.choices and preview.options.format in FORMATS_WITH_EDGE_ATTRIBUTES
        self._form.setRowVisible(self.weight_attribute, has_attributes)
        self.edges.setVisible("format" in look.choices)
        self.edges.show_options(self.options, preview)
        self._show_rows(look)

    def _show_rows(self, look: Look) -> None:
        titles, roles = list(look.preview.columns[:MOST_COLUMNS]), look.roles if any(look.roles) else ()
        self.table.clear()
        self.table.setColumnCount(len(titles))
        self.table.setRowCount(len(look.preview.rows))
        headings = [f"{title}\n({role or 'not used'})" for title, role in zip(titles, roles, strict=False)]
        self.table.setHorizontalHeaderLabels(headings or titles)
        for line, cells in enumerate(look.preview.rows):
            for place, text in enumerate(cells[: len(titles)]):
                item = QTableWidgetItem(text)
                if roles and not roles[place]:
                    item.setForeground(QColor(theme.colours().disabled))
                self.table.setItem(line, place, item)
        self.table.resizeColumnsToContents()
        for place in range(len(titles)):
            self.table.setColumnWidth(place, min(max(self.table.columnWidth(place), 110), 560))
