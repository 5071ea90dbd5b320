"""The contents of the six docks. Importing this is slow, so the window shows first."""

from __future__ import annotations

from vngui.actions import Actions
from vngui.document import Document
from vngui.importing import Importer
from vngui.panels.blocks.panel import BlocksPanel
from vngui.panels.contamination.panel import ContaminationPanel
from vngui.panels.embedding.panel import EmbeddingPanel
from vngui.panels.loader.panel import LoaderPanel
from vngui.panels.nominations.panel import NominationsPanel
from vngui.panels.trimming.panel import TrimmingPanel


class Panels:
    """One attribute for each key of `DOCKS`."""

    def __init__(self, document: Document, actions: Actions, importer: Importer) -> None:
        self.loader = LoaderPanel(document, actions, importer)
        self.contamination = ContaminationPanel(document)
        self.nominations = NominationsPanel(document, actions)
        self.embedding = EmbeddingPanel(document)
        self.blocks = BlocksPanel(document)
        self.trimming = TrimmingPanel(document)
