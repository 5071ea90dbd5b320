"""Replaces a file whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from vncore.errors import InputError

# Windows will not replace a file while a virus scanner or a sync client has it, or the new one, open.
_HELD_OPEN = (5, 32, 33)  # Its codes for access denied, a sharing violation and a lock violation.
_PAUSES_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
_REMEDIES = {
    errno.ENOSPC: "The disk is full. Free some space, or save somewhere else.",
    errno.ENOENT: "Its folder does not exist. Create it, or save somewhere else.",
    errno.EISDIR: "That is a folder. Give a file name.",
    errno.EROFS: "The disk is read-only. Save somewhere else.",
    errno.EACCES: "It or its folder is read-only, or another program has it open. Save somewhere else.",
}


@contextmanager
def atomic_write(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only once the block has ended well.

    Raises `InputError` when the system refuses. Whatever was at `path` is then as it was.
    """
    path = Path(path)
    try:
        if path.exists() and not path.is_file():  # A pipe or device cannot be replaced.
            with path.open("wb") as file:
                yield file
        else:
            with _replacing(Path(os.path.realpath(path))) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Save somewhere else.")
        raise InputError(f"Cannot write {path}. {remedy}") from None


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # The target may be new, or the disk without permissions.
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace_once_free(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _replace_once_free(draft: Path, target: Path) -> None:
    for pause in _PAUSES_SECONDS:
        try:
            draft.replace(target)
            return
        except OSError as error:
            if getattr(error, "winerror", None) not in _HELD_OPEN:
                raise
        time.sleep(pause)
    draft.replace(target)
