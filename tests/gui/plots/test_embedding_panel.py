from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

from vngui import theme
from vngui.panels.embedding.panel import EmbeddingPanel


def loneliest(result):
    """The vertex of G1 that is farthest from any other on the aligned map, and its position."""
    first, second = result.spectral.alignment.positions1, result.spectral.alignment.positions2
    gaps = np.sort(np.linalg.norm(first[:, None] - np.vstack([first, second]), axis=2), axis=1)[:, 1]
    return int(gaps.argmax()), first[gaps.argmax()]


def labels(panel):
    return [entry.label for entry in panel.figure.legend.entries]


def test_the_empty_state_offers_to_run_and_the_result_is_drawn(qtbot, loaded, settle, pixels, count_colour):
    loaded.edit_settings("Paper", trim="model", refine=False)
    panel = EmbeddingPanel(loaded)
    qtbot.addWidget(panel)
    panel.show()
    assert panel.message.isVisible() and not panel.figure.isVisible()
    qtbot.mouseClick(panel.message.action, Qt.MouseButton.LeftButton)
    settle(loaded)
    qtbot.waitUntil(panel.figure.isVisible)
    drawn = pixels(panel.figure.canvas)
    assert count_colour(drawn, theme.LIGHT.g1) > 300 and count_colour(drawn, theme.LIGHT.g2) > 300


def test_hover_and_click_find_the_vertex_and_its_name_stays_text(show, result_of, document, pointer):
    result = result_of()
    vertex, point = loneliest(result)
    names = list(result.g1.names)
    names[vertex] = name = "<b>R&D</b>"
    panel = show(EmbeddingPanel, replace(result, g1=replace(result.g1, names=tuple(names))))
    at = pointer.spot(panel.figure, point)
    pointer.hover(panel.figure, at)
    tip = panel.figure.tip
    assert (
        tip.isVisible() and tip.text().split("\n")[0] == name and tip.textFormat() == Qt.TextFormat.PlainText
    )
    pointer.click(panel.figure, at)
    assert document.selection.g1 == (name,) and not document.selection.g2
    panel.add_queries.click()
    assert document.queries == (name,)


def test_dragging_selects_what_is_inside_and_shift_adds(show, document, pointer):
    panel = show(EmbeddingPanel)
    result, figure = document.result, panel.figure
    view, points = figure.plots[0].view.viewRect(), result.spectral.alignment.positions1
    heights = np.sort(points[:, 1])
    cut = heights[np.diff(heights).argmax()] + np.diff(heights).max() / 2
    corner = pointer.spot(figure, (view.left(), view.bottom())) + QPoint(2, 2)
    pointer.drag(figure, corner, pointer.spot(figure, (view.right(), cut)))
    above = {name for name, (_, y) in zip(result.g1.names, points, strict=True) if y > cut}
    assert len(above) == 40 and set(document.selection.g1) == above
    pointer.click(
        figure, pointer.spot(figure, points[points[:, 1].argmin()]), Qt.KeyboardModifier.ShiftModifier
    )
    assert set(document.selection.g1) == above | {result.g1.names[points[:, 1].argmin()]}


def test_panning_moves_the_view_and_selects_nothing(show, document, pointer):
    panel = show(EmbeddingPanel)
    view = panel.figure.plots[0].view
    home = view.viewRect()
    panel.pan.click()
    pointer.drag(panel.figure, QPoint(300, 200), QPoint(400, 200))
    assert view.viewRect().left() == pytest.approx(home.left() - 100 * view.viewPixelSize()[0], abs=0.01)
    assert not document.selection
    panel.fit.click()
    assert view.viewRect() == home


def test_the_keyboard_steps_selects_and_zooms(qtbot, show, document):
    panel = show(EmbeddingPanel)
    canvas, alignment = panel.figure.canvas, document.result.spectral.alignment
    for _ in range(60):
        qtbot.keyClick(canvas, Qt.Key.Key_Right)
    qtbot.keyClick(canvas, Qt.Key.Key_Space)
    names = (*document.result.g1.names, *document.result.g2.names)
    rightmost = names[np.vstack([alignment.positions1, alignment.positions2])[:, 0].argmax()]
    assert document.selection.g1 + document.selection.g2 == (rightmost,)
    qtbot.keyClicks(canvas, "++++a")
    assert 0 < len(document.selection.g1 + document.selection.g2) < 100
    qtbot.keyClicks(canvas, "0a")
    assert (len(document.selection.g1), len(document.selection.g2)) == (80, 110)


def test_a_selection_made_elsewhere_is_marked_where_the_vertex_is(qtbot, show, document, pointer, pixels):
    panel = show(EmbeddingPanel)
    vertex, point = loneliest(document.result)
    before = pixels(panel.figure.canvas)
    document.select([document.result.g1.names[vertex]])
    qtbot.wait(10)
    at = pointer.spot(panel.figure, point)
    around = np.s_[max(at.y() - 9, 0) : at.y() + 9, at.x() - 9 : at.x() + 9]
    dark = [(image[around].max(axis=-1) < 70).sum() for image in (before, pixels(panel.figure.canvas))]
    assert dark[1] > dark[0] + 25


def test_colouring_and_hiding_a_group_from_the_legend(qtbot, show, result_of, choose, pixels, count_colour):
    result = result_of()
    teams = {
        "team": dict.fromkeys(result.g1.names[:30], "red") | dict.fromkeys(result.g1.names[30:70], "blue")
    }
    panel = show(EmbeddingPanel, replace(result, g1=result.g1.with_attributes(teams)))
    choose(panel.colour, ("attribute", "team"))
    assert labels(panel)[:3] == ["blue", "red", "(no value)"]
    choose(panel.colour, ("status", ""))
    assert labels(panel) == ["G1", "G2 kept", "G2 trimmed"]
    trimmed = theme.LIGHT.status("trimmed")
    assert count_colour(pixels(panel.figure.canvas), trimmed) > 100
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Space):
        qtbot.keyClick(panel.figure.legend, key)
    assert count_colour(pixels(panel.figure.canvas), trimmed) == 0


def test_picking_a_dimension_on_the_scree_reruns_and_can_be_undone(show, document, choose, pointer, settle):
    panel = show(EmbeddingPanel)
    choose(panel.stage, "scree")
    pointer.click(panel.figure, pointer.spot(panel.figure, (5, 3), plot=1))
    settle(document)
    assert document.settings.d2 == document.result.spectral.embedding2.dimension == 5
    document.undo_stack.undo()
    assert document.result.spectral.embedding2.dimension == 3 and not document.stale


def test_one_dimension_is_drawn_against_the_degrees(show, document, pixels, count_colour):
    panel = show(EmbeddingPanel, d1=1)
    assert panel.figure.plots[0].view.viewRect().bottom() > document.result.g1.degrees.max()
    assert count_colour(pixels(panel.figure.canvas), theme.LIGHT.g1) > 300


def test_a_stale_result_says_so_until_it_is_run_again(qtbot, show, document, settle):
    panel = show(EmbeddingPanel)
    assert not panel.banner.isVisible()
    document.edit_settings("Change", d2=4)
    qtbot.waitUntil(panel.banner.isVisible)
    panel.rerun.click()
    settle(document)
    qtbot.waitUntil(panel.banner.isHidden)


def test_a_hidden_panel_draws_only_when_shown(qtbot, show, document, result_of):
    panel = show(EmbeddingPanel)
    panel.hide()
    first, second = document.result, result_of(d1=1)
    document.adopt(second)
    qtbot.wait(10)
    assert panel.result is first
    panel.show()
    assert panel.result is second
