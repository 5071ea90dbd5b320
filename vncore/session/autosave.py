"""Keeps a copy of unsaved work, and finds the copies that a crash left behind.

Each window has a folder of its own and holds a lock in it. The system drops the lock when the process
ends, however it ends, so a copy whose lock is free has lost its owner.
"""

from __future__ import annotations

import os
import shutil
import threading
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from vncore import session as sessions  # Loads numpy only on first use, after the window has appeared.
from vncore.errors import InputError
from vncore.io.writing.atomic import atomic_write
from vncore.runtime.progress import SILENT, Progress

if TYPE_CHECKING:
    from vncore.session.model import Session

_PREFIX = "autosave-"
_COPY, _ORIGIN, _LOCK = f"unsaved{sessions.SUFFIX}", "origin", "lock"


class Autosave:
    """One window's copy. Any thread may call its methods."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self._home = Path(folder) / f"{_PREFIX}{os.urandom(8).hex()}"
        self._ownership = _lock(self._home)
        self._closed = False
        self._busy = threading.Lock()

    def save(self, session: Session, origin: Path | None = None, progress: Progress = SILENT) -> None:
        """Replace the copy. `origin` is the file that the work was opened from or last saved to."""
        with self._busy:
            if self._closed:
                return
            if not (self._ownership.is_locked and self._home.is_dir()):
                self._claim()
            sessions.save_session(self._home / _COPY, session, progress)
            with atomic_write(self._home / _ORIGIN) as file:
                file.write(os.fsencode(origin.absolute()) if origin else b"")

    def clear(self) -> None:
        """Forget the copy, once the work is safely saved or given up."""
        with self._busy:
            self._release()

    def close(self) -> None:
        """Forget the copy for good: a save still on its way does nothing."""
        with self._busy:
            self._closed = True
            self._release()

    def _claim(self) -> None:
        self._release()
        try:
            self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._ownership.acquire()
        except OSError as error:
            raise InputError(
                f"Cannot autosave in {self._home.parent}: {error.strerror}. Save your work by hand."
            ) from None

    def _release(self) -> None:
        with suppress(OSError):
            (self._home / _COPY).unlink()  # first, or it would look abandoned for a moment
        self._ownership.release()
        shutil.rmtree(self._home, ignore_errors=True)


@dataclass(frozen=True)
class Recoverable:
    """A copy whose window ended without closing it."""

    path: Path
    origin: Path | None
    saved_at: datetime

    def load(self, progress: Progress = SILENT, *, result: bool = True) -> Session:
        return sessions.load_session(self.path, progress, result=result)

    def discard(self) -> None:
        shutil.rmtree(self.path.parent, ignore_errors=True)


def find_recoverable(folder: str | PathLike[str]) -> list[Recoverable]:
    """The copies that no running window owns, newest first."""
    found = []
    for copy in Path(folder).glob(f"{_PREFIX}*/{_COPY}"):
        with suppress(OSError), _lock(copy.parent):
            note = copy.with_name(_ORIGIN)
            origin = os.fsdecode(note.read_bytes()) if note.exists() else ""
            saved_at = datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Recoverable(copy, Path(origin) if origin else None, saved_at))
    return sorted(found, key=lambda recoverable: recoverable.saved_at, reverse=True)


def _lock(home: Path) -> FileLock:
    """Entering it raises `OSError` if someone else holds it."""
    return FileLock(home / _LOCK, timeout=0, thread_local=False)
