"""The trimming preview's own controls: a card per stage, and the slider for lambda."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QSlider, QWidget

from vncore.reporting.kinds import ALTERED, sought_a_group, vertex_kinds
from vncore.reporting.trim_stages import TrimStage
from vncore.spectral.results import DiffuseTrim
from vngui import theme
from vngui.panels.trimming.drawing import StageWords, shows_kinds
from vngui.plots.plot import draw_text, small_font
from vngui.widgets.building import row
from vngui.widgets.fields import AutoNumber
from vngui.widgets.text import plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.result import Result

STEPS = 200
DECIMALS = 4


class StageCard(QAbstractButton):
    """A stage's name over its count."""

    def __init__(self, words: StageWords) -> None:
        super().__init__()
        self.count = ""
        self._faint = False
        self.setText(words.name)
        self.setToolTip(plain_tip(words.technical))
        self.setCheckable(True)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMaximumWidth(200)

    def show_stage(self, result: Result, stage: TrimStage | None, preview: bool = False) -> None:
        if stage is None:
            self.count = "not used"
        else:
            removed, restored = int(stage.removed.sum()), int(stage.restored.sum())
            changes = [f"−{removed:,}"] * bool(removed) + [f"+{restored:,}"] * bool(restored)
            if stage.name == "outcome":
                outside = sought_a_group(result) and shows_kinds(result, stage)
                self.count = f"{removed:,} {'outside' if outside else 'trimmed'}"
                if shows_kinds(result, stage) and (altered := int((vertex_kinds(result) == ALTERED).sum())):
                    self.count += f", {altered:,} altered"
            elif preview:
                self.count = f"≈ {removed:,}"
            else:
                self.count = f"{removed:,} flagged" if stage.advisory else " ".join(changes) or "0"
        self._faint = stage is None or stage.advisory
        self.setAccessibleName(f"{self.text()}: {self.count}")
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        width = max(QFontMetrics(small_font(bold=True)).horizontalAdvance(self.count) + 12, 110)
        return QSize(width, 2 * self.fontMetrics().height() + 8)

    def minimumSizeHint(self) -> QSize:
        return QSize(50, self.sizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        look, box = theme.colours(), QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            fill = look.accent_soft if self.isChecked() else look.hover if self.underMouse() else look.surface
            painter.setBrush(QColor(fill))
            edge = look.link if self.hasFocus() else look.accent_soft if self.isChecked() else look.border
            painter.setPen(QPen(QColor(edge)))
            painter.drawRoundedRect(box, 6, 6)
            half = QRectF(2, 3, box.width() - 3, box.height() / 2 - 3)
            painter.setFont(small_font())
            painter.setPen(QColor(look.link if self.isChecked() else look.muted))
            whole = painter.fontMetrics().horizontalAdvance(self.text()) <= half.width()
            draw_text(painter, half, self.text() if whole else self.text().split()[0])
            painter.setFont(small_font(bold=not self._faint))
            painter.setPen(QColor(look.muted if self._faint else look.text))
            fits = painter.fontMetrics().horizontalAdvance(self.count) <= half.width()
            brief = re.sub(" (trimmed|flagged|outside|altered)", "", self.count).replace(", ", " + ")
            draw_text(painter, half.translated(0, half.height()), self.count if fits else brief)


class PenaltySlider(QWidget):
    """Lambda on a logarithmic slider that spans the distances, with a field for an exact value."""

    moved = Signal(object)  # the new lambda, or None for automatic

    def __init__(self) -> None:
        super().__init__()
        self._least, self._most = 0.01, 1.0
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(STEPS)
        self.slider.setPageStep(STEPS // 10)
        self.field = AutoNumber(1e6, decimals=DECIMALS, step=0.01)
        self.field.setMinimumWidth(self.fontMetrics().horizontalAdvance("Auto (0.0888)") + 38)
        for control in (self.slider, self.field):
            control.setAccessibleName("Noise distance (lambda)")
        self.setToolTip(
            plain_tip("A vertex farther than this from every group's centre is noise (the paper's λ).")
        )
        self.setLayout(row(plain_label("Noise distance"), self.slider, self.field, grow=self.slider))
        self.slider.valueChanged.connect(lambda step: self.moved.emit(self._penalty_at(step)))
        self.field.valueChanged.connect(lambda: self.moved.emit(self.field.setting()))

    def show_penalty(self, diffuse: DiffuseTrim, penalty: float | None) -> None:
        self._most = max(float(diffuse.distances.max()) * 1.05, diffuse.penalty)
        self._least = min(self._most / 50, diffuse.penalty / 4)
        self.field.show_setting(penalty, diffuse.penalty if diffuse.automatic else None)
        self.field.setSingleStep(10 ** math.floor(math.log10(diffuse.penalty) - 1))
        if penalty == self._penalty_at(self.slider.value()):
            return  # Rounding would otherwise pull the handle back from a small step.
        share = math.log((penalty or diffuse.penalty) / self._least, self._most / self._least)
        self.slider.blockSignals(True)
        self.slider.setValue(round(share * STEPS))
        self.slider.blockSignals(False)

    def _penalty_at(self, step: int) -> float:
        penalty = self._least * (self._most / self._least) ** (step / STEPS)
        return max(round(float(f"{penalty:.3g}"), DECIMALS), 10**-DECIMALS)
