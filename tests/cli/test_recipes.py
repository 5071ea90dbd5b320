import io
import os
import subprocess
import sys
from dataclasses import fields, replace

import numpy as np
import pytest

import vncore
from vncore import api, pipeline
from vncore.io import ImportOptions, read_graph_file, write_graph
from vncore.reporting.recipes import Recipe, as_command, as_python
from vncore.session import Session, SessionGraph, save_session

AWKWARD = {"a01": "--all", "a02": "-x", "a03": 'O\'Neil "$HOME" é', "b01": "-b 1"}
PAPER = vncore.Settings(trim="diffuse", refine=False, d1=2, d2=2, k1=2, k2=2, penalty=np.float64(0.3))


@pytest.fixture
def recipe(cli):
    for name in ("g1.csv", "g2.csv"):
        graph = vncore.read_graph(name)
        write_graph(f"my {name}", replace(graph, names=tuple(AWKWARD.get(v, v) for v in graph.names)))
    return Recipe(
        g1="my g1.csv",
        g2="my g2.csv",
        options1=read_graph_file("my g1.csv").options,
        options2=ImportOptions(weight="none", skip_bad_rows=True),
        settings=replace(PAPER, confirmed=[("-x", "-b 1")], rejected=[("--all", "b02")]),
        queries=("--all", "-x", AWKWARD["a03"]),
    )


def arguments(recipe):
    return "nominate" + as_command(recipe, "posix").partition(" nominate")[2]


def listed(recipe):
    result = vncore.nominate("my g1.csv", "my g2.csv", recipe.settings)
    text = io.StringIO()
    vncore.write_nominations(
        text,
        result.nominations(
            recipe.queries or None, top=recipe.top or (None if recipe.queries else 20), combine=recipe.combine
        ),
    )
    return text.getvalue()


def test_the_command_repeats_the_analysis_in_a_real_shell_with_nothing_on_its_path(recipe):
    done = subprocess.run(
        as_command(recipe), shell=True, capture_output=True, cwd="..", env=os.environ | {"PATH": ""}
    )
    assert done.stdout.decode() == listed(recipe), done.stderr


def test_the_python_prints_any_name_under_a_legacy_code_page(recipe):
    script = as_python(replace(recipe, top=1))
    legacy = os.environ | {"PYTHONIOENCODING": "cp1251"}  # It has no é.
    done = subprocess.run([sys.executable, "-"], input=script.encode(), capture_output=True, env=legacy)
    assert done.stdout.decode() == listed(replace(recipe, top=1)), done.stderr


@pytest.mark.parametrize(
    "changes", [{}, {"queries": ()}, {"combine": True, "top": 5}, {"session": "work.vnsession"}]
)
def test_both_forms_repeat_the_analysis(cli, capsys, recipe, changes):
    g1, g2 = (SessionGraph(vncore.read_graph(path)) for path in (recipe.g1, recipe.g2))
    save_session(
        "work.vnsession", Session(g1=g1, g2=g2, settings=vncore.Settings(elbow=1, force_trim=["b09"]))
    )
    recipe = replace(recipe, **changes)
    exec(as_python(recipe), {})
    assert capsys.readouterr().out == cli(arguments(recipe)).out == listed(recipe)


def test_every_setting_survives_both_forms(cli, recipe, monkeypatch):
    settings = replace(
        recipe.settings,
        elbow=3,
        sphere=True,
        alignment="indefinite",
        use_weights=False,
        match_on=["city", "born=birth:date"],
        require_same=["country"],
        match_names=True,
        random_seed=7,
        seeds=[("a04", "b04")],
        block_match=(1, 0),
        keep_blocks=(0,),
        force_keep=["-b 1"],
        force_trim=["b06"],
    )
    assert all(getattr(settings, field.name) != field.default for field in fields(settings))
    received = []

    def record(g1, g2, settings, *others, **options):
        received.append(settings)
        raise KeyboardInterrupt

    for module in (api, pipeline):
        monkeypatch.setattr(module, "run_pipeline", record)
    cli(arguments(replace(recipe, settings=settings)))
    with pytest.raises(KeyboardInterrupt):
        exec(as_python(replace(recipe, settings=settings)), {})
    assert received == [settings, settings]


def test_a_command_too_long_for_a_shell_is_refused():
    with pytest.raises(vncore.InputError, match="Copy as Python"):
        as_command(Recipe(g1="a.csv", g2="b.csv", queries=tuple(map(str, range(5000)))))


def test_graphs_without_files_need_a_session():
    with pytest.raises(vncore.InputError, match="Save the session"):
        Recipe(g1="only.csv")
