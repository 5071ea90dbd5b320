"""File choosers and messages. Messages never block the event loop, and show their text literally."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QPlainTextEdit, QWidget

from vngui import preferences
from vngui.widgets.building import STRETCH, button, column, row


def ask_to_open(parent: QWidget, title: str, filters: str = "All files (*)") -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, title, preferences.recall("folder"), filters)
    return _remembering_folder(Path(chosen) if chosen else None)


def ask_to_save(parent: QWidget, title: str, name: str, filters: Mapping[str, str]) -> Path | None:
    return _remembering_folder(
        ask_for_path(parent, title, str(Path(preferences.recall("folder"), name)), filters)
    )


def ask_for_path(parent: QWidget, title: str, name: str, filters: Mapping[str, str]) -> Path | None:
    """Ask where to save. A name without one of the suffixes in `filters` gets that of the chosen filter."""
    typed, chosen = QFileDialog.getSaveFileName(parent, title, name, ";;".join(filters.values()))
    if not typed:
        return None
    if Path(typed).suffix.lower() in filters:
        return Path(typed)
    suffixes = {label: suffix for suffix, label in filters.items()}
    path = Path(typed + suffixes.get(chosen, next(iter(filters))))
    if path.exists():  # The dialog asked only about the name as typed.
        buttons = QMessageBox.StandardButton
        answer = QMessageBox.question(parent, title, f"A {path.suffix} file of that name exists. Replace it?")
        return path if answer == buttons.Yes else None
    return path


def _remembering_folder(path: Path | None) -> Path | None:
    if path is not None:
        preferences.remember("folder", str(path.parent))
    return path


def fit_screen(window: QWidget, width: int, height: int) -> None:
    """Give a window this size, or as much of it as leaves room for its frame on the screen."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() * 0.92))


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setWindowTitle(title)
    box.setText(text)
    return box


def ask(parent: QWidget, title: str, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
    """Offer each answer, the first as the default, and Cancel."""
    box = message_box(parent, title, text)
    for place, (caption, act) in enumerate(answers.items()):
        role = QMessageBox.ButtonRole.DestructiveRole if place else QMessageBox.ButtonRole.AcceptRole
        choice = box.addButton(caption, role)
        choice.clicked.connect(lambda _=False, act=act: act(), Qt.ConnectionType.DirectConnection)
        if not place:
            box.setDefaultButton(choice)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.open()


def show_text(parent: QWidget, title: str, text: str) -> None:
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    page = QPlainTextEdit(text, readOnly=True)
    page.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    copy = button("Copy", lambda: QGuiApplication.clipboard().setText(text))
    dialog.setLayout(column(page, row(STRETCH, copy, button("Close", dialog.accept, "primary")), margin=12))
    fit_screen(dialog, 720, 420)
    dialog.open()
