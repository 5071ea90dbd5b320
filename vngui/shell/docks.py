"""The panels' docks: their default places, and remembering where the user put them."""

from __future__ import annotations

from collections.abc import Collection

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QMoveEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QLayout, QMainWindow, QScrollArea, QSizePolicy, QTabWidget, QWidget

from vngui.shell.panel_records import PANELS, Place
from vngui.widgets.building import column, framed

LAYOUT_VERSION = 1
Arrangement = tuple[tuple[Place, ...], ...]
# From each width of the window, the places that share a row of tabs.
ARRANGEMENTS: dict[int, Arrangement] = {
    0: (("sidebar", "answer", "upper", "lower"),),
    1100: (("sidebar",), ("answer", "upper", "lower")),
    1800: (("sidebar",), ("answer",), ("upper",), ("lower",)),
}
PLOTS_SHARE = 0.3  # of a wide window


class _Holder(QScrollArea):
    """Scrolls a panel that cannot shrink any further, so that the window never outgrows the screen."""

    def __init__(self, panel: QWidget) -> None:
        super().__init__()
        self._panel = panel
        contents = column(panel)
        contents.setSizeConstraint(QLayout.SizeConstraint.SetMinimumSize)
        self._inner = framed(contents)  # A dock whose own widget is hidden collapses.
        self.setWidget(self._inner)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return self._panel.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(240, 160)

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Qt's own resizing would give a panel with wrapped text its preferred height, and scroll needlessly.
        self._inner.resize(self.viewport().size())
        super().resizeEvent(event)


class _Dock(QDockWidget):
    """Hides its panel while behind a tab. Qt only parks it off screen, where it would draw and take focus."""

    panel: QWidget | None = None

    def hold(self, panel: QWidget) -> None:
        self.panel = panel
        self.setWidget(_Holder(panel))

    def moveEvent(self, event: QMoveEvent) -> None:
        if self.panel is not None:
            self.panel.setVisible(self.isFloating() or self.geometry().right() >= 0)


