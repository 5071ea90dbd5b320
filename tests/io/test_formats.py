import datetime
import gzip
import io
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

from vncore.errors import InputError
from vncore.io import limits, preview_file

EDGES = {("Ann Lee", "Zoë & Co"): 2.5, ("007", "Zoë & Co"): 1, ("007", "Ann Lee"): 4}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def packed(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def repacked(content, member, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_what_networkx_writes_is_read_whatever_its_name(read, edges_of, write, pack):
    graph = nx.Graph([(a, b, {"weight": weight}) for (a, b), weight in EDGES.items()])
    graph.add_node("alone", team="red")
    file = io.BytesIO()
    write(graph, file)
    loaded = read(pack(file.getvalue()))
    assert edges_of(loaded) == EDGES
    assert loaded.summary.isolated == 1
    if write is not nx.write_pajek:
        assert loaded.graph.attributes == {"team": ("", "", "", "red")}


@pytest.mark.parametrize(
    ("write", "name"),
    [(nx.write_edgelist, "g"), (nx.write_weighted_edgelist, "g"), (nx.write_adjlist, "g.adjlist")],
)
def test_networkx_lists(read, edges_of, write, name):
    graph, file = nx.karate_club_graph(), io.BytesIO()
    write(graph, file)
    weights = {tuple(sorted(map(str, ends))): w for *ends, w in graph.edges(data="weight")}
    expected = dict.fromkeys(weights, 1) if write is nx.write_adjlist else weights
    assert edges_of(read(file.getvalue(), name)) == expected


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_matrix_market_as_scipy_writes_it(read, edges_of, form, symmetry):
    file = io.BytesIO()
    scipy.io.mmwrite(
        file, form(np.array([[0, 2, 0, 0], [2, 0, 0.5, 0], [0, 0.5, 0, 0], [0] * 4])), symmetry=symmetry
    )
    loaded = read(file.getvalue())
    assert edges_of(loaded) == {("1", "2"): 2, ("2", "3"): 0.5}
    assert loaded.summary.isolated == 1


CHAIN = {("a", "b"): 2, ("b", "c"): 3}
NUMBERED = {("1", "2"): 2, ("2", "3"): 3}
GRAPHML = '<graphml><key id="k" for="node" attr.name="name"/><graph>{}</graph></graphml>'
NAMED = GRAPHML.format(
    '<edge source="n0" target="n1"/><node id="n0"><data key="k">a</data></node>'
    '<node id="n1"><data key="k">b</data></node>'
)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n", CHAIN),
        ("Who knows whom\n\nname;c;b;a\na;;2,0;-\nb;3;-;\nc;-;;\n", CHAIN),
        ("a b c\na 0 2 0\nb 2 0 3\nc 0 3 0\n", CHAIN),
        ("a,b,c\n0,2,0\n2,0,3\n0,3,0\n", CHAIN),
        (",1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0\n", NUMBERED),
        ('"","X1","X2","X3"\n"1",0,2,0\n"2",2,0,3\n"3",0,3,0\n', NUMBERED),
        ("0 2 0\n2 0 3\n0 3 0\n", NUMBERED),
        ("%MatrixMarket matrix coordinate real symmetric\n% 3 3 2\n2 1 2\n3 2 3\n", NUMBERED),
        ("%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n", {("column 1", "row 1"): 1}),
        ("% note\n*Vertices 3\n*Arcs\n1 2 2\n*Edges\n2 3 3 c Blue\n", NUMBERED),
        ('*vertices 3\n1 "a"\n2 b\n3 "c" 0.1 0.2\n*Matrix\n0 2 0\n0 0 3\n0 0 0\n', CHAIN),
        ("*Vertices 3\n*Edgeslist\n2 1 3\n", dict.fromkeys(NUMBERED, 1)),
        (NAMED, {("a", "b"): 1}),
        ("a\tpp\tb\nb\tpd\tc\n", dict.fromkeys(CHAIN, 1)),
    ],
)
def test_dialects(read, edges_of, content, expected):
    assert edges_of(read(content)) == expected


