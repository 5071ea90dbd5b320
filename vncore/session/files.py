"""Saves and opens .vnsession files. docs/sessions.md describes the format."""

from __future__ import annotations

import struct
import zipfile
import zlib
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from vncore.errors import InputError
from vncore.io.source import ZIP_MARK, opened
from vncore.io.writing.atomic import atomic_write
from vncore.runtime.progress import SILENT, Progress
from vncore.session import SUFFIX
from vncore.session.archive import Archive, Damage, write_archive
from vncore.session.checks import check_result
from vncore.session.codec import Decoder, Encoder
from vncore.session.model import Session

FORMAT = 1
MIGRATIONS: dict[int, Callable[[Any], Any]] = {}
"""For each older format, the function that rewrites its session.json for the next."""

_KIND = "vertex-nominator-session"
_MANIFEST, _CONTENT = "manifest.json", "session.json"
_NOT_A_SESSION = f"It is not a Vertex Nominator session. Choose a {SUFFIX} file."
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    RecursionError,
    ValueError,
)


def save_session(path: str | PathLike[str], session: Session, progress: Progress = SILENT) -> None:
    """Write the session whole, or raise `InputError` and leave `path` as it was."""
    progress = progress.part(0, 1, progress.activity or f"Saving {Path(path).name}")
    if session.result:
        try:
            check_result(session.result)  # Never replace a good file with one that would not open.
        except Damage as error:
            raise InputError(f"Cannot save {Path(path).name}: {error}. Run the analysis again.") from error
    encoder = Encoder(progress)
    documents = {
        _MANIFEST: {"kind": _KIND, "format": FORMAT},
        _CONTENT: encoder.encode(session, Session, "session"),
    }
    with atomic_write(path) as file:
        write_archive(file, documents, encoder.arrays, progress)


def load_session(path: str | PathLike[str], progress: Progress = SILENT) -> Session:
    """Open a session without recomputing anything. A damaged or newer file raises `InputError`."""
    path = Path(path)
    progress = progress.part(0, 1, progress.activity or f"Opening {path.name}")
    try:
        with opened(path) as file:
            if file.read(len(ZIP_MARK)) != ZIP_MARK:
                raise InputError(_NOT_A_SESSION)
            try:
                return _read(Archive(zipfile.ZipFile(file), path.stat().st_size, progress))
            except InputError:
                raise
            except (Damage, *_UNREADABLE) as error:
                reason = error if isinstance(error, Damage) else "it is cut short, or parts have changed"
                raise InputError(f"It is damaged: {reason}. Use another copy.") from error
    except InputError as error:
        raise InputError(f"Cannot open {path.name}. {error}") from error.__cause__


def _read(archive: Archive) -> Session:
    manifest = archive.document(_MANIFEST) if archive.has(_MANIFEST) else None
    if not isinstance(manifest, dict) or manifest.get("kind") != _KIND:
        raise InputError(_NOT_A_SESSION)
    version = manifest.get("format")
    if type(version) is not int or version < 1:
        raise Damage("it does not say which format it has")
    if version > FORMAT:
        raise InputError(
            f"A newer Vertex Nominator saved it, in format {version}; this one reads up to format {FORMAT}. "
            "Update the program."
        )
    content = archive.document(_CONTENT)
    for older in range(version, FORMAT):
        content = MIGRATIONS[older](content)
    try:
        session: Session = Decoder(archive.array).decode(content, Session, "session")
    except InputError as error:
        raise Damage(f"it holds an impossible choice ({error})") from None
    if session.result:
        check_result(session.result)
    return session
