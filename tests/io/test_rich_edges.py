"""Direction, layers, repeats, signs, modes and periods."""

import io
import itertools
import random
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import vncore
from vncore.errors import InputError
from vncore.io import ImportOptions, read_graph_file, write_graph

LOG = """from,to,channel,weight,date
a,b,call,2,2024-01-05
a,b,call,3,2024-02-01
b,a,call,1,2024-02-10
a,b,text,4,2024-03-01
b,c,text,5,2024-03-02
"""


def offers_of(loaded):
    return {offer.option: offer for offer in loaded.summary.offers}


def modes_of(graph):
    graph = getattr(graph, "graph", graph)
    return [{name for name, mode in zip(graph.names, graph.modes, strict=True) if mode == m} for m in (0, 1)]


def test_without_options_only_the_largest_weight_is_kept_and_the_rest_is_offered(read, edges_of):
    loaded = read(LOG)
    assert edges_of(loaded) == {("a", "b"): 4, ("b", "c"): 5}
    assert loaded.graph.ties is None and loaded.graph.modes is None
    offered = {offer.option: offer.value for offer in loaded.summary.unused}
    assert offered == {"directed": True, "layer": "channel", "time": "date", "repeats": "sum"}
    assert [offer.option for offer in read(LOG, **offered).summary.unused] == ["time"]
    assert not read(LOG, **offered, until="2025").summary.unused


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("repeats", ["max", "sum", "count"])
def test_random_logs_agree_with_a_plain_tally(read, ties_of, directed, repeats):
    chance = random.Random(repeats)
    rows = [(*chance.choices("abcde", k=2), chance.choice("xyz"), chance.randint(0, 9)) for _ in range(80)]
    tally = {}
    for a, b, layer, weight in rows:
        if a != b and weight:
            tally.setdefault((*((a, b) if directed else sorted((a, b))), layer), []).append(weight)
    expected = {edge: {"max": max, "sum": sum, "count": len}[repeats](found) for edge, found in tally.items()}
    text = "source,target,kind,weight\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    loaded = read(text, directed=directed, layer="kind", repeats=repeats)
    assert ties_of(loaded) == expected
    assert loaded.summary.used == len(expected)
    network = nx.MultiDiGraph()
    network.add_nodes_from("abcde")
    network.add_edges_from((a, b, {"kind": layer, "weight": weight}) for a, b, layer, weight in rows)
    assert ties_of(vncore.read_graph(network, directed=directed, layer="kind", repeats=repeats)) == expected


