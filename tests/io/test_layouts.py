"""One network, laid out as different programs and people write it."""

import io
import random
import tarfile

import networkx as nx
import pytest

from vncore.errors import InputError

NETWORK = nx.gnm_random_graph(30, 90, seed=4)
EDGES = [pair if place % 2 else pair[::-1] for place, pair in enumerate(NETWORK.edges)]
NAMES = [first + second for first in ("Ka", "Lo", "Mi", "Nu", "Pe") for second in "bdfgst"]
GRID = [[str(int(NETWORK.has_edge(a, b))) for b in NETWORK] for a in NETWORK]
FROM_0, FROM_1 = [str(v) for v in NETWORK], [str(v + 1) for v in NETWORK]
FROM_500 = [str(v + 500) for v in NETWORK]
ACROSS = ",".join(NAMES)


def listed(pattern, names=FROM_0):
    rows = (
        pattern.format(a=names[a], b=names[b], row=row, few=row % 3 + 1) for row, (a, b) in enumerate(EDGES)
    )
    return "".join(f"{row}\n" for row in rows)


def gridded(pattern, names=NAMES, grid=GRID):
    return "".join(pattern.format(",".join(row), name=names[v], v=v) + "\n" for v, row in enumerate(grid))


LAYOUTS = {
    "a separator ends each row": (gridded("{},"), FROM_1),
    "an empty first column": (gridded(",{}"), FROM_1),
    "row labels only": (gridded("{name},{}"), NAMES),
    "a size above a matrix": ("30\n" + gridded("{}"), FROM_1),
    "both sizes above a matrix": ("30,30\n" + gridded("{}"), FROM_1),
    "numbers for labels": (f"0,{','.join(FROM_500)}\n" + gridded("{name},{}", FROM_500), FROM_500),
    "a column before the matrix": (f"name,age,{ACROSS}\n" + gridded("{name},4{v},{}"), NAMES),
    "row numbers before the labels": (f",name,{ACROSS}\n" + gridded("{v},{name},{}"), NAMES),
    "labels in capitals": (f",{ACROSS.upper()}\n" + gridded("{name},{}"), NAMES),
    "half struck out": (
        f",{ACROSS}\n" + gridded("{name},{}", grid=[["NA"] * v + row[v:] for v, row in enumerate(GRID)]),
        NAMES,
    ),
    "a comment header and a last separator": (
        "#id\tgene A\tgene B\t\n" + listed("9{row}00\t{a}\t{b}\t"),
        FROM_0,
    ),
    "counts on two lines": ("30\n90\n" + listed("{a} {b}"), FROM_0),
    "edges counted twice": ("30 180\n" + listed("{a} {b}"), FROM_0),
    "edges listed twice": ("30 90\n" + listed("{a} {b}\n{b} {a}"), FROM_0),
    "an underlined header": ("src,dst\n---,---\n" + listed("{a},{b}"), FROM_0),
    "printed tuples": (listed("('{a}', '{b}')", NAMES), NAMES),
    "lines saved as one cell": (listed('"{a} {b}",'), FROM_0),
    "layer first": (listed("{few} {a} {b} 1"), FROM_0),
    "relation in the middle": (listed("{a} {few} {b}", FROM_500), FROM_500),
    "ports beside hosts": ("src_ip,src_port,dst_ip,dst_port\n" + listed("{a},{row},{b},80", NAMES), NAMES),
    "banks beside accounts": (
        "From Bank,Account,To Bank,Account\n" + listed("{few},{a},{few},{b}", NAMES),
        NAMES,
    ),
    "Pajek from 0": (
        "*Vertices 30\n" + gridded("{v} '{name} X'") + "*Edges\n" + listed("{a} {b}"),
        [f"{name} X" for name in NAMES],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_network(read, edges_of, layout):
    content, names = LAYOUTS[layout]
    loaded = read(content)
    assert set(loaded.graph.names) == set(names)
    assert edges_of(loaded) == {tuple(sorted((names[a], names[b]))): 1 for a, b in EDGES}


def test_correlations_with_an_empty_diagonal_have_no_labels(read):
    assert read(",0.5,-0.25\n0.5,,0.75\n-0.25,0.75,\n").summary.edges == 3


def test_small_counts_are_not_taken_for_an_end(read):
    draw = random.Random(0)
    rows = [
        f"{site} {kind} {int(draw.expovariate(1 / 6)) + 1}\n" for site in (1, 2, 3) for kind in range(1, 41)
    ]
    assert read("".join(rows), two_mode=True).summary.edges == 120


def test_weights_that_share_numbers_with_one_mode_stay_weights(read):
    draw = random.Random(1)
    pairs = [(a, b) for a in range(30) for b in range(30, 90) if draw.random() < 0.3]
    for ends in (pairs, [pair[::-1] for pair in pairs]):
        loaded = read("".join(f"{a} {b} {int(draw.expovariate(0.08)) + 1}\n" for a, b in ends))
        assert (loaded.options.weight, loaded.summary.edges) == (3, len(pairs))


def test_five_rows_of_four_numbers_are_no_labelled_matrix(read):
    assert read("9,8,5,71\n8,7,3,92\n7,6,5,53\n9,4,2,84\n6,4,4,65\n").summary.edges == 5


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("30 77\n" + listed("{a} {b}"), "may count the vertices"),
        ("from,to\nKab,Lob\nLob,Mib\nMib,Kab; Lob\n", "If it lists several"),
        ("reader,book\n1,3\n3,9\n4,9\n4,1\n", "two kinds of vertex"),
        ("".join(f"{a},{a % 4 + 1}\n{a},1\n" for a in range(1, 20) if a != 7), "two kinds of vertex"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 count 4 ] ]", '"count" was not used'),
        (
            '<gexf><graph><node id="a"/><node id="b"/><edge source="a" target="b">'
            '<attvalue for="value" value="7"/></edge></graph></gexf>',
            "Gephi leaves out",
        ),
    ],
)
def test_a_doubtful_reading_is_warned_of(read, content, warning):
    assert any(warning in each for each in read(content).summary.warnings)


def tar_archive():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("edges.txt"))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("ref,from,to\n" + listed("r{row},{a},{b}") + "Total,1300,1400\n", "row of totals"),
        ("SUID,interaction,shared name\n7,pp,Kab (pp) Lob\n8,pp,Lob (pp) Mib\n", "Cytoscape's table"),
        ("\n".join(nx.generate_multiline_adjlist(NETWORK)), "multiline adjacency list"),
        ("from,to,count\nKab,Lob,2\nLob,Mib,3\nMib,Kab,some\n", '"some" in the column "count"'),
        (tar_archive(), "tar archive"),
    ],
    ids=["totals", "cytoscape", "multiline", "mixed weights", "tar"],
)
def test_what_would_give_another_network_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_an_unreadable_time_is_refused_with_its_column(read):
    with pytest.raises(InputError, match='"17" in "sent", which is not a date'):
        read("from,to,sent\na,b,2024-01-05\nb,c,2024-02-05\nc,a,17\n", time="sent", until="2024-02-01")
