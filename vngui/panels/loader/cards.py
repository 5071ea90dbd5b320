"""One network: where to drop its file, and then what was made of it."""

from __future__ import annotations

from vngui.document import Document
from vngui.files.importing import PURPOSES, ROLES, Importer
from vngui.state import Side
from vngui.widgets.building import STRETCH, button, column, row
from vngui.widgets.drops import DropZone
from vngui.widgets.text import ElidedLabel, badge, counted, plain_label, plain_tip


class GraphCard(DropZone):
    def __init__(self, document: Document, importer: Importer, side: Side) -> None:
        super().__init__()
        self._document, self._importer, self._side = document, importer, side
        self.heading = row(badge(side), plain_label(ROLES[side], "heading"), STRETCH)
        self.setToolTip(plain_tip(f"{PURPOSES[side]} Drop a file here to load it."))
        self.name = ElidedLabel()
        self.size_text = plain_label(role="muted", wrap=True)
        self.accounting = plain_label(role="muted", wrap=True)
        self.warnings = plain_label(role="warning", wrap=True)
        self.choose = button("", lambda: importer.choose_graph(side), "link")
        self.preview = button(
            "Preview and adjust…", lambda: importer.adjust(side), "link", "See how the file was read."
        )
        links = row(self.choose, self.preview, STRETCH)
        facts = (self.name, self.size_text, self.accounting, self.warnings)
        self.setLayout(column(self.heading, *facts, links, margin=10, spacing=4))
        self.file_dropped.connect(lambda path: importer.load_graph(side, path))
        document.graphs_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        source = self._document.state.source(self._side)
        summary = source.summary if source else None
        self.name.setText(source.label if source else "Drop a file here")
        self.name.setToolTip(plain_tip(str(source.path or source.label)) if source else "")
        self.choose.setText("Replace…" if source else "Choose a file…")
        self.preview.setVisible(bool(source and (source.path or source.options)))
        if source is None:
            self.size_text.setText(PURPOSES[self._side])
        else:
            graph = source.graph
            edges = counted(graph.edge_count, "weighted edge" if graph.weighted else "edge")
            self.size_text.setText(f"{counted(graph.vertex_count, 'vertex', 'vertices')}, {edges}")
        self.accounting.setText(summary.accounting if summary else "")
        self.accounting.setToolTip(plain_tip("\n".join(summary.notes)) if summary else "")
        self.warnings.setText("\n".join(summary.warnings) if summary else "")
        for label in (self.accounting, self.warnings):
            label.setVisible(bool(label.text()))
