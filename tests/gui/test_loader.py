import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel

from vncore.graph import Graph
from vncore.pipeline import run_pipeline
from vncore.settings import Settings
from vngui.files.preview import PreviewDialog
from vngui.state import Source, State

pytestmark = pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")


def drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(widget, QDragEnterEvent(QPoint(5, 5), *how))
    QApplication.sendEvent(widget, QDropEvent(QPointF(5, 5), *how))


def choose(field, caption):
    field.setCurrentIndex(field.findText(caption))
    field.activated.emit(field.currentIndex())


def pick(chooser, caption):
    next(action for action in chooser.menu().actions() if action.text() == caption).trigger()


def test_files_can_be_dropped_on_the_window_or_on_a_card_and_swapped(window, files, settle, click):
    drop(window, *files[:2])
    settle(window.document)
    cards = window.panels.loader.cards
    assert [cards[side].name.text() for side in (1, 2)] == ["first.csv", "second.csv"]
    click(window.panels.loader, "Swap")
    assert cards[1].size_text.text().startswith("110 vertices")
    drop(cards[1], files[0])
    settle(window.document)
    assert cards[1].name.text() == "first.csv"


def test_every_row_is_accounted_for_and_a_guess_can_be_corrected(window, tmp_path, settle, click):
    path = tmp_path / "calls.csv"
    path.write_text("source,target,via\na,b,x\nb,a,y\nc,c,y\nc,d,z\n")
    window.open_files([path])
    settle(window.document)
    card = window.panels.loader.cards[1]
    click(window.panels.loader.offers, "Direction of ties")
    settle(window.document)
    assert card.accounting.text() == "4 rows: 2 used, 1 merged as reverses, 1 dropped as loops."
    click(card, "Preview and adjust…")
    settle(window.document)
    dialog = window.findChild(PreviewDialog)
    assert dialog.fields["separator"].currentText() == "Auto: Comma"
    choose(dialog.fields["target"], "via")
    settle(window.document)
    assert dialog.table.horizontalHeaderItem(2).text() == "via\n(target)"
    click(dialog, "Load")
    settle(window.document)
    assert set(window.document.g1.names) == set("abcxyz")


def test_the_preview_sets_direction_layers_repeats_and_a_period(window, tmp_path, settle, click, qtbot):
    path = tmp_path / "log.csv"
    path.write_text("from,to,via,day\na,b,x,1\na,b,x,2\nb,a,y,3\nb,c,y,40\n")
    window.open_files([path])
    settle(window.document)
    click(window.panels.loader.cards[1], "Preview and adjust…")
    settle(window.document)
    dialog = window.findChild(PreviewDialog)
    if not dialog.edges.directed.isChecked():
        dialog.edges.directed.click()
    for field, caption in (("layer", "via"), ("time", "day"), ("repeats", "Count the rows")):
        choose(getattr(dialog.edges, field), caption)
    qtbot.keyClicks(dialog.edges.until, "10")
    settle(window.document)
    assert dialog.table.horizontalHeaderItem(2).text() == "via\n(layer)"
    click(dialog, "Load")
    settle(window.document)
    ties = window.document.g1.ties
    assert (ties.directed, ties.layer_names, ties.weights.tolist()) == (True, ("x", "y"), [2, 1])


def test_a_refused_file_opens_in_the_preview_with_the_reason(window, tmp_path, settle, click):
    path = tmp_path / "rated.csv"
    path.write_text("source,target,weight\na,b,2\nb,c,high\nc,d,3\n")
    window.open_files([path])
    settle(window.document)
    dialog = window.findChild(PreviewDialog)
    assert "not a number" in dialog.problem.text() and not dialog.load.isEnabled()
    choose(dialog.fields["weight"], "None")
    settle(window.document)
    click(dialog, "Load")
    settle(window.document)
    assert window.document.g1.edge_count == 3


@pytest.mark.parametrize("content", [None, b"", bytes(range(256)) * 4])
def test_a_missing_empty_or_binary_file_leaves_the_work_as_it_was(answered, tmp_path, settle, content):
    before, path = (answered.document.state, answered.document.result), tmp_path / "bad.csv"
    if content is not None:
        path.write_bytes(content)
    drop(answered.panels.loader.cards[2], path)
    settle(answered.document)
    assert answered.problems.isVisible() and "bad.csv" in answered.problems.message.text()
    assert (answered.document.state, answered.document.result) == before


