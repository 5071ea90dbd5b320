"""Run by build.py in its environment: checks the system, and draws the icon in each system's format."""

import io
import shutil
import sys
from pathlib import Path

from vncore import DISTRIBUTION
from vngui.assets import RESOURCES
from vngui.shell import system_libraries

ICON_PIXELS = 1024


def draw_icons(folder: Path) -> None:
    from PIL import Image
    from PySide6.QtCore import Qt
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    from vngui.plots.export import png_bytes

    folder.mkdir(exist_ok=True)
    drawing = shutil.copy(RESOURCES / "icons" / "app.svg", folder / f"{DISTRIBUTION}.svg")
    image = QImage(ICON_PIXELS, ICON_PIXELS, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(drawing)).render(painter)
    for suffix in ("ico", "icns"):
        Image.open(io.BytesIO(png_bytes(image))).save(folder / f"{DISTRIBUTION}.{suffix}")


if __name__ == "__main__":
    if lacking := system_libraries.missing():  # The bundle carries its builder's copies of these.
        sys.exit(system_libraries.advice(lacking))
    draw_icons(Path(sys.argv[1]))
