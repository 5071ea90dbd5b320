"""The window among the systems that it runs on, and its account of its own failures."""

import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QMessageBox

from vncore.errors import InputError
from vncore.runtime import machine
from vngui import app, diagnostics
from vngui.shell import desktop


@pytest.fixture
def log(tmp_path, monkeypatch):
    path = tmp_path / "logs" / "vngui.log"
    monkeypatch.setattr(diagnostics, "log_file", lambda: path)
    monkeypatch.setattr(diagnostics, "_latest", {})
    monkeypatch.setattr(diagnostics._log, "handlers", diagnostics._log.handlers[:1])
    yield path
    for handler in diagnostics._log.handlers:
        handler.close()


def test_a_run_refused_for_memory_can_be_run_anyway(window, files, small_result, settle, click, monkeypatch):
    monkeypatch.setattr(machine, "memory_available", lambda: 0)
    window.open_files(files[:2])
    settle(window.document)
    window.document.run()
    settle(window.document)
    assert window.document.result is None
    click(window.problems, "Run anyway")
    settle(window.document)
    assert list(window.document.result.nominations(top=1)) == list(small_result.nominations(top=1))


def test_the_log_and_the_bug_report_locate_an_error_without_the_users_data(
    window, log, settle, qapp, tmp_path
):
    def stumble(progress):
        try:
            (tmp_path / "SECRET.csv").read_text()
        except OSError as error:
            error.add_note("SECRET note")
            raise KeyError("SECRET vertex") from error

    diagnostics.start_log()
    window.document.jobs.start("Reading SECRET.csv", stumble, failed=lambda _: None)
    settle(window.document)
    window.document.report("SECRET title", InputError("SECRET name"))
    window.commands["bug_report"].trigger()
    copied = qapp.clipboard().text()
    assert window.findChild(QMessageBox).detailedText() == copied
    assert f"numpy {sys.modules['numpy'].__version__}" in copied
    for text in (copied, log.read_text()):
        assert all(
            part in text for part in ("KeyError", "FileNotFoundError (errno 2)", "stumble", "InputError")
        )
        assert not any(part in text for part in ("SECRET", "/", "\\"))


def test_the_last_error_outlives_a_restart_and_the_log_stays_small(log, monkeypatch):
    diagnostics.start_log()
    diagnostics.record(KeyError())
    diagnostics.record(ZeroDivisionError())
    diagnostics._log.handlers.pop().close()
    diagnostics._latest.clear()
    monkeypatch.setattr(diagnostics, "LARGEST_LOG_BYTES", 50)
    diagnostics.start_log()
    assert "ZeroDivisionError" in diagnostics.bug_report() and "KeyError" not in diagnostics.bug_report()
    assert "Error" not in log.read_text() and "KeyError" in log.with_suffix(".old.log").read_text()


def test_a_log_that_cannot_be_written_stops_nothing(log):
    log.parent.touch()
    diagnostics.start_log()
    diagnostics.record(KeyError())
    assert "KeyError" in diagnostics.bug_report()


def test_on_macos_a_double_clicked_file_arrives_as_an_event(qapp, monkeypatch):
    monkeypatch.setattr(desktop, "sys", SimpleNamespace(platform="darwin", argv=["vngui", "given.csv"]))
    opened = []
    requests = desktop.OpenRequests(None, opened.extend)
    requests.listen(qapp)
    for name in ("given.csv", "case.vnsession"):
        qapp.sendEvent(qapp, QFileOpenEvent(name))
    qapp.removeEventFilter(requests)
    assert opened == [Path("case.vnsession")]


def test_the_switch_interval_survives_windows_whole_milliseconds():
    assert int(app.switch_interval("win32") * 1e6) // 1000 == 1
    assert app.switch_interval("linux") < 0.001


def test_the_window_neither_has_nor_needs_a_console(monkeypatch):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    assert "vngui" in project["gui-scripts"] and "vngui" not in project["scripts"]
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, None)
    monkeypatch.setattr(app.no_display, "has_display", lambda: False)
    monkeypatch.setattr(app.no_display, "_run", lambda example: "Zoë")
    assert app.main(["--example"]) == 0
    sys.stdout.close()
    sys.stderr.close()
