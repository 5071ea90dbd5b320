"""From a path to bytes, out of any gzip or zip packing."""

from __future__ import annotations

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, BinaryIO

from vncore.errors import Cancelled, InputError
from vncore.io import limits
from vncore.io.reading import Reading, quote
from vncore.io.registry import BINARY_MARKS, ZIP_MARK

_GZIP_MARK = b"\x1f\x8b"
_TAR_MARKS = (b"ustar\0", b"ustar  \0")
_BLOCK = 1 << 22
_PREVIEW_BYTES = 1 << 18
_FOREIGN = {
    b"%PDF-": "a PDF document. Export the table itself as CSV",
    b"{\\rtf": "rich text. Save it as plain text",
    b"\xfd7zXZ": "packed with xz. Unpack it first",
    b"BZh91AY": "packed with bzip2. Unpack it first",
    b"7z\xbc\xaf": "packed with 7-Zip. Unpack it first",
    b"\x89HDF": "an HDF5 file. Export the graph as CSV",
    b"SQLite format": "a database. Export the table of edges as CSV",
    b"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the real file",
}
_PICKLE = re.compile(rb"\x80[\x02-\x05]")
_PACKING_NOTES = re.compile(
    r"(?i)(?:^|/)(?:\.|__MACOSX/|(?:readme|licen[cs]e|copying)[^/]*$)|\.(?:md|html?|pdf|bib)$|/$"
)


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file, for reading. What the system refuses becomes an `InputError`."""
    try:
        if path.is_dir():
            raise InputError("It is a folder. Choose a file inside it.")
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(f"There is no such file in {path.absolute().parent}. Check the name.") from None
    except OSError as error:
        raise InputError(
            f"{error.strerror}. Check that you may open it, and that it is not in use."
        ) from None


@contextmanager
def damage_as(message: str) -> Iterator[None]:
    """Libraries report a damaged file with exceptions of every kind."""
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:
        raise InputError(message) from error


def read_bytes(path: Path, reading: Reading) -> bytes:
    """The file's content, unpacked. A preview takes only the start of a text."""
    reading.file_name, start_only = path.name, reading.previewing
    with opened(path) as file:
        limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes")
        data = _drain(file, reading, start_only)
    packed = len(data)
    if data.startswith(ZIP_MARK) and archive_kind(data) is None:
        data = _sole_member(data, reading)
    if data.startswith(_GZIP_MARK):
        try:
            data = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), reading, start_only, packed)
        except (OSError, EOFError, zlib.error):
            raise InputError("Its gzip packing is damaged or cut short. Get a fresh copy.") from None
        reading.note("Unpacked from gzip.")
    if data.startswith(ZIP_MARK):
        if archive_kind(data) is None:
            raise InputError("It is an archive inside an archive. Unpack it first.")
        with open_archive(data) as archive:
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()), packed)
    for mark, what in _FOREIGN.items():
        if data.startswith(mark):
            raise InputError(f"It is {what}.")
    if data.startswith(_TAR_MARKS, 257):
        raise InputError("It is a tar archive. Unpack it, and choose the file with the edges.")
    if _PICKLE.match(data):
        raise InputError("It is a Python pickle, which could run code and is never opened. Export it as CSV.")
    return data


def _drain(
    file: IO[bytes] | gzip.GzipFile, reading: Reading, start_only: bool, packed: int | None = None
) -> bytes:
    blocks = [file.read(_PREVIEW_BYTES)]
    if start_only and not blocks[0].startswith((*BINARY_MARKS, _GZIP_MARK)):
        reading.partial = bool(file.read(1))
        return blocks[0]
    size = len(blocks[0])
    while block := file.read(_BLOCK):
        size += len(block)
        if packed is not None:
            limits.check_unpacked(size, packed)
        limits.check(size, limits.FILE_BYTES, "bytes")
        blocks.append(block)
        reading.progress(0.0)
    return b"".join(blocks)


@contextmanager
def open_archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    damaged = "The zip archive or workbook is damaged or cut short. Get a fresh copy."
    with damage_as(damaged), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if member.flag_bits & 1:
                raise InputError("It is protected by a password. Unpack it first.")
            # Python cannot unpack the others a piece at a time, and so within a limit.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("It is a zip archive with an unusual kind of packing. Unpack it first.")
        yield archive


def read_member(archive: zipfile.ZipFile, name: str, reading: Reading) -> bytes:
    """At most the size that the archive declares for it, which `read_bytes` has checked."""
    with archive.open(name) as member:
        return _drain(member, reading, start_only=False)


def archive_kind(data: bytes) -> str | None:
    """Which format this zip archive is: "xlsx", "ods" or "npz". None if it is mere packing."""
    with open_archive(data) as archive:
        names = archive.namelist()
    if "session.json" in names:
        raise InputError("It is a saved session, not a table. Open it as a session.")
    if "xl/workbook.bin" in names:
        raise InputError("It is a binary workbook (.xlsb). Save it as .xlsx.")
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    if "[Content_Types].xml" in names:
        raise InputError("It is an Office document but not a workbook. Export the table itself as CSV.")
    if "content.xml" in names:
        return "ods"
    return "npz" if names and all(name.endswith(".npy") for name in names) else None


def _sole_member(data: bytes, reading: Reading) -> bytes:
    with open_archive(data) as archive:
        everything = [name for name in archive.namelist() if not _PACKING_NOTES.search(name)]
        # Beside "dolphins.gml", "dolphins.txt" describes it.
        stems = {str(PurePosixPath(name).with_suffix("")) for name in everything if not name.endswith(".txt")}
        names = [name for name in everything if not (name.endswith(".txt") and name[:-4] in stems)]
        if len(names) != 1:
            listed = (
                f"{len(names):,} files, such as {' and '.join(map(quote, names[:2]))}" if names else "no data"
            )
            raise InputError(
                f"It is a zip archive with {listed}. Unpack it, and choose the file with the edges."
            )
        (reading.note if names == everything else reading.warn)(
            f"Read {quote(names[0])} from the zip archive."
        )
        reading.file_name = names[0]
        with archive.open(names[0]) as member:
            return _drain(member, reading, reading.previewing, len(data))
