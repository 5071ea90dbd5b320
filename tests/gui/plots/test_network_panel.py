"""The Network dock, and what the other docks say of the result that was reached, through the real window."""

from dataclasses import replace
from threading import get_ident

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from vncore.graph import Graph
from vncore.views import agreement, overview
from vngui import theme
from vngui.panels import result_panel
from vngui.panels.blocks.panel import BlocksPanel
from vngui.panels.network.panel import NetworkPanel
from vngui.plots.network_items import Names
from vngui.state import Source, State
from vngui.widgets.text import percentage

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def calm(qtbot, settle):
    """`calm(window)` waits for the panel to ask for its drawing, and for the drawing."""

    def wait(window):
        qtbot.wait(5)
        settle(window.document)
        qtbot.wait(5)

    return wait


@pytest.fixture
def network(answered, calm):
    answered.docks.reveal("network")
    calm(answered)
    return answered.panels.network


def column(panel, heading):
    rows = panel.list.rows
    return [rows.index(row, rows.headings.index(heading)).data() for row in range(rows.rowCount())]


def click_name(qtbot, panel, name, offset=45):
    table = panel.list.table
    index = panel.list.rows.index(column(panel, "Vertex").index(name), 0)
    table.scrollTo(index)
    cell = table.visualRect(index)
    qtbot.mouseClick(table.viewport(), LEFT, pos=QPoint(cell.left() + offset, cell.center().y()))


def written(plot):
    return {name for item in plot.view.allChildren() if isinstance(item, Names) for name in item.written}


def legend(panel):
    return [entry.label for entry in panel.figure.legend.entries]


def test_one_loaded_graph_is_drawn_and_subjects_are_chosen_from_its_table(
    window, files, small_pair, qtbot, calm, click, pixels, count_colour
):
    window.open_files(files[:1])
    calm(window)
    window.docks.reveal("network")
    calm(window)
    panel, g1 = window.panels.network, small_pair[0]
    assert [each.isEnabled() for each in panel.views.values()] == [False, True, False]
    assert legend(panel) == ["Community 1", "Community 2"]
    assert all(count_colour(pixels(panel.figure.canvas), hue) > 200 for hue in theme.colours().series[:2])
    assert column(panel, "Ties") == [str(degree) for degree in sorted(g1.degrees, reverse=True)]

    click_name(qtbot, panel, "a07", offset=10)
    assert window.document.queries == ("a07",)
    qtbot.keyClicks(panel.search, "A1")
    assert sorted(column(panel, "Vertex")) == [f"a1{digit}" for digit in range(10)]
    qtbot.keyClick(panel.search, Qt.Key.Key_Return)
    calm(window)
    click(panel, "Add 10 to vertices of interest")
    calm(window)
    assert len(window.document.queries) == 11 and "Of interest" in legend(panel)
    click_name(qtbot, panel, "a12", offset=10)
    assert "a12" not in window.document.queries


def test_the_pair_view_shows_kept_dropped_and_added_ties_and_walks_on_a_click(
    answered, network, small_pair, calm, pixels, count_colour, pointer, choose
):
    document, look = answered.document, theme.colours()
    stories = (document.result.evidence(*pair) for pair in small_pair[2])
    evidence = next(each for each in stories if each.dropped and each.added)
    document.select([evidence.query], [evidence.candidate])
    calm(answered)
    kept, dropped, added = map(len, (evidence.kept, evidence.dropped, evidence.added))
    assert f"{kept} ties kept, {dropped} dropped, {added} added" in network.caption.text()
    first, second = np.array_split(pixels(network.figure.canvas), 2, axis=1)
    assert count_colour(first, look.series[5]) > 60 > count_colour(second, look.series[5])
    assert count_colour(second, look.series[6]) > 60 > count_colour(first, look.series[6])
    assert {a for a, _ in evidence.dropped} <= written(network.figure.plots[0])

    around = network.scene.neighbourhoods
    place = around.vertices[:, 0].tolist().index(document.result.g1.index[evidence.kept[0][0]])
    pointer.click(network.figure, pointer.spot(network.figure, around.points[place], plot=1))
    calm(answered)
    assert document.selection.pair == evidence.kept[0] == network.scene.request.pair
    choose(network.steps, 2)
    calm(answered)
    assert network.scene.neighbourhoods.steps.max() == 2 and "Left out for room" in network.caption.text()


