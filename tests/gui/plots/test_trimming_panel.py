import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox

from vncore.io import read_graph_file
from vncore.refinement.results import Alterations, ExpectedHits, Findings
from vngui import theme
from vngui.panels.blocks.panel import BlocksPanel
from vngui.panels.embedding.panel import EmbeddingPanel
from vngui.panels.trimming.panel import TrimmingPanel

TRIMMED = theme.LIGHT.status("trimmed")


def rows(panel):
    model = panel.list.model
    return [[model.index(row, column).data() for column in range(3)] for row in range(model.rowCount())]


@pytest.fixture
def planted(small_pair):
    _, g2, truth = small_pair
    return sorted(set(g2.names) - {name for _, name in truth})


def test_the_planted_vertices_are_counted_listed_and_drawn(show, planted, pixels, count_colour):
    panel = show(TrimmingPanel)
    assert panel.cards["model"].count == "−30" and panel.cards["outcome"].count == "30 trimmed"
    assert [row[0] for row in rows(panel)] == planted
    assert all("unmatched group" in row[2] for row in rows(panel))
    assert count_colour(pixels(panel.figure.canvas), TRIMMED) > 200


def test_search_looks_through_kept_vertices_too(qtbot, show):
    panel = show(TrimmingPanel)
    qtbot.keyClicks(panel.list.search, "B10")
    assert sorted(row[0] for row in rows(panel)) == [f"b10{digit}" for digit in range(10)]
    qtbot.keyClicks(panel.list.search, "x")
    assert not rows(panel) and panel.list.table.nothing.isVisible()


def test_lambda_moves_a_labelled_preview_and_undoes_in_one_step(qtbot, show, document, pixels, count_colour):
    panel = show(TrimmingPanel, trim="diffuse")
    result = document.result
    panel.cards["diffuse"].click()
    before = count_colour(pixels(panel.figure.canvas), TRIMMED)
    start = panel.penalty.slider.value()
    for key in [Qt.Key.Key_PageDown] * 3 + [Qt.Key.Key_Left] * 3:
        qtbot.keyClick(panel.penalty.slider, key)
        qtbot.wait(5)
    assert panel.penalty.slider.value() == start - 63
    beyond = result.spectral.diffuse.distances >= document.settings.penalty
    assert {row[0] for row in rows(panel)} == {
        name for name, out in zip(result.g2.names, beyond, strict=True) if out
    }
    assert panel.banner.isVisible() and f"Preview: about {beyond.sum()} " in panel.warning.text()
    assert count_colour(pixels(panel.figure.canvas), TRIMMED) > before + 200
    assert document.result is result and document.jobs.idle
    document.undo_stack.undo()
    qtbot.waitUntil(panel.banner.isHidden)
    assert panel.penalty.slider.value() == start


def test_forcing_a_vertex_in_and_another_out(qtbot, show, document, planted, small_pair, settle):
    panel = show(TrimmingPanel)
    assert not panel.keep.isEnabled()
    table, genuine = panel.list.table, small_pair[2][0][1]
    qtbot.mouseClick(
        table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(table.model().index(2, 0)).center()
    )
    qtbot.waitUntil(panel.keep.isEnabled)
    panel.keep.click()
    assert rows(panel)[2][:2] == [planted[2], "To keep"]
    document.select(g2=[genuine])
    qtbot.wait(5)
    panel.trim.click()
    document.run()
    settle(document)
    qtbot.wait(10)
    assert set(document.result.contamination) == set(planted) - {planted[2]} | {genuine}
    assert panel.cards["user"].count == "−1 +1" and [genuine, "Trimmed", "Forced out by you"] in rows(panel)
    panel.release.click()
    assert (document.settings.force_keep, document.settings.force_trim) == ((planted[2],), ())


def test_the_list_follows_a_selection_made_elsewhere(qtbot, show, document, planted):
    panel = show(TrimmingPanel)
    document.select(g2=planted[3:5])
    qtbot.wait(5)
    assert [index.data() for index in panel.list.table.selectionModel().selectedRows()] == planted[3:5]


def test_a_kept_vertex_clicked_in_the_plot_appears_in_the_list(show, document, pointer):
    panel = show(TrimmingPanel)
    result = document.result
    positions = result.spectral.embedding2.positions[:, :2]
    vertex = max(result.spectral.kept.nonzero()[0], key=lambda v: positions[v, 0])
    pointer.click(panel.figure, pointer.spot(panel.figure, positions[vertex]))
    assert rows(panel) == [[result.g2.names[vertex], "Kept", ""]]
    pointer.click(panel.figure, pointer.spot(panel.figure, positions.min(axis=0)) + QPoint(-10, 10))
    assert len(rows(panel)) == 30


def test_exports_hold_the_cleaned_graph_and_the_suspects(
    show, document, planted, small_pair, save_as, settle
):
    panel = show(TrimmingPanel)
    cleaned, suspects, _ = panel.export.menu().actions()
    path = save_as("cleaned.csv")
    cleaned.trigger()
    settle(document)
    graph, g2 = read_graph_file(path).graph, small_pair[1]
    assert set(graph.names) == set(g2.names) - set(planted)
    assert graph.edge_count == g2.subgraph(g2.positions(graph.names)).edge_count
    path = save_as("suspects")
    suspects.trigger()
    settle(document)
    with path.with_suffix(".csv").open() as file:
        assert [row["vertex"] for row in csv.DictReader(file)] == planted


