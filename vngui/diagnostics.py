"""The log file, and the text for a bug report. Neither holds any of the user's data.

An exception's message can quote a vertex or a file, and a path can name the user. So an error is recorded
only as its type and the places in the code that it passed through.
"""

from __future__ import annotations

import logging
import re
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import platformdirs

from vncore import DISTRIBUTION
from vncore.errors import InputError

LARGEST_LOG_BYTES = 500_000
_FAILURE, _REFUSAL = "Unexpected error", "Refused input"

_log = logging.Logger("vngui")  # Outside the hierarchy, so that no library's messages join it.
_log.addHandler(logging.NullHandler())
_latest: dict[str, str] = {}


def log_file() -> Path:
    return platformdirs.user_log_path("VertexNominator", appauthor=False) / "vngui.log"


def start_log() -> None:
    """Write to the log from now on, if possible. Its last errors count, as they may have been fatal."""
    path = log_file()
    with suppress(OSError):  # It may be new, or on Windows open in another window.
        entries = re.split(r"\n(?=\S)", path.read_text(encoding="utf-8", errors="replace").strip())
        _latest.update({kind: entry for entry in entries for kind in (_FAILURE, _REFUSAL) if kind in entry})
        if path.stat().st_size > LARGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        _log.addHandler(logging.FileHandler(path, encoding="utf-8"))
    _log.info("%s Started on %s, Python %s", _now(), sys.platform, sys.version.split()[0])


def record(error: BaseException) -> None:
    kind = _REFUSAL if isinstance(error, InputError) else _FAILURE
    _latest[kind] = "\n  ".join([f"{_now()} {kind} in {_version(DISTRIBUTION)}", *_describe(error)])
    _log.error("%s", _latest[kind])


def bug_report() -> str:
    import platform
    from importlib.metadata import requires

    libraries = [
        re.split(r"[^\w.-]", each)[0] for each in requires(DISTRIBUTION) or () if "extra" not in each
    ]
    standalone = ", standalone" if getattr(sys, "frozen", False) else ""
    versions = [
        _version(DISTRIBUTION) + standalone,
        f"Python {platform.python_version()} on {platform.platform()}",
        ", ".join(map(_version, libraries)),
    ]
    return "\n\n".join(["\n".join(versions), *(sorted(_latest.values()) or ["No error has been recorded."])])


def _describe(error: BaseException | None) -> Iterator[str]:
    """The error and then each of its causes, with the innermost place last."""
    seen: set[int] = set()
    while error is not None and id(error) not in seen:
        number = error.errno if isinstance(error, OSError) else None
        name = f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")
        yield "caused by " * bool(seen) + name + (f" (errno {number})" if isinstance(number, int) else "")
        for frame, line in traceback.walk_tb(error.__traceback__):
            yield f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_qualname}"
        seen.add(id(error))
        error = error.__cause__ or error.__context__


def _version(distribution: str) -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return f"{distribution} {version(distribution)}"
    except PackageNotFoundError:
        return f"{distribution} absent"


def _now() -> str:
    return time.strftime("%Y-%m-%d %H:%M:%S")
