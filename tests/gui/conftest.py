import gc
import os
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QFileDialog

from vncore.graph import Graph
from vncore.io import write_graph, write_table
from vncore.pipeline import run_pipeline
from vncore.settings import Settings
from vngui import theme
from vngui.document import Document
from vngui.state import Source, State
from vngui.workers import Job


@pytest.fixture(autouse=True)
def private_preferences(qapp, tmp_path, monkeypatch):
    """Keeps the tests out of the user's own preferences, recent files, autosaves and log."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "preferences"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item, nextitem):
    """Left on, the collector could destroy old widgets in a thread of some later run.

    A fixture cannot see to this, because a test lets go of its widgets only after the last teardown.
    """

    def has_widgets(test):
        return test is not None and Path(__file__).parent in test.path.parents

    if has_widgets(item):
        gc.disable()
    try:
        return (yield)
    finally:
        if has_widgets(item) and not has_widgets(nextitem):
            gc.collect()
            gc.enable()


@pytest.fixture(autouse=True)
def no_leaked_threads(qapp, monkeypatch):
    """Fails a test that leaves a job running."""
    started, start = [], Job.start
    monkeypatch.setattr(Job, "start", lambda job: (started.append(job), start(job)))
    yield
    leaked = [job for job in started if job.isRunning()]
    for job in leaked:
        job.cancelled = True
        job.wait()
    gc.collect(1)
    assert not leaked, f"still running: {[job.title for job in leaked]}"


@pytest.fixture(scope="session")
def small_pair():
    """Two blocks of 40, a near copy with 30 vertices of noise added, and the true pairs."""
    rng = np.random.default_rng(5)
    blocks = np.repeat([0, 1, 2], [40, 40, 30])
    chances = np.array([[0.7, 0.1, 0.1], [0.1, 0.4, 0.05], [0.1, 0.05, 0.95]])[blocks][:, blocks]
    first = np.triu(rng.random(chances.shape) < chances, 1)
    second = np.where(
        rng.random(chances.shape) < 0.92, first, np.triu(rng.random(chances.shape) < chances, 1)
    )
    names1 = [f"a{v:02}" for v in range(80)]
    names2 = [f"b{v:03}" for v in rng.permutation(110)]
    g1 = Graph.from_edges(names1, *np.nonzero(first[:80, :80]))
    g2 = Graph.from_edges(names2, *np.nonzero(second))
    return g1, g2, tuple(zip(names1, names2, strict=False))


@pytest.fixture
def document(qapp):
    """An empty document."""
    document = Document()
    yield document
    document.jobs.shut_down()


@pytest.fixture
def loaded(document, small_pair):
    """A document holding the small pair and its truth, not yet run."""
    g1, g2, truth = small_pair
    document.reset(State(Source(g1, "first"), Source(g2, "second"), truth=truth))
    return document


@pytest.fixture
def settle(qtbot):
    """`settle(document)` waits until every job has delivered."""

    def wait(document):
        qtbot.wait(1)
        qtbot.waitUntil(lambda: document.jobs.idle, timeout=180_000)

    return wait


@pytest.fixture
def pixels():
    """`pixels(widget)` is what the widget really draws, as a (height, width, 3) array."""

    def grab(widget):
        image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]

    return grab


@pytest.fixture
def window(qapp, qtbot):
    """The main window on its welcome screen. A failure that the test did not expect fails it."""
    from vngui.main_window import MainWindow

    theme.apply(qapp, "light")
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    window.start()
    qtbot.waitUntil(window.isActiveWindow)
    unexpected = window.unexpected = []
    window.document.problem_reported.connect(lambda problem: unexpected.append(problem.details))
    yield window
    window.close_without_asking()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not "".join(unexpected)


@pytest.fixture
def files(small_pair, tmp_path):
    """The small pair and its truth as three files."""
    g1, g2, truth = small_pair
    paths = [tmp_path / name for name in ("first.csv", "second.csv", "truth.csv")]
    write_graph(paths[0], g1)
    write_graph(paths[1], g2)
    write_table(paths[2], ("g1", "g2"), truth)
    return paths


@pytest.fixture(scope="session")
def small_result(small_pair):
    return run_pipeline(*small_pair[:2], Settings())


@pytest.fixture
def answered(window, small_pair, small_result, settle):
    """The window showing the small pair's result, with two vertices of interest."""
    g1, g2, truth = small_pair
    state = State(Source(g1, "first"), Source(g2, "second"), queries=("a03", "a50"), truth=truth)
    window.document.reset(state, small_result)
    window.panels.nominations.lists.restore_view({"length": 1})  # three nominees each
    settle(window.document)
    return window


@pytest.fixture
def next_file(monkeypatch):
    """`next_file(path)` answers the next file dialog."""
    answers = []
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(answers.pop(0)), ""))
    return answers.append


@pytest.fixture
def click(qtbot):
    """`click(parent, caption)` presses, with the mouse, the one visible button with that caption."""

    def press(parent, caption):
        qtbot.wait(1)  # A button that was just made has yet to be laid out.
        buttons = parent.findChildren(QAbstractButton)
        (found,) = [each for each in buttons if each.text() == caption and not each.visibleRegion().isEmpty()]
        assert found.isEnabled()
        qtbot.mouseClick(found, Qt.MouseButton.LeftButton)

    return press
