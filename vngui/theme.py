"""The light and dark looks. Loaded before the window shows, so it imports nothing but Qt."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from string import Template
from typing import Literal

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from vngui.assets import RESOURCES

Mode = Literal["system", "light", "dark"]
Role = Literal[
    "",
    "primary",
    "link",
    "segment",
    "title",
    "heading",
    "muted",
    "card",
    "focused-card",
    "info",
    "good",
    "warning",
    "danger",
]

_FOLDER = RESOURCES / "theme"


@dataclass(frozen=True)
class Colours:
    """One look, as "#rrggbb" texts."""

    dark: bool
    window: str
    surface: str  # cards, tables and plots
    stripe: str
    hover: str
    grid: str
    border: str
    outline: str  # around controls
    text: str
    muted: str
    disabled: str
    accent: str  # a fill under `on_accent`; for text and thin lines use `link`
    accent_hover: str
    accent_soft: str
    on_accent: str
    link: str
    good: str
    good_soft: str
    warning: str
    warning_soft: str
    danger: str
    danger_soft: str
    series: tuple[str, ...]  # Okabe and Ito's colour-blind-safe hues, then two of Paul Tol's

    @property
    def g1(self) -> str:
        return self.series[0]

    @property
    def g2(self) -> str:
        return self.series[1]

    @property
    def faint(self) -> str:
        """For marks that stay in the background."""
        return self.disabled if self.dark else self.outline

    def category(self, index: int) -> str:
        """A colour for each index: the series, then darker, then paler."""
        lap, place = divmod(index, len(self.series))
        return QColor(self.series[place]).lighter((100, 62, 140)[lap % 3]).name()

    def status(self, status: str) -> str:
        """The colour of "kept", "trimmed" or "readmitted"."""
        return self.series[{"kept": 0, "trimmed": 5, "readmitted": 2}[status]]


LIGHT = Colours(
    dark=False,
    window="#f3f5f8",
    surface="#ffffff",
    stripe="#f8f9fb",
    hover="#e8ecf2",
    grid="#eceff3",
    border="#dde2e9",
    outline="#c4ccd7",
    text="#1c2430",
    muted="#5b6676",
    disabled="#9aa3b0",
    accent="#1f66c9",
    accent_hover="#1957ad",
    accent_soft="#dfebfb",
    on_accent="#ffffff",
    link="#1a5fbf",
    good="#0a6e52",
    good_soft="#dcf3ea",
    warning="#855400",
    warning_soft="#fdf0d2",
    danger="#b03510",
    danger_soft="#fce5dd",
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933"),
)

DARK = Colours(
    dark=True,
    window="#16191f",
    surface="#1f232b",
    stripe="#232831",
    hover="#2c323d",
    grid="#2a303a",
    border="#303743",
    outline="#454e5d",
    text="#e5e9ef",
    muted="#9ea8b7",
    disabled="#66707f",
    accent="#2f70d0",
    accent_hover="#3f7fdd",
    accent_soft="#233753",
    on_accent="#ffffff",
    link="#7fb3fa",
    good="#5fd3ac",
    good_soft="#17382f",
    warning="#f0c060",
    warning_soft="#3c3118",
    danger="#ff9776",
    danger_soft="#44251d",
    series=("#3d9be0", "#f0ac1c", "#1fbf92", "#dd8cba", "#a5dbf7", "#f0702a", "#9d8df1", "#c9c95a"),
)


class _Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: Mode = "system"
        self.colours = LIGHT
        self.app: QApplication | None = None

    def refresh(self) -> None:
        if self.app is None:
            return
        system_is_dark = self.app.styleHints().colorScheme() == Qt.ColorScheme.Dark
        wanted = DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT
        if wanted is self.colours and self.app.styleSheet():
            return
        self.colours = wanted
        self.app.setPalette(_palette(wanted))
        self.app.setStyleSheet(_style_sheet(wanted, self.app.font().pointSizeF()))
        self.changed.emit()


_theme = _Theme()
changed = _theme.changed
"""Emitted after `colours()` has changed. Connect a widget's method, so that Qt disconnects it in time."""


def apply(app: QApplication, mode: Mode = "system") -> None:
    """Give the application its look. Call it again to change the mode."""
    if _theme.app is not app:
        _theme.app = app
        app.setStyle("Fusion")
        app.styleHints().colorSchemeChanged.connect(_theme.refresh)
    _theme.mode = mode
    _theme.refresh()


def colours() -> Colours:
    return _theme.colours


def set_role(widget: QWidget, role: Role) -> None:
    """Choose among the style sheet's looks for this widget."""
    widget.setProperty("role", role)
    if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def _style_sheet(look: Colours, font_size: float) -> str:
    template = Template((_FOLDER / "style.qss").read_text(encoding="utf-8"))
    title_size = round(max(font_size, 9) * 1.7)
    return template.substitute(asdict(look), icons=_FOLDER.as_posix(), title_size=title_size)


def _palette(look: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(look.surface), QColor(look.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for colour, roles in (
        (look.text, (*texts, role.ToolTipText)),
        (look.surface, (role.Base, role.ToolTipBase)),
        (look.stripe, (role.AlternateBase,)),
        (look.muted, (role.PlaceholderText,)),
        (look.outline, (role.Mid,)),
        (look.accent, (role.Highlight, role.Accent)),
        (look.on_accent, (role.HighlightedText,)),
        (look.link, (role.Link, role.LinkVisited)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(look.disabled))
    return palette
