"""Draws the README's screenshot and the walk-through's pictures from the built-in examples.

python docs/make_screenshots.py
"""

import os
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from vncore.io import write_graph
from vncore.simulation.examples import EXAMPLES
from vngui import theme
from vngui.app import show_window
from vngui.files.preview import PreviewDialog

IMAGES = Path(__file__).parent / "images"


def settle(window):
    loop, check = QEventLoop(), QTimer(interval=300)
    check.timeout.connect(lambda: window.document.jobs.idle and loop.quit())
    check.start()
    loop.exec()


def photograph(window, name, part=None):
    settle(window)
    if window.problems.isVisible():
        raise SystemExit(window.problems.problem)
    (part or window).grab().save(str(IMAGES / f"{name}.png"), quality=0)


def lay_out(window, width, height):
    window.resize(width, height)
    settle(window)
    window.docks.reset()
    settle(window)  # The panels adapt to their new sizes over several turns of the event loop.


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
