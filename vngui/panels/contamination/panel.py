"""The defence on top, and a separate part for simulating an attack."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from vngui.document import Document
from vngui.panels.contamination.attack import AttackForm
from vngui.panels.contamination.defence import DefenceForm
from vngui.panels.contamination.designs import DESIGNS
from vngui.widgets.building import STRETCH, Fold, column, framed, scrolling


class ContaminationPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.defence, self.attack = DefenceForm(document), AttackForm(document)
        tip = "Contaminate a network on purpose, and see what would be recovered."
        self.attack_fold = Fold("Simulate an attack", column(self.attack), tip)
        parts = (framed(column(part, margin=10), "card") for part in (self.defence, self.attack_fold))
        self.setLayout(column(scrolling(column(*parts, STRETCH, margin=8, spacing=8))))

    def offer_simulation(self) -> None:
        """Unfold the attack's form, on a model that needs no graph."""
        self.attack.design.set_value(next(design for design in DESIGNS if not design.use_of_g1))
        self.attack_fold.heading.setChecked(True)
