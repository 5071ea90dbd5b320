"""Input fields for scrolling forms: the wheel scrolls the form unless the field has the focus."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox

from vngui.widgets.text import plain_tip


class Choice(QComboBox):
    """A drop-down list of values, each with a caption. Connect to `activated` for the user's choices."""

    def __init__(self, options: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self._values: list[Any] = []
        self.set_options(options)

    def set_options(self, options: Iterable[tuple[str, Any]]) -> None:
        self.clear()
        self._values = []
        for caption, value in options:
            self._values.append(value)
            self.addItem(caption)
            self.setItemData(self.count() - 1, plain_tip(caption), Qt.ItemDataRole.ToolTipRole)

    def offer(self, options: Iterable[tuple[str, Any]], usual: int = 0, keep: bool = True) -> None:
        """Refill the list, keeping the user's choice if it is still on offer."""
        before = self.value()
        self.set_options(options)
        self.set_value(before if keep else None)
        if self.currentIndex() < 0:
            self.setCurrentIndex(usual)
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)

    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_value(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


def fitted_choice(name: str, tip: str, sample: str) -> Choice:
    """A list as wide as its entries where there is room, and never too narrow for `sample`."""
    choice = Choice()
    choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
    choice.setMinimumContentsLength(0)
    choice.setMinimumWidth(choice.fontMetrics().horizontalAdvance(sample) + 40)
    choice.setMaximumWidth(2 * choice.minimumWidth())
    choice.setAccessibleName(name)
    choice.setToolTip(plain_tip(tip))
    return choice


class Number(QDoubleSpinBox):
    def __init__(
        self, least: float, most: float, value: float = 0, decimals: int = 0, step: float = 1
    ) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)
        self.setDecimals(decimals)
        self.setRange(least, most)
        self.setSingleStep(step)
        self.setValue(value)

    def textFromValue(self, value: float) -> str:
        locale = self.locale()
        locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
        return locale.toString(float(value), "f", QLocale.FloatingPointPrecisionOption.FloatingPointShortest)

    def minimumSizeHint(self) -> QSize:
        return QSize(80, super().minimumSizeHint().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class AutoNumber(Number):
    """A positive number, or Auto with the value that was chosen. Zero or an empty field means Auto."""

    def __init__(self, most: float, decimals: int = 0, step: float = 1) -> None:
        super().__init__(0, most, 0, decimals, step)
        self._chosen: float | None = None
        self.show_setting(None, None)

    def setting(self) -> float | None:
        return (self.value() if self.decimals() else int(self.value())) or None

    def show_setting(self, value: float | None, chosen: float | None) -> None:
        self._chosen = chosen
        self.blockSignals(True)
        self.setSpecialValueText("Auto" if chosen is None else f"Auto ({chosen:.3g})")
        self.setValue(value or 0)
        self.blockSignals(False)

    def stepBy(self, steps: int) -> None:
        if self.value() == 0 and self._chosen is not None and steps > 0:
            self.setValue(self._chosen)
        else:
            super().stepBy(steps)

    def validate(self, text: str, position: int) -> Any:
        if "auto".startswith(text.lower()):
            return QValidator.State.Acceptable, text, position
        return super().validate(text, position)

    def valueFromText(self, text: str) -> float:
        return 0 if "auto".startswith(text.lower()) else super().valueFromText(text)
