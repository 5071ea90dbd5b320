import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import vncore
from vncore.cli import COMMANDS
from vncore.simulation import BlockModel


def edges(graph):
    return {
        frozenset((graph.names[u], graph.names[v])) for u, v in zip(*graph.adjacency.nonzero(), strict=True)
    }


@pytest.mark.parametrize("command", ["", *COMMANDS, "simulate blocks", "simulate attack"])
def test_help(cli, command):
    outcome = cli(f"{command} --help")
    assert outcome.code == 0 and outcome.out.startswith(f"usage: vncore {command}")


def test_starting_imports_nothing_heavy():
    code = "import sys, vncore.cli; vncore.cli.main(['--version']); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_inspect_counts_distinct_undirected_edges(cli):
    Path("small.csv").write_text("source;target\na;b\nb;a\nb;c\nd;d\n")
    found = json.loads(cli("inspect small.csv --json").out)
    assert [found[key] for key in ("vertices", "isolated", "edges", "loops")] == [4, 1, 2, 1]
    assert found["options"]["separator"] == ";"
    assert "vertices:   6\n" in cli("inspect small.csv --no-header").out


def test_simulate_writes_the_models_pair(cli):
    cli(
        "simulate blocks --block-matrix '0.5,0.1;0.1,0.4' --vertices 40 --block-noise 8 "
        "--random-seed 3 --out new/pair"
    )
    pair = BlockModel(block_matrix=((0.5, 0.1), (0.1, 0.4)), vertices=40, block_noise=8).sample(
        np.random.default_rng(3)
    )
    assert edges(vncore.read_graph("new/pair/g1.csv")) == edges(pair.g1)
    assert edges(vncore.read_graph("new/pair/g2.csv")) == edges(pair.g2)
    assert Path("new/pair/truth.csv").read_text().split()[1:] == [",".join(row) for row in pair.truth]
    assert set(Path("new/pair/noise.csv").read_text().split()[1:]) == pair.contamination


@pytest.mark.parametrize(
    ("model", "vertices"),
    [
        ("attack g1.csv --attributes attributes1.csv --pi-plus 0.1 --white-noise 5", 65),
        ("resample g1.csv --white-noise 7", 67),
        ("dot-product --positions positions.csv --white-noise 2", 6),
        ("heavy-tailed --vertices 100 --unrelated", 120),
        ("example les-miserables", 89),
    ],
)
def test_every_model_can_be_simulated(cli, model, vertices):
    Path("positions.csv").write_text("0.9,0.1\n0.8,0.3\n0.7,0.7\n0.9,0.2\n")
    assert cli(f"simulate {model} --out new").code == 0
    assert json.loads(cli("inspect new/g2.csv --json").out)["vertices"] == vertices


def test_a_study_writes_its_summary_tables_and_figure(cli):
    rows = cli(
        "study blocks --runs 2 --workers 1 --vary vertices=60 --vary block_noise=0 --vary rho=0.5,1 "
        "--depth 5 --method none:d1=2,d2=2,k1=2 --each-run runs.csv --curves curves.csv --figure plot.png"
    ).rows
    weak, perfect = (float(row["mean"]) for row in rows if row["measure"] == "hits@1")
    assert weak < 0.5 and perfect == 1
    assert [len(Path(name).read_text().splitlines()) for name in ("runs.csv", "curves.csv")] == [5, 11]
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("simulate blocks --rho 2 --out new", "rho"),
        ("simulate blocks --block-matrix 0.1,x --out new", "--block-matrix"),
        ("simulate blocks --sizes 5,5 --vertices 8 --out new", "--vertices"),
        ("simulate dot-product --positions g1.csv --out new", "positions"),
        ("simulate dot-product --positions missing.csv --out new", "missing.csv"),
        ("simulate attack g1.csv --out .", "also an input"),
        ("simulate blocks --out g1.csv", "is a file"),
        ("study school --data .", "--file facebook=PATH"),
        ("study blocks --figure plot.jpg", ".png"),
        ("study blocks --vary rho=3", "rho"),
        ("study polblogs --file graph=g1.csv", "labels"),
    ],
)
def test_bad_input_is_named(cli, line, message):
    outcome = cli(line)
    assert outcome.code in (1, 2) and message in outcome.err and not Path("new").exists()