class Docks(QObject):
    """Takes turns with the welcome screen, which is the window's central widget."""

    rearranged = Signal()

    def __init__(self, window: QMainWindow, welcome: QWidget, layout: str) -> None:
        super().__init__(window)
        self._window, self._welcome = window, welcome
        window.setCentralWidget(welcome)
        self._layout = layout
        self.showing = False
        self._arrangement = self._suitable()
        self._tidying = QTimer(self, singleShot=True, interval=0)
        self._tidying.timeout.connect(self._tidy_titles)
        self._tidying.timeout.connect(self.rearranged)
        self._docks = {key: self._make(key) for key in PANELS}
        options = QMainWindow.DockOption
        window.setDockOptions(options.AllowNestedDocks | options.AllowTabbedDocks | options.GroupedDragging)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)

    def __getitem__(self, key: str) -> _Dock:
        return self._docks[key]

    @property
    def layout(self) -> str:
        return (
            bytes(self._window.saveState(LAYOUT_VERSION).toBase64().data()).decode()
            if self.showing
            else self._layout
        )

    def show(self, layout: str | None = None) -> None:
        """Replace the welcome screen with the docks, laid out as given or as last time."""
        if self.showing and layout is None:
            return
        self.showing = True
        self._welcome.hide()
        saved = QByteArray.fromBase64((layout or self._layout).encode(errors="replace"))
        self._arrangement = self._suitable()
        if not self._window.restoreState(saved, LAYOUT_VERSION):
            self.reset()
            return
        known = [key for key in PANELS if _mentions(saved, key)]
        others = (each for each in ARRANGEMENTS.values() if each != self._arrangement)
        if any(self._follows(each, known) for each in others):  # The default of another screen.
            self.reset()
            return
        for key in PANELS:
            if key not in known:
                self._introduce(key, known)

    def hide(self) -> None:
        self._layout, self.showing = self.layout, False
        for dock in self._docks.values():
            dock.hide()
        self._welcome.show()

    def fill(self, key: str, panel: QWidget) -> None:
        self[key].hold(panel)
        if PANELS[key].place == "sidebar":
            self[key].setMinimumWidth(self._sidebar_width)

    @property
    def _sidebar_width(self) -> int:
        return self._window.fontMetrics().averageCharWidth() * 46

    def reveal(self, key: str) -> None:
        self.show()
        self[key].show()
        self[key].lower()  # Qt switches tabs only when the stacking order really changes.
        self[key].raise_()
        if layout := self._window.layout():
            layout.activate()

    def hides(self, front: str, behind: str) -> bool:
        """Whether the first panel is on show in the row of tabs that holds the second."""
        return self[behind] in self._window.tabifiedDockWidgets(self[front]) and self._in_front(front)

    def reset(self) -> None:
        window, across, down = self._window, Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        self._arrangement = self._suitable()
        for dock in self._docks.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        groups = _groups(self._arrangement, PANELS)
        heads = [self[group[0]] for group in groups]
        window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, heads[0])
        for before, head, direction in zip(heads, heads[1:], (across, across, down), strict=False):
            window.splitDockWidget(before, head, direction)
        for head, group in zip(heads, groups, strict=True):
            for key in group[1:]:
                window.tabifyDockWidget(head, self[key])
        for dock in self._docks.values():
            dock.show()
        for place in ("lower", "upper", "sidebar", "answer"):  # Where places are joined, the later one wins.
            self.reveal(next(key for key, each in PANELS.items() if each.place == place and each.in_front))
        plots = round(window.width() * PLOTS_SHARE) if heads[2:] else 0
        widths = [self._sidebar_width, window.width() - self._sidebar_width - plots, plots]
        if heads[1:]:
            window.resizeDocks(heads[:3], widths[: len(heads)], across)
        if heads[2:]:
            window.resizeDocks(heads[2:], [window.height() // 2] * 2, down)

    def follow_width(self) -> None:
        """Take the default layout that suits the new width, unless the user has their own."""
        suitable = self._suitable()
        if self.showing and suitable != self._arrangement and self._follows(self._arrangement, PANELS):
            self.reset()
        self._arrangement = suitable

    def _suitable(self) -> Arrangement:
        return ARRANGEMENTS[max(least for least in ARRANGEMENTS if least <= self._window.width())]

    def _is_docked(self, key: str) -> bool:
        return not (self[key].isHidden() or self[key].isFloating())

    def _in_front(self, key: str) -> bool:
        return self._is_docked(key) and self[key].geometry().right() >= 0

    def _follows(self, arrangement: Arrangement, keys: Collection[str]) -> bool:
        """Whether these panels are all docked, in the rows of tabs that the arrangement gives them."""
        rows = ((self[key], *self._window.tabifiedDockWidgets(self[key])) for key in keys)
        actual = {frozenset(dock.objectName() for dock in row).intersection(keys) for row in rows}
        return all(map(self._is_docked, keys)) and actual == set(map(frozenset, _groups(arrangement, keys)))

    def _introduce(self, key: str, known: Collection[str]) -> None:
        """Put a panel that a saved layout never heard of behind the tabs of its kind, and move nothing."""
        window, place = self._window, PANELS[key].place
        if layout := window.layout():
            layout.activate()
        docked = [other for other in known if self._is_docked(other)]
        in_front = [other for other in docked if self._in_front(other)]
        hosts = [other for kind in (place, "answer") for other in docked if PANELS[other].place == kind]
        self[key].setFloating(False)
        window.removeDockWidget(self[key])
        window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self[key])
        if host := next(iter(hosts or docked), None):
            window.tabifyDockWidget(self[host], self[key])
        self[key].show()
        for other in in_front:
            self.reveal(other)

    def _make(self, key: str) -> _Dock:
        dock = _Dock(PANELS[key].title, self._window)
        dock.setObjectName(key)
        dock.setAccessibleName(PANELS[key].description)
        self._window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
        dock.hide()
        for signal in (dock.dockLocationChanged, dock.topLevelChanged, dock.visibilityChanged):
            signal.connect(lambda: self._tidying.start())
        return dock

    def _tidy_titles(self) -> None:
        """A tab already names its dock, so a title bar under it would only take room."""
        for dock in self._docks.values():
            tabbed = any(not other.isHidden() for other in self._window.tabifiedDockWidgets(dock))
            blank = dock.titleBarWidget()
            if tabbed and blank is None:
                dock.setTitleBarWidget(framed(column()))
            elif not tabbed and blank is not None:
                dock.setTitleBarWidget(None)  # type: ignore[arg-type]
                blank.deleteLater()


def _groups(arrangement: Arrangement, keys: Collection[str]) -> list[list[str]]:
    return [[key for key in keys if PANELS[key].place in places] for places in arrangement]


def _mentions(saved: QByteArray, key: str) -> bool:
    """Qt cannot be asked which docks a layout holds, but it writes each name as a length and UTF-16."""
    name = key.encode("utf-16-be")
    return len(name).to_bytes(4, "big") + name in bytes(saved.data())
