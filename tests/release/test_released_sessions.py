"""Sessions saved by the release open whole, and give the lists that it gave. See make_sessions.py."""

import csv
import json
import os
import zipfile
from pathlib import Path

import pytest

import vncore
from vncore.session import load_session, save_session

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

WITH_A_RESULT = ("window", "decisions", "unrefined", "stale")


def table(name):
    with Path(name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def held(name):
    return json.loads(Path(f"{name}.json").read_text())


def assert_holds(now, then, place="report"):
    """Keys may have been added since, but every old one has its old value."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value, f"{place}.{key}")
    else:
        assert now == then, place


@pytest.mark.parametrize("name", [*WITH_A_RESULT, "never-run"])
def test_it_opens_whole(name):
    session, then = load_session(f"{name}.vnsession"), held(name)
    assert_holds(json.loads(json.dumps(vars(session.settings))), then["settings"])
    assert (list(session.queries), session.view) == (then["queries"], then["view"])
    assert session.truth == tuple((row["g1"], row["g2"]) for row in table("truth.csv"))
    assert (session.result is None) == (name == "never-run")
    for source, file in ((session.g1, "g1.csv"), (session.g2, "g2.csv")):
        names = source.graph.names
        edges = {
            frozenset((names[a], names[b])) for a, b in zip(*source.graph.adjacency.nonzero(), strict=True)
        }
        assert edges == {frozenset(row.values()) for row in table(file)}
        assert (source.source, source.options.header, source.summary.used) == (file, True, len(edges))


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("name", WITH_A_RESULT)
def test_it_exports_the_same_lists_and_report(command, name, saved_again):
    if saved_again:
        save_session(f"{name}.vnsession", load_session(f"{name}.vnsession"))
    outcome = command(f"export {name}.vnsession --all --top 3 --report report.json")
    assert outcome.rows == table(f"{name}-all.csv")
    assert ("out of date" in outcome.err) == (name == "stale")
    full = command(f"export {name}.vnsession --query a02 --query a05 --with-attributes")
    assert full.rows == table(f"{name}-full.csv")
    now, then = held("report"), held(name)["report"]
    for key in then.keys() - {"version", "stages", "warnings"}:
        assert_holds(now[key], then[key], key)


@pytest.mark.parametrize("name", ["never-run", "decisions"])
def test_it_can_be_run_again_and_worked_on(command, name):
    rows = command(f"nominate {name}.vnsession --all --top 1 --confirm a10 b45").rows
    firsts = {row["query"]: (row["candidate"], row["confidence"]) for row in rows}
    assert (firsts["a03"], firsts["a10"]) == (("b30", "1"), ("b45", "1"))


@pytest.fixture
def damaged():
    """The window's session, without one array of its result."""
    with zipfile.ZipFile("window.vnsession") as whole, zipfile.ZipFile("damaged.vnsession", "w") as copy:
        for name in whole.namelist():
            if "shortlist.scores" not in name:
                copy.writestr(name, whole.read(name))
    return Path("damaged.vnsession")


def test_the_command_line_offers_the_work_when_the_result_is_damaged(command, damaged):
    assert "vncore nominate SESSION" in command(f"export {damaged} --all", code=1).err
    outcome = command(f"nominate {damaged} --query a01 --top 1")
    assert "stored result is damaged" in outcome.err
    assert [(row["candidate"], row["confidence"]) for row in outcome.rows] == [("b46", "1")]
    with pytest.raises(vncore.InputError):
        vncore.open_session(damaged)
    assert vncore.open_session(damaged, result=False).settings.confirmed == (("a01", "b46"),)


@pytest.fixture
def opened(qapp, qtbot, tmp_path):
    """`opened(path)` is the window, once it has read that session."""
    from PySide6.QtCore import QEvent, QSettings

    from vngui.main_window import MainWindow

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "preferences"))
    window = MainWindow()
    window.resize(1366, 768)
    window.show()

    def open_session(path):
        window.open_files([Path(path)])
        qtbot.wait(1)
        qtbot.waitUntil(lambda: window.document.jobs.idle, timeout=60_000)
        return window

    yield open_session
    window.close_without_asking()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def test_the_window_restores_its_docks_and_offers_the_work_when_the_result_is_damaged(opened, damaged):
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QMessageBox

    window = opened("window.vnsession")
    document = window.document
    assert window.dockWidgetArea(window.docks["embedding"]) == Qt.DockWidgetArea.BottomDockWidgetArea
    assert window.docks["blocks"].isHidden() and not window.docks["nominations"].isHidden()
    assert document.result is not None and not (document.stale or document.modified)
    assert opened("stale.vnsession").document.stale

    opened(damaged).findChild(QMessageBox).defaultButton().click()
    assert (document.result, document.path, document.modified) == (None, None, True)
    assert (document.settings.confirmed, document.queries) == ((("a01", "b46"),), ("a01", "a02", "a20"))
