"""Whole journeys through the real widgets."""

import csv
import shlex
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QDockWidget, QMessageBox, QPlainTextEdit

from vncore import cli, pipeline
from vngui import theme
from vngui.panels.nominations import listing
from vngui.shell.panel_records import PANELS


def shown(window):
    return list(window.panels.nominations.lists.listing.shown)


def click_row(qtbot, window, row):
    table = window.panels.nominations.lists.table
    centre = table.visualRect(table.model().index(row, 2)).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def has_colour(image, colour):
    return (np.abs(image.astype(int) - QColor(colour).getRgb()[:3]).max(axis=2) < 8).sum() > 30


@pytest.fixture
def endless_run(monkeypatch):
    """Makes a run go on until it is cancelled."""
    started = threading.Event()

    def run(g1, g2, settings, progress, **_):
        while True:
            started.set()
            progress("Working", 0.5)
            threading.Event().wait(0.005)

    monkeypatch.setattr(pipeline, "run_pipeline", run)
    return started


def test_the_school_files_give_the_command_lines_csv(
    window, shared_data, tmp_path, next_file, click, settle, qtbot
):
    first = shared_data / "dialects" / "Friendship-network_data_2013.csv"
    second = shared_data / "dialects" / "Facebook-known-pairs_data_2013.csv"
    next_file(first)
    click(window.welcome.zones[1], "Choose a file…")
    settle(window.document)
    next_file(second)
    click(window.panels.loader, "Choose a file…")
    settle(window.document)
    qtbot.keyClicks(window.panels.loader.interest.search, "55\r")
    click(window.panels.nominations, "Find counterparts")
    settle(window.document)
    next_file(tmp_path / "window.csv")
    qtbot.keyClick(window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    settle(window.document)

    assert window.document.g1.ties.directed and window.document.g2.ties is None  # who named whom as a friend
    options = ["--g1-directed", "--query", "55", "--details", "--out", str(tmp_path / "command.csv")]
    cli.main(["nominate", str(first), str(second), *options])
    assert (tmp_path / "window.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()
    with (tmp_path / "window.csv").open() as table:
        assert len({row["candidate"] for row in csv.DictReader(table)}) == 156


def test_an_example_opens_in_one_click_and_fills_every_dock(window, qtbot, settle, pixels):
    assert window.windowTitle().startswith("Vertex Nominator")
    qtbot.mouseClick(window.welcome.examples[0], Qt.MouseButton.LeftButton)
    settle(window.document)
    assert (shown(window)[0].query, shown(window)[0].candidate) == (
        "Valjean",
        dict(window.document.truth)["Valjean"],
    )
    assert not window.welcome.isVisible() and not window.isWindowModified()
    assert has_colour(pixels(window.panels.nominations.evidence), theme.colours().good_soft)
    assert len(window.findChildren(QDockWidget)) == len(PANELS)
    for number, key in enumerate(PANELS, 1):
        qtbot.keyClick(window, str(number), Qt.KeyboardModifier.AltModifier)
        panel = window.docks[key].panel
        qtbot.waitUntil(panel.isVisible)
        settle(window.document)
        assert panel.width() > 250 and window.rect().contains(window.docks[key].geometry())
        assert len(np.unique(pixels(panel)[::2, ::2].reshape(-1, 3), axis=0)) > 30


def test_a_wide_window_shows_plots_beside_the_list_unless_the_layout_is_the_users(answered, qtbot):
    def in_view():
        return {key for key in PANELS if answered.docks[key].panel.isVisible()}

    qtbot.waitUntil(lambda: in_view() == {"loader", "nominations"})
    assert answered.size().toTuple() == (1366, 768)
    answered.resize(1920, 1080)
    qtbot.waitUntil(lambda: in_view() == {"loader", "nominations", "network", "trimming"})
    answered.docks["network"].close()
    answered.docks["embedding"].close()
    answered.resize(1600, 900)
    qtbot.wait(20)
    assert in_view() == {"loader", "nominations", "trimming"}


def test_select_reject_confirm_and_undo(answered, qtbot, click, settle):
    document, panel = answered.document, answered.panels.nominations
    before = shown(answered)
    click_row(qtbot, answered, 3)
    settle(document)
    best = ("a50", before[3].candidate)
    assert document.selection.pair == best
    assert panel.evidence.evidence == document.result.evidence(*best)

    click(panel, "✕ Reject")
    settle(document)
    assert not document.stale
    assert best not in [(row.query, row.candidate) for row in shown(answered)]
    runner_up = document.selection.pair
    assert runner_up == ("a50", shown(answered)[3].candidate)

    click(panel, "✓ Confirm")
    settle(document)
    assert document.result.settings.confirmed == (runner_up,)
    assert panel.lists.table.rows.text(3, "status").startswith("Confirmed guess")
    assert not panel.evidence.confirm.isEnabled()

    for _ in range(2):
        qtbot.keyClick(answered, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    settle(document)
    assert shown(answered) == before


def test_a_rejection_can_be_withdrawn(answered, click, settle):
    panel, before = answered.panels.nominations, shown(answered)
    click(panel, "✕ Reject")
    settle(answered.document)
    panel.tabs.setCurrentWidget(panel.decisions)
    panel.decisions.table.selectRow(0)
    click(panel, "Withdraw")
    settle(answered.document)
    assert shown(answered) == before


def test_stale_results_look_so_and_cannot_be_exported(answered, qtbot, click, settle, pixels):
    panel, accent = answered.panels.nominations, theme.colours().accent
    assert "strong match" in panel.verdict.text.text() and has_colour(pixels(panel.lists.table), accent)
    answered.docks.reveal("contamination")
    qtbot.keyClick(answered.panels.contamination.defence.switches["refine"], Qt.Key.Key_Space)
    assert panel.verdict.stale.isVisible() and not has_colour(pixels(panel.lists.table.viewport()), accent)
    assert not answered.commands["export_full"].isEnabled()
    click(panel, "Run again")
    settle(answered.document)
    assert not panel.verdict.stale.isVisible() and answered.commands["export_full"].isEnabled()
    assert panel.verdict.title.text() == "Not checked" and "confidence" not in panel.lists.table.rows.keys


def test_a_selection_made_elsewhere_marks_its_row_or_offers_to_add_it(answered, click, settle):
    table = answered.panels.nominations.lists.table
    answered.document.select(["a50"])
    assert table.selected_rows(9) == [3]
    click(answered.panels.nominations, "Show its best nominee")
    assert answered.document.selection.pair == ("a50", shown(answered)[3].candidate)
    answered.document.select(["a07"])
    assert table.selected_rows(9) == []
    click(answered.panels.nominations, "Add to vertices of interest")
    settle(answered.document)
    assert [row.query for row in shown(answered)[::3]] == ["a03", "a50", "a07"]
    assert table.selected_rows(9) == [6]


def test_filter_sort_combine_copy_and_export_what_is_shown(answered, qtbot, settle, next_file, tmp_path):
    lists, document = answered.panels.nominations.lists, answered.document
    qtbot.keyClick(lists.length, Qt.Key.Key_End)
    qtbot.keyClicks(lists.search, "B01")
    qtbot.waitUntil(lambda: len(lists.listing.shown) == 20)
    lists.table.horizontalHeader().setSortIndicator(
        lists.table.rows.keys.index("candidate"), Qt.SortOrder.DescendingOrder
    )
    settle(document)
    expected = [f"b01{digit}" for digit in range(9, -1, -1) for _ in range(2)]
    assert [row.candidate for row in shown(answered)] == expected

    next_file(tmp_path / "shown.csv")
    answered.commands["export_shown"].trigger()
    click_row(qtbot, answered, 2)
    qtbot.keyClick(lists.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    settle(document)
    assert [line.split(",")[2] for line in (tmp_path / "shown.csv").read_text().splitlines()[1:]] == expected
    assert [line.split("\t")[2] for line in QGuiApplication.clipboard().text().splitlines()] == [
        "candidate",
        "b018",
    ]

    qtbot.keyClick(lists.mode, Qt.Key.Key_Down)
    settle(document)
    assert list(lists.listing.ranked) == list(document.result.nominations(document.queries, combine=True))


def test_a_table_that_cannot_hold_every_list_says_so(answered, monkeypatch, settle):
    monkeypatch.setattr(listing, "MOST_ROWS", 30)
    answered.document.set_queries([])
    settle(answered.document)
    assert len(shown(answered)) == 30
    assert "only the first 10 of 80 vertices" in answered.panels.nominations.lists.footer.text()


def test_the_answer_key_draws_the_hits_curve(answered, settle, pixels):
    panel = answered.panels.nominations
    panel.tabs.setCurrentWidget(panel.accuracy)
    settle(answered.document)
    first = (answered.document.result.ranks(answered.document.truth) == 1).mean()
    assert f"first for {first:.0%} of 80 vertices" in panel.accuracy.summary.text()
    assert has_colour(pixels(panel.accuracy.curve), theme.colours().g1)


def test_the_copied_command_and_script_repeat_the_export(window, files, settle, next_file, tmp_path):
    document = window.document
    window.open_files(files[:2])
    settle(document)
    document.set_queries(["a03"])
    document.edit_settings("Change", trim="model", refine=False, k1=2, k2=3, rerun=True)
    settle(document)
    next_file(tmp_path / "window.csv")
    window.commands["export_full"].trigger()
    settle(document)
    window.commands["copy_command"].trigger()
    words = shlex.split(QGuiApplication.clipboard().text(), posix=sys.platform != "win32")
    cli.main([*words[words.index("nominate") :], "--out", str(tmp_path / "command.csv")])
    window.commands["copy_python"].trigger()
    printed = subprocess.check_output([sys.executable, "-c", QGuiApplication.clipboard().text()], text=True)
    assert (tmp_path / "window.csv").read_text() == (tmp_path / "command.csv").read_text() == printed


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("export_report", "report.html", b"<!"),
        ("export_cleaned", "cleaned.csv", b"source"),
        ("figure_evidence", "evidence.pdf", b"%PDF"),
        ("figure_hits", "hits.png", b"\x89PNG"),
        ("figure_embedding", "embedding.svg", b"<?xml"),
    ],
)
def test_the_export_menu_writes_files(answered, next_file, tmp_path, settle, command, name, start):
    next_file(tmp_path / name)
    answered.commands[command].trigger()
    settle(answered.document)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_cancel_keeps_the_earlier_result(answered, endless_run, qtbot, click, settle):
    document, earlier = answered.document, answered.document.result
    document.edit_settings("Change", random_seed=1)
    qtbot.keyClick(answered, Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    qtbot.waitUntil(lambda: endless_run.is_set() and not answered.progress.cancel.visibleRegion().isEmpty())
    click(answered.progress, "Cancel")
    settle(document)
    assert document.result is earlier and document.stale and answered.run_button.isEnabled()


def test_closing_mid_run_asks_and_then_stops_the_thread(answered, endless_run, qtbot, click):
    answered.document.edit_settings("Change", random_seed=1, rerun=True)
    qtbot.waitUntil(endless_run.is_set)
    assert not answered.close()
    click(answered.findChild(QMessageBox), "Don't Save")
    qtbot.waitUntil(lambda: not answered.isVisible())
    assert answered.document.jobs.idle


def test_a_failure_is_brief_has_details_and_loses_nothing(answered, monkeypatch, click, settle):
    document, before = answered.document, shown(answered)
    monkeypatch.setattr(pipeline, "run_pipeline", lambda *_, **__: 1 / 0)
    document.edit_settings("Change", random_seed=1, rerun=True)
    settle(document)
    assert "ZeroDivisionError" not in answered.problems.message.text()
    click(answered.problems, "Details…")
    assert "ZeroDivisionError" in answered.findChild(QPlainTextEdit).toPlainText()
    assert shown(answered) == before and not document.running
    answered.unexpected.clear()


def test_which_commands_are_available(window, files, settle):
    def available():
        return {
            key
            for key in ("save", "run", "undo", "export_full", "confirm")
            if window.commands[key].isEnabled()
        }

    assert available() == set()
    window.open_files(files[:1])
    settle(window.document)
    assert available() == {"save", "undo"}
    window.open_files(files[1:2])
    settle(window.document)
    assert available() == {"save", "undo", "run"}
