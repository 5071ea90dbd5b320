import pytest
from PySide6.QtCore import Qt

from vncore.settings import TRIMS, Settings
from vngui.panels.contamination.attack import DESIGNS, AttackForm
from vngui.panels.contamination.defence import DefenceForm


@pytest.fixture
def attack(loaded, qtbot, monkeypatch):
    monkeypatch.setattr(loaded, "run", lambda: None)
    form = AttackForm(loaded)
    qtbot.addWidget(form)
    return form


def test_every_defence_can_be_chosen(loaded, qtbot):
    form = DefenceForm(loaded)
    qtbot.addWidget(form)
    chosen = []
    for _ in TRIMS:
        chosen.append(loaded.settings.trim)
        qtbot.keyClick(form.trim, Qt.Key.Key_Down)
    assert tuple(chosen) == TRIMS
    loaded.undo_stack.undo()
    assert form.trim.value() == TRIMS[-2]


def test_auto_shows_the_value_chosen_and_can_be_overridden(loaded, small_result, qtbot):
    form = DefenceForm(loaded)
    qtbot.addWidget(form)
    loaded.adopt(small_result)
    field = form.numbers["d1"]
    assert field.text() == f"Auto ({small_result.spectral.embedding1.dimension})"
    field.selectAll()
    qtbot.keyClicks(field, "7\r")
    assert loaded.settings.d1 == 7 and "1 changed" in form.expert.heading.text()
    field.selectAll()
    qtbot.keyClicks(field, "auto\r")
    assert loaded.settings == Settings()


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.model.__name__)
def test_every_attack_can_be_simulated_and_undone(loaded, attack, settle, design):
    before = loaded.state
    attack.design.set_value(design)
    for name, value in {"vertices": 80, "block_noise": 0, "white_noise": 20, "extra": 0.25}.items():
        if name in attack.numbers:
            attack.numbers[name].setValue(value)
    attack.simulate.click()
    settle(loaded)
    assert (loaded.g1.vertex_count, loaded.g2.vertex_count, len(loaded.truth)) == (80, 100, 80)
    assert (loaded.state.source1 is before.source1) == design.own_graph
    loaded.undo_stack.undo()
    assert loaded.state == before


def test_a_bad_parameter_is_named(loaded, attack):
    problems = []
    loaded.problem_reported.connect(problems.append)
    attack.design.set_value(DESIGNS[2])
    attack.texts["block_matrix"].setText("0.5 0.1; 0.2 0.5")
    attack.simulate.click()
    assert "not symmetric" in problems[0].message and not loaded.undo_stack.canUndo()
