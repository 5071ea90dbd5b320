"""The Help menu's two pages."""

from __future__ import annotations

from importlib.metadata import version

from PySide6.QtWidgets import QWidget

from vngui.widgets.building import icon
from vngui.widgets.dialogs import message_box

GUIDE = """\
1. Load the network you trust (G1) and the network to search (G2). A table with one edge on each row will do.

2. Name the vertices of interest: the people or things in G1 that you are looking for.

3. Press Find counterparts.

4. Read the verdict first. With “No reliable match”, do not act on the list. A nominee's confidence is the \
estimated chance that it is right.

5. Select a row to see its evidence. Confirm or reject it, and the lists re-rank.

6. Export the lists or the report, and save the session."""


def show_guide(parent: QWidget) -> None:
    message_box(parent, "Quick guide", GUIDE).open()


def show_about(parent: QWidget) -> None:
    text = (
        f"Vertex Nominator {version('vertex-nominator')}\n\n"
        "Finds the counterparts of vertices of interest in a second, contaminated network. "
        "Its trimming follows Peyman, Tang and Lyzinski.\n\nMIT licence. Built with Qt for Python (LGPL)."
    )
    box = message_box(parent, "About Vertex Nominator", text)
    box.setIconPixmap(icon("app").pixmap(64, 64))
    box.open()
