"""Controls that the panels around a figure share."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSplitter, QToolButton, QWidget

from vngui.document import Document
from vngui.plots.scatter import HELP, VertexFigure
from vngui.widgets.building import STRETCH, button, column, framed, icon, row, segment
from vngui.widgets.text import plain_label, plain_tip


def paper_switch(document: Document, tip: str) -> QPushButton:
    """Turns a panel from the result that was reached to the published method's own figure."""
    made = QPushButton("Paper's view")
    document.graphs_changed.connect(lambda: made.setChecked(False))
    made.setCheckable(True)
    made.setToolTip(plain_tip(tip))
    return made


def tool(icon_name: str, name: str, tip: str, clicked: Callable[[], object] | None = None) -> QToolButton:
    """A button with an icon only. Without `clicked` it is a switch."""
    made = QToolButton()
    made.setIcon(icon(icon_name))
    made.setText(name)
    made.setToolTip(plain_tip(tip))
    made.setCheckable(clicked is None)
    if clicked is not None:
        made.clicked.connect(lambda: clicked())
    return made


def view_tools(figure: VertexFigure) -> tuple[QToolButton, QToolButton]:
    pan = tool("pan", "Pan", f"Make dragging move the plot instead of selecting.\n\n{HELP}")
    pan.toggled.connect(figure.set_drag_pans)
    return pan, tool("fit", "Show everything", f"Show everything.\n\n{HELP}", figure.fit)


def side_by_side(main: QWidget, side: QWidget, share: float) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    for part in (main, side):
        splitter.addWidget(part)
    splitter.setSizes([round(10_000 * (1 - share)), round(10_000 * share)])
    return splitter


class Message(QWidget):
    """Says why there is nothing to show, and offers the way forward."""

    def __init__(self) -> None:
        super().__init__()
        self.heading = plain_label(role="heading", wrap=True)
        self.body = plain_label(role="muted", wrap=True)
        self._act: Callable[[], object] = lambda: None
        self.action = button("", lambda: self._act())
        for label in (self.heading, self.body):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        text = framed(
            column(STRETCH, self.heading, self.body, row(STRETCH, self.action, STRETCH), STRETCH, spacing=8)
        )
        text.setMaximumWidth(440)
        card = row(STRETCH, text, STRETCH, margin=8)
        card.setStretchFactor(text, 100)
        self.setLayout(column(framed(card, "card")))

    def say(self, heading: str, body: str, action: tuple[str, Callable[[], object]] | None = None) -> None:
        self.heading.setText(heading)
        self.body.setText(body)
        self.action.setVisible(action is not None)
        if action is not None:
            self.action.setText(action[0])
            self._act = action[1]


class Switcher(QWidget):
    """Buttons that pick one part of a panel when there is no room for them all."""

    def __init__(self, parts: Mapping[str, QWidget], *, holder: QWidget | None = None) -> None:
        super().__init__()
        self._parts = parts
        self._holder = holder  # contains every part but the first
        self._active = False
        self.buttons = {name: segment(name) for name in parts}
        self.setLayout(row(*self.buttons.values(), spacing=0))
        for place, each in enumerate(self.buttons.values()):
            each.setChecked(place == 0)
            each.toggled.connect(self._show_parts)

    def set_active(self, active: bool) -> None:
        self._active = active
        self.setVisible(active)
        self._show_parts()

    def _show_parts(self) -> None:
        shown = [not self._active or each.isChecked() for each in self.buttons.values()]
        for part, visible in sorted(zip(self._parts.values(), shown, strict=True), key=lambda pair: pair[1]):
            part.setVisible(visible)
        if self._holder is not None:
            self._holder.setVisible(any(shown[1:]))