def test_both_neighbourhoods_zoom_together(network, pointer):
    figure = network.figure
    before, at = figure.plots[1].view.viewRect(), QPointF(pointer.spot(figure, (0.5, 0.5)))
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(figure.canvas.viewport(), QWheelEvent(at, at, QPoint(), QPoint(0, 240), *nothing))
    first, second = (plot.view.viewRect() for plot in figure.plots)
    assert second.width() < 0.8 * before.width() and first.getRect() == pytest.approx(second.getRect())


def test_a_doubtful_neighbour_pair_is_drawn_as_doubtful(answered, network, calm, pixels, count_colour):
    document, result = answered.document, answered.document.result
    shortlist, inked = result.refinement.shortlist, {}
    for chance in (0.99, 0.6):
        sure = replace(shortlist, confidence=np.where(shortlist.confidence > 0.1, chance, 0))
        document.adopt(replace(result, refinement=replace(result.refinement, shortlist=sure)))
        calm(answered)
        assert ("Doubtful match" in legend(network)) == (chance < 0.9)
        inked[chance] = count_colour(pixels(network.figure.canvas), theme.colours().series[2])
    assert inked[0.6] < 0.9 * inked[0.99]


def test_reverse_lookup_names_the_counterpart_or_says_that_there_is_none(
    answered, network, small_pair, qtbot, calm, click, choose
):
    truth = dict(small_pair[2])
    stranger = next(name for name in small_pair[1].names if name not in truth.values())
    click(network, "G2")
    calm(answered)
    best = dict(zip(column(network, "Vertex"), column(network, "Best match"), strict=True))
    assert all(best[b] == a for a, b in truth.items())
    choose(network.colour, ("confidence", ""))
    assert (legend(network)[0], legend(network)[-1]) == ("Best match 90% or more", "Under 10%")
    choose(network.colour, ("kind", ""))
    assert "No counterpart" in legend(network)
    click_name(qtbot, network, stranger)
    calm(answered)
    assert network.list.answer.text().startswith(f"No vertex of G1 stands out as {stranger}.")
    click_name(qtbot, network, truth["a20"])
    calm(answered)
    (first,) = answered.document.result.nominations(["a20"], top=1)
    expected = f"{first.candidate} is most likely a20 ({percentage(first.confidence)}) in G1."
    assert network.list.answer.text().startswith(expected)
    click(network, "Show the pair")
    calm(answered)
    assert network.figure.plots[0].title == "Around a20 in G1" and not network.list.isVisible()

    qtbot.keyClicks(network.search, "a61")
    qtbot.keyClick(network.search, Qt.Key.Key_Return)
    calm(answered)
    assert network.scene.request.pair == ("a61", truth["a61"])


def test_a_large_graph_is_grouped_and_coloured_by_attribute(window, small_pair, calm, choose, monkeypatch):
    monkeypatch.setattr(overview, "MOST_FORCED", 50)
    graph = small_pair[0].with_attributes({"<b>team</b>": {"a00": "red", "a01": "blue"}})
    window.document.reset(State(source2=Source(graph, "second")))
    window.docks.reveal("network")
    calm(window)
    panel = window.panels.network
    assert panel.views[2].isChecked() and "Each disc is a community" in panel.caption.text()
    x, y, _ = panel.scene.overview.discs[0]
    assert "Community 1: 40 vertices" in panel.figure.plots[0].on_hover(QPointF(x, y))
    choose(panel.colour, ("attribute", "<b>team</b>"))
    assert legend(panel) == ["blue", "red", "(no value)"]
    panel.list.table.horizontalHeader().setSortIndicator(2, Qt.SortOrder.AscendingOrder)
    assert column(panel, "Vertex")[:3] == ["a01", "a00", "a02"]


