import csv
from pathlib import Path

import pytest

import vncore


def table(name):
    return list(csv.reader(Path("new", name).read_text().splitlines()))[1:]


def test_named_targets_are_attacked_and_listed(cli):
    Path("wanted.txt").write_text("a07\na08\n")
    line = "simulate attack g1.csv --query a01 --queries wanted.txt --tactic copies --copies 1 --out new"
    assert cli(line).code == 0
    assert table("queries.csv") == [["a01"], ["a07"], ["a08"]]
    assert [a for a, _ in table("doubles.csv")] == ["a01", "a07", "a08"]
    assert sorted([b] for _, b in table("doubles.csv")) == table("noise.csv")
    assert "doubles.csv was there already" in cli("simulate attack g1.csv --out new").err


@pytest.mark.parametrize(
    ("model", "sizes"),
    [
        ("group g1.csv --size 20 --around a01", [20, 60, 20, 3]),
        ("overlap g1.csv --shared 0.5 --known 4", [40, 40, 20, 4]),
        ("example small-group", [60, 5000, 60, 3]),
    ],
)
def test_parts_of_a_graph_come_with_their_known_pairs(cli, model, sizes):
    assert cli(f"simulate {model} --out new").code == 0
    graphs = [vncore.read_graph(f"new/{name}.csv").vertex_count for name in ("g1", "g2")]
    assert [*graphs, len(table("truth.csv")), len(table("seeds.csv"))] == sizes
    assert all(pair in table("truth.csv") for pair in table("seeds.csv"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("attack g1.csv --drop 0.3", "--drop needs targets"),
        ("attack g1.csv --tactic split", "--tactic needs targets"),
        ("attack g1.csv --query a01 --parts 3", "--parts belongs to --tactic split"),
        ("attack g1.csv --hub-ties 3", "needs --hubs"),
        ("attack g1.csv --query a1", 'no vertex named "a1"'),
        ("group g1.csv --size 9 --subjects 2", "leave out --size"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(cli, line, message):
    outcome = cli(f"simulate {line} --out new")
    assert outcome.code in (1, 2) and message in outcome.err and not Path("new").exists()


def test_directions_and_layers_reach_the_files(cli):
    Path("calls.csv").write_text("source,target,kind\na,b,call\nb,a,text\nc,b,call\n")
    outcome = cli("simulate attack calls.csv --directed --layer kind --out new")
    assert "--directed --layer layer" in outcome.err
    back = {b: a for a, b in table("truth.csv")}
    rows = sorted((back[u], back[v], layer) for u, v, layer, _ in table("g2.csv"))
    assert rows == [("a", "b", "call"), ("b", "a", "text"), ("c", "b", "call")]


def test_declared_modes_limit_new_edges_only_when_asked_for(cli):
    Path("members.net").write_text('*Vertices 4 2\n1 "a"\n2 "b"\n3 "x"\n4 "y"\n*Edges\n1 3\n2 4\n')
    for option, edges in (("", 6), ("--two-mode", 4)):
        assert cli(f"simulate attack members.net {option} --pi-plus 1 --s-plus 1 --out new").code == 0
        assert len(table("g2.csv")) == edges