def test_vertices_of_interest_by_search_paste_and_file(answered, qtbot, settle, next_file, click, tmp_path):
    document, picker = answered.document, answered.panels.loader.interest
    click(picker, "Clear")
    qtbot.keyClicks(picker.search, "A79\r")
    QGuiApplication.clipboard().setText("a01\na02\na2O\n")
    qtbot.keyClick(picker.search, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    settle(document)
    assert '"a2O". Did you mean' in answered.problems.message.text()
    spelling = document.g1.near_names("a2O")[1]
    click(answered.problems, f"Add {spelling}")
    assert document.queries[-1] == spelling and not answered.problems.isVisible()
    document.undo_stack.undo()
    (tmp_path / "wanted.txt").write_text("a10\na11\n")
    next_file(tmp_path / "wanted.txt")
    click(picker, "From file…")
    settle(document)
    assert document.queries == ("a79", "a01", "a02", "a10", "a11")
    picker.list.setCurrentIndex(picker.list.model().index(1))
    click(picker, "Remove")
    assert document.queries == ("a79", "a02", "a10", "a11")


def test_a_typed_name_is_shown_with_its_evidence(answered, qtbot, settle):
    qtbot.keyClicks(answered.panels.loader.interest.search, "a60\r")
    settle(answered.document)
    assert answered.panels.nominations.lists.table.selected_rows(9) == [6]
    assert answered.panels.nominations.evidence.evidence.query == "a60"


def test_pairs_and_attributes_come_from_files(answered, files, next_file, settle, tmp_path):
    document, knowledge = answered.document, answered.panels.loader.knowledge
    (tmp_path / "roles.csv").write_text("name,role\n" + "".join(f"{b},like {a}\n" for a, b in document.truth))
    next_file(tmp_path / "roles.csv")
    pick(knowledge.attributes[2], "From a File…")
    settle(document)
    assert answered.panels.nominations.lists.table.rows.text(0, "attribute:role") == "like a03"
    next_file(files[2])
    pick(knowledge.seeds, "From a File…")
    settle(document)
    assert set(document.settings.seeds) == set(document.truth) and knowledge.seeds.text() == "80 pairs"


def test_a_pair_files_columns_can_be_corrected(answered, next_file, settle, tmp_path, click):
    document = answered.document
    (tmp_path / "pairs.csv").write_text("g1,g2,better\na01,b001,b002\n")
    next_file(tmp_path / "pairs.csv")
    pick(answered.panels.loader.knowledge.seeds, "From a File, with Preview…")
    settle(document)
    dialog = answered.findChild(PreviewDialog)
    assert dialog.table.item(0, 1).text() == "b001"
    choose(dialog.fields["target"], "Column 3")
    settle(document)
    click(dialog, "Load")
    settle(document)
    assert document.settings.seeds == (("a01", "b002"),)


def test_a_misspelt_known_pair_is_left_out_until_its_spelling_is_clicked(
    answered, next_file, settle, tmp_path, click
):
    (tmp_path / "pairs.csv").write_text("g1,g2\na01,b001\na02,b002x\n")
    next_file(tmp_path / "pairs.csv")
    pick(answered.panels.loader.knowledge.seeds, "From a File…")
    settle(answered.document)
    assert (
        answered.document.settings.seeds == (("a01", "b001"),) and "b002x" in answered.problems.message.text()
    )
    click(answered.problems, "Add a02 = b002")
    assert answered.document.settings.seeds == (("a01", "b001"), ("a02", "b002"))


def test_equal_names_become_pairs_only_when_asked(window, files, settle):
    window.open_files([files[0], files[0]])
    settle(window.document)
    assert (
        "same network" in window.panels.nominations.guide.remarks.text()
        and window.panels.nominations.guide.remarks.isVisible()
    )
    assert not window.document.truth and not window.document.settings.seeds
    pick(window.panels.loader.knowledge.truth, "Use Equal Names")
    assert window.document.truth == tuple((name, name) for name in window.document.g1.names)
    drop(window.panels.loader.cards[2], files[2])
    settle(window.document)
    assert "G2 looks like a list of pairs" in window.panels.nominations.guide.remarks.text()


def test_names_that_look_like_html_stay_text(window, small_pair, settle):
    g1, g2 = (Graph(tuple(f"<b>{name}</b>&amp;" for name in g.names), g.adjacency) for g in small_pair[:2])
    state = State(
        Source(g1, "<i>one</i>"), Source(g2, "two"), Settings(trim="none", refine=False), g1.names[:1]
    )
    window.document.reset(state, run_pipeline(g1, g2, state.settings))
    window.importer.side_files.type_queries("<b>a00</b>")
    settle(window.document)
    marked = [label for label in window.findChildren(QLabel) if "</" in label.text()]
    assert len(marked) >= 3 and {label.textFormat() for label in marked} == {Qt.TextFormat.PlainText}
    tip = window.panels.nominations.lists.table.rows.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert QTextDocumentFragment.fromHtml(tip).toPlainText() == g1.names[0]
