"""The `vngui` command, and how it sets the process up."""

import gc
import os
import subprocess
import sys
import threading
import weakref

import pytest
from PySide6.QtWidgets import QWidget

from vngui import app
from vngui.main_window import MainWindow
from vngui.shell import no_display

needs_x11 = pytest.mark.skipif(sys.platform in ("win32", "darwin"), reason="there is always a display")


def python(*words, **variables):
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run(
        [sys.executable, *words], env=environment | variables, capture_output=True, text=True
    )


def test_without_a_display_the_example_is_printed(monkeypatch, capsys):
    monkeypatch.setattr(no_display, "has_display", lambda: False)
    assert app.main(["--example"]) == 0
    printed = capsys.readouterr()
    assert "no display" in printed.err
    assert "true counterpart" in next(line for line in printed.out.splitlines() if line.startswith("Valjean"))


@needs_x11
def test_without_a_display_it_says_so():
    ended = python("-m", "vngui.app")
    assert ended.returncode == 1 and "no display" in ended.stderr


def test_when_qt_cannot_start_it_explains_instead_of_aborting():
    ended = python("-m", "vngui.app", QT_QPA_PLATFORM="absent")
    assert ended.returncode == 1 and "The window cannot open" in ended.stderr


def test_three_files_are_refused(capsys):
    with pytest.raises(SystemExit):
        app.main(["a", "b", "c"])
    assert "two networks" in capsys.readouterr().err


def test_the_window_needs_nothing_heavy():
    script = (
        "import sys, vngui.app, vngui.main_window; print({'numpy', 'scipy', 'pyqtgraph'} & set(sys.modules))"
    )
    assert python("-c", script).stdout.strip() == "set()"


def test_widgets_left_in_a_cycle_die_on_the_gui_thread_however_busy_a_worker_is(qapp, qtbot, monkeypatch):
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    monkeypatch.setattr(MainWindow, "start", lambda _: None)
    gc.enable()
    window, died_in, kept = app.show_window(qapp), [], []
    widget = QWidget()
    widget.itself = widget
    weakref.finalize(widget, lambda: died_in.append(threading.get_ident()))
    del widget
    window.document.jobs.start("Allocating", lambda _: kept.extend([] for _ in range(20_000))).wait()
    qtbot.waitUntil(lambda: bool(died_in))
    window.close_without_asking()
    window.deleteLater()
    assert died_in == [threading.get_ident()]