def test_a_column_chosen_for_layers_or_times_is_not_taken_for_weights(read, ties_of, edges_of):
    assert ties_of(read("a b 7\nb c 0\n", layer=3)) == {("a", "b", "7"): 1, ("b", "c", "0"): 1}
    assert edges_of(read("a b 7\nb c 0\nc d 9\n", time=3, until=9)) == {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_direction_and_layers_of_formats_with_edge_attributes(read, ties_of, write):
    edges = [("a", "b", {"relation": "x"}), ("b", "a", {"relation": "y"}), ("b", "c", {"relation": "x"})]
    file = io.BytesIO()
    write(nx.DiGraph(edges), file)
    assert all(offer.advised for offer in read(file.getvalue()).summary.unused)
    loaded = read(file.getvalue(), directed=True, layer="relation")
    assert ties_of(loaded) == {("a", "b", "x"): 1, ("b", "a", "y"): 1, ("b", "c", "x"): 1}


@pytest.mark.parametrize(
    "content",
    [
        '*Vertices 3\n*Arcs :1 "x"\n1 2\n*Edges :2 "y"\n2 3\n',
        '*Vertices 3\n*Arcs :1 "x"\n*Edges :2 "y"\n*Arcs\n1: 1 2\n*Edgeslist\n2: 2 3\n',
        "Source,Target,Type,Relation\n1,2,Directed,x\n2,3,Undirected,y\n",
        '<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="relation">'
        '<default>x</default></attribute></attributes><node id="1"/><node id="2"/><node id="3"/>'
        '<edge source="1" target="2"/><edge source="2" target="3" type="undirected">'
        '<attvalue for="0" value="y"/></edge></graph></gexf>',
    ],
)
def test_an_undirected_edge_among_arcs_runs_both_ways(read, ties_of, content):
    loaded = read(content, directed=True, layer="relation")
    assert ties_of(loaded) == {("1", "2", "x"): 1, ("2", "3", "y"): 1, ("3", "2", "y"): 1}


@pytest.mark.parametrize(
    "content",
    [
        "% sym unweighted\n1 2\n2 3\n",
        "*Vertices 3\n*Edges\n1 2\n2 3\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
        "graph [ directed 0 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
    ],
)
def test_a_file_declared_undirected_gets_no_direction(read, content):
    loaded = read(content, directed=True)
    assert loaded.graph.ties is None and not loaded.summary.offers
    assert "declared undirected" in loaded.summary.warnings[0]


def test_layers_that_look_alike_are_pointed_out(read):
    loaded = read("from,to,kind\na,b,café\nb,c,cafe\u0301\nc,d,Café\n", layer="kind")
    assert loaded.graph.ties.layer_names == ("Café", "café") and "two layers" in loaded.summary.warnings[0]


def test_sif_interactions_are_layers(read, ties_of):
    loaded = read("a pp b c\nb pd c\n", "g.sif", layer="interaction")
    assert ties_of(loaded) == {("a", "b", "pp"): 1, ("a", "c", "pp"): 1, ("b", "c", "pd"): 1}


def test_the_order_of_ends_is_advised_only_where_it_looks_real(read):
    chance = random.Random(0)

    def advised(edges):
        offer = offers_of(read("source,target\n" + "".join(f"v{a},v{b}\n" for a, b in edges))).get("directed")
        return offer and offer.advised

    def tossed(edges):
        return [chance.sample(edge, 2) for edge in edges]

    edges = list(nx.gnp_random_graph(80, 0.2, seed=0).edges)
    assert advised(edges) is False
    assert advised(tossed(edges)) is False
    assert advised(edges + [edge[::-1] for edge in edges]) is None
    assert advised(edges + [edge[::-1] for edge in edges[::3]]) is True
    assert advised(edges[::2] + tossed(edges[1::2])) is True
    assert advised(tossed(itertools.combinations(range(12), 2))) is True


def test_signs_are_kept_beside_the_adjacency(read, ties_of, edges_of):
    loaded = read("from,to,weight\na,b,-3\nb,a,2\nb,c,1\n")
    assert ties_of(loaded) == {("a", "b"): -3, ("b", "c"): 1}
    assert edges_of(loaded) == {("a", "b"): 3, ("b", "c"): 1}
    assert ties_of(read("from,to,sign\na,b,1\nb,c,-1\n")) == {("a", "b"): 1, ("b", "c"): -1}
    correlations = read("1,-0.5,0.25\n-0.5,1,0\n0.25,0,1\n")
    assert ties_of(correlations) == {("1", "2"): -0.5, ("1", "3"): 0.25}


def test_a_symmetric_matrix_has_no_repeats_to_add_up(read, edges_of):
    assert edges_of(read(",a,b\na,0,2\nb,2,0\n", repeats="sum")) == {("a", "b"): 2}
    assert edges_of(read(",a,b\na,0,2\nb,3,0\n", repeats="sum")) == {("a", "b"): 5}


SEATS = "1,1\n1,2\n2,1\n3,2\n"
ROWS_AND_COLUMNS = [{"row 1", "row 2", "row 3"}, {"column 1", "column 2"}]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("who,club\nz,a\ny,a\nz,b\n", {"two_mode": True}, [{"y", "z"}, {"a", "b"}]),
        ("who,club\n" + SEATS, {"two_mode": True}, [{"who 1", "who 2", "who 3"}, {"club 1", "club 2"}]),
        (
            "name,firm\nFord,Ford\nAnn,Ford\n",
            {"two_mode": True, "header": True},
            [{"name Ford", "Ann"}, {"firm Ford"}],
        ),
        ("user,film\n5,7\n7,9\n", {"two_mode": True}, [{"user 5", "user 7"}, {"film 7", "film 9"}]),
        ("source,target\nz,p\nq,z\nz,r\nr,y\n", {"two_mode": True}, [{"y", "z"}, {"p", "q", "r"}]),
        ("% bip unweighted\n" + SEATS, {}, ROWS_AND_COLUMNS),
        ("%%MatrixMarket matrix coordinate pattern general\n3 2 2\n1 1\n3 2\n", {}, ROWS_AND_COLUMNS),
        ("1 0 1\n0 1 1\n", {}, [{"row 1", "row 2"}, {"column 1", "column 2", "column 3"}]),
        ("p,q,r\n1,0,1\n0,1,1\n", {}, [{"row 1", "row 2"}, {"p", "q", "r"}]),
        ("*Vertices 3 1\n*Edges\n2 1\n1 3\n", {}, [{"1"}, {"2", "3"}]),
        (",p,q,r,s,t\nz,1,0,0,0,1\ny,0,1,1,1,0\n", {}, [{"y", "z"}, set("pqrst")]),
    ],
)
def test_the_first_mode_is_the_first_column_or_the_rows(read, content, options, expected):
    assert modes_of(read(content, **options)) == expected


