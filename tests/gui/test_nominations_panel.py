"""What the list, its evidence and the Accuracy tab show, and where the selection goes."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from vncore.reporting import labels
from vncore.simulation.examples import EXAMPLES
from vngui import theme
from vngui.state import Source, State


def headings(table):
    places = range(table.model().columnCount())
    return [
        table.model().headerData(n, Qt.Orientation.Horizontal) for n in places if not table.isColumnHidden(n)
    ]


def choose_column(table, heading):
    table.columns_menu.aboutToShow.emit()
    next(action for action in table.columns_menu.actions() if action.text() == heading).trigger()


def count(image, colour):
    return (image == QColor(colour).getRgb()[:3]).all(axis=2).sum()


@pytest.fixture
def labelled(window, small_pair, small_result, settle):
    """The answered pair with each vertex's block as an attribute, and no answer key."""
    g1, g2, _ = small_pair
    sides = ("left",) * 40 + ("right",) * 40 + ("planted",) * 30
    graphs = (replace(graph, attributes={"side": sides[: graph.vertex_count]}) for graph in (g1, g2))
    window.document.reset(State(*(Source(graph, "graph") for graph in graphs)), small_result)
    settle(window.document)
    return window


def test_a_vertex_named_before_the_run_opens_with_its_evidence(window, files, qtbot, settle):
    window.open_files(files[:2])
    settle(window.document)
    qtbot.keyClicks(window.panels.loader.interest.search, "a03\r")
    window.commands["run"].trigger()
    settle(window.document)
    (best,) = window.document.result.nominations(["a03"], top=1)
    assert window.panels.nominations.evidence.evidence.candidate == best.candidate
    assert window.commands["confirm"].isEnabled()


def test_down_past_the_last_suggestion_still_adds_it(answered, qtbot, settle):
    search = answered.panels.loader.interest.search
    qtbot.keyClicks(search, "79")
    qtbot.keyClick(search.suggester.popup(), Qt.Key.Key_Down)
    qtbot.keyClick(search, Qt.Key.Key_Return)
    settle(answered.document)
    assert answered.document.queries[-1] == "a79"


def test_another_search_selects_its_own_first_nominee_and_keeps_the_sorted_column(answered, qtbot, settle):
    document, lists = answered.document, answered.panels.nominations.lists
    qtbot.keyClick(lists.length, Qt.Key.Key_End)
    header = lists.table.horizontalHeader()
    header.setSortIndicator(lists.table.rows.keys.index("status"), Qt.SortOrder.AscendingOrder)
    settle(document)
    document.select(["a03"], [document.result.nominations(["a03"])[100].candidate])
    document.edit_settings("Change", refine=False, rerun=True)
    settle(document)
    assert document.selection.pair == ("a03", document.result.nominations(["a03"])[0].candidate)
    assert lists.table.rows.keys[header.sortIndicatorSection()] == "status"
    assert "Score" in headings(lists.table)
    assert "not compared" in answered.panels.nominations.evidence.summary.text()


def test_a_decision_hands_the_keyboard_to_the_list(answered, qtbot, settle):
    panel = answered.panels.nominations
    panel.evidence.confirm.setFocus()
    qtbot.keyClick(panel.evidence.confirm, Qt.Key.Key_Space)
    settle(answered.document)
    assert answered.document.settings.confirmed and answered.focusWidget() is panel.lists.table


def test_the_score_and_a_simulations_labels_show_only_when_asked_for(window, settle):
    window.sessions.open_example(EXAMPLES[0])
    settle(window.document)
    table = window.panels.nominations.lists.table
    assert window.panels.nominations.lists.footer.text().startswith("Simulation")
    assert headings(table) == ["Vertex", "Answer", "Rank", "Nominee", "Confidence", "Remarks"]
    for heading in ("Score", "noise (answer key)", "Rank", "Answer"):
        choose_column(table, heading)
    assert headings(table) == ["Vertex", "Nominee", "Confidence", "Remarks", "Score", "noise (answer key)"]


def test_the_answer_key_marks_right_and_wrong_first_nominees(answered):
    document, rows = answered.document, answered.panels.nominations.lists.table.rows
    document.edit("Change", replace(document.state, truth=(("a03", rows.nomination(1).candidate),)))
    assert [rows.mark(row) for row in range(4)] == ["✕", "✓", "", ""]


def test_agreement_is_not_green_without_a_reliable_match(answered, small_result, settle, pixels):
    view, green = answered.panels.nominations.evidence, theme.colours().good_soft
    assert count(pixels(view), green) > 500
    verdict = replace(small_result.verdict, level="none")
    answered.document.adopt(
        replace(small_result, refinement=replace(small_result.refinement, verdict=verdict))
    )
    settle(answered.document)
    assert count(pixels(view), green) == 0 and view.caution.isVisible()


def test_a_swap_says_what_it_drops_until_it_is_undone(answered):
    answered.commands["swap"].trigger()
    assert answered.problems.isVisible() and "vertices of interest" in answered.problems.message.text()
    answered.commands["undo"].trigger()
    assert not answered.problems.isVisible() and answered.document.queries == ("a03", "a50")


def test_a_shared_attribute_draws_precision_by_label(labelled, settle, pixels):
    panel, result = labelled.panels.nominations, labelled.document.result
    assert panel.tabs.isTabVisible(panel.tabs.indexOf(panel.accuracy))
    panel.tabs.setCurrentWidget(panel.accuracy)
    settle(labelled.document)
    side1, side2 = (dict(zip(g.names, g.attributes["side"], strict=True)) for g in (result.g1, result.g2))
    alike = np.mean([side1[each.query] == side2[each.candidate] for each in result.nominations(top=1)])
    assert (
        f"for {alike:.0%} of 80 vertices. Chance would give {40 / 110:.0%}" in panel.accuracy.summary.text()
    )
    assert [entry.label for entry in panel.accuracy.curve.legend.entries] == ["left", "right", "Chance"]
    assert count(pixels(panel.accuracy.curve.canvas), theme.colours().category(1)) > 50


def test_precision_on_a_large_graph_says_that_it_is_from_a_sample(labelled, settle, monkeypatch):
    monkeypatch.setattr(labels, "MOST_COMPARISONS", 20 * 110)
    labelled.panels.nominations.accuracy.score()
    settle(labelled.document)
    assert "a sample of 20 vertices" in labelled.panels.nominations.accuracy.summary.text()
