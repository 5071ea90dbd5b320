"""The first screen: two files, an example, or earlier work."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from vncore.simulation.examples import EXAMPLES
from vngui import preferences
from vngui.files.importing import PURPOSES, ROLES, Importer
from vngui.files.sessions import Sessions
from vngui.state import SIDES, Side
from vngui.widgets.building import STRETCH, button, clear, column, framed, icon, row, scrolling
from vngui.widgets.drops import DropZone
from vngui.widgets.text import ElidedLabel, badge, plain_label, plain_tip

if TYPE_CHECKING:
    from vncore.session import Recoverable

RECENT_SHOWN = 4


class Tile(QPushButton):
    """A card that is clicked as a whole."""

    def __init__(self, title: str, detail: QLabel, clicked: Callable[[], object]) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.setAccessibleName(title)
        self.setAutoDefault(True)  # Makes Enter press it.
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self._contents = column(ElidedLabel(title, "heading"), detail, STRETCH, margin=12, spacing=3)
        self.setLayout(self._contents)
        self.clicked.connect(lambda: clicked())

    def sizeHint(self) -> QSize:
        return self._contents.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._contents.minimumSize()


class Welcome(QWidget):
    def __init__(self, importer: Importer, sessions: Sessions, simulate: Callable[[], None]) -> None:
        super().__init__()
        self._sessions = sessions
        logo = QLabel()
        logo.setPixmap(icon("app").pixmap(56, 56))
        tagline = "Find who is who in a second network, even when it is renamed and contaminated."
        titles = column(
            plain_label("Vertex Nominator", "title"), plain_label(tagline, "muted", wrap=True), spacing=2
        )
        self.zones = {side: _drop_zone(importer, side) for side in SIDES}
        self.examples = [
            Tile(
                each.title,
                plain_label(each.description, "muted", wrap=True),
                partial(sessions.open_example, each),
            )
            for each in EXAMPLES
            if each.featured
        ]
        grid = QGridLayout()
        grid.setSpacing(12)
        for place, tile in enumerate(self.examples):
            grid.addWidget(tile, *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
        self._recent, self._lost = row(spacing=12), column()
        self.recent: list[Tile] = []
        self.simulate = button("Simulate your own…", simulate, "link")
        page = framed(
            column(
                row(logo, titles, spacing=14, grow=titles),
                self._lost,
                row(*self.zones.values(), spacing=12),
                column(row(plain_label("Or try an example", "heading"), STRETCH, self.simulate), grid),
                column(
                    row(
                        plain_label("Recent sessions", "heading"),
                        STRETCH,
                        button("Open…", sessions.choose, "link"),
                    ),
                    self._recent,
                ),
                spacing=18,
            )
        )
        page.setMaximumWidth(self.fontMetrics().averageCharWidth() * 145)
        centred = row(STRETCH, page, STRETCH)
        centred.setStretch(1, 100)
        self.setLayout(column(scrolling(column(STRETCH, centred, STRETCH, margin=20))))
        self.show_recent()

    def show_recent(self) -> None:
        clear(self._recent)
        self.recent = []
        for path in preferences.recent_sessions()[:RECENT_SHOWN]:
            tile = Tile(path.stem, ElidedLabel(str(path.parent), "muted"), partial(self._sessions.open, path))
            tile.setToolTip(plain_tip(str(path)))
            self.recent.append(tile)
            self._recent.addWidget(tile, 1)
        if self.recent:
            self._recent.addStretch(RECENT_SHOWN - len(self.recent))
        else:
            self._recent.addWidget(plain_label("Sessions that you save will appear here.", "muted"))

    def offer_recovery(self, found: list[Recoverable]) -> None:
        clear(self._lost)
        for lost in found:
            self._lost.addWidget(self._recovery_banner(lost))

    def _recovery_banner(self, lost: Recoverable) -> QWidget:
        def discard() -> None:
            lost.discard()
            banner.hide()

        what = f"Changes to {lost.origin.name} were" if lost.origin else "An unsaved analysis was"
        when = lost.saved_at.astimezone().strftime("%d %B at %H:%M")
        text = plain_label(f"{what} kept when Vertex Nominator closed unexpectedly ({when}).", wrap=True)
        recover = button("Recover", partial(self._sessions.recover, lost), "primary")
        banner = framed(row(text, recover, button("Discard", discard), margin=10, grow=text), "warning")
        return banner


def _drop_zone(importer: Importer, side: Side) -> DropZone:
    zone = DropZone()
    zone.setObjectName("drop")
    zone.file_dropped.connect(partial(importer.load_graph, side))
    zone.setToolTip(plain_tip("An edge list, a workbook, a matrix, GraphML, GML, GEXF, Pajek or SIF."))
    choose = button("Choose a file…", partial(importer.choose_graph, side), "primary" if side == 1 else "")
    choose.setAccessibleName(f"Choose the file of G{side}")
    choose.setAutoDefault(True)
    heading = row(badge(side), plain_label(ROLES[side], "heading"), STRETCH)
    actions = row(choose, plain_label("or drop it here", "muted"), STRETCH, spacing=10)
    zone.setLayout(
        column(
            heading, plain_label(PURPOSES[side], "muted", wrap=True), STRETCH, actions, margin=18, spacing=8
        )
    )
    zone.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return zone
