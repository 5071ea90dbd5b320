from dataclasses import replace

import numpy as np
import pytest

from vncore.simulation.circles import social_circles
from vncore.studies.figure import save_figure
from vncore.studies.presets import PRESETS
from vncore.studies.runner import run_study


@pytest.fixture(scope="module")
def study():
    return PRESETS["escape"].build(loaded={"graph": social_circles(120, np.random.default_rng(0))})


def test_values_of_the_swept_parameter_replace_the_sweeps_own(study):
    points = {}
    for scenario in study.varied({"drop": (0.1, 0.2)}).scenarios:
        points.setdefault(scenario.sweep.name, []).append((scenario.model.drop, scenario.model.add))
    assert points["Twice their ties added at random"] == [(0.1, 2), (0.2, 2)]
    assert points["Half of their ties dropped [drop = 0.2]"] == [(0.2, add) for add in (0, 1, 2, 4, 8)]


def test_the_curve_is_of_the_targets_alone(study, tmp_path):
    one_curve = replace(study, scenarios=study.scenarios[:1], runs=1)
    result = run_study(one_curve.varied({"drop": (1, 0), "add": (0,)}), workers=1)
    (panel,) = result.panels()
    (mean,) = (series for series in panel.series if series.role == "mean")
    assert mean.x.tolist() == [0, 1]
    assert mean.y[0] > 0.9 and mean.y[1] < 0.35
    assert min(each.mean for each in result.summary() if each.measure == "hits@1") > 0.7
    save_figure(tmp_path / "escape.svg", [panel])
    assert "share of ties dropped" in (tmp_path / "escape.svg").read_text(encoding="utf-8")
