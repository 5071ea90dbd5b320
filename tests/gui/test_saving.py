import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from vncore import pipeline
from vncore.session import find_recoverable, load_session
from vngui import preferences


def test_a_session_reopens_from_the_welcome_screen_without_recomputing(
    answered, tmp_path, next_file, settle, qtbot, monkeypatch
):
    document, lists = answered.document, answered.panels.nominations.lists
    document.add_queries(["a07"])
    qtbot.keyClick(lists.length, Qt.Key.Key_Down)
    answered.docks["trimming"].close()
    settle(document)
    before = list(lists.listing.shown)
    assert answered.isWindowModified()
    next_file(tmp_path / "case")
    qtbot.keyClick(answered, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    settle(document)
    assert not answered.isWindowModified() and answered.windowTitle().startswith("case")

    answered.commands["reset_layout"].trigger()
    assert not answered.docks["trimming"].isHidden()
    answered.commands["new"].trigger()
    assert answered.welcome.isVisible() and document.g1 is None
    monkeypatch.delattr(pipeline, "run_pipeline")
    qtbot.mouseClick(answered.welcome.recent[0], Qt.MouseButton.LeftButton)
    settle(document)
    assert list(lists.listing.shown) == before and len(before) == 15
    assert answered.docks["trimming"].isHidden() and not document.modified


@pytest.mark.parametrize(("answer", "saved", "closed"), [("Save", True, True), ("Cancel", False, False)])
def test_closing_asks_about_unsaved_changes(
    answered, tmp_path, next_file, click, settle, answer, saved, closed
):
    path = tmp_path / "case.vnsession"
    answered.document.set_queries(["a07"])
    next_file(path)
    answered.close()
    click(answered.findChild(QMessageBox), answer)
    settle(answered.document)
    assert answered.isHidden() == closed
    assert (path.exists() and load_session(path).queries == ("a07",)) == saved


def test_closing_waits_for_an_export(answered, tmp_path, next_file, qtbot):
    next_file(tmp_path / "list.csv")
    answered.commands["export_full"].trigger()
    assert not answered.close()
    qtbot.waitUntil(answered.isHidden)
    assert len((tmp_path / "list.csv").read_text().splitlines()) == 1 + 2 * 110


def test_a_failed_save_keeps_the_window_open_and_the_mark(answered, tmp_path, next_file, click, settle):
    answered.document.set_queries(["a07"])
    (tmp_path / "file").touch()
    next_file(tmp_path / "file" / "case.vnsession")
    answered.close()
    click(answered.findChild(QMessageBox), "Save")
    settle(answered.document)
    assert answered.isVisible() and answered.isWindowModified() and answered.problems.isVisible()


def test_a_damaged_session_is_refused_and_the_work_stays(answered, tmp_path, settle):
    state, path = answered.document.state, tmp_path / "broken.vnsession"
    path.write_bytes(b"PK not really")
    answered.open_files([path])
    settle(answered.document)
    assert "broken.vnsession" in answered.problems.message.text() and answered.document.state is state


def test_work_is_recovered_after_a_crash_but_not_from_a_living_window(
    answered, tmp_path, click, settle, qtbot
):
    document, folder = answered.document, preferences.autosave_folder()
    answered.sessions.autosave_timer.start(0)
    document.set_queries(["a07"])
    qtbot.wait(5)
    settle(document)
    assert find_recoverable(folder) == []

    left_by_a_crash = {path: path.read_bytes() for path in folder.rglob("*.vnsession")}
    answered.sessions.close()
    for path, content in left_by_a_crash.items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    answered.commands["new"].trigger()
    click(answered.findChild(QMessageBox), "Don't Save")
    settle(document)
    click(answered.welcome, "Recover")
    settle(document)
    assert document.queries == ("a07",) and document.result is not None and answered.isWindowModified()
    assert find_recoverable(folder) == []
