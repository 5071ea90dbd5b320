"""From a path to bytes, and from bytes to text with plain line ends."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.reading import Reading, quote

ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_BLOCK = 1 << 22
_PREVIEW_BYTES = 1 << 18
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as plain .xlsx or CSV",
    b"%PDF-": "a PDF document. Export the table itself as CSV",
    b"{\\rtf": "rich text. Save it as plain text",
    b"\xfd7zXZ": "packed with xz. Unpack it first",
    b"BZh91AY": "packed with bzip2. Unpack it first",
    b"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the real file",
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_CODE_PAGES = ("cp1252", "mac_roman", "cp1250")
_BINARY = "It is not a text file or a workbook. Export the data as CSV, or choose another file."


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


def read_bytes(path: Path, reading: Reading) -> bytes:
    """The file's content, unpacked if it is gzipped. A preview takes only the start of a text."""
    with opened(path) as file:
        limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes")
        data = _drain(file, reading)
    if data.startswith(_GZIP_MARK):
        try:
            data = _drain(gzip.GzipFile(fileobj=io.BytesIO(data)), reading, packed=len(data))
        except (OSError, EOFError, zlib.error):
            raise InputError("Its gzip packing is damaged or cut short. Get a fresh copy.") from None
        reading.note("Unpacked from gzip.")
    for mark, what in _FOREIGN.items():
        if data.startswith(mark):
            raise InputError(f"It is {what}.")
    return data


def _drain(file: BinaryIO | gzip.GzipFile, reading: Reading, packed: int | None = None) -> bytes:
    blocks = [file.read(_PREVIEW_BYTES)]
    if reading.previewing and not blocks[0].startswith((ZIP_MARK, _GZIP_MARK)):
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


def decode(data: bytes, reading: Reading) -> str:
    """Text in which every line ends in a line feed."""
    encoding = reading.options.encoding or _marked_encoding(data)
    guessed = encoding is None and not _is_utf8(data, reading)
    encoding = _legacy_encoding(data) if guessed else encoding or "utf-8"
    reading.resolve(encoding=encoding)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=not reading.partial)
    except UnicodeError as error:
        line = len(data[: getattr(error, "start", 0) + 1].splitlines())
        raise InputError(
            f"Line {line} is not valid {encoding} text. Retype that line and save the file as UTF-8, or set "
            'the import option "encoding".'
        ) from None
    text = plain_lines(text[: max(text.rfind("\n"), text.rfind("\r")) + 1] if reading.partial else text)
    _check_is_text(text)
    if guessed:
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:_BLOCK])
        reading.warn(
            f"The file is not UTF-8, so it was read as {encoding}"
            + (f", which gives {quote(example[0])}" if example else "")
            + '. If names look wrong, set the import option "encoding".'
        )
    return text


def plain_lines(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ended files with Ctrl-Z.
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.endswith("\n") else text + "\n"


def _check_is_text(text: str) -> None:
    if text.isspace():
        raise InputError("It is empty. Export the data again, or choose another file.")
    start = text[:4096]
    if len(re.findall(r"[\x00-\x08\x0e-\x1a]", start)) > 1 + len(start) // 100:
        raise InputError(_BINARY)
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"Line {line} holds a NUL character, which text should not. Remove it.")
    limits.check(text.count("\n"), limits.ROWS, "lines")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(1, len(data[:2000]) // 8, 20 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := re.match(rb"\s*<\?xml[^>]{0,200}encoding=[\"']([\w.-]+)", data):
        encoding = declared[1].decode().lower()
        return None if encoding.startswith("utf") else encoding
    return None


def _is_utf8(data: bytes, reading: Reading) -> bool:
    """Whether the bytes are meant as UTF-8. A stray byte is then reported, not reinterpreted."""
    if data.isascii():
        return True
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data, final=not reading.partial)
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * broken


def _legacy_encoding(data: bytes) -> str:
    if b"\0" in data[:4096]:
        raise InputError(_BINARY)
    sample = b"\n".join([line for line in data[:_BLOCK].splitlines() if not line.isascii()][:500])[:50_000]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    # Western text has an accent here and there; detectors misjudge it on lists of names.
    if sum(map(len, runs)) <= 1.5 * len(runs):
        misfits = {page: _misfits(sample.decode(page, "replace")) for page in _LATIN_CODE_PAGES}
        if not misfits[fittest := min(misfits, key=misfits.__getitem__)]:
            return fittest
        if "\ufffd" not in sample.decode("cp1252", "replace"):
            return "cp1252"
    from charset_normalizer import from_bytes

    likely = ["cp1252", "cp1251", "cp1250", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
    best = from_bytes(sample, cp_isolation=likely).best() or from_bytes(sample).best()
    if best is None:
        raise InputError(
            'Its text encoding is unknown. Save it as UTF-8, or set the import option "encoding".'
        )
    return best.encoding


def _misfits(text: str) -> int:
    """How often a wrong code page shows: a symbol or a capital in the middle of a word."""
    inside = re.findall(r"(?<=[a-z])[^\x00-\x7f](?=[a-z])|(?<=[A-Z])[^\x00-\x7f](?=[a-z]{2})", text)
    odd = sum(not letter.islower() and letter not in "’´–—·\xa0\xad" for letter in inside)
    return odd + text.count("\ufffd")