@pytest.mark.parametrize("used_trim", [True, False])
def test_the_edges_have_the_last_word(show, result_of, planted, small_pair, used_trim, qtbot):
    result = result_of(refine=True)
    genuine, pardoned = small_pair[2][0][1], planted[0]
    unmatched = np.isin(result.g2.names, [genuine, *planted[1:]])
    result = replace(result, refinement=replace(result.refinement, used_trim=used_trim, unmatched=unmatched))
    panel = show(TrimmingPanel, result)
    assert {row[0] for row in rows(panel)} == {genuine, *planted[1:]}
    counts = [panel.cards[name].count for name in ("model", "edges", "outcome")]
    assert counts == (["−30", "−1 +1", "30 trimmed"] if used_trim else ["30 flagged", "−30", "30 trimmed"])
    panel.cards["model"].click()
    assert ("for information only" in panel.caption.text()) != used_trim
    outcome, why = {row[0]: row[1:] for row in table_rows(panel)}[pardoned]
    assert outcome == "Undetermined"  # It is no longer suspected, but is nobody's likely counterpart.
    assert why.endswith("its edges fit" if used_trim else "not trimmed for it")
    for kind in (BlocksPanel, EmbeddingPanel):
        other = show(kind, result)
        other.paper.click()
        qtbot.wait(10)
        assert ("the ranking" in other.caption.text()) != used_trim


def test_a_run_without_the_diffuse_stage_offers_it(qtbot, show, document, settle):
    panel = show(TrimmingPanel)
    panel.cards["diffuse"].click()
    assert panel.unused.isVisible() and not panel.penalty.isVisible()
    panel.unused.action.click()
    settle(document)
    qtbot.waitUntil(panel.penalty.isVisible)
    assert document.settings.trim == "two-stage"


@pytest.mark.parametrize("dimension", [1, 2])
@pytest.mark.parametrize("trim", ["model", "diffuse", "two-stage", "degree", "none"])
def test_every_stage_of_every_trim_draws_its_vertices(show, trim, dimension, pixels, count_colour):
    panel = show(TrimmingPanel, size=(450, 300), trim=trim, d1=dimension, d2=dimension)
    for card in panel.cards.values():
        if card.isVisible() and card.count != "not used":
            card.click()
            assert count_colour(pixels(panel.figure.canvas), theme.LIGHT.status("kept")) > 60, card.text()


@pytest.mark.parametrize("kind", [EmbeddingPanel, BlocksPanel, TrimmingPanel])
def test_a_small_dock_has_room_for_every_control(qtbot, show, document, kind):
    panel = show(kind, size=(450, 300), trim="two-stage")
    document.select(document.result.g1.names[:2], document.result.g2.names[:2])
    document.edit_settings("Stale", penalty=0.1)
    qtbot.wait(20)
    assert panel.size().toTuple() == (450, 300) and panel.figure.canvas.height() >= 115
    for control in panel.findChildren(QAbstractButton) + panel.findChildren(QComboBox):
        if control.isVisible():
            box = control.rect().translated(control.mapTo(panel, QPoint()))
            assert panel.rect().contains(box)
            assert control.width() >= (control.minimumWidth() or control.minimumSizeHint().width())


def with_findings(result, altered, group=False):
    alterations = Alterations(result.g2.positions([altered]), np.array([7]), np.array([19]))
    findings = Findings(alterations, ExpectedHits(1, 1, 1, 1), group=group)
    unmatched = result.refinement.unmatched & (not group)  # The search for a group accuses nobody.
    return replace(result, refinement=replace(result.refinement, findings=findings, unmatched=unmatched))


def table_rows(panel):
    model = panel.list.model
    return [tuple(model.index(row, part).data() for part in range(3)) for row in range(model.rowCount())]


def test_the_outcome_shows_three_kinds_of_vertex(
    show, small_pair, small_result, pixels, count_colour, choose
):
    hider = small_pair[2][0][1]
    panel = show(TrimmingPanel, with_findings(small_result, hider))
    assert [entry.label for entry in panel.figure.legend.entries] == [
        "As expected",
        "Altered",
        "No counterpart",
    ]
    assert count_colour(pixels(panel.figure.canvas), theme.colours().series[3]) > 5
    assert "79 as expected, 1 altered, 30 without a counterpart" in panel.caption.text()
    assert panel.cards["outcome"].count == "30 trimmed, 1 altered"
    first, *rest = table_rows(panel)
    assert first == (hider, "Altered", "Dropped 7 ties and added 19")
    assert [outcome for _, outcome, _ in rest] == ["No counterpart"] * 30
    choose(panel.list.scope, "as expected")
    assert len(table_rows(panel)) == 79


def test_the_rest_of_g2_is_not_accused_when_a_group_was_sought(
    show, small_pair, small_result, choose, save_as, settle
):
    panel = show(TrimmingPanel, with_findings(small_result, small_pair[2][0][1], group=True))
    assert len(table_rows(panel)) == 80 and "no sign of contamination" in panel.caption.text()
    choose(panel.list.scope, "removed")
    assert {outcome for _, outcome, _ in table_rows(panel)} == {"Outside the group"}
    words = [entry.label for entry in panel.figure.legend.entries] + [panel.cards["outcome"].count]
    words += [action.text() for action in panel.export.menu().actions() if action.isVisible()]
    assert not re.search("contamination|trimmed|suspect", " ".join(words), re.IGNORECASE)
    assert [name for name, card in panel.cards.items() if card.isVisible()] == ["outcome"]
    path = save_as("group.csv")
    panel.export_cleaned()
    settle(panel.document)
    with path.open() as file:
        assert {name for row in list(csv.reader(file))[1:] for name in row[:2]} == {
            b for _, b in small_pair[2]
        }
