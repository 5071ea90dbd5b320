"""The Help menu's pages."""

from __future__ import annotations

from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTextBrowser, QWidget

from vngui.assets import GLOSSARY
from vngui.widgets.building import column, icon, search_box
from vngui.widgets.dialogs import fit_screen, message_box

GUIDE = """\
1. Load the network you trust (G1) and the network to search (G2). A table with one edge on each row will do.

2. Name the vertices of interest: the people or things in G1 that you are looking for.

3. Press Find counterparts.

4. Read the answer for each vertex of interest: found, one of a few, or no likely counterpart. A nominee's \
confidence is the estimated chance that it is right. With “No reliable match”, do not act on the list.

5. Select a row to see its evidence. Confirm or reject it, and the lists re-rank.

6. Export the lists or the report, and save the session.

Help > Glossary explains the terms."""


class Glossary(QDialog):
    """The manual's glossary. It stays open beside the window."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Glossary")
        self._whole = GLOSSARY.read_text(encoding="utf-8")
        self.search = search_box("Look up a term", "Look up a term")
        self.page = QTextBrowser(openLinks=False)
        self.setLayout(column(self.search, self.page, margin=12))
        fit_screen(self, 620, 600)
        self.search.textChanged.connect(self._look_up)
        self._look_up("")

    def _look_up(self, text: str) -> None:
        """An entry is a paragraph that begins in bold. Those that define the word come first."""
        wanted = text.strip().casefold()
        entries = [
            each for each in self._whole.split("\n\n") if each.startswith("**") and wanted in each.casefold()
        ]
        entries.sort(key=lambda entry: wanted not in entry.split("**")[1].casefold())
        self.page.setMarkdown(("\n\n".join(entries) or "No entry has that word.") if wanted else self._whole)


def show_glossary(parent: QWidget) -> None:
    glossary = parent.findChild(Glossary) or Glossary(parent)
    glossary.show()
    glossary.raise_()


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
