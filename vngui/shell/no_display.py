"""What `vngui` says and does when it cannot open a window."""

from __future__ import annotations

import os
import sys

from vncore.simulation.examples import Example
from vngui.shell import system_libraries

NO_DISPLAY = "There is no display, so the window cannot open."
NOMINEES_PRINTED = 3


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))


def diagnose(complaint: str) -> str:
    """Put Qt's complaint in plain words."""
    if "could not connect to display" in complaint:
        return "The display cannot be reached, so the window cannot open."
    text = f"The window cannot open, because Qt could not start:\n  {complaint.splitlines()[0]}"
    lacking = system_libraries.missing()
    return f"{text}\n{system_libraries.advice(lacking)}" if lacking else text


def explain(reason: str, example: Example | None) -> int:
    """Say why, run the example in the terminal if one was asked for, and return the exit status."""
    if example is None:
        print(f"{reason}\nThe command `vncore nominate` needs no window.", file=sys.stderr)
        return 1
    print(f"{reason}\nHere are the example's nominations instead.\n", file=sys.stderr, flush=True)
    encoding = sys.stdout.encoding or "utf-8"
    text = _run(example).encode(encoding, "replace").decode(encoding)
    try:
        print(text, flush=True)
    except BrokenPipeError:  # The reader has had enough. Python flushes again on exit, which must not fail.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _run(example: Example) -> str:
    from vncore.pipeline import run_pipeline
    from vncore.settings import Settings

    pair = example.build()
    result = run_pipeline(pair.g1, pair.g2, Settings(seeds=pair.known))
    truth = set(pair.truth)
    lines = [example.title, example.description, ""]
    if result.verdict:
        lines += [f"Verdict: {result.verdict.level}. {result.verdict.summary}", ""]
    lines.append(f"{'query':<12}{'rank':<6}{'candidate':<12}{'confidence':<12}status")
    for each in result.nominations(example.suggested(pair), top=NOMINEES_PRINTED):
        mark = "<- the true counterpart" if (each.query, each.candidate) in truth else ""
        figures = f"{each.query:<12}{each.rank:<6}{each.candidate:<12}{each.confidence or 0:<12.2f}"
        lines.append(f"{figures}{each.status:<12}{mark}".rstrip())
    return "\n".join(lines)
