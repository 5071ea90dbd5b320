"""Messages and progress on standard error, which leaves standard output to the results."""

from __future__ import annotations

import re
import shutil
import sys
import time
from collections.abc import Iterable

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """The text with control characters spelt out, so that a vertex's name cannot drive the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def say(message: str) -> None:
    print(_blank_line() + printable(message), file=sys.stderr, flush=True)


class Terminal:
    """Notes and progress, which `quiet` hides, and warnings, which it does not."""

    def __init__(self, quiet: bool) -> None:
        self.warnings: list[str] = []
        self._quiet = quiet
        self._redraws = sys.stderr.isatty()
        self._interval = 0.1 if self._redraws else 5.0  # A log gets a line now and then.
        self._next = time.monotonic() + self._interval

    def note(self, message: str) -> None:
        if not self._quiet:
            say(message)

    def warn(self, warnings: Iterable[str], source: str = "") -> None:
        for warning in warnings:
            self.warnings.append(f"{source}: {warning}" if source else warning)
            say(f"Warning: {self.warnings[-1]}")

    def progress(self, activity: str, fraction: float) -> None:
        if self._quiet or time.monotonic() < self._next:
            return
        self._next = time.monotonic() + self._interval
        line = printable(f"{fraction:4.0%} {activity}")
        if self._redraws:
            print(_blank_line() + line[: _width()], end="\r", file=sys.stderr, flush=True)
        else:
            say(line)

    def clear(self) -> None:
        """Take the progress line away before results are printed."""
        print(_blank_line(), end="", file=sys.stderr, flush=True)


def _blank_line() -> str:
    return f"\r{' ' * _width()}\r" if sys.stderr.isatty() else ""


def _width() -> int:
    return shutil.get_terminal_size().columns - 1
