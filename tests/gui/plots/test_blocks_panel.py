from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from vncore.nominations import TRIMMED
from vncore.settings import Settings
from vngui import theme
from vngui.panels.blocks.panel import KEEP, BlocksPanel


def cell(panel, tile, row, column):
    heat_map = panel.figure.tiles[tile]
    return panel.figure.canvas.mapFromScene(heat_map.mapToScene(heat_map.cell_box(row, column).center()))


def noise_block(result):
    (block,) = set(range(3)) - set(result.spectral.model.kept_blocks)
    return block


def test_the_maps_show_the_matrices_with_the_match_first(show, document, pixels, pointer, count_colour):
    panel = show(BlocksPanel)
    matching = document.result.spectral.matching
    order = [*matching.chosen.blocks, noise_block(document.result)]
    first, second, difference = (tile.matrix for tile in panel.figure.tiles)
    assert np.array_equal(first.values, matching.b1)
    assert np.array_equal(second.values, matching.b2[order][:, order])
    assert np.isclose(np.linalg.norm(difference.values), matching.chosen.cost)
    assert [header.detail for header in second.headers] == ["(40)", "(40)", "(30)"]
    drawn = pixels(panel.figure.canvas)
    paleness = [
        drawn[at.y() - 18, at.x()].sum() for at in (cell(panel, 1, i, j) for i, j in [(2, 2), (0, 0), (0, 1)])
    ]
    assert paleness == sorted(paleness) and paleness[2] > paleness[0] + 200
    assert count_colour(drawn, theme.LIGHT.status("trimmed")) > 100
    pointer.hover(panel.figure, cell(panel, 1, 2, 2))
    assert f"{matching.b2[order[2], order[2]]:.3g}" in panel.figure.tip.text()


def test_clicking_a_block_selects_its_vertices(show, document, pointer):
    panel = show(BlocksPanel)
    pointer.click(panel.figure, cell(panel, 1, 2, 2))
    assert sorted(document.selection.g2) == list(document.result.contamination)
    assert panel.blocks.currentRow() == noise_block(document.result)


def test_a_runner_up_is_previewed_then_used_then_undone(qtbot, show, document, settle):
    panel = show(BlocksPanel)
    best, second = document.result.spectral.matching.candidates[:2]
    assert panel.matches.item(1, 1).text() == f"{second.cost:#.3g}" and not panel.use.isEnabled()
    qtbot.keyClick(panel.matches, Qt.Key.Key_Down)
    assert "Preview" in panel.caption.text() and not document.stale
    assert np.isclose(np.linalg.norm(panel.figure.tiles[2].matrix.values), second.cost)
    panel.use.click()
    settle(document)
    qtbot.wait(10)
    assert document.result.spectral.matching.chosen.blocks == second.blocks
    assert panel.matches.item(1, 2).text() == "Chosen"
    document.undo_stack.undo()
    assert document.result.spectral.matching.chosen == best


def test_keeping_a_block_by_keyboard(qtbot, show, document, settle):
    panel = show(BlocksPanel)
    block = noise_block(document.result)
    panel.blocks.setCurrentCell(block, 0)
    qtbot.keyClick(panel.blocks, Qt.Key.Key_Space)
    qtbot.waitUntil(panel.banner.isVisible)
    assert document.settings.keep_blocks == (block,)
    panel.rerun.click()
    settle(document)
    assert not (document.result.status == TRIMMED).any()
    panel.automatic.click()
    qtbot.wait(10)
    assert len(document.result.contamination) == 30
    assert panel.blocks.item(block, KEEP).checkState() == Qt.CheckState.Unchecked


def test_blocks_that_a_rerun_would_renumber_cannot_be_chosen(qtbot, show, document):
    panel = show(BlocksPanel)
    document.edit_settings("More blocks", k2=4)
    qtbot.wait(10)
    panel.matches.selectRow(1)
    assert not panel.use.isEnabled()
    assert not panel.blocks.item(noise_block(document.result), KEEP).flags() & Qt.ItemFlag.ItemIsUserCheckable


def test_an_override_fixes_what_the_refinement_varied(qtbot, show, document, result_of, settle):
    varied = result_of(trim="two-stage", d2=2, k2=None)
    panel = show(BlocksPanel, replace(varied, settings=Settings(refine=False)))
    panel.matches.selectRow(1)
    panel.use.click()
    settle(document)
    assert np.array_equal(document.result.spectral.blocks2, varied.spectral.blocks2)
    assert document.result.spectral.matching.chosen.blocks == varied.spectral.matching.candidates[1].blocks
    assert document.settings.trim == "two-stage"


def test_a_match_that_only_aligned_marks_nothing_as_trimmed(show):
    panel = show(BlocksPanel, trim="diffuse")
    assert "trimmed nothing" in panel.caption.text()
    assert "Trimmed" not in [entry.label for entry in panel.figure.legend.entries]


def test_a_run_without_matching_explains_and_offers_one(qtbot, show, document, small_pair, settle):
    panel = show(BlocksPanel, trim="none", seeds=small_pair[2][::10])
    assert panel.message.isVisible() and not panel.figure.isVisible()
    panel.message.action.click()
    settle(document)
    qtbot.waitUntil(panel.figure.isVisible)
    assert document.settings.trim == "model"
