"""The contents of the six docks. Importing this is slow, so the window shows first."""

from __future__ import annotations

from functools import cached_property

from vngui.document import Document
from vngui.files.importing import Importer
from vngui.panels.blocks.panel import BlocksPanel
from vngui.panels.contamination.panel import ContaminationPanel
from vngui.panels.embedding.panel import EmbeddingPanel
from vngui.panels.loader.panel import LoaderPanel
from vngui.panels.nominations.panel import NominationsPanel
from vngui.panels.trimming.panel import TrimmingPanel
from vngui.shell.actions import Actions


class Panels:
    """One attribute for each key of `DOCKS`. A panel is built when first asked for."""

    def __init__(self, document: Document, actions: Actions, importer: Importer) -> None:
        self._document, self._actions, self._importer = document, actions, importer

    @cached_property
    def loader(self) -> LoaderPanel:
        return LoaderPanel(self._document, self._actions, self._importer)

    @cached_property
    def contamination(self) -> ContaminationPanel:
        return ContaminationPanel(self._document)

    @cached_property
    def nominations(self) -> NominationsPanel:
        return NominationsPanel(self._document, self._actions)

    @cached_property
    def embedding(self) -> EmbeddingPanel:
        return EmbeddingPanel(self._document)

    @cached_property
    def blocks(self) -> BlocksPanel:
        return BlocksPanel(self._document)

    @cached_property
    def trimming(self) -> TrimmingPanel:
        return TrimmingPanel(self._document)
