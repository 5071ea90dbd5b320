"""Figures as PNG, SVG and PDF. They are painted directly: pyqtgraph's SVG exporter fails on scatter plots."""

from __future__ import annotations

from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from vncore.errors import InputError
from vncore.io import atomic_write
from vngui.widgets.dialogs import ask_to_save, message_box

FIGURE_FILTERS = {".png": "PNG image (*.png)", ".svg": "SVG drawing (*.svg)", ".pdf": "PDF document (*.pdf)"}
TABLE_FILTERS = {
    ".csv": "CSV table (*.csv)",
    ".xlsx": "Excel workbook (*.xlsx)",
    ".tsv": "Tab-separated (*.tsv)",
}
PNG_SCALE = 2


class Printable(Protocol):
    def figure_size(self) -> QSize: ...

    def paint_figure(self, painter: QPainter, rect: QRectF) -> None: ...


def figure_image(figure: Printable) -> QImage:
    image = QImage(figure.figure_size() * PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(PNG_SCALE)
    _paint(figure, image)
    return image


def png_bytes(image: QImage) -> bytes:
    """Safe to call in a worker."""
    output = QBuffer()
    QImageWriter(output, b"png").write(image)
    return bytes(output.data().data())


def figure_bytes(figure: Printable, suffix: str) -> bytes:
    """The content of a file with this suffix."""
    size, output = figure.figure_size(), QBuffer()
    output.open(QIODevice.OpenModeFlag.WriteOnly)
    # Text is measured for the screen, so every device must count dots as the screen does.
    resolution = QImage(1, 1, QImage.Format.Format_RGB32).logicalDpiX()
    if suffix == ".png":
        return png_bytes(figure_image(figure))
    if suffix == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(output)
        drawing.setResolution(resolution)
        drawing.setSize(size)
        drawing.setViewBox(QRectF(QPointF(), size))
        drawing.setTitle("Vertex Nominator figure")
        _paint(figure, drawing)
    elif suffix == ".pdf":
        document = QPdfWriter(output)
        document.setResolution(resolution)
        exact = QPageSize.SizeMatchPolicy.ExactMatch
        document.setPageSize(QPageSize(QSizeF(size) / resolution, QPageSize.Unit.Inch, "", exact))
        document.setPageMargins(QMarginsF())
        _paint(figure, document)
    else:
        raise InputError(f'A figure cannot be saved as "{suffix}". End the name in .png, .svg or .pdf.')
    return bytes(output.data().data())


def save_figure(figure: Printable, path: Path | str) -> None:
    content = figure_bytes(figure, Path(path).suffix.lower())
    with atomic_write(Path(path)) as file:
        file.write(content)


def ask_and_save_figure(parent: QWidget, figure: Printable, name: str) -> Path | None:
    """Save where the user says, and return that path; None if they cancel or it fails."""
    path = ask_to_save(parent, "Export figure", name, FIGURE_FILTERS)
    if path is None:
        return None
    try:
        save_figure(figure, path)
    except InputError as error:
        message_box(parent, "Export figure", str(error)).open()
        return None
    return path


def _paint(figure: Printable, device: QPaintDevice) -> None:
    rect = QRectF(QPointF(), figure.figure_size())
    with QPainter(device) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.fillRect(rect, QColor("white"))
        figure.paint_figure(painter, rect)
