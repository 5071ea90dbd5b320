"""Steps through the pairs most worth checking. The evidence below it shows the pair at hand."""

from __future__ import annotations

from PySide6.QtWidgets import QFrame

from vncore.settings import Pair
from vngui import theme
from vngui.document import Document
from vngui.widgets.building import button, row
from vngui.widgets.text import plain_label


class Review(QFrame):
    """Every decision changes what is most worth checking, so the next pair comes from the newest result."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._skipped: set[Pair] = set()
        self._pair: Pair | None = None
        theme.set_role(self, "info")
        self.text = plain_label(wrap=True)
        self._next = button("Skip", self._skip, "link", "You cannot tell. Go on to the next pair.")
        self.setLayout(
            row(self.text, self._next, button("Stop", self.stop, "link"), margin=4, grow=self.text)
        )
        self.text.setContentsMargins(6, 0, 0, 0)
        document.result_changed.connect(self._go_on)
        document.graphs_changed.connect(self.stop)
        document.selection_changed.connect(self._show_place)
        self.hide()

    def start(self) -> None:
        self._skipped.clear()
        self._step()

    def stop(self) -> None:
        self._pair = None
        self.hide()

    def _waiting(self) -> list[Pair]:
        return [pair for pair in self._document.worth_checking if pair not in self._skipped]

    def _skip(self) -> None:
        if self._pair is not None and self._document.selection.pair == self._pair:
            self._skipped.add(self._pair)
        self._step()

    def _go_on(self) -> None:
        if self._pair is not None:
            self._step()

    def _step(self) -> None:
        if waiting := self._waiting():
            self._pair = query, candidate = waiting[0]
            self._document.select([query], [candidate])
            self._show_place()
            self.show()
        else:
            self.stop()
            self._document.notify("No more pairs are worth checking for now.")

    def _show_place(self) -> None:
        if self._pair is None:
            return
        at_hand = self._document.selection.pair == self._pair
        self._next.setText("Skip" if at_hand else "Resume")
        if at_hand:
            self.text.setText(f"Worth checking: this pair and {len(self._waiting()) - 1} more")
        else:
            self.text.setText("Checking is paused.")
