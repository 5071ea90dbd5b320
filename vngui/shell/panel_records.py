"""One record for each panel. Its dock, its place, its menu entries and its shortcut all follow from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Place = Literal["sidebar", "answer", "upper", "lower"]


@dataclass(frozen=True)
class PanelRecord:
    """A panel is named rather than imported, because the window shows before the plotting libraries load."""

    key: str  # names its package in vngui.panels, and its dock in saved layouts
    class_name: str  # in that package's panel module
    title: str
    description: str  # for screen readers
    place: Place  # in a wide window; a narrower one joins places as tabs
    in_front: bool = False  # of the other tabs of its place
    needs: tuple[Literal["actions", "importer"], ...] = ()  # its arguments after the document
    figure: str = ""  # its entry under Export > Figure, which calls its `export_figure`

    @property
    def module(self) -> str:
        return f"vngui.panels.{self.key}.panel"


_RECORDS = (
    PanelRecord("loader", "LoaderPanel", "Graphs", "Graph loader", "sidebar",
                in_front=True, needs=("actions", "importer")),
    PanelRecord("contamination", "ContaminationPanel", "Contamination", "Contamination settings", "sidebar"),
    PanelRecord("nominations", "NominationsPanel", "Nominations", "Ranked nomination list", "answer",
                in_front=True, needs=("actions",)),
    PanelRecord("network", "NetworkPanel", "Network", "Network view and vertex tables", "upper",
                in_front=True, figure="&Network…"),
    PanelRecord("embedding", "EmbeddingPanel", "Embedding", "Embedding view", "upper", figure="E&mbedding…"),
    PanelRecord("blocks", "BlocksPanel", "B̂ matching", "B̂ matching table", "lower",
                figure="&Block Matching…"),
    PanelRecord("trimming", "TrimmingPanel", "Trimming", "Trimming preview", "lower",
                in_front=True, figure="&Trimming…"),
)  # fmt: skip
PANELS = {record.key: record for record in _RECORDS}
