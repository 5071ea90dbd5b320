"""Docks, saved layouts, small screens and Qt's own dialogs."""

import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QFileDialog, QLabel, QToolButton

from vngui import theme
from vngui.main_window import MainWindow
from vngui.shell.panel_records import PANELS, PanelRecord

SMALL_SCREEN = (911, 470)  # what 150% scaling leaves of 1366 x 768, less a task bar and a title


def in_view(window):
    return {key for key in PANELS if window.docks[key].panel.isVisible()}


def is_whole(widget):
    window = widget.window()
    return widget.isVisible() and window.rect().contains(QRect(widget.mapTo(window, QPoint()), widget.size()))


@pytest.mark.parametrize("closed", [None, "trimming"])
def test_a_new_panel_is_one_module_and_one_record_and_joins_an_old_layout(
    answered, qtbot, monkeypatch, closed
):
    answered.docks.reveal("blocks")
    if closed:
        answered.docks[closed].close()
    old_layout = answered.docks.layout
    module = ModuleType("panel")
    module.Newcomer = lambda document: QLabel("new")
    monkeypatch.setitem(sys.modules, "vngui.panels.newcomer.panel", module)
    monkeypatch.setitem(PANELS, "newcomer", PanelRecord("newcomer", "Newcomer", "Newcomer", "", "lower"))
    later = MainWindow()
    later.resize(1366, 768)
    later.show()
    assert later.panels.newcomer.text() == "new"
    later.docks.show(old_layout)
    qtbot.waitUntil(lambda: in_view(later) == {"loader", "blocks"})
    assert later.docks["newcomer"] in later.tabifiedDockWidgets(later.docks["blocks"])
    assert {key for key in PANELS if later.docks[key].isHidden()} == {closed} - {None}
    later.commands.menus["Panels"].actions()[-1].trigger()
    qtbot.waitUntil(lambda: in_view(later) == {"loader", "newcomer"})
    later.close_without_asking()
    later.deleteLater()


def test_the_network_panel_appears_in_a_session_of_the_first_release(window, settle, qtbot):
    window.open_files([Path(__file__).parents[1] / "release" / "sessions" / "window.vnsession"])
    settle(window.document)
    assert not window.docks["network"].isHidden() and window.tabifiedDockWidgets(window.docks["network"])
    window.docks.reveal("network")
    qtbot.waitUntil(window.panels.network.has_contents)


def test_every_panel_and_the_run_button_fit_a_small_screen(answered, qtbot, settle):
    answered.resize(*SMALL_SCREEN)
    qtbot.waitUntil(lambda: in_view(answered) == {"nominations"})
    for key in PANELS:
        answered.docks.reveal(key)
        settle(answered.document)
        assert is_whole(answered.docks[key].panel), key
    answered.progress.activity.setText("A long account of what is being done just now… " * 3)
    answered.progress.show()
    qtbot.wait(10)
    assert answered.size().toTuple() == SMALL_SCREEN
    assert is_whole(answered.run_button) and is_whole(answered.progress.cancel)

    answered.docks.reveal("loader")
    qtbot.mouseClick(answered.run_button, Qt.MouseButton.LeftButton)
    settle(answered.document)
    assert in_view(answered) == {"nominations"}


def test_the_file_dialogs_arrows_show_in_the_dark_look(qapp, qtbot, pixels):
    theme.apply(qapp, "dark")
    dialog = QFileDialog(options=QFileDialog.Option.DontUseNativeDialog)
    qtbot.addWidget(dialog)
    dialog.show()
    for name in ("backButton", "forwardButton", "toParentButton"):
        arrow = dialog.findChild(QToolButton, name)
        arrow.setEnabled(True)
        brightness = pixels(arrow).mean(axis=-1)
        assert (brightness > np.median(brightness) + 70).sum() > 15, name
    theme.apply(qapp, "light")
