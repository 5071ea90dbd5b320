import pytest
from PySide6.QtCore import Qt

from vncore.settings import TRIMS, Settings
from vngui.panels.contamination.attack import AttackForm
from vngui.panels.contamination.defence import DefenceForm
from vngui.panels.contamination.designs import DESIGNS

BY_CAPTION = {design.caption: design for design in DESIGNS}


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


@pytest.mark.parametrize("design", DESIGNS, ids=lambda design: design.caption)
def test_every_attack_can_be_simulated_and_undone(loaded, attack, settle, design):
    before = loaded.state
    attack.design.set_value(design)
    twenty_more = {"block_noise": 0, "white_noise": 20, "extra": 0.25, "copies": 4, "parts": 5}
    for name, value in {"vertices": 80, "shared": 0.4, **twenty_more}.items():
        if name in attack.numbers:
            attack.numbers[name].setValue(value)
    attack.simulate.click()
    settle(loaded)
    sizes = {
        "My G1: camouflage": (80, 80, 80),
        "My G1: a small group in it": (40, 80, 40),
        "My G1: overlapping parts": (50, 50, 20),
    }.get(design.caption, (80, 100, 80))
    assert (loaded.g1.vertex_count, loaded.g2.vertex_count, len(loaded.truth)) == sizes
    assert (loaded.state.source1 is before.source1) == (design.use_of_g1 == "keeps")
    loaded.undo_stack.undo()
    assert loaded.state == before


def test_a_bad_parameter_is_named(loaded, attack):
    problems = []
    loaded.problem_reported.connect(problems.append)
    attack.design.set_value(BY_CAPTION["Random communities"])
    attack.texts["block_matrix"].setText("0.5 0.1; 0.2 0.5")
    attack.simulate.click()
    assert "not symmetric" in problems[0].message and not loaded.undo_stack.canUndo()


def camouflaged(document):
    labels, back = document.g2.attributes["noise (answer key)"], {b: a for a, b in document.truth}
    return {back[b] for b, label in zip(document.g2.names, labels, strict=True) if label == "camouflaged"}


def test_the_targets_are_the_vertices_of_interest_or_become_them(loaded, attack, settle, qtbot):
    loaded.add_queries(["a50", "a03"])
    assert attack.targets.currentText() == "2 vertices of interest"
    attack.simulate.click()
    settle(loaded)
    assert camouflaged(loaded) == {"a03", "a50"} and loaded.queries == ("a50", "a03")
    qtbot.keyClick(attack.targets, Qt.Key.Key_Down)
    attack.simulate.click()
    settle(loaded)
    assert camouflaged(loaded) == set(loaded.queries) and len(loaded.queries) == 5


def test_another_group_is_cut_from_the_same_whole(loaded, attack, settle):
    attack.design.set_value(BY_CAPTION["My G1: a small group in it"])
    for seed in (0, 1):
        attack.random_seed.setValue(seed)
        attack.simulate.click()
        settle(loaded)
        assert loaded.g2.vertex_count == 80
        assert len(set(loaded.settings.seeds) & set(loaded.truth)) == 3


def test_a_refusal_names_the_field_by_its_caption(loaded, attack, settle):
    problems = []
    loaded.problem_reported.connect(problems.append)
    attack.numbers["least_degree"].setValue(79)
    attack.simulate.click()
    settle(loaded)
    assert problems[0].message.startswith('"How many" is 5') and 'lower "Fewest ties"' in problems[0].message
