"""The one model behind the window. Panels read it and send it commands; they never talk to each other."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from vncore.analysis_key import AnalysisKey
from vncore.errors import InputError
from vncore.runtime.cache import StageCache
from vncore.runtime.progress import ProgressCallback
from vncore.settings import Pair, Settings
from vngui import decisions
from vngui.drafts import Drafts
from vngui.state import Selection, Side, Source, State, same_but_for_decisions
from vngui.undo import AMENDMENT, Edit
from vngui.workers import Jobs, Problem

if TYPE_CHECKING:
    from vncore.graph import Graph
    from vncore.result import Result

RUN = "run"
REMEMBERED_RESULTS = 4
# Block numbers mean something only for the clustering that these settings gave.
SETTINGS_BEHIND_BLOCKS = ("trim", "d1", "d2", "k1", "k2", "elbow", "penalty", "sphere", "random_seed")


class Document(QObject):
    """The inputs, the result and the selection, with undo.

    `result` is final, and always belongs to the loaded graphs, but orders the vertices its own way. It is
    `stale` when its analysis key is not the state's. `provisional` holds the lists so far of a long run.
    """

    graphs_changed = Signal()
    settings_changed = Signal()
    queries_changed = Signal()
    truth_changed = Signal()
    notes_changed = Signal()
    result_changed = Signal()
    shown_changed = Signal()  # the result, or the provisional one
    selection_changed = Signal()
    status_changed = Signal()  # stale, running, modified or path
    problem_reported = Signal(object)  # a Problem
    notice_posted = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.state = State()
        self.result: Result | None = None
        self.selection = Selection()
        self.path: Path | None = None
        self.generation = 0  # counts the analyses that this document has held
        self.undo_stack = QUndoStack(self, undoLimit=200)
        self.jobs = Jobs(self)
        self._cache = StageCache()
        self._remembered: deque[tuple[AnalysisKey, Result]] = deque(maxlen=REMEMBERED_RESULTS)
        self._saved: tuple[State, Result | None] = (self.state, None)
        self._result_key: AnalysisKey | None = None
        self._running_for: AnalysisKey | None = None
        self._drafts = Drafts(self)
        self._drafts.changed.connect(self.shown_changed)
        self._drafts.changed.connect(self.status_changed)
        self.result_changed.connect(self.shown_changed)
        self.jobs.failed.connect(self.problem_reported)
        self.jobs.changed.connect(self._notice_end_of_run)

    @property
    def g1(self) -> Graph | None:
        return self.graph(1)

    @property
    def g2(self) -> Graph | None:
        return self.graph(2)

    def graph(self, side: Side) -> Graph | None:
        return self.state.graph(side)

    @property
    def settings(self) -> Settings:
        return self.state.settings

    @property
    def queries(self) -> tuple[str, ...]:
        """The vertices of interest, by G1 name."""
        return self.state.queries

    @property
    def truth(self) -> tuple[Pair, ...]:
        return self.state.truth

    @property
    def can_run(self) -> bool:
        return self.g1 is not None and self.g2 is not None

    @property
    def running(self) -> bool:
        return self._running_for is not None

    @property
    def exporting(self) -> bool:
        """Whether a job keyed "export <path>" is at work. Closing waits for those."""
        return any((job.key or "").startswith("export ") for job in self.jobs.visible)

    @property
    def stale(self) -> bool:
        return self.result is not None and self._result_key != self.state.key

    @property
    def provisional(self) -> Result | None:
        return self._drafts.shown

    @property
    def current(self) -> bool:
        """Whether the lists on show are final, and up to date."""
        return self.result is not None and not self.stale and self.provisional is None

    @property
    def worth_checking(self) -> list[Pair]:
        """The undecided pairs whose checking would teach the most, the best first."""
        findings, settings = self.result.findings if self.result else None, self.settings
        decided = {*settings.seeds, *settings.confirmed, *settings.rejected}
        return [pair for pair in findings.check_next if pair not in decided] if findings else []

    @property
    def shown(self) -> Result | None:
        """What the lists show. Only `result` may be saved, exported or decided on."""
        return self.provisional or self.result

    @property
    def modified(self) -> bool:
        """Whether closing now would lose something. An untouched example can always be run again."""
        state, result = self._saved
        changed = self.state != state or (self.result is not result and self.path is not None)
        return changed and (self.g1 or self.g2) is not None

    def reset(self, state: State, result: Result | None = None, path: Path | None = None) -> None:
        """Start over from an opened session or an example, with nothing to undo or to save."""
        self.generation += 1
        self.jobs.cancel()
        self.undo_stack.clear()
        self._cache = StageCache()
        self._remembered.clear()
        if result is not None:
            self._remembered.append((state.key_of(result), result))
        self.select()
        self._apply(state, fresh=True)
        self.mark_saved(self.state, self.result, path)

    def mark_saved(self, state: State, result: Result | None, path: Path | None) -> None:
        self._saved, self.path = (state, result), path
        self.status_changed.emit()

    def edit(self, text: str, state: State, *, merge: bool = False) -> None:
        """Move to `state` as one undoable step called `text`. `merge` joins repeats, as of a slider."""
        if (state := state.without_leftovers()) != self.state:
            self.undo_stack.push(Edit(text, self._apply, self.state, state, merge))

    def amend(self, settings: Settings) -> None:
        """Change the settings as part of the last undoable step. A run under way starts again with them."""
        was_running = self.running
        self.edit(AMENDMENT, replace(self.state, settings=settings))
        if was_running:
            self.run()

    def edit_settings(self, text: str, *, rerun: bool = False, merge: bool = False, **changes: Any) -> bool:
        """Change fields of the settings undoably. An invalid change is reported and gives False."""
        if any(
            name in changes and changes[name] != getattr(self.settings, name)
            for name in SETTINGS_BEHIND_BLOCKS
        ):
            changes = {"block_match": None, "keep_blocks": (), **changes}
        try:
            settings = replace(self.settings, **changes)
        except InputError as error:
            self.report("That change cannot be made", error)
            return False
        self.edit(text, replace(self.state, settings=settings), merge=merge)
        if rerun and (self.stale or self.result is None):
            self.run()
        return True

    def set_source(self, side: Side, source: Source, text: str | None = None) -> None:
        self.edit(text or f"Load G{side}", self.state.with_source(side, source))

    def set_queries(self, names: Iterable[str], text: str = "Change vertices of interest") -> None:
        self.edit(text, replace(self.state, queries=tuple(dict.fromkeys(names))))

    def add_queries(self, names: Iterable[str]) -> None:
        self.set_queries((*self.queries, *names), "Add vertices of interest")

    def add_selection_to_queries(self) -> None:
        self.add_queries(self.selection.g1)

    def confirm(self, *pairs: Pair) -> None:
        self._decide("Confirm nominee" + "s" * (len(pairs) > 1), decisions.confirming, pairs)

    def reject(self, *pairs: Pair) -> None:
        self._decide("Reject nominee" + "s" * (len(pairs) > 1), decisions.rejecting, pairs)

    def withdraw(self, pairs: Collection[Pair]) -> None:
        """Forget that these pairs were known, confirmed or rejected."""
        self._decide("Withdraw decision", decisions.withdrawing, pairs)

    def add_known_pair(self, pair: Pair, note: str = "") -> None:
        self._decide("Add known pair", decisions.knowing, pair, note)

    def set_note(self, pair: Pair, text: str) -> None:
        self.edit(f"Write note on {pair[0]}", decisions.noting(self.state, pair, text.strip()), merge=True)

    def _decide(self, text: str, decision: Callable[..., State], *about: object) -> None:
        try:
            state = decision(self.state, *about)
        except InputError as error:
            self.report("That change cannot be made", error)
            return
        was_running = self.running
        self.edit(text, state)
        if self.stale or was_running:
            self.run()

    def select(self, g1: Iterable[str] = (), g2: Iterable[str] = ()) -> None:
        self.set_selection(Selection(tuple(g1), tuple(g2)))

    def set_selection(self, selection: Selection) -> None:
        """Replace the selection that every panel shows."""
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def select_with_nominee(self, name: str) -> None:
        """Select a vertex of G1 together with its best nominee, if there is a result."""
        best = self.shown.nominations([name], top=1) if self.shown else ()
        self.select([name], [each.candidate for each in best])

    def report(self, title: str, error: BaseException) -> None:
        """Show a failure, with a title like "Exporting the figure failed"."""
        self.problem_reported.emit(Problem.from_error(title, error))

    def notify(self, text: str) -> None:
        """Say briefly, in the status bar, that something was done."""
        self.notice_posted.emit(text)

    def run(self, *, memory_limit: float | None = None) -> None:
        """Compute the result for the current settings, reusing every stage they leave unchanged."""
        g1, g2, settings = self.g1, self.g2, self.settings
        state, cache, previous = self.state, self._cache, self.result
        if g1 is None or g2 is None or self._running_for == state.key:
            return
        send = self._drafts.expect()

        def draft(result: Result) -> None:
            state.prepare_to_show(result)
            send(result)

        def work(progress: ProgressCallback) -> Result:
            from vncore.pipeline import run_pipeline

            result = run_pipeline(
                g1,
                g2,
                settings,
                progress,
                cache=cache,
                previous=previous,
                memory_limit=memory_limit,
                provisional=draft,
            )
            state.prepare_to_show(result)
            return result

        self.jobs.start(
            "Finding counterparts", work, self.adopt, key=RUN, insist=lambda: self.run(memory_limit=math.inf)
        )
        self._running_for = state.key
        self.status_changed.emit()

    def adopt(self, result: Result) -> None:
        """Show a result computed from the loaded graphs."""
        self._running_for = None
        self._result_key = self.state.key_of(result)
        self._remembered.append((self._result_key, result))
        self.result = self.state.with_its_attributes(result)
        self._drafts.discard()
        self.result_changed.emit()
        self.status_changed.emit()

    def _notice_end_of_run(self) -> None:
        if self.running and not self.jobs.is_running(RUN):
            self._running_for = None
            self._drafts.discard()
            self.status_changed.emit()

    def _apply(self, state: State, fresh: bool = False) -> None:
        old, shown = self.state, self.result
        other_graphs = fresh or old.fingerprints != state.fingerprints
        other_sources = (old.source1, old.source2) != (state.source1, state.source2)
        other_key, was_running = other_graphs or old.key != state.key, self.running
        if other_key:
            self.jobs.cancel(RUN)
        self.state = state
        if other_key:
            self._result_key, self.result = self._best_remembered(keep_shown=not other_graphs)
        if self.result is not None and (other_sources or self.result is not shown):
            self.result = self.state.with_its_attributes(self.result)
        if other_graphs:
            self.selection = Selection()
        for signal, changed in (
            (self.graphs_changed, other_sources),
            (self.settings_changed, old.settings != state.settings),
            (self.queries_changed, old.queries != state.queries),
            (self.truth_changed, old.truth != state.truth),
            (self.notes_changed, old.notes != state.notes),
            (self.result_changed, self.result is not shown),
            (self.selection_changed, other_graphs),
            (self.status_changed, True),
        ):
            if changed:
                signal.emit()
        if was_running and not self.running and not fresh:
            self.notify("The run was stopped, because its inputs changed.")
        if not fresh and other_key and self._only_decisions_are_stale():
            self.run()

    def _best_remembered(self, keep_shown: bool) -> tuple[AnalysisKey | None, Result | None]:
        """The result for this very key, which makes undo instant, or else the latest of these graphs."""
        known = [each for each in reversed(self._remembered) if each[0].graphs == self.state.fingerprints]
        if keep_shown and self._result_key and self.result:
            known.insert(0, (self._result_key, self.result))
        exact = [each for each in known if each[0] == self.state.key]
        return next(iter(exact or known), (None, None))

    def _only_decisions_are_stale(self) -> bool:
        wanted, found = self.state.key, self._result_key
        if wanted is None or found is None or wanted == found:
            return False
        same_inputs = found._replace(settings=wanted.settings) == wanted
        return same_inputs and same_but_for_decisions(wanted.settings, found.settings)
