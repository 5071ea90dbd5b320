"""Simulating an attack, on a random model or on the user's own graph."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from vncore import simulation
from vncore.errors import InputError
from vncore.runtime.progress import Progress, ProgressCallback
from vncore.simulation.parameters import Model
from vngui.document import Document
from vngui.files.importing import simulated_state
from vngui.state import State
from vngui.widgets.building import button, clear, column, form, framed
from vngui.widgets.fields import Choice, Number
from vngui.widgets.text import plain_label


@dataclass(frozen=True)
class Design:
    caption: str
    explanation: str
    model: type[Model]
    own_graph: bool = False
    starting_values: dict[str, float] = field(default_factory=dict)


DESIGNS = (
    Design(
        "Attack my own G1",
        "G2 becomes a renamed copy of G1, with edges planted and hidden and noise added.",
        simulation.Attack,
        own_graph=True,
        starting_values={"pi_plus": 0.1, "pi_minus": 0.1, "edges_kept": 0.95},
    ),
    Design(
        "Redraw my own G1, with noise",
        "G2 is drawn afresh from G1's embedding, as in the paper's political blogs experiment.",
        simulation.Resample,
        own_graph=True,
    ),
    Design(
        "Random communities",
        "Both networks are drawn from a stochastic block model.",
        simulation.BlockModel,
        starting_values={"block_noise": 200},
    ),
    Design(
        "Random positions",
        "Both networks are drawn from a generalised random dot product graph.",
        simulation.DotProductModel,
    ),
    Design(
        "Random with hubs",
        "Two samples of a network with a few very large hubs.",
        simulation.HeavyTailedModel,
    ),
)

# In the order shown. A parameter's tooltip comes from its model.
CAPTIONS = {
    "vertices": "Vertices",
    "rho": "Similarity",
    "sparsity": "Density",
    "mean_degree": "Mean degree",
    "exponent": "Tail exponent",
    "edges_kept": "Edges kept",
    "extra": "Extra vertices",
    "block_noise": "Impostors",
    "white_noise": "Noise vertices",
    "pi_plus": "Share gaining edges",
    "s_plus": "Chance to add",
    "pi_minus": "Share losing edges",
    "s_minus": "Chance to delete",
    "dimension": "Dimensions",
    "negative": "Negative ones",
}
MATRIX_TIP = "block_matrix: the chance of an edge between each two communities, rows parted by semicolons."
SIZES_TIP = "The size of each community, such as 200 300, or its probability, such as 0.4 0.6."


class AttackForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.design = Choice((design.caption, design) for design in DESIGNS)
        self.design.setAccessibleName("What to simulate")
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
        self._show_design()

    def _show_design(self) -> None:
        design: Design = self.design.value()
        parameters = design.model.parameters()
        values = {each.name: each.default for each in fields(design.model)} | design.starting_values
        order = {name: place for place, name in enumerate(CAPTIONS)}
        rows: list[tuple[str, QWidget, str]] = []
        self.numbers, self.texts = {}, {}
        if design.model is simulation.BlockModel:
            matrix = "; ".join(" ".join(map(str, line)) for line in simulation.BlockModel().block_matrix)
            self.texts = {"block_matrix": QLineEdit(matrix), "sizes": QLineEdit(placeholderText="Equal")}
            self.texts["block_matrix"].setMinimumWidth(self.fontMetrics().averageCharWidth() * 28)
            rows += [
                ("Edge chances", self.texts["block_matrix"], MATRIX_TIP),
                ("Sizes", self.texts["sizes"], SIZES_TIP),
            ]
        for name in sorted(parameters, key=lambda name: order.get(name, len(order))):
            parameter = parameters[name]
            precision = (0, 1) if parameter.whole else (5, 0.05)
            self.numbers[name] = Number(parameter.least, parameter.most, values[name], *precision)  # type: ignore[arg-type]
            rows.append((CAPTIONS.get(name, name), self.numbers[name], f"{name}: {parameter.meaning}."))
        self.random_seed = Number(0, 2**31)
        rows.append(("Random seed", self.random_seed, "Another seed gives another draw."))
        clear(self._fields)
        layout = form(*rows)
        layout.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._fields.addWidget(framed(layout))
        self._explanation.setText(design.explanation)
        self._refresh()

    def _refresh(self) -> None:
        own_graph = self.design.value().own_graph
        lacks_g1 = own_graph and self._document.g1 is None
        self.simulate.setEnabled(not lacks_g1)
        replaced = (
            "This replaces G2. Undo brings it back."
            if own_graph
            else "This replaces both networks. Undo brings them back."
        )
        self._consequence.setText("Load G1 first." if lacks_g1 else replaced)

    def _model(self, design: Design) -> Model:
        values: dict[str, Any] = {
            name: number.value() if number.decimals() else int(number.value())
            for name, number in self.numbers.items()
        }
        if design.own_graph:
            values["graph"] = self._document.g1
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
        own = document.state.source1 if design.own_graph else None
        try:
            model = self._model(design)
        except InputError as error:
            document.report("That cannot be simulated", error)
            return

        def work(progress: ProgressCallback) -> State:
            pair = model.sample(np.random.default_rng(seed), Progress(progress, "Simulating"))
            return simulated_state(pair, f"Simulated: {design.caption.lower()}", own)

        def done(state: State) -> None:
            settings = document.settings
            about_vertices = ("seeds", "confirmed", "rejected", "force_keep", "force_trim", "keep_blocks")
            settings = replace(settings, block_match=None, **dict.fromkeys(about_vertices, ()))  # type: ignore[arg-type]
            queries = document.queries if state.source1 is document.state.source1 else ()
            document.edit("Simulate an attack", replace(state, settings=settings, queries=queries))
            document.run()

        document.jobs.start("Simulating", work, done, key="simulate")


def _numbers(text: str, caption: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f'{caption} has "{text.strip()}". Give numbers with spaces between them.') from None
