"""The main window: it holds the document, and wires the commands to the parts that carry them out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QMainWindow, QSizePolicy, QWidget

from vncore import session as storage
from vncore.errors import InputError
from vncore.runtime.progress import ProgressCallback
from vncore.simulation.examples import EXAMPLES
from vngui import preferences, theme
from vngui.document import Document
from vngui.files.importing import Importer
from vngui.files.sessions import Sessions
from vngui.shell import help
from vngui.shell.actions import Actions
from vngui.shell.desktop import show_bug_report
from vngui.shell.docks import Docks
from vngui.shell.panel_records import PANELS
from vngui.shell.welcome import Welcome
from vngui.state import SIDES
from vngui.widgets.building import STRETCH, framed, icon, row
from vngui.widgets.drops import dropped_files
from vngui.widgets.feedback import JobProgress, ProblemCard
from vngui.widgets.text import plain_caption
from vngui.workers import Problem

if TYPE_CHECKING:
    from vncore.session import Recoverable
    from vngui.panels.assembly import Panels

TITLE = "Vertex Nominator"
APPEARANCES: dict[theme.Mode, str] = {"system": "Follow the &System", "light": "&Light", "dark": "&Dark"}
NOTICE_MS = 8000


class MainWindow(QMainWindow):
    prepared = Signal()  # the libraries are loaded and the panels built

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.commands = Actions(document, self)
        self.importer = Importer(document, self)
        self.sessions = Sessions(document, self, self._view)
        self.welcome = Welcome(self.importer, self.sessions, self._show_simulation)
        self.docks = Docks(self, self.welcome, preferences.recall("layout"))
        self.problems = ProblemCard(self)
        self.progress = JobProgress(document.jobs, self.commands.button("cancel", "Cancel"))
        self.run_button = self.commands.button("run", "Find counterparts", "primary")
        self.studies: QWidget | None = None
        self._may_close = False
        self.setWindowIcon(icon("app"))
        self.setAcceptDrops(True)
        self._build_bars()
        self._bind_commands()
        self._restore_geometry()
        document.status_changed.connect(self._show_status)
        document.graphs_changed.connect(self._leave_welcome)
        document.problem_reported.connect(self.problems.present)
        document.notice_posted.connect(lambda text: self.statusBar().showMessage(text, NOTICE_MS))
        self.docks.rearranged.connect(self.problems.raise_)
        self.sessions.opened.connect(self._show_opened)
        self._show_status()

    def start(self) -> None:
        """Once the window is on screen: load the slow libraries, and look for work lost in a crash."""
        folder = preferences.autosave_folder()

        def prepare(progress: ProgressCallback) -> list[Recoverable]:
            import vncore.pipeline  # noqa: F401

            return storage.find_recoverable(folder)

        def done(lost: list[Recoverable]) -> None:
            self.welcome.offer_recovery(lost)
            if lost and self.document.jobs.visible:  # Something is opening, so the offer will go unseen.
                self.problems.present(
                    Problem("Unsaved work was kept", "Choose File > New to recover it.", mild=True)
                )
            modules = ("pyqtgraph", *(record.module for record in PANELS.values()))
            imports = (partial(import_module, name) for name in modules)
            fills = (partial(self._fill, key) for key in PANELS)
            self._take_turns([*imports, *fills, lambda: self.panels, self.prepared.emit])

        self.document.jobs.prepare(prepare, done)

    def _take_turns(self, steps: Sequence[Callable[[], object]]) -> None:
        """One step in each turn of the event loop. Together they would stall it."""
        if steps:
            steps[0]()
            QTimer.singleShot(1, self, partial(self._take_turns, steps[1:]))

    @cached_property
    def _unwired_panels(self) -> Panels:
        from vngui.panels.assembly import Panels

        return Panels(self.document, self.commands, self.importer)

    def _fill(self, key: str) -> None:
        if self.docks[key].panel is None:
            self.docks.fill(key, getattr(self._unwired_panels, key))

    @cached_property
    def panels(self) -> Panels:
        from vncore.reporting.recipes import as_command, as_python
        from vngui.exports.exporter import Exporter
        from vngui.plots.export import ask_and_save_figure

        panels = self._unwired_panels
        for key in PANELS:
            self._fill(key)
        panels.loader.interest.search.textEdited.connect(self.problems.hide)
        answer = panels.nominations
        exporter = Exporter(self.document, self, answer.lists, self.sessions, self.commands["export_details"])
        self.commands.bind(
            export_full=exporter.full_lists,
            export_shown=exporter.shown_rows,
            export_report=exporter.report,
            export_merged=exporter.merged_network,
            export_changes=exporter.changed_ties,
            known_pair=panels.loader.knowledge.type_pair,
            columns=panels.loader.offers.choose_columns,
            review=self._review,
            export_cleaned=panels.trimming.export_cleaned,
            export_group=panels.trimming.export_cleaned,
            export_contamination=panels.trimming.export_contamination,
            copy=answer.lists.copy_rows,
            copy_command=partial(exporter.copy_recipe, as_command),
            copy_powershell=partial(exporter.copy_recipe, partial(as_command, shell="powershell")),
            copy_python=partial(exporter.copy_recipe, as_python),
            figure_evidence=partial(ask_and_save_figure, self, answer.evidence.neighbourhoods, "evidence"),
            figure_hits=partial(
                answer.accuracy.score, partial(ask_and_save_figure, self, answer.accuracy.curve, "accuracy")
            ),
            find=partial(self._focus, "nominations", answer.lists.search),
            choose=partial(self._focus, "loader", panels.loader.interest.search),
        )
        for key, record in PANELS.items():
            if record.figure:
                self.commands.bind(**{f"figure_{key}": getattr(panels, key).export_figure})
        return panels

    def open_files(self, paths: Sequence[Path]) -> None:
        """Open a session, or two graphs, or one graph in the first free place."""
        free = [side for side in SIDES if self.document.graph(side) is None]
        if len(paths) == 1 and paths[0].suffix.lower() == storage.SUFFIX:
            self.sessions.open(paths[0])
        elif len(paths) == 2 or (len(paths) == 1 and free):
            for side, path in zip(SIDES if len(paths) == 2 else free, paths, strict=False):
                self.importer.load_graph(side, path)
        else:
            advice = (
                "Drop one file on the G1 or G2 card to replace that network, or two files to replace both."
            )
            self.document.report("Which network is it?", InputError(advice))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files(dropped_files(event.mimeData()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.problems.hide()
        super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self.docks, self.docks.follow_width)

    def closeEvent(self, event: QCloseEvent) -> None:
        if (self.document.modified or self.document.exporting) and not self._may_close:
            event.ignore()
            self.sessions.guard(self.close_without_asking)
            return
        preferences.remember("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        preferences.remember("layout", self.docks.layout)
        self.hide()
        if self.studies is not None:
            self.studies.close()
        self.document.jobs.shut_down()
        self.sessions.close()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def _bind_commands(self) -> None:
        document, sessions = self.document, self.sessions
        # A message about the last try would read as about this one.
        for key in ("undo", "load1", "load2", "run"):
            self.commands[key].triggered.connect(self.problems.hide)
        self.commands.bind(
            new=sessions.new,
            open=sessions.choose,
            load1=partial(self.importer.choose_graph, 1),
            load2=partial(self.importer.choose_graph, 2),
            save=sessions.save,
            save_as=sessions.save_as,
            quit=self.close,
            add_selection=document.add_selection_to_queries,
            run=self._run,
            cancel=self._cancel,
            confirm=lambda: document.confirm(*document.selection.pairs),
            reject=lambda: document.reject(*document.selection.pairs),
            swap=self.importer.swap,
            studies=self._show_studies,
            reset_layout=self.docks.reset,
            guide=partial(help.show_guide, self),
            bug_report=partial(show_bug_report, self),
            glossary=partial(help.show_glossary, self),
            about=partial(help.show_about, self),
        )

    def _build_bars(self) -> None:
        commands = self.commands
        commands.fill_menu_bar(self.menuBar())
        commands.menus["Open Recent"].aboutToShow.connect(self._list_recent)
        for example in EXAMPLES:
            commands.menus["Open Example"].addAction(
                example.title, partial(self.sessions.open_example, example)
            )
        for number, (key, record) in enumerate(PANELS.items(), 1):
            action = commands.menus["Panels"].addAction(record.title, partial(self._go_to_panel, key))
            action.setShortcut(f"Alt+{number}")
        looks = QActionGroup(self)
        for mode, caption in APPEARANCES.items():
            action = commands.menus["Appearance"].addAction(caption, partial(_change_appearance, mode))
            action.setCheckable(True)
            action.setChecked(mode == preferences.appearance())
            looks.addAction(action)
        bar = self.addToolBar("Toolbar")
        bar.setObjectName("toolbar")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        captions = {
            "new": "New",
            "open": "Open",
            "save": "Save",
            "undo": "Undo",
            "redo": "Redo",
            "export_report": "Report",
        }
        for key, caption in captions.items():
            if key in ("undo", "export_report"):
                bar.addSeparator()
            commands[key].setIconText(caption)
            bar.addAction(commands[key])
        controls = row(STRETCH, self.progress, self.run_button, spacing=10)
        holder = framed(controls)
        # A toolbar hides whatever is wider than its room, and the run button would go with the progress text.
        holder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        holder.setMinimumWidth(self.run_button.sizeHint().width())
        bar.addWidget(holder)
        self.statusBar().setSizeGripEnabled(False)

    def _restore_geometry(self) -> None:
        if not self.restoreGeometry(QByteArray.fromBase64(preferences.recall("geometry").encode())):
            self.resize(self.screen().availableSize().boundedTo(QSize(1920, 1080)) * 0.95)

    def _list_recent(self) -> None:
        menu = self.commands.menus["Open Recent"]
        menu.clear()
        for path in preferences.recent_sessions():
            menu.addAction(plain_caption(str(path)), partial(self.sessions.open, path))
        if menu.isEmpty():
            menu.addAction("No recent sessions").setEnabled(False)

    def _show_status(self) -> None:
        document = self.document
        name = document.path.stem if document.path else "Untitled" if document.modified else ""
        self.setWindowTitle(f"{name}[*] – {TITLE}" if name else f"{TITLE}[*]")
        self.setWindowModified(document.modified)
        theme.set_role(self.run_button, "primary" if document.result is None or document.stale else "")

    def _leave_welcome(self) -> None:
        if (self.document.g1 or self.document.g2) and not self.docks.showing:
            answer = self.panels.nominations
            self.docks.show()
            for key in ("loader", "nominations"):
                if not self.docks[key].isHidden():
                    self.docks.reveal(key)
            answer.setFocus()

    def _view(self) -> dict[str, Any]:
        return {"layout": self.docks.layout, **self.panels.nominations.lists.view()}

    def _show_opened(self, view: Mapping[str, Any]) -> None:
        if self.problems.problem and not self.problems.problem.mild:
            self.problems.hide()
        self.panels.nominations.lists.restore_view(view)
        if not (self.document.g1 or self.document.g2):
            self.docks.hide()
            self.welcome.show_recent()
            self.welcome.offer_recovery(storage.find_recoverable(preferences.autosave_folder()))
        elif isinstance(layout := view.get("layout"), str):
            self.docks.show(layout)

    def _review(self) -> None:
        self.docks.reveal("nominations")
        self.panels.nominations.start_review()

    def _run(self) -> None:
        if isinstance(field := self.focusWidget(), QAbstractSpinBox):
            field.interpretText()  # A number that was typed counts, even without Enter.
        self.document.run()
        if any(self.docks.hides(key, "nominations") for key in PANELS if PANELS[key].place == "sidebar"):
            self.docks.reveal("nominations")  # On a small screen the answer would arrive unseen.

    def _cancel(self) -> None:
        self.document.jobs.cancel()
        self.document.notify("Cancelled.")

    def _focus(self, key: str, widget: QWidget) -> None:
        self.docks.reveal(key)
        widget.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _go_to_panel(self, key: str) -> None:
        panel = getattr(self.panels, key)
        self._focus(key, panel)
        self.focusNextChild()

    def _show_simulation(self) -> None:
        self.panels.contamination.offer_simulation()
        self.docks.reveal("contamination")

    def _show_studies(self) -> None:
        from vngui.studies.window import StudiesWindow

        self.studies = self.studies or StudiesWindow(self, self.document)
        self.studies.show()
        self.studies.raise_()


def _change_appearance(mode: theme.Mode) -> None:
    preferences.remember("appearance", mode)
    if isinstance(app := QApplication.instance(), QApplication):
        theme.apply(app, mode)
