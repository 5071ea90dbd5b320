"""Saves and opens .vnsession files. docs/sessions.md describes the format."""

from __future__ import annotations

import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path, PureWindowsPath

from vncore.errors import InputError, UnreadableResult
from vncore.io.registry import ZIP_MARK
from vncore.io.source import opened
from vncore.io.writing.atomic import atomic_write
from vncore.runtime.progress import SILENT, Progress
from vncore.session import SUFFIX
from vncore.session.archive import Archive, Damage, write_archive
from vncore.session.checks import check_result
from vncore.session.codec import Decoder, Encoder
from vncore.session.migrations import FORMAT, Contents, migrate
from vncore.session.model import Session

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
    session = _with_paths(session, lambda source: _relative(source, Path(path).parent))
    encoder = Encoder(progress)
    documents = {
        _MANIFEST: {"kind": _KIND, "format": FORMAT},
        _CONTENT: encoder.encode(session, Session, "session"),
    }
    with atomic_write(path) as file:
        write_archive(file, documents, encoder.arrays, progress)


def load_session(path: str | PathLike[str], progress: Progress = SILENT, *, result: bool = True) -> Session:
    """Open a session without recomputing anything, or with `result=False` all of it but the last run.

    A damaged or newer file raises `InputError`. That is an `UnreadableResult` if only the run is damaged.
    """
    path = Path(path)
    progress = progress.part(0, 1, progress.activity or f"Opening {path.name}")
    try:
        with opened(path) as file:
            if file.read(len(ZIP_MARK)) != ZIP_MARK:
                raise InputError(_NOT_A_SESSION)
            with _naming_damage():
                archive = Archive(zipfile.ZipFile(file), path.stat().st_size, progress)
                session = _read(archive, _format_of(archive), result)
    except InputError as error:
        raise type(error)(f"Cannot open {path.name}. {error}") from error.__cause__
    return _with_paths(session, lambda source: _absolute(source, path.parent))


@contextmanager
def _naming_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (Damage, *_UNREADABLE) as error:
        raise InputError(f"It is damaged: {_reason(error)}. Use another copy.") from error


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, Damage) else "it is cut short, or parts have changed"


def _format_of(archive: Archive) -> int:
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
    return version


def _read(archive: Archive, version: int, with_result: bool) -> Session:
    if not with_result:
        return _decode(archive, version, with_result=False)
    try:
        return _decode(archive, version, with_result=True)
    except (Damage, *_UNREADABLE) as error:
        _decode(archive, version, with_result=False)  # This raises if the damage goes further.
        raise UnreadableResult(
            f"Its stored result is damaged: {_reason(error)}. The networks, settings, decisions and notes "
            "are whole, so the analysis can be run again."
        ) from error


def _decode(archive: Archive, version: int, with_result: bool) -> Session:
    contents = Contents(archive.document(_CONTENT), archive.array)
    if not with_result:
        contents.add({("",): {"result": None}})
    migrate(contents, version)
    try:
        session: Session = Decoder(contents.array).decode(contents.document, Session, "session")
    except InputError as error:
        raise Damage(f"it holds an impossible choice ({error})") from None
    if session.result:
        check_result(session.result)
    return session


def _with_paths(session: Session, convert: Callable[[str], str]) -> Session:
    g1, g2 = (
        replace(each, path=convert(each.path)) if each and each.path else each
        for each in (session.g1, session.g2)
    )
    return replace(session, g1=g1, g2=g2)


def _relative(source: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(source, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return ""


def _absolute(source: str, folder: Path) -> str:
    """A path with a root is dropped: a session from a stranger must not point at a network share."""
    if PureWindowsPath(source).anchor or "\0" in source:
        return ""
    return os.path.normpath(folder.resolve() / source)
