import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from vncore.io import write_graph, write_table
from vncore.studies.presets import PRESETS
from vncore.studies.runner import run_study
from vngui import theme
from vngui.studies.window import StudiesWindow


@pytest.fixture
def studies(qtbot, settle):
    studies = StudiesWindow()
    studies.workers = 1
    qtbot.addWidget(studies)
    studies.resize(1280, 720)
    studies.show()
    settle(studies)
    yield studies
    studies.close()


def vary(studies, choose, name, values):
    studies.form.add_variation.click()
    variation = studies.form.variations[-1]
    choose(variation.name, name)
    variation.values.setText(values)
    return variation


def test_a_grid_runs_draws_and_exports(studies, choose, settle, pixels, count_colour, save_as):
    choose(studies.form.preset, PRESETS["automatic"])
    settle(studies)
    for name, values in (("rho", "0.5, 0.9"), ("vertices", "80"), ("block_noise", "40")):
        vary(studies, choose, name, values)
    studies.form.runs.setValue(2)
    assert studies.status.text() == "2 settings × 2 methods × 2 runs"
    studies.run.click()
    assert studies.cancel.isEnabled() and not studies.run.isEnabled()
    settle(studies)
    outcome = studies.outcome
    drawn = pixels(outcome.figure.canvas)
    assert len(outcome.figure.plots) == 6 and not outcome.notice.isVisible()
    assert (
        count_colour(drawn, theme.LIGHT.status("trimmed")) > 300 and count_colour(drawn, theme.LIGHT.g1) > 100
    )

    figure, means, *_ = outcome.export.menu().actions()
    path = save_as("means.csv")
    means.trigger()
    settle(studies)
    expected = [each.mean for each in run_study(studies.form.study(), workers=1).summary()]
    with path.open(encoding="utf-8-sig") as file:
        assert [float(row["mean"]) for row in csv.DictReader(file)] == pytest.approx(expected, abs=1e-4)
    path = save_as("study.svg")
    figure.trigger()
    assert "rho = 0.9" in path.read_text(encoding="utf-8")
    studies.form.runs.setValue(3)
    assert outcome.notice.isVisible()


def test_a_large_grid_is_paged_but_exported_whole(studies, choose, settle, save_as):
    choose(studies.form.preset, PRESETS["automatic"])
    settle(studies)
    for name, values in (("rho", "0.5, 0.6, 0.7, 0.8, 0.9"), ("vertices", "50"), ("block_noise", "20")):
        vary(studies, choose, name, values)
    studies.form.runs.setValue(1)
    studies.run.click()
    settle(studies)
    outcome = studies.outcome
    assert len(outcome.figure.plots) == 12 and outcome.page.isVisible()
    QTest.keyClick(outcome.page, Qt.Key.Key_Down)
    assert ["rho = 0.9" in plot.subtitle for plot in outcome.figure.plots] == [True] * 3
    path = save_as("study.svg")
    outcome.export.menu().actions()[0].trigger()
    assert all(f"rho = {rho}" in path.read_text(encoding="utf-8") for rho in (0.5, 0.9))


def test_a_bad_grid_is_named_and_cannot_run(studies, choose):
    variation = vary(studies, choose, "rho", "0.5, 7")
    assert not studies.run.isEnabled() and "rho is 7" in studies.status.text()
    variation.remove.click()
    assert studies.run.isEnabled()


def test_choosing_one_file_finds_the_others(studies, choose, settle, small_pair, tmp_path, monkeypatch):
    g1, g2, truth = small_pair
    write_graph(tmp_path / "g1.csv", g1)
    write_graph(tmp_path / "g2.csv", g2)
    write_table(tmp_path / "truth.csv", ("g1", "g2"), truth)
    choose(studies.form.preset, PRESETS["brain"])
    assert not studies.run.isEnabled() and "2 files" in studies.status.text()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(tmp_path / "g1.csv"), ""))
    studies.form.files["g1"].browse.click()
    settle(studies)
    assert studies.run.isEnabled() and studies.form.study().scenarios[0].model.truth == truth

    field = studies.form.files["g2"].path
    field.setText(str(tmp_path / "gone.csv"))
    field.editingFinished.emit()
    settle(studies)
    assert not studies.run.isEnabled() and "gone.csv" in studies.status.text()


def test_cancel_and_close_both_stop_a_study(qtbot, studies, settle):
    studies.run.click()
    qtbot.waitUntil(lambda: studies.status.text().startswith("Run 1 of 90"))
    qtbot.mouseClick(studies.cancel, Qt.MouseButton.LeftButton)
    settle(studies)
    assert studies.outcome.result is None and studies.run.isEnabled()
    studies.run.click()
    studies.close()
    assert studies.jobs.idle and studies.outcome.result is None
    studies.show()
    studies.run.click()
    assert studies.cancel.isEnabled()


def test_a_malformed_scheduler_address_is_reported(studies, settle):
    studies.form.scheduler.setText("not an address")
    studies.run.click()
    settle(studies)
    assert studies.problems.isVisible() and "not an address" in studies.problems.message.text()
    assert studies.run.isEnabled()


def test_own_studies_take_what_is_loaded(loaded, qtbot, choose, settle):
    studies = StudiesWindow(document=loaded)
    studies.workers = 1
    qtbot.addWidget(studies)
    studies.show()
    form = studies.form
    assert not form.loaded.isVisible()
    choose(form.preset, PRESETS["pair"])
    settle(studies)
    model = form.study().scenarios[0].model
    assert (model.g1, model.g2, model.truth) == (loaded.g1, loaded.g2, loaded.truth)
    assert not any(field.isVisible() for field in form.files.values())
    form.loaded.use.click()
    assert "2 files" in studies.status.text() and form.files["g1"].isVisible()

    form.loaded.use.click()
    choose(form.preset, PRESETS["escape"])
    loaded.add_queries(["a03", "a50"])
    settle(studies)
    assert {scenario.model.targets for scenario in form.study().scenarios} == {("a03", "a50")}
    for name, values in (("add", "1"), ("drop", "0, 1"), ("nearby", "0")):
        vary(studies, choose, name, values)
    for method, box in form.methods.items():
        box.setChecked(method.name == "Model trimming")
    form.runs.setValue(1)
    studies.run.click()
    settle(studies)
    assert len(studies.outcome.figure.plots) == 4 and "escape" in studies.outcome.caption.text()
    studies.close()
