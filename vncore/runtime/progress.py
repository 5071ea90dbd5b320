"""Progress and cancellation through one plain callback."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass

ProgressCallback = Callable[[str, float], None]
"""Called with what is being done and the share of the job finished. It may raise `Cancelled`."""


@dataclass(frozen=True)
class Progress:
    """A stretch of a job's progress bar. Long loops report often, because that is where Cancel lands."""

    callback: ProgressCallback | None = None
    activity: str = ""
    start: float = 0.0
    end: float = 1.0

    def __call__(self, fraction: float = 0.0) -> None:
        if self.callback is not None:
            self.callback(self.activity, self._position(fraction))

    def part(self, start: float, end: float, activity: str | None = None) -> Progress:
        """The stretch from `start` to `end` of this one."""
        return Progress(self.callback, activity or self.activity, self._position(start), self._position(end))

    def _position(self, fraction: float) -> float:
        return self.start + (self.end - self.start) * min(max(fraction, 0.0), 1.0)


SILENT = Progress()


def steadily(callback: ProgressCallback | None) -> ProgressCallback | None:
    """Shield a callback from parallel work: one call at a time, no falling share, a lasting Cancel."""
    if callback is None:
        return None
    lock, furthest, stopped = threading.Lock(), 0.0, list[BaseException]()

    def report(activity: str, fraction: float) -> None:
        nonlocal furthest
        with lock:
            if stopped:
                raise stopped[0]
            furthest = max(furthest, fraction)
            try:
                callback(activity, furthest)
            except BaseException as reason:
                stopped.append(reason)
                raise

    return report
