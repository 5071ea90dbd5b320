"""Simulating an attack, on a random model or on the user's own graph."""

from __future__ import annotations

import re
from dataclasses import fields, replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from vncore import simulation
from vncore.errors import InputError
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.simulation.parameters import Model
from vngui.document import Document
from vngui.files.importing import make_source, simulated_state
from vngui.panels.contamination.designs import CAPTIONS, DESIGNS, Design
from vngui.state import Source, State
from vngui.widgets.building import button, clear, column, form, framed
from vngui.widgets.fields import Choice, Number
from vngui.widgets.text import counted, plain_label
from vngui.workers import Problem

MATRIX_TIP = "block_matrix: the chance of an edge between each two communities, rows parted by semicolons."
SIZES_TIP = "The size of each community, such as 200 300, or its probability, such as 0.4 0.6."
TARGETS_TIP = "Who tries to hide. Random targets become the vertices of interest."
_FOR_RANDOM_TARGETS = ("random_targets", "least_degree")


class AttackForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.design = Choice((design.caption, design) for design in DESIGNS)
        self.design.setAccessibleName("What to simulate")
        self.design.setMaxVisibleItems(len(DESIGNS))
        self._random_wanted = False
        self._divided: tuple[Source, Source] | None = None  # the last part made of a G1, and that G1
        self._explanation = plain_label(role="muted", wrap=True)
        self._fields = column()
        self.numbers: dict[str, Number] = {}
        self.texts: dict[str, QLineEdit] = {}
        self.simulate = button("Simulate and run", self._simulate, "primary")
        self._consequence = plain_label(role="muted", wrap=True)
        self.setLayout(
            column(self.design, self._explanation, self.simulate, self._consequence, self._fields, spacing=8)
        )
        self.design.currentIndexChanged.connect(self._show_design)
        document.graphs_changed.connect(self._refresh)
        document.queries_changed.connect(self._refresh)
        self._show_design()

    def _show_design(self) -> None:
        design: Design = self.design.value()
        parameters = design.model.parameters()
        values = {each.name: each.default for each in fields(design.model)} | design.starting_values
        rows: list[tuple[str, QWidget, str]] = []
        self.numbers, self.texts = {}, {}
        self.targets: Choice | None = None
        if design.tactic:
            self.targets = Choice()
            self.targets.setMinimumContentsLength(18)
            self.targets.activated.connect(self._targets_chosen)
            rows.append(("Targets", self.targets, TARGETS_TIP))
        if design.model is simulation.BlockModel:
            matrix = "; ".join(" ".join(map(str, line)) for line in simulation.BlockModel().block_matrix)
            self.texts = {"block_matrix": QLineEdit(matrix), "sizes": QLineEdit(placeholderText="Equal")}
            self.texts["block_matrix"].setMinimumWidth(self.fontMetrics().averageCharWidth() * 28)
            rows += [
                ("Edge chances", self.texts["block_matrix"], MATRIX_TIP),
                ("Sizes", self.texts["sizes"], SIZES_TIP),
            ]
        for name in sorted(design.shown or parameters, key=list(CAPTIONS).index):
            parameter = parameters[name]
            precision = (0, 1) if parameter.whole else (5, 0.05)
            self.numbers[name] = Number(parameter.least, parameter.most, values[name], *precision)  # type: ignore[arg-type]
            rows.append((CAPTIONS[name], self.numbers[name], f"{name}: {parameter.meaning}."))
        self.random_seed = Number(0, 2**31)
        rows.append(("Random seed", self.random_seed, "Another seed gives another draw."))
        clear(self._fields)
        self._rows = form(*rows)
        self._rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._fields.addWidget(framed(self._rows))
        self._explanation.setText(design.explanation)
        self._refresh()

    def _targets_chosen(self) -> None:
        self._random_wanted = bool(self.targets and self.targets.value())
        self._refresh()

    def _refresh(self) -> None:
        use, queries = self.design.value().use_of_g1, self._document.queries
        lacks_g1 = use is not None and self._document.g1 is None
        self.simulate.setEnabled(not lacks_g1)
        replaced = "G2. Undo brings it back." if use == "keeps" else "both networks. Undo brings them back."
        if self.targets is not None:
            at_random = self._random_wanted or not queries
            of_interest = f"{counted(len(queries), 'vertex', 'vertices')} of interest"
            self.targets.set_options([(of_interest, False)] * bool(queries) + [("Random vertices", True)])
            self.targets.set_value(at_random)
            for name in _FOR_RANDOM_TARGETS:
                self._rows.setRowVisible(self.numbers[name], at_random)
            if at_random and queries:
                replaced = "G2 and the vertices of interest. Undo brings them back."
        self._consequence.setText("Load G1 first." if lacks_g1 else f"This replaces {replaced}")

    def _own_graph(self, design: Design) -> Source | None:
        """Dividing again starts from the same whole, not from the part that is now G1."""
        source = self._document.state.source1
        if design.use_of_g1 == "divides" and self._divided and self._divided[0] is source:
            return self._divided[1]
        return source if design.use_of_g1 else None

    def _model(self, design: Design, own: Source | None) -> Model:
        values: dict[str, Any] = {
            name: number.value() if number.decimals() else int(number.value())
            for name, number in self.numbers.items()
        }
        if own is not None:
            values["graph"] = own.graph
        if self.targets is not None:
            values["tactic"] = design.tactic
            if not self.targets.value():
                values |= {"targets": self._document.queries, "random_targets": 0}
        if self.texts:
            lines = self.texts["block_matrix"].text().strip("; ").split(";")
            values["block_matrix"] = [_numbers(line, "Edge chances") for line in lines]
            if sizes := _numbers(self.texts["sizes"].text(), "Sizes"):
                whole = all(size.is_integer() for size in sizes)
                values["sizes" if whole else "block_probabilities"] = tuple(
                    map(int, sizes) if whole else sizes
                )
        return design.model(**values)

    def _simulate(self) -> None:
        document, design, seed = self._document, self.design.value(), int(self.random_seed.value())
        own, label = self._own_graph(design), f"Simulated: {design.caption[0].lower()}{design.caption[1:]}"
        try:
            model = self._model(design, own)
        except InputError as error:
            document.report("That cannot be simulated", _with_captions(error))
            return
        self._random_wanted = self._random_wanted or bool(self.targets and self.targets.value())

        def work(progress: ProgressCallback) -> tuple[State, tuple[str, ...]]:
            try:
                pair = model.sample(np.random.default_rng(seed), Progress(progress, "Simulating"))
            except InputError as error:
                raise _with_captions(error) from None
            first = make_source(pair.g1, label, simulated=True) if design.use_of_g1 == "divides" else own
            return simulated_state(pair, label, first), pair.warnings

        def done(outcome: tuple[State, tuple[str, ...]]) -> None:
            state, warnings = outcome
            decided = ("confirmed", "rejected", "force_keep", "force_trim", "keep_blocks")
            cleared: dict[str, Any] = dict.fromkeys(decided, ())
            settings = replace(document.settings, seeds=state.settings.seeds, block_match=None, **cleared)
            queries = document.queries if state.source1 is document.state.source1 else ()
            if state.queries and set(state.queries) != set(queries):
                queries = state.queries
            if design.use_of_g1 == "divides" and state.source1 and own:
                self._divided = state.source1, own
            document.edit("Simulate an attack", replace(state, settings=settings, queries=queries))
            document.run()
            if warnings:
                document.problem_reported.emit(
                    Problem("About this simulation", "\n".join(warnings), mild=True)
                )

        document.jobs.start("Simulating", work, done, key="simulate")


def _with_captions(error: InputError) -> InputError:
    """A model names its parameters as the command line does: first in the message, or with an underscore."""

    def caption(found: re.Match[str]) -> str:
        return f'"{CAPTIONS[found[0]]}"' if found[0] in CAPTIONS else found[0]

    return InputError(re.sub(r"^\w+|\b[a-z]+_[a-z]+\b", caption, str(error)))


def _numbers(text: str, caption: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f'{caption} has "{text.strip()}". Give numbers with spaces between them.') from None
