"""Draws the README's screenshot and the walk-through's pictures from generated data.

python docs/make_screenshots.py
"""

import os
import tempfile
from pathlib import Path
from unittest import mock

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import make_call_log
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

from vncore.io import write_graph
from vncore.simulation.examples import EXAMPLES
from vngui import theme
from vngui.app import show_window
from vngui.files.preview import PreviewDialog
from vngui.state import State

IMAGES = Path(__file__).parent / "images"


def settle(window):
    loop, check = QEventLoop(), QTimer(interval=300)
    check.timeout.connect(lambda: window.document.jobs.idle and loop.quit())
    check.start()
    loop.exec()


def photograph(window, name, part=None):
    settle(window)
    settle(window)  # The last job may have left a layout to be redone.
    if window.problems.isVisible():
        raise SystemExit(window.problems.problem)
    (part or window).grab().save(str(IMAGES / f"{name}.png"), quality=0)


def lay_out(window, width, height):
    window.resize(width, height)
    settle(window)
    window.docks.reset()
    settle(window)  # The panels adapt to their new sizes over several turns of the event loop.


def work_the_case(window, folder):
    """The call log of the worked case, split into two months, with each month's attributes."""
    make_call_log.main(folder)
    window.document.reset(State())
    window.open_files([folder / "calls.csv"])
    settle(window)
    before, after = ({"time": "time", bound: "2025-02-01"} for bound in ("until", "from_"))
    window.importer.read_again({1: before, 2: after}, "Split the log", both_from=1)
    for side, name in ((1, "january.csv"), (2, "february.csv")):
        settle(window)
        with mock.patch.object(QFileDialog, "getOpenFileName", return_value=(str(folder / name), "")):
            window.importer.side_files.choose_attributes(side)
    settle(window)
    window.problems.hide()  # It says that a registered line made no call.
    window.document.set_queries(["A001", "A002", "A003"])
    window.document.run()
    settle(window)
    window.docks.reveal("nominations")
    window.document.select_with_nominee("A002")
    photograph(window, "walkthrough-case")


def main(folder):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    app = QApplication([])
    window = show_window(app)
    theme.apply(app, "light")
    examples = {example.key: example for example in EXAMPLES}
    window.resize(1100, 640)
    photograph(window, "walkthrough-welcome", window.welcome)

    window.sessions.open_example(examples["les-miserables"])
    lay_out(window, 1840, 960)
    photograph(window, "window")
    lay_out(window, 1366, 740)
    window.panels.nominations.lists.restore_view({})  # The lists are cut to suit the smaller window.
    photograph(window, "walkthrough-nominations", window.panels.nominations)
    window.docks.reveal("network")
    photograph(window, "walkthrough-pair", window.panels.network)
    window.panels.network.show_view(2)
    photograph(window, "walkthrough-network", window.panels.network)

    write_graph(folder / "characters.csv", window.document.g1)
    window.importer.preview(1, folder / "characters.csv", None)
    preview = window.findChild(PreviewDialog)
    preview.resize(860, 470)
    photograph(window, "walkthrough-preview", preview)
    preview.reject()

    work_the_case(window, folder)
    window.document.reset(State())

    window.sessions.open_example(examples["block-noise"])
    settle(window)
    theme.apply(app, "dark")
    window.docks.reveal("contamination")
    window.panels.contamination.attack_fold.heading.setChecked(True)
    window.docks.reveal("trimming")
    photograph(window, "walkthrough-trimming")
    window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