def test_sides_that_both_count_from_one_are_merged_only_aloud(read):
    loaded = read("person,board\n" + SEATS)
    assert loaded.graph.vertex_count == 3 and '"two mode"' in loaded.summary.warnings[0]
    assert read("% bip\n" + SEATS, two_mode=False).graph.vertex_count == 3
    assert not read("source,target\n1,2\n2,3\n3,1\n").summary.warnings


def test_modes_are_found_with_the_ends_in_either_order(read):
    chance, network = random.Random(0), nx.bipartite.random_graph(10, 30, 0.5, seed=0)
    text = "source,target\n" + "".join("v{},v{}\n".format(*chance.sample(edge, 2)) for edge in network.edges)
    assert offers_of(read(text))["two_mode"].advised
    assert modes_of(read(text, two_mode=True))[0] == {f"v{vertex}" for vertex in range(10)}
    assert "two_mode" not in offers_of(read(text + "v0,v1\n"))
    with pytest.raises(InputError, match="do not fall into two kinds"):
        read(text + "v0,v1\n", two_mode=True)


def test_modes_that_the_edges_contradict_are_dropped_aloud(read):
    loaded = read("*Vertices 3 1\n*Edges\n1 2\n2 3\n")
    assert loaded.graph.modes is None and "within one" in loaded.summary.warnings[0]


