"""Builds the panels from their records."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vngui.document import Document
from vngui.files.importing import Importer
from vngui.shell.actions import Actions
from vngui.shell.panel_records import PANELS

if TYPE_CHECKING:
    from vngui.panels.contamination.panel import ContaminationPanel
    from vngui.panels.loader.panel import LoaderPanel
    from vngui.panels.nominations.panel import NominationsPanel
    from vngui.panels.trimming.panel import TrimmingPanel


class Panels:
    """One attribute for each key of `PANELS`. A panel is built when first asked for."""

    # Only the panels that the main window reaches into need a type here.
    loader: LoaderPanel
    contamination: ContaminationPanel
    nominations: NominationsPanel
    trimming: TrimmingPanel

    def __init__(self, document: Document, actions: Actions, importer: Importer) -> None:
        self._document = document
        self._services = {"actions": actions, "importer": importer}

    def __getattr__(self, key: str) -> Any:
        if key not in PANELS:
            raise AttributeError(key)
        record = PANELS[key]
        kind = getattr(import_module(record.module), record.class_name)
        panel = kind(self._document, *(self._services[name] for name in record.needs))
        setattr(self, key, panel)
        return panel
