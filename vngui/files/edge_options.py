"""The preview's controls for what edges carry: direction, modes, layers, repeats and a period."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from vncore.io import ImportOptions, Preview
from vngui.widgets.building import check_box, column, form, row
from vngui.widgets.fields import Choice

_REPEATS = (("Keep the largest weight", None), ("Add up the weights", "sum"), ("Count the rows", "count"))


class EdgeOptions(QWidget):
    """`correct` is called with the import options that the user changes."""

    def __init__(self, correct: Callable[..., None], options: ImportOptions) -> None:
        super().__init__()
        self.directed = check_box("Direction matters", "An edge runs from its source to its target.")
        self.two_mode = check_box(
            "Two kinds of vertex", "Every edge joins one of each kind, such as a person and a club."
        )
        self.layer, self.time, self.repeats = Choice(), Choice(), Choice(_REPEATS)
        self.from_ = QLineEdit(options.from_ or "", placeholderText="The start")
        self.until = QLineEdit(options.until or "", placeholderText="The end")
        kinds = form(
            (
                "Layers",
                self.layer,
                "The column that says what kind of edge each row is, such as call or text.",
            ),
            ("Repeats", self.repeats, "What becomes of an edge that is listed several times."),
        )
        period = form(
            ("Times", self.time, "The column with each edge's time. Choose it to read one period only."),
            (
                "From",
                self.from_,
                "Read the edges at or after this time: a date like 2024-03-31, or a number.",
            ),
            ("Before", self.until, "Read the edges before this time: a date like 2024-03-31, or a number."),
        )
        for fields in (kinds, period):
            fields.setVerticalSpacing(6)
        layout = row(column(row(self.directed, self.two_mode), kinds), period, spacing=16)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.directed.clicked.connect(lambda checked: correct(directed=checked))
        self.two_mode.clicked.connect(lambda checked: correct(two_mode=checked))
        self.layer.activated.connect(lambda _: correct(layer=self.layer.value()))
        self.repeats.activated.connect(lambda _: correct(repeats=self.repeats.value()))
        self.time.activated.connect(lambda _: correct(time=self.time.value()))
        self.from_.textEdited.connect(lambda text: correct(from_=text.strip() or None))
        self.until.textEdited.connect(lambda text: correct(until=text.strip() or None))

    def show_options(self, options: ImportOptions, preview: Preview) -> None:
        self.directed.setChecked(options.directed)
        self.two_mode.setChecked(bool(preview.options.two_mode))
        self.repeats.set_value(None if options.repeats == "max" else options.repeats)
        for field, chosen in ((self.layer, options.layer), (self.time, options.time or preview.options.time)):
            choices = [("None", None), *preview.edge_columns]
            if chosen not in dict(choices).values():  # It goes by its number, or the file lacks it.
                titled = isinstance(chosen, int) and chosen <= len(preview.columns)
                title = preview.columns[int(chosen or 0) - 1] if titled else str(chosen)
                choices = [choice for choice in choices if choice[0] != title] + [(title, chosen)]
            field.set_options(choices)
            field.set_value(chosen)
            field.setEnabled(len(choices) > 1)
        for bound in (self.from_, self.until):
            bound.setEnabled(self.time.isEnabled() or bool(bound.text()))
