"""One undoable step: from one `State` to another."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtGui import QUndoCommand

from vngui.state import State

AMENDMENT = "Use the suggested evidence"  # A step of this name joins the one before it.


class Edit(QUndoCommand):
    def __init__(self, text: str, apply: Callable[[State], None], before: State, after: State, merge: bool):
        super().__init__(text)
        self._apply, self._before, self._after, self._merge = apply, before, after, merge

    def redo(self) -> None:
        self._apply(self._after)

    def undo(self) -> None:
        self._apply(self._before)

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Edit):
            return False
        if other.text() != AMENDMENT and not (self._merge and other._merge and other.text() == self.text()):
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True
