"""`vngui --trial FOLDER [ARGUMENTS]` in the bundle: the window takes itself through its main jobs.

prove.py starts it and judges what it leaves in FOLDER: trial.json, a session and some screenshots.
"""

from __future__ import annotations

import importlib
import json
import pkgutil
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from multiprocessing import active_children
from pathlib import Path
from typing import TYPE_CHECKING, Any

from anyascii import anyascii
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from vngui import app, assets, diagnostics

if TYPE_CHECKING:
    from vngui.main_window import MainWindow

Steps = Iterator[Callable[[], bool]]
"""Each yields what it waits for, while the window's event loop runs."""


def main(folder: Path, arguments: list[str]) -> int:
    facts: dict[str, Any] = {"problems": []}
    status = app.main(arguments, shown=lambda window: Trial(window, folder, facts).begin())
    (folder / "trial.json").write_text(json.dumps(facts), encoding="utf-8")
    return status


class Trial:
    def __init__(self, window: MainWindow, folder: Path, facts: dict[str, Any]) -> None:
        self.window, self.document, self.folder, self.facts = window, window.document, folder, facts
        self.document.problem_reported.connect(self._note)

    def begin(self) -> None:
        self.facts["shown_at"] = time.time()
        self._advance(self._steps(), lambda: True)

    def _note(self, problem: Any) -> None:
        if not problem.mild:
            self.facts["problems"].append(f"{problem.title}: {problem.message}\n{problem.details}")

    def _advance(self, steps: Steps, ready: Callable[[], bool] | None) -> None:
        try:
            if ready is not None and ready():
                ready = next(steps, None)
        except Exception:
            self.facts["problems"].append(traceback.format_exc())
        if ready is None or self.facts["problems"]:
            self.window.close_without_asking()
            QApplication.quit()
        else:
            QTimer.singleShot(20, lambda: self._advance(steps, ready))

    def _steps(self) -> Steps:
        yield from self._answer("opened")
        self.facts["answered_at"] = time.time()
        if self.document.path is None:  # It was an example, and not a session to reopen.
            yield from self._run_a_pair()
            yield from self._run_a_study()
            self._import_everything()
            self.facts["in_latin_letters"] = anyascii("Жанна")  # Its tables are data files.
            self.facts["glossary"] = assets.GLOSSARY.is_file()
            self.facts["bug_report"] = diagnostics.bug_report()

    def _answer(self, name: str) -> Steps:
        yield lambda: self.document.result is not None and not self.document.running
        assert self.document.result is not None
        self.facts[name] = {each.query: each.candidate for each in self.document.result.nominations(top=1)}
        yield lambda: self.document.jobs.idle
        self.window.grab().save(
            str(self.folder / f"{self.document.path.stem if self.document.path else name}.png")
        )

    def _run_a_pair(self) -> Steps:
        from vngui.shell.panel_records import PANELS

        window, document = self.window, self.document
        window.sessions.new()
        yield lambda: document.g1 is None and document.jobs.idle
        window.open_files([self.folder / "g1.csv", self.folder / "g2.csv"])
        yield lambda: document.can_run and document.jobs.idle
        window.commands["run"].trigger()
        yield from self._answer("pair")
        for key in PANELS:
            window.docks.reveal(key)
            yield lambda: document.jobs.idle
        window.docks.reveal("nominations")
        document.path = self.folder / "saved.vnsession"  # in place of the file dialog
        window.commands["save"].trigger()
        yield lambda: document.jobs.idle

    def _run_a_study(self) -> Steps:
        self.window.commands["studies"].trigger()
        studies: Any = self.window.studies
        studies.jobs.failed.connect(self._note)
        yield studies.run.isEnabled
        studies.workers, processes = 2, set()
        studies.form.runs.setValue(2)
        studies.run.click()

        def finished() -> bool:
            processes.update(each.pid for each in active_children())
            return studies.outcome.result is not None and studies.jobs.idle

        yield finished
        trials = studies.outcome.result.trials
        self.facts["study"] = {"processes": len(processes), "scored": sum(bool(t.scores) for t in trials)}
        studies.grab().save(str(self.folder / "study.png"))

    def _import_everything(self) -> None:
        for package in ("vncore", "vngui"):
            for module in pkgutil.walk_packages(sys.modules[package].__path__, f"{package}."):
                importlib.import_module(module.name)
