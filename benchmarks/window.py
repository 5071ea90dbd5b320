"""How quickly the window appears and answers, on the paper's simulation and on a large pair.

    python benchmarks/window.py [--vertices 100000]

It drives the real window, off screen when there is no display. A stall is the longest gap between two
ticks of a 5 ms timer on the GUI thread.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QGraphicsView

from vncore.io import write_graph
from vncore.simulation import BlockModel, HeavyTailedModel
from vngui.app import show_window
from vngui.shell import no_display
from vngui.state import State

FIRST_PAINT = """
import os, sys
from PySide6.QtCore import QSettings
from vngui import app
from vngui.widgets.text import ElidedLabel
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
ElidedLabel.paintEvent = lambda *_: os._exit(0)
app.main([])
"""


class Driver:
    """Acts on the window, and prints how long each action took and how long it stalled."""

    def __init__(self, window, folder):
        self.window, self.document, self.folder = window, window.document, folder
        self.document.problem_reported.connect(self._give_up)
        self._last_tick, self._stall = time.perf_counter(), 0.0
        self._ticker = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._ticker.timeout.connect(self._tick)
        self._ticker.start()

    def wait(self, until=None):
        """Run the event loop as the application does. QTest.qWait would keep the interpreter lock."""
        loop, check = QEventLoop(), QTimer(interval=10)
        check.timeout.connect(lambda: (until() if until else self.document.jobs.idle) and loop.quit())
        check.start()
        loop.exec()

    def pause(self, seconds):
        end = time.perf_counter() + seconds
        self.wait(lambda: time.perf_counter() > end)

    def measure(self, name, *steps):
        """With several steps, such as key presses, the time is the mean per step."""
        self.pause(0.1)
        self._stall, began = 0.0, time.perf_counter()
        for step in steps:
            step()
            self.wait()
        seconds = (time.perf_counter() - began) / len(steps)
        self.pause(0.3)  # Drawing may be put off until after the action.
        print(f"| {name} | {seconds:.2f} | {self._stall * 1000:.0f} |", flush=True)
        return seconds

    def load(self, name, model):
        pair = model.sample(np.random.default_rng(0))
        paths = [self.folder / "g1.csv", self.folder / "g2.csv"]
        for path, graph in zip(paths, (pair.g1, pair.g2), strict=True):
            write_graph(path, graph)
        self.measure(f"{name}: load two files", lambda: self.window.open_files(paths))

    def cancel_during_runs(self, name, delays):
        """Each run has a new seed, so that none is served from the cache."""
        latencies = []
        for seed, delay in enumerate(delays, 1):
            self.document.edit_settings("Change", random_seed=seed, rerun=True)
            self.pause(delay)
            if self.document.running:
                began = time.perf_counter()
                self.window.commands["cancel"].trigger()
                self.wait()
                latencies.append(time.perf_counter() - began)
        print(f"| {name}: Cancel until the thread ends, worst of {len(latencies)} | {max(latencies):.2f} | |")

    def explore(self, name):
        panels, document = self.window.panels, self.document
        lists, search = panels.nominations.lists, panels.loader.interest.search
        bar, wanted = lists.table.verticalScrollBar(), document.g1.names[-1]
        self.measure(f"{name}: list 20 nominees for all", lambda: QTest.keyClicks(lists.length, "Top 2"))
        places = np.linspace(0, bar.maximum(), 20).astype(int).tolist()
        self.measure(f"{name}: scroll", *(lambda place=place: bar.setValue(place) for place in places))
        self.measure(f"{name}: select a row", *[lambda: QTest.keyClick(lists.table, Qt.Key.Key_Down)] * 10)
        self.measure(f"{name}: select all rows", lists.table.selectAll)
        header, by_name = lists.table.horizontalHeader(), lists.table.rows.keys.index("candidate")
        self.measure(
            f"{name}: sort by name", lambda: header.setSortIndicator(by_name, Qt.SortOrder.AscendingOrder)
        )
        self.measure(f"{name}: filter", lambda: (lists.search.setText(wanted), self.pause(0.15)))
        lists.search.clear()
        self.measure(f"{name}: search G1", *(lambda key=key: QTest.keyClicks(search, key) for key in wanted))
        self.measure(f"{name}: add a vertex of interest", lambda: QTest.keyClick(search, Qt.Key.Key_Return))
        self.explore_network(name)
        for key in ("blocks", "trimming", "embedding"):
            self.measure(f"{name}: show the {key} panel", lambda key=key: self.window.docks.reveal(key))
        self.pan(name, max(panels.embedding.findChildren(QGraphicsView), key=QGraphicsView.width).viewport())
        canvas = panels.embedding.figure.canvas
        self.measure(f"{name}: select all in the plot", lambda: QTest.keyClick(canvas, Qt.Key.Key_A))
        self.window.docks.reveal("trimming")
        self.measure(f"{name}: force them all in", panels.trimming.keep.click)
        document.undo_stack.undo()
        self.window.docks.reveal("nominations")
        document.path = self.folder / "large.vnsession"
        self.measure(f"{name}: save", self.window.commands["save"].trigger)
        self.measure(f"{name}: reopen", lambda: self.window.open_files([document.path]))

    def explore_network(self, name):
        panel, name = self.window.panels.network, f"{name}, Network"
        table, canvas = panel.list.table, panel.figure.canvas
        hub = self.document.g1.names[self.document.g1.degrees.argmax()]
        self.document.select_with_nominee(hub)
        self.measure(f"{name}: draw the largest hub's pair", lambda: self.window.docks.reveal("network"))
        self.measure(f"{name}: two steps out", lambda: QTest.keyClick(panel.steps, Qt.Key.Key_Down))
        self.measure(f"{name}: lay out and draw G2", panel.views[2].click)
        self.pan(name, canvas.viewport())
        self.measure(f"{name}: zoom", *[lambda: QTest.keyClick(canvas, Qt.Key.Key_Plus)] * 5)
        self.measure(f"{name}: colour by confidence", lambda: QTest.keyClick(panel.colour, Qt.Key.Key_Down))
        self.measure(f"{name}: look a vertex up", *[lambda: QTest.keyClick(table, Qt.Key.Key_Down)] * 10)
        header = table.horizontalHeader()
        self.measure(f"{name}: sort by name", lambda: header.setSortIndicator(0, Qt.SortOrder.AscendingOrder))
        keys = self.document.g2.names[-1]
        self.measure(f"{name}: search", *(lambda key=key: QTest.keyClicks(panel.search, key) for key in keys))
        panel.search.clear()

    def pan(self, name, view):
        points = [view.rect().center() - QPoint(8, 4) * step for step in range(11)]
        before = view.grab().toImage()
        QTest.mousePress(view, Qt.MouseButton.RightButton, pos=points[0])
        self.measure(
            f"{name}: pan", *(lambda point=point: QTest.mouseMove(view, point) for point in points[1:])
        )
        QTest.mouseRelease(view, Qt.MouseButton.RightButton, pos=points[-1])
        assert view.grab().toImage() != before, "the drag did not move the plot"

    def _tick(self):
        now = time.perf_counter()
        self._stall, self._last_tick = max(self._stall, now - self._last_tick), now

    def _give_up(self, problem):
        print(problem.title, problem.message, problem.details, sep="\n", file=sys.stderr, flush=True)
        os._exit(1)


def seconds_to_window(folder):
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", FIRST_PAINT, folder], check=True, timeout=60)
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--vertices", type=int, default=100_000, help="size of the large G1; 0 skips it")
    parser.add_argument("--cancels", type=int, default=5, help="how many runs to cancel at each size")
    arguments = parser.parse_args()
    if not no_display.has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        print("| Action | Seconds | Longest stall, ms |\n|---|--:|--:|")
        launch = statistics.median(seconds_to_window(folder) for _ in range(5))
        print(f"| Launch until the window paints, median of 5 | {launch:.2f} | |", flush=True)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = show_window(QApplication([]))
        window.resize(1366, 768)
        driver = Driver(window, Path(folder))
        driver.measure("Prepare the panels after launch", lambda: driver.pause(1))
        sizes = {"500 and 900 vertices": BlockModel(block_noise=400)}
        if arguments.vertices:
            sizes[f"{arguments.vertices:,} vertices"] = HeavyTailedModel(vertices=arguments.vertices)
        for name, model in sizes.items():
            driver.document.reset(State())
            driver.load(name, model)
            seconds = driver.measure(f"{name}: run", window.commands["run"].trigger)
            driver.measure(f"{name}: Confirm", window.commands["confirm"].trigger)
            if isinstance(model, HeavyTailedModel):
                driver.explore(name)
            if arguments.cancels:
                driver.cancel_during_runs(name, np.linspace(0.05, 0.85, arguments.cancels) * seconds)
        print(f"\nMemory at the end: {psutil.Process().memory_info().rss / 1e9:.1f} GB")
        window.close_without_asking()


if __name__ == "__main__":
    main()
