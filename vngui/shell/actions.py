"""Every command of the window, as data: its menu, words, shortcut, and when it is available."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QPushButton, QWidget

from vngui import theme
from vngui.document import Document
from vngui.shell.panel_records import PANELS
from vngui.widgets.building import button, icon

Key = QKeySequence.StandardKey
_WINDOWS = sys.platform == "win32"  # It has two shells, and no quoting that suits both.


def _has_a_graph(document: Document) -> bool:
    return (document.g1 or document.g2) is not None


def _has_final_lists(document: Document) -> bool:
    return document.result is not None and document.provisional is None


def _can_export(document: Document) -> bool:
    """An exported file cannot show that it is out of date or provisional, so neither is exported."""
    return document.current


def _can_export_matches(document: Document) -> bool:
    return document.current and document.result is not None and document.result.refinement is not None


def _sought_a_group(document: Document) -> bool:
    """Around a small group that was sought, the rest of G2 is under no suspicion."""
    findings = document.result.findings if document.result else None
    return findings is not None and findings.group


def _can_export_group(document: Document) -> bool:
    verdict = document.result.verdict if document.result else None
    return _can_export(document) and verdict is not None and verdict.level != "none"


def _can_decide(document: Document, decided: tuple[tuple[str, str], ...]) -> bool:
    undecided = set(document.selection.pairs).difference(decided, document.settings.seeds)
    return _has_final_lists(document) and bool(undecided)


@dataclass(frozen=True)
class Command:
    text: str
    shortcut: str | QKeySequence.StandardKey = ""
    available: Callable[[Document], bool] | None = None
    tip: str = ""
    icon: str = ""
    applies: Callable[[Document], bool] | None = None  # Where it does not, the menus leave it out.


_PANEL_FIGURES = {
    f"figure_{key}": Command(record.figure, "", _can_export)
    for key, record in PANELS.items()
    if record.figure
}
COMMANDS = {
    "new": Command("&New", Key.New, None, "Close this analysis and return to the start", "home"),
    "open": Command("&Open Session…", Key.Open, tip="Open a saved session", icon="open"),
    "load1": Command("Load Trusted Network (G&1)…", "Ctrl+1"),
    "load2": Command("Load Network to Search (G&2)…", "Ctrl+2"),
    "save": Command("&Save Session", Key.Save, _has_a_graph, "Save graphs, settings and results", "save"),
    "save_as": Command("Save Session &As…", "Ctrl+Shift+S", _has_a_graph),
    "export_full": Command("&Full Lists…", "Ctrl+E", _can_export, "The lists as CSV or Excel"),
    "export_shown": Command("&Rows Shown…", "", _can_export, "The table, as filtered and sorted"),
    "export_details": Command(
        "Include &Details in Lists", tip="Add your decisions and notes, the flags and the verdict"
    ),
    "export_merged": Command(
        "&Merged Network…", "", _can_export_matches, "Both networks as one, for Gephi or Cytoscape"
    ),
    "export_changes": Command(
        "Changed &Ties…",
        "",
        _can_export_matches,
        "The ties that were dropped or added between matched vertices",
    ),
    "export_report": Command(
        "&HTML Report…",
        "Ctrl+Shift+E",
        _can_export,
        "One page with verdict, figures and lists",
        "report",
    ),
    "export_cleaned": Command("&Cleaned G2…", "", _can_export, applies=lambda d: not _sought_a_group(d)),
    "export_group": Command("The Gr&oup in G2…", "", _can_export_group, applies=_sought_a_group),
    "export_contamination": Command(
        "&Suspected Contamination…", "", _can_export, applies=lambda d: not _sought_a_group(d)
    ),
    "figure_evidence": Command("&Evidence…", "", lambda d: _can_export(d) and bool(d.selection.pair)),
    "figure_hits": Command("&Accuracy Curve…", "", lambda d: _can_export(d) and d.state.can_be_checked),
    **_PANEL_FIGURES,
    "quit": Command("&Quit", "Ctrl+Q"),
    "undo": Command("&Undo", Key.Undo, icon="undo"),
    "redo": Command("&Redo", Key.Redo, icon="redo"),
    "copy": Command("&Copy Rows", Key.Copy, _has_final_lists),
    "copy_command": Command(
        "Copy for Co&mmand Prompt" if _WINDOWS else "Copy as Co&mmand",
        "",
        lambda d: d.can_run,
        "Repeat this analysis in a terminal",
    ),
    "copy_powershell": Command(
        "Copy for Power&Shell", "", lambda d: d.can_run, "Repeat this analysis in PowerShell"
    ),
    "copy_python": Command("Copy as &Python", "", lambda d: d.can_run, "Repeat this analysis in a script"),
    "find": Command("&Filter Nominees", Key.Find, lambda d: d.shown is not None),
    "choose": Command("Choose Vertices of &Interest", "Ctrl+L", lambda d: d.g1 is not None),
    "add_selection": Command(
        "&Add Selection to Vertices of Interest",
        "Ctrl+I",
        lambda d: d.selection.count_outside(d.queries) > 0,
    ),
    "run": Command("&Find Counterparts", "Ctrl+R", lambda d: d.can_run and not d.running, "Run the analysis"),
    "cancel": Command("C&ancel", "Esc", lambda d: any(not job.essential for job in d.jobs.visible)),
    "confirm": Command(
        "&Confirm Nominee",
        "Ctrl+Return",
        lambda d: _can_decide(d, d.settings.confirmed),
        "This nominee is right: re-rank with that knowledge",
    ),
    "reject": Command(
        "&Reject Nominee",
        "Ctrl+D",
        lambda d: _can_decide(d, d.settings.rejected),
        "This nominee is wrong: re-rank without it",
    ),
    "known_pair": Command(
        "Add a &Known Pair…", "Ctrl+K", lambda d: d.can_run, "Type a pair that you are sure of"
    ),
    "columns": Command("Attributes and &Names…", "", lambda d: d.can_run, "Choose which count as evidence"),
    "review": Command(
        "Check the Most &Useful Pairs",
        "Ctrl+U",
        lambda d: d.current and bool(d.worth_checking),
        "Step through the pairs whose checking would improve the lists most",
    ),
    "swap": Command("S&wap G1 and G2", "", _has_a_graph, "Exchange the two networks"),
    "studies": Command("&Studies…", tip="Compare methods over many simulated runs"),
    "reset_layout": Command("&Reset Layout", "", _has_a_graph),
    "guide": Command("&Quick Guide", "F1"),
    "bug_report": Command(
        "Copy Details for a &Bug Report", tip="Versions and the last error, with none of your data"
    ),
    "glossary": Command("&Glossary"),
    "about": Command("&About Vertex Nominator"),
}

COPIES = ["copy_command", *["copy_powershell"] * _WINDOWS, "copy_python"]
# A dash is a separator, and ">" starts the title of a submenu. Some submenus are filled by the window.
MENUS = {
    "&File": ["new", "open", ">Open &Recent", ">Open E&xample", "-", "load1", "load2", "-", "save", "save_as",
              ">&Export", "-", "quit"],
    "&Edit": ["undo", "redo", "-", "copy", *COPIES, "-", "find", "choose",
              "add_selection"],
    "&Analysis": ["run", "cancel", "-", "confirm", "reject", "known_pair", "review", "-",
                  "columns", "swap", "studies"],
    "&View": [">&Panels", ">&Appearance", "-", "reset_layout"],
    "&Help": ["guide", "glossary", "bug_report", "about"],
}  # fmt: skip
SUBMENUS = {
    "&Export": [
        "export_full",
        "export_shown",
        "export_details",
        "-",
        "export_report",
        "export_merged",
        "export_changes",
        ">Fi&gure",
        "-",
        "export_cleaned",
        "export_group",
        "export_contamination",
    ],
    "Fi&gure": ["figure_evidence", "figure_hits", *_PANEL_FIGURES],
}


class Actions(QObject):
    """A `QAction` for each command, kept enabled or disabled as the document changes."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document = document
        self._actions = {key: self._make(key, command) for key, command in COMMANDS.items()}
        self.menus: dict[str, QMenu] = {}
        for signal in (document.status_changed, document.selection_changed, document.jobs.changed):
            signal.connect(self._refresh)
        self._refresh()

    def __getitem__(self, key: str) -> QAction:
        return self._actions[key]

    def bind(self, **handlers: Callable[[], object]) -> None:
        for key, handler in handlers.items():
            self[key].triggered.connect(lambda _=False, handler=handler: handler())

    def button(self, key: str, text: str, role: theme.Role = "") -> QPushButton:
        """A push button that follows the action."""
        action = self[key]
        made = button(text, action.trigger, role, action.toolTip())
        made.setEnabled(action.isEnabled())
        action.enabledChanged.connect(made.setEnabled)
        return made

    def fill_menu_bar(self, bar: QMenuBar) -> None:
        for title, entries in MENUS.items():
            self.fill_menu(bar.addMenu(title), entries)

    def fill_menu(self, menu: QMenu, entries: list[str]) -> QMenu:
        for entry in entries:
            if entry == "-":
                menu.addSeparator()
            elif entry.startswith(">"):
                submenu = self.fill_menu(menu.addMenu(entry[1:]), SUBMENUS.get(entry[1:], []))
                self.menus.setdefault(entry[1:].replace("&", ""), submenu)
            else:
                menu.addAction(self[entry])
        return menu

    def _make(self, key: str, command: Command) -> QAction:
        stack = self._document.undo_stack
        self_updating = {"undo": stack.createUndoAction, "redo": stack.createRedoAction}
        action = (
            self_updating[key](self, command.text) if key in self_updating else QAction(command.text, self)
        )
        if isinstance(command.shortcut, str):
            action.setShortcut(QKeySequence(command.shortcut))
        else:
            action.setShortcuts(command.shortcut)
        if command.icon:
            action.setIcon(icon(command.icon))
            action.setIconVisibleInMenu(False)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((command.tip or action.iconText()) + (f" ({keys})" if keys else ""))
        action.setStatusTip(command.tip)
        return action

    def _refresh(self) -> None:
        for key, command in COMMANDS.items():
            if command.applies is not None:
                self[key].setVisible(command.applies(self._document))
            if command.available is not None:
                self[key].setEnabled(command.available(self._document))