def test_the_vertex_table_takes_the_room_that_its_attributes_need(window, small_pair, calm):
    titles = ("department", "home town", "year of birth", "employer")
    graph = small_pair[0].with_attributes({title: {"a00": "Some long value"} for title in titles})
    window.document.reset(State(Source(graph, "first")))
    window.docks.reveal("network")
    calm(window)
    table = window.panels.network.list.table
    assert table.model().columnCount() == 6 and table.horizontalScrollBar().maximum() == 0


def test_replacing_a_graph_never_leaves_the_old_drawing(answered, network, calm):
    answered.document.set_source(1, Source(Graph.from_edges(["p", "q", "r"], [0, 1], [1, 2]), "tiny"))
    calm(answered)
    assert network.views[1].isChecked() and column(network, "Vertex") == ["q", "p", "r"]
    answered.document.undo_stack.undo()
    calm(answered)
    assert network.scene.result is answered.document.result and network.has_contents()


def test_the_figure_is_exported_from_the_menu_before_the_dock_was_ever_shown(answered, calm, save_as):
    path = save_as("pair.png")
    answered.commands["figure_network"].trigger()
    calm(answered)
    image = QImage(str(path)).convertToFormat(QImage.Format.Format_RGBX8888)
    colours = np.array(image.constBits()).reshape(-1, 4)[:, :3].astype(int)
    assert ((colours[:, 1] > colours[:, 0] + 80) & (colours[:, 1] > colours[:, 2] + 15)).sum() > 3000


def test_embedding_and_blocks_explain_the_result_with_the_papers_view_a_click_away(answered, calm, click):
    embedding, blocks = answered.panels.embedding, answered.panels.blocks
    answered.docks.reveal("embedding")
    calm(answered)
    assert "Aligned by the 80 final matches" in embedding.caption.text() and "Counterparts" in legend(
        embedding
    )
    click(embedding, "Paper's view")
    assert "final matches" not in embedding.caption.text() and "Counterparts" not in legend(embedding)

    answered.docks.reveal("blocks")
    calm(answered)
    first, second, _ = (tile.matrix for tile in blocks.figure.tiles)
    assert second.values.min() >= 0 and second.values.max() <= 1 and not blocks.matches.isVisible()
    assert [each.detail for each in second.headers] == ["(40)", "(40)", "(30)"]
    assert sorted(first.values.diagonal()) == pytest.approx([0.4, 0.7], abs=0.05)
    assert second.values[2, 2] == pytest.approx(0.95, abs=0.03)
    second.on_click(2, 2)
    assert set(answered.document.selection.g2) == set(answered.document.result.contamination)
    click(blocks, "Paper's view")
    calm(answered)
    assert blocks.matches.isVisible() and "not a chance" in blocks.caption.text()


def test_densities_of_large_graphs_are_counted_in_a_worker(show, small_result, calm, monkeypatch):
    threads, count = [], agreement.ties_between
    monkeypatch.setattr(
        agreement, "ties_between", lambda *given: threads.append(get_ident()) or count(*given)
    )
    monkeypatch.setattr(result_panel, "MOST_EDGES_UNPREPARED", 0)
    panel = show(BlocksPanel, replace(small_result))
    calm(panel)
    assert len(threads) == 2 and get_ident() not in threads
    assert panel.figure.isVisible() and len(panel.figure.tiles) == 3


def test_with_no_pair_selected_the_pair_view_says_so_and_can_still_search(
    show, small_result, qtbot, calm, click
):
    panel = show(NetworkPanel, small_result)
    click(panel, "Pair")
    calm(panel)
    assert panel.waiting.heading.text() == "No pair is selected" and not panel.has_contents()
    qtbot.keyClicks(panel.search, "A61")
    qtbot.keyClick(panel.search, Qt.Key.Key_Return)
    calm(panel)
    assert panel.figure.isVisible() and panel.figure.plots[0].title == "Around a61 in G1"
