"""The `vngui` command. Nothing slow is imported until the window is on screen."""

from __future__ import annotations

import argparse
import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from vncore import DISTRIBUTION
from vncore.errors import InputError
from vncore.runtime.startup import start_blas_on_one_thread
from vncore.simulation.examples import EXAMPLES, Example
from vngui import diagnostics
from vngui.shell import no_display

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from vngui.main_window import MainWindow

# Every call from Qt into Python waits up to this long for a busy worker, and one repaint makes hundreds.
# Windows waits in whole milliseconds, so there a shorter wait would be none, and the threads would spin.
_SWITCH_SECONDS, _SWITCH_SECONDS_ON_WINDOWS = 0.0002, 0.001


def main(
    arguments: Sequence[str] | None = None, shown: Callable[[MainWindow], object] = lambda _: None
) -> int:
    start_blas_on_one_thread()
    _provide_streams()
    files, example = _parse(arguments)
    if not no_display.has_display():
        return no_display.explain(no_display.NO_DISPLAY, example)
    diagnostics.start_log()
    try:
        app = _start_qt(example)
    except ImportError as error:
        diagnostics.record(error)
        return no_display.explain(no_display.diagnose(str(error)), example)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's event loop would swallow Ctrl+C.
    window = show_window(app)

    def report_uncaught(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not isinstance(error, InputError):
            sys.__excepthook__(kind, error, trace)
        window.document.report("That did not work", error)

    sys.excepthook = report_uncaught
    shown(window)
    if example is not None:
        window.sessions.open_example(example)
    elif files:
        window.open_files(files)
    return app.exec()


def show_window(app: QApplication) -> MainWindow:
    from vngui import preferences, theme
    from vngui.main_window import MainWindow
    from vngui.shell.desktop import OpenRequests
    from vngui.workers import GuiThreadCollector

    sys.setswitchinterval(switch_interval(sys.platform))
    theme.apply(app, preferences.appearance())
    window = MainWindow()
    GuiThreadCollector(window)
    OpenRequests(window, window.open_files).listen(app)
    app.aboutToQuit.connect(window.document.jobs.shut_down)
    window.show()
    app.processEvents()
    window.prepared.connect(gc.freeze)  # Else each full collection would walk through every library.
    window.start()
    return window


def switch_interval(platform: str) -> float:
    return _SWITCH_SECONDS_ON_WINDOWS if platform == "win32" else _SWITCH_SECONDS


def _provide_streams() -> None:
    """A program without a console has none on Windows, and whatever writes to one would fail."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115


def _parse(arguments: Sequence[str] | None) -> tuple[list[Path], Example | None]:
    examples = {example.key: example for example in EXAMPLES}
    parser = argparse.ArgumentParser(
        prog="vngui",
        usage="vngui [SESSION | G1 G2 | --example [KEY]]",
        description="Open Vertex Nominator, on a saved session, on two networks or on an example.",
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a .vnsession file, or G1 and G2")
    parser.add_argument(
        "--example",
        nargs="?",
        const=EXAMPLES[0].key,
        choices=examples,
        metavar="KEY",
        help=f"one of {', '.join(examples)}; with no display, its nominations are printed",
    )
    parsed = parser.parse_args(arguments)
    if len(parsed.files) > 2 or (parsed.files and parsed.example):
        parser.error("give one session, two networks, or --example")
    return parsed.files, examples.get(parsed.example)


def _start_qt(example: Example | None) -> QApplication:
    """Qt aborts when it cannot open the display. Its last message is the only chance to explain."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    said: list[str] = []

    def listen(kind: QtMsgType, context: object, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            os._exit(no_display.explain(no_display.diagnose("\n".join(said)), example))

    qInstallMessageHandler(listen)
    app = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)  # type: ignore[arg-type]
    app.setApplicationName("Vertex Nominator")
    app.setDesktopFileName(DISTRIBUTION)  # Wayland finds the icon by the menu entry.
    return app


if __name__ == "__main__":
    sys.exit(main())
