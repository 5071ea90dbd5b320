import re
from functools import partial
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QMessageBox

from vncore.reporting.evaluation import Evaluation
from vngui import theme
from vngui.panels.blocks.panel import BlocksPanel
from vngui.panels.embedding.panel import EmbeddingPanel
from vngui.plots.cloud import Group
from vngui.plots.export import FIGURE_FILTERS, save_figure
from vngui.plots.figure import Figure
from vngui.plots.hits import draw_hits
from vngui.plots.plot import Label, Plot
from vngui.plots.scatter import VertexFigure


def read_picture(path):
    image = QImage(str(path))
    if path.suffix == ".svg":
        renderer = QSvgRenderer(str(path))
        image = QImage(renderer.viewBox().size(), QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            renderer.render(painter)
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


@pytest.mark.parametrize("suffix", [".png", ".svg"])
def test_an_export_is_light_and_full_size_whatever_the_dock(qapp, show, save_as, count_colour, suffix):
    theme.apply(qapp, "dark")
    panel = show(EmbeddingPanel, size=(450, 300))
    path = save_as("map", FIGURE_FILTERS[suffix]).with_suffix(suffix)
    panel.export.click()
    theme.apply(qapp, "light")
    picture = read_picture(path)
    assert picture.shape[1] >= 880 and picture.mean() > 230
    assert count_colour(picture, theme.LIGHT.g1) > 500 and count_colour(picture, theme.LIGHT.g2) > 500


def test_an_svg_keeps_its_numbers_as_text_and_says_when_it_is_stale(show, document, save_as):
    panel = show(BlocksPanel)
    document.edit_settings("Change", random_seed=1)
    path = save_as("blocks.svg")
    panel.export_figure()
    texts = [each.text or "" for each in ElementTree.parse(path).iterfind(".//{*}text")]
    assert f"{document.result.spectral.matching.b1[0, 0]:.2f}".removeprefix("0") in texts
    assert any("Out of date" in text for text in texts)


def test_a_pdf_is_one_page_of_the_figure_without_bitmaps(show, tmp_path):
    save_figure(show(EmbeddingPanel).figure, tmp_path / "map.pdf")
    content = (tmp_path / "map.pdf").read_bytes()
    ((width, height),) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", content)
    assert float(width) / float(height) == pytest.approx(880 / 560, rel=0.01)
    assert b"/Subtype /Image" not in content and b"/FontName" in content and len(content) > 15_000


def test_an_export_that_fails_says_why(show, save_as):
    panel = show(EmbeddingPanel)
    save_as("no such folder/map.png")
    panel.export.click()
    assert "map.png" in panel.findChild(QMessageBox).text()


def test_every_one_of_many_points_is_drawn_and_can_be_picked(qtbot, pixels, pointer, count_colour, tmp_path):
    crowd = np.random.default_rng(0).random((100_000, 2))
    groups = [
        Group("crowd", theme.LIGHT.g1, 1, np.arange(len(crowd)), crowd),
        Group("loner", theme.LIGHT.g2, 2, np.array([7]), np.array([[1.5, 0.8]])),
    ]
    figure, picks = VertexFigure(), []
    qtbot.addWidget(figure)
    figure.picked.connect(lambda picked, adds: picks.append(picked))
    figure.set_drawing(lambda target: target.scatter(*target.grid(Plot, 1), groups, "x", "y"))
    figure.resize(600, 400)
    figure.show()
    for keys in ("", "--"):
        qtbot.keyClicks(figure.canvas, keys)
        drawn, at = pixels(figure.canvas), pointer.spot(figure, (1.5, 0.8))
        assert count_colour(drawn[at.y() - 3 : at.y() + 3, at.x() - 3 : at.x() + 3], theme.LIGHT.g2) >= 4
        assert count_colour(drawn, theme.LIGHT.g1) > 15_000
    pointer.click(figure, at)
    assert picks[0][2].tolist() == [7] and not len(picks[0][1])
    save_figure(figure, tmp_path / "crowd.svg")
    assert (tmp_path / "crowd.svg").stat().st_size < 1_000_000
    assert count_colour(read_picture(tmp_path / "crowd.svg"), theme.LIGHT.g1) > 15_000


@pytest.mark.parametrize("corner", [(0, 0), (1, 0), (0.5, 0.5), (1, 1)])
def test_the_names_of_close_vertices_stay_apart_and_in_view_at_any_size(qtbot, corner):
    points = np.array([corner, corner, (0, 0), (1, 1)]) + np.array([(0, 0), (0.002, 0.002), (0, 0), (0, 0)])
    figure = VertexFigure()
    qtbot.addWidget(figure)
    figure.describe = lambda side, vertex: f"Vertex {vertex}"
    group = Group("all", theme.LIGHT.g1, 1, np.arange(4), points)
    figure.set_drawing(lambda target: target.scatter(*target.grid(Plot, 1), [group], "x", "y"))
    figure.set_selection({1: np.array([0, 1])})
    figure.show()
    for size in ((900, 700), (420, 330)):
        figure.resize(*size)
        figure.grab()
        tags = [
            item for item in figure.canvas.scene().items() if isinstance(item, Label) and item.isVisible()
        ]
        boxes = [tag.boundingRect().translated(tag.scenePos()) for tag in tags]
        assert len(boxes) == 2 and not any(a.intersects(b) for a, b in combinations(boxes, 2))
        assert all(figure.plots[0].view.sceneBoundingRect().contains(box) for box in boxes)


def test_a_few_vertices_of_interest_are_named_on_the_map(show, document, qtbot):
    panel = show(EmbeddingPanel)
    document.set_queries(["a03", "a50"])
    qtbot.wait(10)
    tags = [item for item in panel.figure.canvas.scene().items() if isinstance(item, Label)]
    assert {"a03", "a50"} <= {tag.text for tag in tags if tag.isVisible()}


def test_the_hits_curve_is_drawn_at_the_share_found(qtbot, pixels, pointer, count_colour):
    curve = Figure()
    qtbot.addWidget(curve)
    curve.resize(500, 300)
    curve.show()
    curve.set_drawing(partial(draw_hits, Evaluation((), np.array([1, 1, 4, 90]), 200, (), (), 0, 0)))
    qtbot.wait(10)
    at = pointer.spot(curve, (20, 0.75))
    assert count_colour(pixels(curve.canvas)[at.y() - 2 : at.y() + 3, at.x()], theme.LIGHT.g1) >= 1
    pointer.hover(curve, at)
    assert curve.tip.text() == "Among the first 20: 75.0%\nBy chance: 10.0%"
    curve.set_drawing(None)
    assert count_colour(pixels(curve.canvas), theme.LIGHT.g1) == 0
