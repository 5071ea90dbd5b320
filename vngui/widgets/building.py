"""Shorthand for putting panels together."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vngui import theme
from vngui.assets import RESOURCES
from vngui.widgets.text import plain_label, plain_tip

Box = TypeVar("Box", bound=QBoxLayout)
Part = QWidget | QLayout | None
STRETCH = None

_ICONS = RESOURCES / "icons"


def icon(name: str) -> QIcon:
    return QIcon(str(_ICONS / f"{name}.svg"))


def row(*parts: Part, spacing: int = 6, margin: int = 0, grow: Part = None) -> QHBoxLayout:
    """The parts side by side; spare room goes to `grow`, or to a `STRETCH`."""
    return _filled(QHBoxLayout(), parts, spacing, margin, grow)


def column(*parts: Part, spacing: int = 6, margin: int = 0, grow: Part = None) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin, grow)


def form(*fields: tuple[str, QWidget, str]) -> QFormLayout:
    """Rows of a caption, its control and the tooltip of both."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    layout.setHorizontalSpacing(10)
    for caption, control, tip in fields:
        label = plain_label(caption)
        label.setToolTip(plain_tip(tip))
        control.setToolTip(plain_tip(tip))
        control.setAccessibleName(caption)
        layout.addRow(label, control)
    return layout


def framed(layout: QLayout, role: theme.Role = "") -> QFrame:
    frame = QFrame()
    frame.setLayout(layout)
    theme.set_role(frame, role)
    return frame


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(framed(layout))
    return area


def button(text: str, clicked: Callable[[], object], role: theme.Role = "", tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.setToolTip(plain_tip(tip))
    made.clicked.connect(lambda: clicked())
    theme.set_role(made, role)
    if role == "link":
        made.setCursor(Qt.CursorShape.PointingHandCursor)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def segment(text: str, tip: str = "") -> QToolButton:
    """A switch. Of those with the same parent, one is on."""
    made = QToolButton()
    made.setText(text)
    made.setToolTip(plain_tip(tip))
    made.setCheckable(True)
    made.setAutoExclusive(True)
    theme.set_role(made, "segment")
    return made


def search_box(placeholder: str, name: str) -> QLineEdit:
    made = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
    made.setAccessibleName(name)
    made.setToolTip(plain_tip(name))
    made.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
    return made


def check_box(text: str, tip: str) -> QCheckBox:
    made = QCheckBox(text)
    made.setToolTip(plain_tip(tip))
    return made


def clear(layout: QLayout) -> None:
    """Remove the widgets of a layout that is about to be refilled."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Fold(QWidget):
    """A heading that folds its contents away."""

    def __init__(self, title: str, contents: QLayout, tip: str = "") -> None:
        super().__init__()
        self.heading = QToolButton()
        self.heading.setText(title)
        self.heading.setToolTip(plain_tip(tip))
        self.heading.setCheckable(True)
        self.heading.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setObjectName("fold")
        self.heading.toggled.connect(self._show)
        self._body = framed(contents)
        self.setLayout(column(row(self.heading, STRETCH), self._body, spacing=4))
        self._show(False)

    def _show(self, unfolded: bool) -> None:
        self.heading.setIcon(icon("unfolded" if unfolded else "folded"))
        self._body.setVisible(unfolded)


def _filled(layout: Box, parts: tuple[Part, ...], spacing: int, margin: int, grow: Part) -> Box:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        elif part is not None:
            layout.addWidget(part, int(part is grow))
    return layout
