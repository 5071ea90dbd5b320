"""The settings of a run. Plain words come first, and the paper's terms are in the tooltips."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from vncore.settings import Settings
from vngui.document import Document
from vngui.widgets.building import STRETCH, Fold, button, check_box, column, form, framed, row
from vngui.widgets.fields import AutoNumber, Choice, Number
from vngui.widgets.text import counted, plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

# Each trim: caption, what it does, and the paper's term.
DEFENCES = {
    "auto": (
        "Anything (recommended)",
        "Tries the sensible defences and keeps the one the edges support best.",
        "Automatic choice of trim",
    ),
    "model": (
        "Planted groups",
        "Removes groups in G2 that resemble no group in G1.",
        "Model trimming, against block contamination",
    ),
    "diffuse": (
        "Random noise",
        "Removes scattered vertices that belong to no group.",
        "Robust K-means, against diffuse contamination",
    ),
    "two-stage": (
        "Random noise and planted groups",
        "Removes scattered vertices first, then unmatched groups.",
        "Two-stage trimming",
    ),
    "degree": (
        "Extreme connection counts",
        "A baseline: removes the least and the most connected vertices.",
        "Degree trimming",
    ),
    "none": ("Nothing", "A baseline: keeps all of G2. It does best with known pairs.", "No trimming"),
}
SWITCHES = {
    "refine": (
        "Refine with the edges",
        "Much more accurate, with confidences and a verdict. Off gives the paper's method exactly.",
    ),
    "use_weights": ("Use edge weights", "Weights count as evidence when both networks have them."),
    "sphere": (
        "Ignore how active a vertex is",
        "Project positions onto the unit sphere before robust K-means.",
    ),
}
NUMBERS = {
    "d1": ("G1 dimensions", "d₁: the dimension of G1's adjacency spectral embedding."),
    "d2": ("G2 dimensions", "d₂: the dimension of G2's embedding, before trimming."),
    "k1": ("G1 groups", "K₁: the number of blocks in G1. Auto chooses it by BIC."),
    "k2": ("G2 groups", "K₂: the number of blocks in G2. Auto chooses it by BIC."),
    "penalty": (
        "Noise distance",
        "λ of robust K-means: a vertex farther than this from every centre is trimmed.",
    ),
}
OVERRIDES: dict[str, Any] = {"block_match": None, "keep_blocks": (), "force_keep": (), "force_trim": ()}
EXPERT = (*NUMBERS, "elbow", "alignment", "sphere", "random_seed")


class DefenceForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.trim = Choice((caption, trim) for trim, (caption, _, _) in DEFENCES.items())
        self.trim.setAccessibleName("Defend against")
        self._explanation = plain_label(role="muted", wrap=True)
        self.switches = {name: check_box(text, tip) for name, (text, tip) in SWITCHES.items()}
        self.numbers = {
            name: AutoNumber(1e4, 4, 0.01) if name == "penalty" else AutoNumber(500) for name in NUMBERS
        }
        self.elbow, self.random_seed = Number(1, 10), Number(0, 2**53)
        self.alignment = Choice([("Rotation", "orthogonal"), ("Indefinite", "indefinite")])
        self.restore = button("Restore defaults", self._restore_defaults, "link")
        fields = form(
            *((caption, self.numbers[name], tip) for name, (caption, tip) in NUMBERS.items()),
            ("Scree elbow", self.elbow, "Which Zhu–Ghodsi elbow gives an automatic dimension."),
            ("Alignment", self.alignment, "Orthogonal or indefinite Procrustes alignment of the embeddings."),
            ("Random seed", self.random_seed, "The same networks, settings and seed give the same list."),
        )
        self.expert = Fold("", column(fields, self.switches["sphere"], row(self.restore, STRETCH)))
        self._override_text = plain_label(wrap=True)
        self.clear_overrides = button(
            "Clear", lambda: document.edit_settings("Clear overrides", **OVERRIDES), "link"
        )
        self._overrides = framed(
            row(self._override_text, self.clear_overrides, margin=6, grow=self._override_text), "info"
        )
        switches = (self.switches["refine"], self.switches["use_weights"])
        heading = plain_label("Defend against", "heading")
        self.setLayout(
            column(heading, self.trim, self._explanation, *switches, self._overrides, self.expert, spacing=8)
        )
        self._connect()
        self._refresh()

    def _connect(self) -> None:
        self.trim.activated.connect(lambda: self._edit("defence", trim=self.trim.value()))
        self.alignment.activated.connect(lambda: self._edit("alignment", alignment=self.alignment.value()))
        self.elbow.valueChanged.connect(lambda value: self._edit("scree elbow", elbow=int(value)))
        self.random_seed.valueChanged.connect(lambda value: self._edit("random seed", random_seed=int(value)))
        for name, switch in self.switches.items():
            switch.clicked.connect(lambda on, name=name: self._edit(f"“{SWITCHES[name][0]}”", **{name: on}))
        for name, number in self.numbers.items():
            number.valueChanged.connect(
                lambda _, name=name: self._edit(NUMBERS[name][0], **{name: self.numbers[name].setting()})
            )
        self._document.settings_changed.connect(self._refresh)
        self._document.result_changed.connect(self._refresh)

    def _edit(self, what: str, **changes: Any) -> None:
        self._document.edit_settings(f"Change {what}", **changes)

    def _restore_defaults(self) -> None:
        self._document.edit_settings(
            "Restore defaults", **{name: getattr(Settings(), name) for name in EXPERT}
        )

    def _refresh(self) -> None:
        settings, result = self._document.settings, self._document.result
        _, explanation, term = DEFENCES[settings.trim]
        self.trim.set_value(settings.trim)
        self.trim.setToolTip(plain_tip(term))
        self._explanation.setText(explanation)
        self.alignment.set_value(settings.alignment)
        for name, switch in self.switches.items():
            switch.setChecked(getattr(settings, name))
        self.switches["use_weights"].setEnabled(settings.refine)
        chosen = _chosen_automatically(result) if result else {}
        for name, number in self.numbers.items():
            number.show_setting(getattr(settings, name), chosen.get(name))
        for control in (self.numbers["penalty"], self.switches["sphere"]):
            control.setEnabled(settings.trim in ("auto", "diffuse", "two-stage"))
        for spinner, value in ((self.elbow, settings.elbow), (self.random_seed, settings.random_seed)):
            spinner.blockSignals(True)
            spinner.setValue(value)
            spinner.blockSignals(False)
        changed = sum(getattr(settings, name) != getattr(Settings(), name) for name in EXPERT)
        self.expert.heading.setText("Expert settings" + (f" ({changed} changed)" if changed else ""))
        self.restore.setEnabled(changed > 0)
        overrides = _describe_overrides(settings)
        self._override_text.setText(f"Your overrides: {overrides}.")
        self._overrides.setVisible(bool(overrides))


def _chosen_automatically(result: Result) -> dict[str, float]:
    run = result.spectral
    used: dict[str, float] = {"d1": run.embedding1.dimension, "d2": run.embedding2.dimension}
    used["k1"] = run.clustering1.count
    if run.model:
        used["k2"] = run.model.clustering.count
    if run.diffuse:
        used["penalty"] = run.diffuse.penalty
    return {name: value for name, value in used.items() if getattr(result.settings, name) is None}


def _describe_overrides(settings: Settings) -> str:
    parts = (
        settings.block_match and "a chosen block match",
        settings.keep_blocks and f"{counted(len(settings.keep_blocks), 'block')} kept",
        settings.force_keep and f"{counted(len(settings.force_keep), 'vertex', 'vertices')} forced in",
        settings.force_trim and f"{counted(len(settings.force_trim), 'vertex', 'vertices')} forced out",
    )
    return ", ".join(part for part in parts if part)
