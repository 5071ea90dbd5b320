"""Opening, saving and autosaving, so that work is never lost unasked."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from vncore import session as storage
from vncore.errors import UnreadableResult
from vncore.runtime.progress import Progress, ProgressCallback
from vngui import preferences
from vngui.document import Document
from vngui.files.importing import make_source, simulated_state
from vngui.state import Source, State
from vngui.widgets.dialogs import ask, ask_to_open, ask_to_save
from vngui.workers import Problem

if TYPE_CHECKING:
    from vncore.session import Autosave, Recoverable, Session, SessionGraph
    from vncore.simulation.examples import Example

AUTOSAVE_DELAY_MS = 15_000
SESSION_FILTER = "Vertex Nominator session (*.vnsession)"


class Sessions(QObject):
    opened = Signal(object)  # the view that was saved with the session; empty for a new one

    def __init__(self, document: Document, window: QWidget, view: Callable[[], dict[str, Any]]) -> None:
        super().__init__(window)
        self._document, self._window, self._view = document, window, view
        self._autosave: Autosave | None = None
        self._autosaved: object = None
        self._recovered: list[Recoverable] = []
        self._autosave_failed = False
        self._writing = threading.Lock()
        self.autosave_timer = QTimer(self, singleShot=True, interval=AUTOSAVE_DELAY_MS)
        self.autosave_timer.timeout.connect(self.autosave)
        document.status_changed.connect(self._schedule_autosave)

    def guard(self, then: Callable[[], object]) -> None:
        """Go on with `then` once exports have ended, and unsaved changes are saved or given up."""
        if self._document.exporting:
            self._document.notify("Waiting for the export to finish…")
            QTimer.singleShot(200, self, lambda: self.guard(then))
        elif self._document.modified:
            answers = {"Save": lambda: self.save(then), "Don't Save": then}
            ask(
                self._window,
                "Unsaved changes",
                "Save this analysis first? Unsaved changes will be lost.",
                answers,
            )
        else:
            then()

    def new(self) -> None:
        self.guard(lambda: self._begin(State()))

    def choose(self) -> None:
        if path := ask_to_open(self._window, "Open session", f"{SESSION_FILTER};;All files (*)"):
            self.open(path)

    def open(self, path: Path) -> None:
        def done(session: Session, state: State) -> None:
            preferences.add_recent_session(path)
            self._begin(state, session, path)

        def salvaged(session: Session, state: State) -> None:
            self._begin(state, session)
            self._document.mark_saved(
                State(), None, None
            )  # Saving must not replace the damaged file unasked.

        read = partial(storage.load_session, path)
        self.guard(lambda: self._load(f"Opening {path.name}", read, done, salvaged))

    def recover(self, lost: Recoverable) -> None:
        def done(session: Session, state: State) -> None:
            self._begin(state, session)
            self._document.mark_saved(State(), None, lost.origin)
            self._recovered.append(lost)
            self.autosave()

        self.guard(lambda: self._load("Recovering your work", lost.load, done, done))

    def open_example(self, example: Example) -> None:
        def build(progress: ProgressCallback) -> State:
            pair = example.build()
            return replace(simulated_state(pair, example.title), queries=example.suggested(pair))

        def done(state: State) -> None:
            self._begin(state)
            self._document.run()

        self.guard(lambda: self._document.jobs.start("Preparing the example", build, done, key="open"))

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if self._document.path is None:
            self.save_as(then)
        else:
            self._write(self._document.path, then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        name = str(self._document.path or f"analysis{storage.SUFFIX}")
        if path := ask_to_save(self._window, "Save session", name, {storage.SUFFIX: SESSION_FILTER}):
            self._write(path, then)

    def autosave(self) -> None:
        """Keep a private copy of unsaved work, or remove the copy when there is none."""
        document = self._document
        contents = (document.state, document.result) if document.modified else None
        if contents == self._autosaved:
            return
        session, origin = self._session() if contents else None, document.path
        recovered, folder = list(self._recovered), preferences.autosave_folder()

        def write(progress: ProgressCallback) -> None:
            with self._writing:
                progress("", 0)  # A later autosave may have replaced this one while it waited.
                self._autosave = self._autosave or storage.Autosave(folder)
                if session is None:
                    self._autosave.clear()
                else:
                    self._autosave.save(session, origin, Progress(progress))
                for lost in recovered:
                    lost.discard()

        def done(_: None) -> None:
            self._autosave_failed = False
            self._recovered = [lost for lost in self._recovered if lost not in recovered]

        self._autosaved = contents
        document.jobs.start("Autosave", write, done, failed=self._report_autosave, key="autosave", quiet=True)

    def close(self) -> None:
        """Call after the jobs have ended."""
        self.autosave_timer.stop()
        if self._autosave is not None:
            self._autosave.close()
            self._autosave = None

    def _schedule_autosave(self) -> None:
        if not self.autosave_timer.isActive():
            self.autosave_timer.start()

    def _report_autosave(self, problem: Problem) -> None:
        self._autosaved = None
        if not self._autosave_failed:
            self._autosave_failed = True
            self._document.problem_reported.emit(problem)

    def _begin(self, state: State, session: Session | None = None, path: Path | None = None) -> None:
        self._document.reset(state, session.result if session else None, path)
        self.opened.emit(session.view if session and isinstance(session.view, Mapping) else {})
        if session is None or path is not None:
            self.autosave()

    def _load(
        self,
        title: str,
        read: Callable[..., Session],
        done: Callable[[Session, State], None],
        salvaged: Callable[[Session, State], None],
    ) -> None:
        """`salvaged` stands in for `done` if the user accepts the session without its damaged result."""

        def work(progress: ProgressCallback) -> tuple[Session, State, str]:
            try:
                session, damage = read(Progress(progress, title)), ""
            except UnreadableResult as error:
                session, damage = read(Progress(progress, title), result=False), str(error)
            sources = (_source(session.g1, "G1"), _source(session.g2, "G2"))
            state = State(*sources, session.settings, session.queries, session.truth, session.notes)
            if session.result is not None:
                state.prepare_to_show(session.result)
            return session, state, damage

        def offer(session: Session, state: State, damage: str) -> None:
            if damage:
                answers = {"Open Without the Result": lambda: salvaged(session, state)}
                ask(self._window, "The result cannot be read", damage, answers)
            else:
                done(session, state)

        self._document.jobs.start(title, work, lambda loaded: offer(*loaded), key="open")

    def _session(self) -> Session:
        state = self._document.state
        return storage.Session(
            g1=_stored(state.source1),
            g2=_stored(state.source2),
            settings=state.settings,
            queries=state.queries,
            truth=state.truth,
            notes=state.notes,
            result=self._document.result,
            view=self._view(),
        )

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        document, session = self._document, self._session()
        state, result, generation = document.state, document.result, document.generation

        def write(progress: ProgressCallback) -> None:
            with self._writing:
                storage.save_session(path, session, Progress(progress, f"Saving {path.name}"))

        def done(_: None) -> None:
            preferences.add_recent_session(path)
            document.notify(f"Saved {path.name}.")
            if generation == document.generation:
                document.mark_saved(state, result, path)
                self.autosave()
                if document.state == state:
                    then()

        document.jobs.start(f"Saving {path.name}", write, done, essential=True)


def _stored(source: Source | None) -> SessionGraph | None:
    if source is None:
        return None
    origin = source.options, source.summary, source.simulated, str(source.path or ""), source.overrides
    return storage.SessionGraph(source.graph, source.label, *origin)


def _source(stored: SessionGraph | None, role: str) -> Source | None:
    if stored is None:
        return None
    return make_source(
        stored.graph,
        stored.source or role,
        path=Path(stored.path) if stored.path else None,
        options=stored.options,
        overrides=stored.overrides,
        summary=stored.summary,
        simulated=stored.simulated,
        reopened=True,
    )
