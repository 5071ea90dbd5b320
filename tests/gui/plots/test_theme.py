import subprocess
import sys

import pytest
from PySide6.QtGui import QColor

from vngui import theme
from vngui.panels.embedding.panel import EmbeddingPanel


def luminance(colour):
    linear = [
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in QColor(colour).getRgbF()[:3]
    ]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("look", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_text_has_the_contrast_that_wcag_asks(look):
    pairs = [
        (ink, paper) for ink in ("text", "muted", "link") for paper in ("window", "surface", "accent_soft")
    ]
    pairs += [
        (tone, paper) for tone in ("good", "warning", "danger") for paper in ("surface", f"{tone}_soft")
    ]
    for pair in [*pairs, ("on_accent", "accent")]:
        low, high = sorted(luminance(getattr(look, name)) for name in pair)
        assert (high + 0.05) / (low + 0.05) >= 4.5, pair


def test_twenty_four_groups_get_different_colours():
    assert len({theme.LIGHT.category(index) for index in range(24)}) == 24


def test_a_plot_on_screen_follows_the_look(qapp, show, pixels, count_colour):
    panel = show(EmbeddingPanel)
    assert pixels(panel).mean() > 200
    theme.apply(qapp, "dark")
    assert pixels(panel).mean() < 60
    assert count_colour(pixels(panel.figure.canvas), theme.DARK.g2) > 200


def test_the_theme_loads_nothing_slow():
    code = "import sys, vngui.theme; print(sorted({'numpy', 'pyqtgraph'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
