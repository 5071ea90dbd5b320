"""What the application remembers between launches."""

from __future__ import annotations

from pathlib import Path
from typing import cast, get_args

from PySide6.QtCore import QSettings

from vngui.theme import Mode

MOST_RECENT = 8


def _store() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "VertexNominator", "preferences")


def recall(key: str) -> str:
    value = _store().value(key, "")
    return value if isinstance(value, str) else ""


def remember(key: str, value: str) -> None:
    _store().setValue(key, value)


def appearance() -> Mode:
    mode = recall("appearance")
    return cast(Mode, mode) if mode in get_args(Mode) else "system"


def autosave_folder() -> Path:
    return Path(_store().fileName()).parent / "autosave"


def recent_sessions() -> list[Path]:
    """The newest first, less those that are gone."""
    return [path for path in _listed_sessions() if path.is_file()]


def add_recent_session(path: Path) -> None:
    paths = list(dict.fromkeys([path.resolve(), *_listed_sessions()]))
    remember("recent", "\n".join(map(str, paths[:MOST_RECENT])))


def _listed_sessions() -> list[Path]:
    return [Path(line) for line in recall("recent").split("\n") if line]
