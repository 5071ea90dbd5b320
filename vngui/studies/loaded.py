"""Offers the open analysis to a study, in place of files."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from vncore.studies.presets import Preset
from vngui.document import Document
from vngui.widgets.building import column
from vngui.widgets.text import counted, plain_label


class LoadedInputs(QWidget):
    changed = Signal()

    def __init__(self, document: Document | None) -> None:
        super().__init__()
        self._document = document
        self.use = QCheckBox("Use what is loaded in the main window")
        self.use.setChecked(True)
        self.contents = plain_label(role="muted", wrap=True)
        self.setLayout(column(self.use, self.contents, spacing=2))
        self.use.toggled.connect(self.changed)
        if document is not None:
            for signal in (document.graphs_changed, document.truth_changed, document.queries_changed):
                signal.connect(self.changed)

    def offer(self, preset: Preset) -> dict[str, object]:
        """Show what could stand in for the preset's files, and return it by key if the user wants it."""
        held = self._held()
        offered = {file.key: held[file.stand_in] for file in preset.files if file.stand_in in held}
        self.setVisible(bool(offered))
        self.contents.setText("\n".join(description for _, description in offered.values()))
        self.contents.setVisible(self.use.isChecked())
        return {key: value for key, (value, _) in offered.items() if self.use.isChecked()}

    def _held(self) -> dict[str | None, tuple[object, str]]:
        """Each part of the open analysis, and its description."""
        held: dict[str | None, tuple[object, str]] = {}
        if self._document is None:
            return held
        state = self._document.state
        for role, source in (("g1", state.source1), ("g2", state.source2)):
            if source is not None:
                held[role] = source.graph, f"{role.upper()}: {source.label}"
        if state.truth:
            held["truth"] = state.truth, f"Answer key: {counted(len(state.truth), 'pair')}"
        if state.queries:
            held["queries"] = (
                state.queries,
                f"Targets: {counted(len(state.queries), 'vertex', 'vertices')} of interest",
            )
        return held
