"""The six docks: their default places, and remembering where the user put them."""

from __future__ import annotations

from PySide6.QtCore import QByteArray, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QMoveEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QTabWidget, QWidget

from vngui.widgets.building import column, framed

# Key: title and tooltip.
DOCKS = {
    "loader": ("Graphs", "Graph loader"),
    "contamination": ("Contamination", "Contamination settings"),
    "nominations": ("Nominations", "Ranked nomination list"),
    "embedding": ("Embedding", "Embedding view"),
    "blocks": ("B̂ matching", "B̂ matching table"),
    "trimming": ("Trimming", "Trimming preview"),
}
SIDEBAR = ("loader", "contamination")
LAYOUT_VERSION = 1
WIDE = 1800  # From this width, plots stand beside the list instead of behind it.
DEFAULT_TABS = {
    False: {"contamination loader", "blocks embedding nominations trimming"},
    True: {"contamination loader", "nominations", "embedding", "blocks trimming"},
}


class _Dock(QDockWidget):
    """Hides its panel while behind a tab. Qt only parks it off screen, where it would draw and take focus."""

    panel: QWidget | None = None

    def hold(self, panel: QWidget) -> None:
        self.panel = panel
        holder = framed(column(panel))  # A dock whose own widget is hidden collapses.
        holder.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setWidget(holder)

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
        self._wide = False
        self._tidying = QTimer(self, singleShot=True, interval=0)
        self._tidying.timeout.connect(self._tidy_titles)
        self._tidying.timeout.connect(self.rearranged)
        self._docks = {key: self._make(key) for key in DOCKS}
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
        restored = self._window.restoreState(saved, LAYOUT_VERSION)
        self._wide = self._window.width() >= WIDE
        if not restored or (not self._wide and self._tab_groups() == DEFAULT_TABS[True]):
            self.reset()

    def hide(self) -> None:
        self._layout, self.showing = self.layout, False
        for dock in self._docks.values():
            dock.hide()
        self._welcome.show()

    def fill(self, key: str, panel: QWidget) -> None:
        self[key].hold(panel)
        if key in SIDEBAR:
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

    def reset(self) -> None:
        window, across, down = self._window, Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        loader, contamination, nominations, embedding, blocks, trimming = self._docks.values()
        for dock in self._docks.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, loader)
        window.splitDockWidget(loader, nominations, across)
        wide = self._wide = window.width() >= WIDE
        if wide:
            window.splitDockWidget(nominations, embedding, across)
            window.splitDockWidget(embedding, blocks, down)
        else:
            window.tabifyDockWidget(nominations, embedding)
            window.tabifyDockWidget(embedding, blocks)
        window.tabifyDockWidget(blocks, trimming)
        window.tabifyDockWidget(loader, contamination)
        for dock in self._docks.values():
            dock.show()
        for key in ("trimming", "loader", "nominations"):
            self.reveal(key)
        side = self._sidebar_width
        plots = round(window.width() * 0.3) if wide else 0
        widths = {loader: side, nominations: window.width() - side - plots} | (
            {embedding: plots} if wide else {}
        )
        window.resizeDocks(list(widths), list(widths.values()), across)
        if wide:
            window.resizeDocks([embedding, blocks], [window.height() // 2] * 2, down)

    def follow_width(self) -> None:
        """Take the default layout that suits the new width, unless the user has their own."""
        wide = self._window.width() >= WIDE
        if self.showing and wide != self._wide and self._tab_groups() == DEFAULT_TABS[self._wide]:
            self.reset()
        self._wide = wide

    def _tab_groups(self) -> set[str]:
        groups = ((dock, *self._window.tabifiedDockWidgets(dock)) for dock in self._docks.values())
        names = (
            [each.objectName() for each in group if not (each.isHidden() or each.isFloating())]
            for group in groups
        )
        return {" ".join(sorted(group)) for group in names}

    def _make(self, key: str) -> _Dock:
        dock = _Dock(DOCKS[key][0], self._window)
        dock.setObjectName(key)
        dock.setAccessibleName(DOCKS[key][1])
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