@pytest.mark.parametrize(
    ("times", "cut"),
    [
        (["2024-01-31", "2024-02-01", "2024-11-20"], "2024-02"),
        (["2024-01-31T23:59:59Z", "2024-02-01T01:00+01:00", "2024-02-01 9:30"], "2024-02-01"),
        (["31/01/2024", "01/02/2024", "02/02/2024"], "2024-02-01"),
        (["1/31/2024 12:30 AM", "1/31/2024 12:30 PM", "2/1/2024 1:00 AM"], "2024-01-31 12:00"),
        (["02.01.2024", "01.02.2024", "03.02.2024"], "01.02.2024"),
        (["31 Jan 2024", '"February 1, 2024"', "02-Mar-2024 10:00"], "Feb 2024"),
        (["1706745599", "1706745600", "1806745600"], "2024-02-01"),
        (["1706745599000", "1706745600000", "1806745600000"], "2024-02-01"),
        (["20240131", "20240201", "20250101"], "2024-02-01"),
        (["1999", "2000", "2010"], "1999-06-01"),
        (["9", "10", "100"], 10),
    ],
)
def test_one_log_is_cut_in_two_without_overlap(read, edges_of, times, cut):
    text = "from,to,when\na,b,{}\nb,c,{}\nc,d,{}\n".format(*times)
    before, after = read(text, time="when", until=cut), read(text, from_=cut)
    assert (before.graph.names, before.summary.outside_period) == (("a", "b"), 2)
    assert edges_of(after).keys() == {("b", "c"), ("c", "d")} and after.graph.vertex_count == 3


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LOG, {"layer": "medium"}, '"layer" asks for column medium'),
        (LOG, {"layer": "from"}, "holds an end of each edge"),
        (LOG, {"until": "spring"}, "Give a date like"),
        (LOG, {"until": "2020"}, 'run from "2024-01-05" to "2024-03-02"'),
        (LOG, {"from_": "2025", "until": "2024"}, "ends before it starts"),
        (LOG + "c,d,call,1,soon\n", {"until": "2025"}, 'Line 7 has the time "soon"'),
        (LOG, {"repeats": "mean"}, "choose one of"),
        ("a,b\n", {"until": "2020"}, "needs a column of times"),
        ("from,to,date\na,b,01/02/2024\n", {"until": "2025"}, "the day or the month"),
        ("from,to,time\na,b,5\n", {"until": "2025-01-01"}, "plain numbers"),
        ("from,to,time\na,b,1706745600\n", {"from_": "2025"}, "2025-01-01"),
        ("from,to,weight\na,b,1\na,b,-1\n", {"repeats": "sum"}, "add up to 0"),
        ("from,to,weight\na,b,1e308\na,b,1e308\n", {"repeats": "sum"}, "too large"),
        ("*Vertices 2\n*Edges\n1 2\n", {"layer": "kind"}, "no such values"),
    ],
)
def test_an_option_that_cannot_be_met_says_why(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_graphs_in_memory_take_the_same_options(ties_of):
    network = nx.MultiDiGraph([("b", "a", "call", {"t": 1}), ("b", "a", "text", {"t": 5})])
    assert vncore.read_graph(network).ties is None
    assert ties_of(vncore.read_graph(network, directed=True, layer="key", time="t", from_=2)) == {
        ("b", "a", "text"): 1
    }
    with pytest.warns(UserWarning, match="undirected"):
        assert vncore.read_graph(nx.path_graph(3), directed=True).ties is None
    women = nx.davis_southern_women_graph()
    assert modes_of(vncore.read_graph(women, two_mode=True))[0] == set(women.graph["top"])

    matrix = np.array([[0, -2], [3, 0]])
    assert ties_of(vncore.read_graph(sparse.csr_array(matrix), directed=True)) == {
        ("0", "1"): -2,
        ("1", "0"): 3,
    }
    stack = vncore.read_graph(np.dstack([matrix, 0 * matrix, 2 * matrix]), layer="matrix")
    assert ties_of(stack) == {("0", "1", "1"): 3, ("0", "1", "3"): 6}
    seats = vncore.read_graph(np.ones((1, 2)), two_mode=True, vertex_names="zab")
    assert modes_of(seats) == [{"z"}, {"a", "b"}] and seats.edge_count == 2
    assert Counter(vncore.read_graph(np.eye(3), two_mode=True).modes) == {0: 3, 1: 3}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LOG + "c,a,text,-1,2024-03-03\nlone,,,,\n", {"directed": True, "layer": "channel"}),
        ("who,club\nz,a\ny,a\nz,b\n", {"two_mode": True}),
    ],
)
def test_a_written_graph_keeps_its_ties_and_modes(read, tmp_path, content, options):
    graph, path = read(content, **options).graph, tmp_path / "out.csv"
    write_graph(path, graph)
    again = ImportOptions(**options)
    again = replace(again, layer=again.layer and "layer")
    assert read_graph_file(path, again).graph.fingerprint == graph.fingerprint
