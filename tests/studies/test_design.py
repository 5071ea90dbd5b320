import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from vncore.errors import InputError
from vncore.settings import Settings
from vncore.studies.design import METHODS, parse_method, parse_variation
from vncore.studies.presets import PRESETS


def test_a_grid_multiplies_scenarios_and_methods():
    study = (
        PRESETS["blocks"]
        .build()
        .varied(dict(map(parse_variation, ["rho=0.5,0.9", "block-noise=0,8,16", "d2=auto,6"])))
    )
    assert [(s.model.rho, s.model.block_noise) for s in study.scenarios] == [
        (r, m) for r in (0.5, 0.9) for m in (0, 8, 16)
    ]
    assert [(m.settings.trim, m.settings.d2) for m in study.methods] == [
        ("auto", None),
        ("auto", 6),
        ("model", None),
        ("model", 6),
    ]
    assert study.scenarios[1].name == "Two blocks [rho = 0.5, block_noise = 8]"


def test_methods_are_read_from_text():
    method = parse_method("two-stage: penalty=0.2, sphere=yes, seeds=3")
    assert (method.settings, method.seeds) == (
        Settings(trim="two-stage", refine=False, penalty=0.2, sphere=True),
        3,
    )
    assert parse_method("model:trim=auto,refine=yes").settings == METHODS["default"].settings == Settings()


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("rho", "rho"),
        ("rho=0.5 0.6", "commas"),
        ("rho=2", "rho"),
        ("rho=high", "rho"),
        ("rho=yes", "rho"),
        ("rho=0.5,0.5", "twice"),
        ("colour=1", "colour"),
        ("d1=0", "d1"),
        ("d1=yes", "d1"),
        ("sphere=2", "sphere"),
        ("seeds=-1", "seeds"),
    ],
)
def test_a_bad_grid_is_refused_by_name(text, named):
    with pytest.raises(InputError, match=named):
        PRESETS["blocks"].build().varied(dict([parse_variation(text)]))


def test_a_bad_method_or_study_is_refused():
    study = PRESETS["seeds"].build()
    for attempt, named in [
        (lambda: parse_method("magic"), "magic"),
        (lambda: parse_method("model:rho=1"), "rho"),
        (lambda: replace(study, runs=0), "runs"),
        (lambda: replace(study, methods=()), "method"),
        (PRESETS["school"].build, "facebook"),
        (lambda: PRESETS["seeds"].build({"g1": "x.csv"}), "g1"),
    ]:
        with pytest.raises(InputError, match=named):
            attempt()


@pytest.mark.parametrize("key", [key for key, preset in PRESETS.items() if not preset.files])
def test_a_simulated_preset_draws_a_contaminated_pair(key):
    pair = PRESETS[key].build().scenarios[0].model.sample(np.random.default_rng(0))
    assert pair.g2.vertex_count == len(pair.truth) + len(pair.contamination) > pair.g1.vertex_count


@pytest.mark.parametrize(
    ("key", "folder", "sizes"),
    [
        ("school", "dialects", [(82, 134), (82, 156)]),
        ("polblogs", "dialects", [(1224, 1724)]),
        ("brain", "pairs/brain_left_vs_whole", [(387, 765)]),
        ("brain-elbows", "pairs/brain_left_vs_whole", [(387, 765)]),
        ("attack", "pairs/enron", [(146, 146)]),
        ("pair", "pairs/enron", [(146, 151)]),
    ],
)
def test_a_real_preset_has_the_published_sizes(shared_data, key, folder, sizes):
    study = PRESETS[key].build(PRESETS[key].find_files(shared_data / folder))
    pairs = [scenario.model.sample(np.random.default_rng(0)) for scenario in study.scenarios]
    assert [(pair.g1.vertex_count, pair.g2.vertex_count) for pair in pairs] == sizes


def test_a_given_pair_is_renamed_and_keeps_its_truth(tmp_path):
    (tmp_path / "g1.csv").write_text("source,target\nann,bo\nann,cy\nann,di\nbo,cy\ndi,ed\n")
    (tmp_path / "g2.csv").write_text((tmp_path / "g1.csv").read_text())
    (tmp_path / "left.csv").write_text("ann\nbo\ned\n")
    (scenario,) = PRESETS["brain"].build(PRESETS["brain"].find_files(tmp_path)).scenarios
    pair = scenario.model.sample(np.random.default_rng(0))
    assert not set(pair.g1.names) & set(pair.g2.names)
    assert {a: pair.g2.degrees[pair.g2.index[b]] for a, b in pair.truth} == {"ann": 3, "bo": 2, "ed": 1}


def test_listing_the_presets_imports_nothing_heavy():
    code = "import sys, vncore.studies.presets, vncore.studies.executors; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
