"""From bytes to text with plain line ends."""

from __future__ import annotations

import codecs
import re

from vncore.errors import InputError
from vncore.io import limits
from vncore.io.code_pages import likely_encodings
from vncore.io.reading import Reading, quote

_ALTERNATIVES = 8
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (
    "It is not a text file or any other kind that is read. Export the data as CSV, or choose another file."
)


def decode(data: bytes, reading: Reading) -> str:
    """Text in which every line ends in a line feed."""
    marked = _marked_encoding(data)
    encoding = reading.options.encoding or marked
    if marked is None and (encoding is None or reading.previewing) and not _is_utf8(data, reading):
        whole_lines = data[: max(data.rfind(b"\n"), data.rfind(b"\r")) + 1] if reading.partial else data
        reading.encodings = tuple(likely_encodings(whole_lines or data)[:_ALTERNATIVES])
    guessed = encoding is None and bool(reading.encodings)
    if guessed and b"\0" in data[:4096]:
        raise InputError(_BINARY)
    encoding = encoding or (reading.encodings[0][0] if guessed else "utf-8")
    reading.resolve(encoding=encoding)
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=not reading.partial)
    except UnicodeError as error:
        line = len(data[: getattr(error, "start", 0) + 1].splitlines())
        raise InputError(
            f"Line {line} is not valid {encoding} text. Retype that line and save the file as UTF-8, or set "
            'the import option "encoding".'
        ) from None
    text = plain_lines(
        text[: max(text.rfind("\n"), text.rfind("\r")) + 1 or None] if reading.partial else text
    )
    _check_is_text(text)
    if guessed:
        others = " or ".join(f"{name} ({quote(example)})" for name, example in reading.encodings[1:3])
        reading.warn(
            f"The file is not UTF-8, so it was read as {encoding}, which gives "
            f"{quote(reading.encodings[0][1])}. "
            f'If names look wrong, set the import option "encoding"{others and ", perhaps to "}{others}.'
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
