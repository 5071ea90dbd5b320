"""The form that turns a preset, files and the user's changes into a `Study`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from vncore.errors import InputError
from vncore.runtime.progress import Progress
from vncore.studies.design import METHODS, Method, Study, parse_variation
from vncore.studies.presets import PRESETS, DataFile, Preset
from vngui.document import Document
from vngui.studies.loaded import LoadedInputs
from vngui.widgets.building import STRETCH, Fold, button, clear, column, form, framed, row
from vngui.widgets.dialogs import ask_to_open
from vngui.widgets.fields import Choice, Number
from vngui.widgets.text import counted, plain_caption, plain_label, plain_tip
from vngui.workers import Jobs, Problem

# Each option of a method: what it is, and values to suggest.
OPTIONS = {
    "trim": ("The defence", "model, none"),
    "refine": ("Whether the edges refine the ranking", "yes, no"),
    "d1": ("Dimensions of G1", "auto, 2"),
    "d2": ("Dimensions of G2", "auto, 6"),
    "k1": ("Blocks in G1", "auto, 2"),
    "k2": ("Blocks in G2", "auto, 6"),
    "elbow": ("Which elbow gives an automatic dimension", "1, 2, 3"),
    "penalty": ("The reach of robust K-means (λ)", "auto, 0.2"),
    "sphere": ("Whether robust K-means works on the unit sphere", "yes, no"),
    "alignment": ("The Procrustes problem", "orthogonal, indefinite"),
    "use_weights": ("Whether edge weights count as evidence", "yes, no"),
    "seeds": ("True pairs given to the method", "0, 10"),
}


class FileField(QWidget):
    chosen = Signal(object)  # a Path

    def __init__(self, file: DataFile) -> None:
        super().__init__()
        title = file.title[0].upper() + file.title[1:]
        self.path = QLineEdit(placeholderText=file.usual_name)
        self.path.setAccessibleName(title)
        self.browse = button("Choose…", partial(self._browse, title))
        caption = plain_label(title + " (optional)" * (not file.required), "muted", wrap=True)
        self.setLayout(column(caption, row(self.path, self.browse, grow=self.path), spacing=2))
        self.path.editingFinished.connect(lambda: self.chosen.emit(Path(self.path.text())))

    def _browse(self, title: str) -> None:
        if path := ask_to_open(self, title):
            self.path.setText(str(path))
            self.chosen.emit(path)


class Variation(QWidget):
    """One setting of a grid, and the values it takes."""

    removed = Signal()

    def __init__(self, study: Study, taken: set[str]) -> None:
        super().__init__()
        model = study.scenarios[0].model
        own = {name: (each.meaning, f"{getattr(model, name):g}") for name, each in model.parameters().items()}
        self._known = OPTIONS | own
        self.name = Choice((name, name) for name in study.variables)
        self.name.setAccessibleName("Setting to vary")
        self.name.setMinimumContentsLength(12)
        for place, name in enumerate(study.variables):
            self.name.setItemData(place, plain_tip(self._known[name][0]), Qt.ItemDataRole.ToolTipRole)
        usual = "edges_kept" if study.scenarios[0].sweep else "rho"
        usual_first = sorted(study.variables, key=lambda name: name != usual)
        self.name.set_value(next((name for name in usual_first if name not in taken), study.variables[0]))
        self.values = QLineEdit()
        self.values.setAccessibleName("Its values, separated by commas")
        self.remove = button("×", self.removed.emit, "link", "Stop varying this setting.")
        self.remove.setAccessibleName("Remove")
        self._meaning = plain_label(role="muted", wrap=True)
        self.setLayout(
            column(
                row(self.name, self.values, self.remove, spacing=4, grow=self.values),
                self._meaning,
                spacing=2,
            )
        )
        self.name.activated.connect(self._suggest)
        self._suggest()

    def _suggest(self) -> None:
        meaning, values = self._known[self.name.value()]
        self._meaning.setText(f"{meaning[0].upper()}{meaning[1:].rstrip('.')}.")
        self.values.setText(values)


class StudyForm(QWidget):
    changed = Signal()

    def __init__(self, jobs: Jobs, document: Document | None = None) -> None:
        super().__init__()
        self.loaded = LoadedInputs(document)
        self._jobs = jobs
        self._base: Study | None = None
        self._built_from: tuple[str, dict[str, str], dict[str, object]] | None = None
        self._obstacle = ""
        self.files: dict[str, FileField] = {}
        self.methods: dict[Method, QCheckBox] = {}
        self.variations: list[Variation] = []
        self.preset = Choice((each.title, each) for each in PRESETS.values())
        self.preset.setAccessibleName("Study")
        self.preset.setMaxVisibleItems(len(PRESETS))
        self.preset.view().setMinimumWidth(self.preset.view().sizeHintForColumn(0) + 24)
        self._description = plain_label(role="muted", wrap=True)
        self._file_rows, self._method_rows, self._variation_rows = column(), column(spacing=4), column()
        self.add_variation = button(
            "+ Vary a setting", self._add_variation, "link", "Repeat the study for each of several values."
        )
        self.runs, self.random_seed = Number(1, 100_000, 30), Number(0, 2**31 - 1)
        self.scheduler = QLineEdit(placeholderText="None: use this computer")
        fields = form(
            ("Random seed", self.random_seed, "The same seed gives the same study."),
            ("Scheduler", self.scheduler, "The address of a Dask scheduler, such as tcp://host:8786."),
        )
        self._details = framed(
            column(
                plain_label("Methods", "heading"),
                self._method_rows,
                plain_label(
                    "The first is compared with each of the others, on the same graphs.", "muted", wrap=True
                ),
                plain_label("Grid", "heading"),
                self._variation_rows,
                row(self.add_variation, STRETCH),
                form(
                    (
                        "Runs",
                        self.runs,
                        "Monte Carlo replicates of each setting. More runs narrow the intervals.",
                    )
                ),
                Fold("More options", fields),
                spacing=8,
            )
        )
        heading = plain_label("Study", "heading")
        self.setLayout(
            column(
                heading,
                self.preset,
                self._description,
                self.loaded,
                self._file_rows,
                self._details,
                STRETCH,
                spacing=8,
            )
        )
        self.preset.activated.connect(self._preset_chosen)
        self.loaded.changed.connect(self._build)
        self.runs.valueChanged.connect(self.changed)
        self._preset_chosen()

    def study(self) -> Study:
        """The study as the form describes it. Raises InputError, saying what is missing or wrong."""
        if self._base is None:
            raise InputError(self._obstacle)
        names = [each.name.value() for each in self.variations]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f'"{name}" is varied twice. Put its values in one row.')
        grid = dict(parse_variation(f"{each.name.value()}={each.values.text()}") for each in self.variations)
        methods = tuple(method for method, box in self.methods.items() if box.isChecked())
        numbers = int(self.runs.value()), int(self.random_seed.value())
        return replace(self._base, methods=methods, runs=numbers[0], random_seed=numbers[1]).varied(grid)

    def _preset_chosen(self) -> None:
        preset: Preset = self.preset.value()
        self.preset.setToolTip(plain_tip(preset.title))
        self._description.setText(preset.description)
        clear(self._file_rows)
        self.files = {file.key: FileField(file) for file in preset.files}
        previous = _chain(self.preset, self.loaded.use)
        for field in self.files.values():
            self._file_rows.addWidget(field)
            field.chosen.connect(self._file_chosen)
            previous = _chain(previous, field.path, field.browse)
        self._built_from = None
        self._build()

    def _file_chosen(self, path: Path) -> None:
        """The first file chosen brings along its neighbours that have their usual names."""
        filled = [field for field in self.files.values() if field.path.text()]
        found = self.preset.value().find_files(path.parent) if len(filled) == 1 and path.is_absolute() else {}
        if not self._built_from or not self._built_from[1]:
            for key, neighbour in found.items():
                if not self.files[key].path.text() and neighbour != path:
                    self.files[key].path.setText(str(neighbour))
        self._build()

    def _build(self) -> None:
        preset: Preset = self.preset.value()
        loaded = self.loaded.offer(preset)
        for key, field in self.files.items():
            field.setVisible(key not in loaded)
        typed = {key: field.path.text().strip() for key, field in self.files.items() if key not in loaded}
        paths = {key: text for key, text in typed.items() if text}
        if self._built_from == (preset.key, paths, loaded):
            return
        self._built_from = preset.key, paths, loaded
        self._jobs.cancel("design")
        if missing := [file for file in preset.files if file.required and file.key not in {*paths, *loaded}]:
            self._obstruct(
                f"This study uses your own copy of the data. Choose {counted(len(missing), 'file')} above."
            )
            return
        self._obstruct("Getting ready…")
        self._jobs.start(
            "Reading the study's files",
            lambda progress: preset.build(paths, Progress(progress), loaded),
            self._adopt,
            failed=self._refuse,
            key="design",
            quiet=True,
        )

    def _refuse(self, problem: Problem) -> None:
        self._built_from = None
        self._obstruct(problem.message)

    def _obstruct(self, obstacle: str) -> None:
        self._base, self._obstacle = None, obstacle
        self._details.hide()
        self.changed.emit()

    def _adopt(self, study: Study) -> None:
        self._base, self.variations = study, []
        clear(self._method_rows)
        clear(self._variation_rows)
        names = {method.name for method in study.methods}
        offered = (*study.methods, *(method for method in METHODS.values() if method.name not in names))
        self.methods = {method: QCheckBox(plain_caption(method.name)) for method in offered}
        for method, box in self.methods.items():
            box.setChecked(method in study.methods)
            box.setToolTip(plain_tip(_describe(method)))
            box.toggled.connect(self.changed)
            self._method_rows.addWidget(box)
        last: list[QWidget] = [field.browse for field in self.files.values()] or [self.loaded.use]
        _chain(last[-1], *self.methods.values())
        self.runs.setValue(study.runs)
        self._details.show()
        self.changed.emit()

    def _add_variation(self) -> None:
        assert self._base is not None
        variation = Variation(self._base, {each.name.value() for each in self.variations})
        before = self.variations[-1].remove if self.variations else list(self.methods.values())[-1]
        self.variations.append(variation)
        self._variation_rows.addWidget(variation)
        _chain(before, variation.name, variation.values, variation.remove)
        variation.values.textChanged.connect(self.changed)
        variation.name.activated.connect(self.changed)
        variation.removed.connect(partial(self._remove_variation, variation))
        variation.show()
        variation.name.setFocus()
        self.changed.emit()

    def _remove_variation(self, variation: Variation) -> None:
        self.variations.remove(variation)
        self.add_variation.setFocus()
        variation.hide()
        variation.deleteLater()
        self.changed.emit()


def _describe(method: Method) -> str:
    settings = method.settings
    fixed = [
        f"{name} = {value}"
        for name in ("d1", "d2", "k1", "k2", "penalty")
        if (value := getattr(settings, name))
    ]
    refined = "refined" if settings.refine else "not refined"
    return ", ".join([f"Trim: {settings.trim}", refined, counted(method.seeds, "seed"), *fixed])


def _chain(*widgets: QWidget) -> QWidget:
    """Put widgets that were made late in their place in the Tab order, and return the last."""
    for first, second in pairwise(widgets):
        QWidget.setTabOrder(first, second)
    return widgets[-1]
