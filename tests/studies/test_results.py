from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from vncore.errors import InputError
from vncore.studies.design import parse_method
from vncore.studies.figure import save_figure
from vncore.studies.runner import run_study


def figures(result, scenario, method):
    names = (result.study.scenarios[scenario].name, result.study.methods[method].name)
    return [trial.scores["hits@20"] for trial in result.trials if (trial.scenario, trial.method) == names]


def test_the_difference_has_the_paired_t_interval(small_result):
    first, second, difference = [e for e in small_result.summary() if e.measure == "hits@20"][:3]
    interval = stats.ttest_rel(figures(small_result, 0, 0), figures(small_result, 0, 1)).confidence_interval()
    assert difference.method == f"{first.method} minus {second.method}"
    assert difference.mean == pytest.approx(first.mean - second.mean)
    assert (difference.low, difference.high, difference.runs) == pytest.approx((*interval, 3))


def test_runs_differ_and_more_correlation_helps(small_result):
    assert len(set(figures(small_result, 0, 0))) > 1
    assert min(figures(small_result, 1, 0)) > max(figures(small_result, 0, 0))


def test_a_run_does_not_depend_on_the_rest_of_the_study(small_study, small_result):
    alone = run_study(
        replace(small_study, scenarios=small_study.scenarios[1:], methods=small_study.methods[1:], runs=2),
        workers=1,
    )
    assert figures(alone, 0, 0) == figures(small_result, 1, 1)[:2]


def test_panels_hold_each_run_the_mean_chance_and_the_difference(small_result):
    panels = {(panel.row, panel.column): panel for panel in small_result.panels()}
    assert sorted(panels) == [(row, column) for row in range(3) for column in range(2)]
    *runs, chance, mean = panels[0, 1].series
    assert [run.y[19] for run in runs] == figures(small_result, 1, 0)
    np.testing.assert_allclose(chance.y, np.arange(1, 31) / 90)
    np.testing.assert_allclose(panels[2, 1].series[-1].y, mean.y - panels[1, 1].series[-1].y, atol=1e-12)


def test_the_tables_agree(small_result):
    header, runs = small_result.runs_table()
    _, curves = small_result.curves_table()
    own = [row[header.index("hits@20")] for row in runs if row[:2] == runs[0][:2]]
    assert (len(runs), len(curves)) == (2 * 2 * 3, 2 * 3 * 30)
    assert curves[19][3:5] == (20, pytest.approx(np.mean(own), abs=1e-4))


def test_precision_by_label_and_one_run_without_an_interval(small_study):
    result = run_study(replace(small_study, label="block", runs=1, depth=10), workers=1)
    found = next(e for e in result.summary() if e.measure == "precision@10 (block = 2)")
    assert found.mean > 0.85 and found.low is None
    assert max(panel.column for panel in result.panels()) == 3


def test_the_illustration_shows_every_vertex_three_times(small_study):
    study = replace(
        small_study,
        illustrate=True,
        runs=1,
        scenarios=small_study.scenarios[:1],
        methods=small_study.methods[:1],
    )
    panels = run_study(study, workers=1).panels()
    assert [sum(len(s.x) for s in panel.series if s.role != "centres") for panel in panels] == [90] * 3
    assert [len(np.unique(s.x)) for s in panels[0].series] == [10, 1, 1]


def test_a_refused_run_is_reported_and_the_rest_kept(small_study):
    impossible = parse_method("model:d1=500")
    result = run_study(replace(small_study, runs=1, methods=(small_study.methods[0], impossible)), workers=1)
    assert any("2 of 2 runs failed" in warning for warning in result.warnings)
    assert {estimate.method for estimate in result.summary()} == {small_study.methods[0].name}
    with pytest.raises(InputError, match="No run"):
        run_study(replace(small_study, runs=1, methods=(impossible,)), workers=1)
    with pytest.raises(InputError, match="fewer seeds"):
        run_study(replace(small_study, methods=(parse_method("none:seeds=80"),)), workers=1)


def test_a_figure_keeps_its_titles_as_text(small_result, tmp_path):
    save_figure(tmp_path / "plot.svg", [replace(small_result.panels()[0], title="$x^$ <b>")])
    assert {"$x^$ <b>", "hits@k", "Chance"} <= {
        *ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()
    }
