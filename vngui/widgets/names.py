"""A field for the name of a vertex."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

MOST_SUGGESTIONS = 50


class NameField(QLineEdit):
    """Suggests names as the user types. Enter takes the suggestion in hand."""

    entered = Signal(str)

    def __init__(self, names: Callable[[], Sequence[str]]) -> None:
        super().__init__(maxLength=10_000_000)
        self._names = names
        self._suggestions = QStringListModel(self)
        self.suggester = QCompleter(self._suggestions, self)
        self.suggester.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.suggester.setWrapAround(False)  # Down from the last name would choose none.
        self.suggester.setWidget(self)
        self.suggester.activated[str].connect(self.enter)  # type: ignore[index]
        self.textEdited.connect(self._suggest)

    def enter(self, text: str) -> None:
        if popup := self.suggester.popup():
            popup.hide()
        self.setText(text)
        self.entered.emit(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self.suggester.popup()
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            suggested = popup.currentIndex().data() if popup and popup.isVisible() else None
            self.enter(suggested or self.text())
        else:
            super().keyPressEvent(event)

    def _suggest(self, text: str) -> None:
        wanted, popup = text.strip().casefold(), self.suggester.popup()
        found = [name for name in self._names() if wanted in name.casefold()] if wanted else []
        found.sort(key=len)
        best = sorted(found[:MOST_SUGGESTIONS], key=lambda name: (name != text, len(name), name))
        self._suggestions.setStringList(best)
        if popup and best:
            self.suggester.complete()
            popup.setCurrentIndex(self.suggester.completionModel().index(0, 0))
        elif popup:
            popup.hide()
