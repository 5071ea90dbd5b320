from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from vncore.pipeline import run_pipeline
from vncore.settings import Settings
from vngui import theme
from vngui.state import Source, State

PAPER = {"trim": "model", "refine": False, "d1": 2, "d2": 3, "k1": 2, "k2": 3}


@pytest.fixture(autouse=True)
def light_look(qapp):
    theme.apply(qapp, "light")
    yield
    theme.apply(qapp, "light")


@pytest.fixture(scope="session")
def result_of(small_pair):
    """`result_of(**settings)` runs the small pair once for each choice of settings."""
    results = {}

    def run(**changes):
        settings = Settings(**PAPER | changes)
        if settings not in results:
            results[settings] = run_pipeline(*small_pair[:2], settings)
        return results[settings]

    return run


@pytest.fixture
def show(qtbot, document, result_of):
    """`show(Panel, result or settings)` is that panel on screen, with the result in `document`."""

    def make(kind, result=None, size=(900, 560), **changes):
        result = result or result_of(**changes)
        document.reset(
            State(Source(result.g1, "first"), Source(result.g2, "second"), result.settings), result
        )
        panel = kind(document)
        qtbot.addWidget(panel)
        panel.resize(*size)
        panel.show()
        panel.activateWindow()
        qtbot.wait(10)
        return panel

    return make


@pytest.fixture
def count_colour():
    """`count_colour(pixels, colour)` counts those that are the colour, or a translucent mark of it."""

    def count(pixels, colour):
        ink, paper = (np.array(QColor(each).getRgb()[:3]) for each in (colour, theme.colours().surface))
        shades = (paper + (ink - paper) * opacity for opacity in (1, 0.94, 0.75))
        return sum(int((np.abs(pixels - shade).max(axis=-1) < 6).sum()) for shade in shades)

    return count


@pytest.fixture
def pointer(qtbot):
    """The mouse over a figure, in the data units of its plots."""

    def send(figure, kind, at, button, held, modifiers=Qt.KeyboardModifier.NoModifier):
        viewport = figure.canvas.viewport()
        event = QMouseEvent(kind, QPointF(at), QPointF(viewport.mapToGlobal(at)), button, held, modifiers)
        QApplication.sendEvent(viewport, event)
        qtbot.wait(15)  # pyqtgraph drops moves that come faster.

    def spot(figure, point, plot=0):
        return figure.canvas.mapFromScene(figure.plots[plot].view.mapViewToScene(QPointF(*point)))

    none, left = Qt.MouseButton.NoButton, Qt.MouseButton.LeftButton

    def hover(figure, at):
        send(figure, QEvent.Type.MouseMove, at, none, none)

    def click(figure, at, modifiers=Qt.KeyboardModifier.NoModifier):
        hover(figure, at)
        send(figure, QEvent.Type.MouseButtonPress, at, left, left, modifiers)
        send(figure, QEvent.Type.MouseButtonRelease, at, left, none, modifiers)

    def drag(figure, start, end, button=left):
        hover(figure, start)
        send(figure, QEvent.Type.MouseButtonPress, start, button, button)
        for at in ((start + end) / 2, end):
            send(figure, QEvent.Type.MouseMove, at, none, button)
        send(figure, QEvent.Type.MouseButtonRelease, end, button, none)

    return SimpleNamespace(spot=spot, hover=hover, click=click, drag=drag)


@pytest.fixture
def choose(qtbot):
    """`choose(box, value)` picks an entry of a drop-down list as the user's choice."""

    def pick(box, value):
        box.set_value(value)
        assert box.currentIndex() >= 0
        box.activated.emit(box.currentIndex())
        qtbot.wait(5)

    return pick


@pytest.fixture
def save_as(monkeypatch, tmp_path):
    """`save_as(name, chosen_filter)` answers the next save dialogs, and gives the path typed."""

    def answer(name, chosen_filter=""):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / name), chosen_filter))
        return tmp_path / name

    return answer