def test_sif_lines_hold_any_number_of_targets(read, edges_of):
    loaded = read("a pp b c\nd\n", "net.SIF")
    assert (edges_of(loaded), loaded.summary.isolated) == ({("a", "b"): 1, ("a", "c"): 1}, 1)


def test_ids_can_be_chosen_over_labels(read):
    assert read(NAMED, names="id").graph.names == ("n0", "n1")


def test_vertices_that_share_a_label_stay_apart(read):
    nodes = "".join(f'node [ id {j} label "{label}" ]' for j, label in enumerate("aab"))
    loaded = read(f"graph [ {nodes} edge [ source 0 target 1 ] ]")
    assert loaded.graph.names == ("a [0]", "a [1]", "b")
    assert "share a label" in loaded.summary.warnings[0]


def test_a_workbook_is_read_as_its_author_sees_it(read, edges_of, save):
    rows = [["Calls"], [], ["To", "From", "Weight"], [7, 12.0, 1.5], ["=1", datetime.date(2024, 3, 1), 2]]
    book = workbook(About=[["Read me"]], Data=rows, Other=[["x", "y"]])
    book["Data"]["A4"].number_format = "000"
    book["Data"]["A5"].data_type = "s"
    loaded = read(packed(book))
    assert edges_of(loaded) == {("007", "12"): 1.5, ("2024-03-01", "=1"): 2}
    assert "Several sheets" in loaded.summary.warnings[0]
    assert read(packed(book), sheet="other").graph.names == ("x", "y")
    assert preview_file(save(packed(book))).sheets == ("About", "Data", "Other")


def test_rows_beyond_a_sheets_declared_size_are_read(read):
    content = packed(workbook(S=[["a", "b"], ["b", "c"]]))
    assert read(repacked(content, SHEET, lambda xml: xml.replace(b"A1:B2", b"A1:A1"))).summary.edges == 2


SHEET = "xl/worksheets/sheet1.xml"
BOOK = packed(workbook(S=[["a", "b"]]))
ENTITY = '<!DOCTYPE x [<!ENTITY e "text">]>'
REFUSED = {
    "declares 2 entries and holds 1": "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n",
    "Line 3 is not an entry": "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 4\n",
    "5,000,000 vertices": "%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 1\n1 2\n",
    "far more than it describes": "*Vertices 4000000\n*Edges\n1 2\n",
    "more than 5,000,000": "*Vertices 99999999999\n",
    'Line 3 has an edge to "9"': "*Vertices 2\n*Edges\n1 9\n",
    "Line 2 at column 3 has the weight": ",a,b,c\na,0,x,1\nb,1,0,1\nc,1,1,0\n",
    "totals": ",a,b,c,Total\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\n",
    "cut short": "graph [ node [ id 1 ]",
    "not a number": "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight NAN ] ]",
    "broken at line 1": NAMED[:-5],
    "entities": ENTITY + GRAPHML.format('<node id="&e;"/>'),
    "DOCTYPE": '<!DOCTYPE graphml SYSTEM "beside.dtd">' + NAMED,
    "second graph": "<graphml><graph/><graph/></graphml>",
    "declares XML entities": repacked(BOOK, SHEET, lambda xml: ENTITY.encode() + xml),
    "workbook is damaged": BOOK[:-100],
    "1,048,576 rows": repacked(BOOK, SHEET, lambda xml: xml.replace(b'<row r="1"', b'<row r="9999999999"')),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(read, message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message])


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(read):
    filler = b" " * (limits.PACKING_ALLOWANCE + 1)
    for content in (gzip.compress(filler), repacked(BOOK, SHEET, lambda xml: xml + filler)):
        with pytest.raises(InputError, match="unpacks to more than"):
            read(content)
